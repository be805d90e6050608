"""What exports write in their rows: classes of asset, cash, totals and sides.

Words are compared without case, accents, spaces or punctuation.
"""

from varbt.reading.spelling import TOTALS, folded


def _words(text: str) -> frozenset[str]:
    return frozenset(folded(text))


CLASSES = {
    "asset": _words("""
        asset assets stock stocks stk share shares equity equities etf etfs etc etp fund funds
        adr reit index crypto commodity aktie aktien fonds aandelen actions"""),
    "option": _words("""
        option options opt fop call calls put puts warrant warrants war optionen optionsschein
        indexoptionen aktienoptionen
        optionsscheine opties stockoption stockindexoption futuresoption swaption"""),
    "future": _words("future futures fut contractfutures"),
    "forward": _words("forward forwards fwd fx forex fxspot fxforward devisentermingeschäft"),
    "swap": _words("swap swaps cds irs trs"),
    "CFD": _words("cfd cfds cfdonstock cfdonindex"),
    "bond": _words("""
        bond bonds bill bills note notes fixedincome treasury treasuries gilt gilts cd
        anleihe anleihen renten obligation obligations obligaties obligasjon obbligazione prn"""),
    "cash": _words("""
        cash moneymarket moneymarketfund mmf currency currencies sweep geldmarkt barmittel
        liquidität liquidités contanti"""),
}
CLASS_WORDS = frozenset[str]().union(*CLASSES.values())
FUNDS = _words("etf etfs etc etp etn fund funds fonds ucits ishares spdr")
"""A fund of bonds or futures has a price of its own."""
ISSUES = _words("""
    inc corp corporation plc ltd limited ag nv spa com ord adr etf fund ucits""")
"""In the name of one security, and seldom in a heading."""
HEADINGS = _words("""
    and or of the other long short term positions holdings investments securities instruments
    common preferred mutual exchange traded closed end fixed income government corporate municipal
    money market equivalents derivatives alternatives hedges foreign domestic international us
    listed unlisted emerging developed markets real estate commodities information technology
    health care healthcare financials energy materials industrials utilities consumer staples
    discretionary communication services""")
"""With classes and currencies, all that the heading of a section may hold."""
ACCOUNT_TYPES = _words("cash margin short long financing")
CASH = _words("""
    cash kasse barmittel bargeld guthaben kontostand verrechnungskonto liquidität liquidités
    espèces efectivo liquidità kontanter likvider geldrekening pending unsettled sweep 現金 现金""")
BESIDE_CASH = _words("""
    and or in of at the other net total balance balances account investments equivalents
    equivalent collateral margin activity available settled free us gbp deposit bank core held
    position sweep vehicle funds money market accounts offset payable receivable receivables""")
"""With a word for cash and a currency, all that the name of a line of cash holds."""
BALANCES = CASH | _words("""
    deposit deposits payable payables receivable receivables repo treps accrued accruals""")
"""One of these in a name makes cash of a line at par, or of one with a value alone."""
MONEY_FUNDS = folded("""
    moneymarket moneyfund moneymkt cashfund cashreserve cashmanagement govtcash governmentcash
    treasurycash cshfnd liquidityfund geldmarkt
    governmentoblig treasuryoblig trsyoblig marginbalance marginloan margindebit debitbalance
    netotherassets netcurrentassets otherassetsandliabilities otherassetslessliabilities""")
"""Anywhere in a name. With them, the loans and sundry balances that count as cash."""
SWEEPS = folded("""
    sweepaccount sweepacct sweepfund sweepprogram sweepvehicle sweepbalance cashsweep fdicsweep
    insuredsweep depositsweep banksweep depositprogram insureddeposit insuredcash bankdeposit
    depositaccount""")
"""Anywhere in the name of the account in which a broker keeps idle cash."""
FOOTERS = _words("""
    power bp liquidation liquidating liq gain gains loss pl pnl beginning starting ending opening
    closing previous prior requirement requirements withdraw withdrawal withdrawals basis change
    worth ytd estimated account available maintenance unrealized unrealised realized realised sma
    excess nav fees contributions kaufkraft""")
BESIDE_FOOTERS = _words("""
    net total value values balance buying purchasing day days today todays s p l overall overnight
    futures option options stock margin equity cost annual income to for of in and trade trading
    dollars funds adjustment profit market portfolio liquidity initial asset assets deposits""")
"""With a word of FOOTERS, all that the label of a figure under a statement's positions holds."""
CLOSING_CASH = _words("endingcash closingcash endbarsaldo")
STATED_CASH = _words("""
    cash totalcash cashbalance cashtotal totalcashequivalents totalcashandequivalents kontostand
    barbestand""")
"""The label of an amount of cash above or below the table."""
SUMS = TOTALS | _words("""
    subtotal subtotals totaal totalt summa sum gesamtwert gesamtsumme zwischensumme depotwert
    yhteensä razem 合計""")
BESIDE_SUMS = _words("""
    account accounts portfolio positions position holdings investments securities grand sub net
    overall market value assets of for all in and stock stocks equity equities cash bonds
    options funds""")
STATED_TOTALS = _words("""
    totalvalue stockvalue totalmarketvalue portfoliovalue accountvalue netaccountvalue depotwert
    gesamtwert""")
"""The label of a total above or below the table."""
SHORT = _words("short s ss sell sold verkauf")
PAYS_FIXED = _words("pay pays payer payfix payfixed paysfixed fixedpayer")
TERMS = _words("term period gain duration maturity tenor horizon")
"""Under these, `short` is a length of time."""
LONG = _words("long l buy b bought kauf")
DEALS = _words("""
    buy sell bought sold kauf verkauf achat vente acquisto vendita compra venta venda koop verkoop
    köp sälj kjøp køb salg""")
FREQUENCIES = {
    word: payments
    for payments, words in {
        1.0: "annual annually yearly a 1y 12m",
        2.0: "semiannual semiannually semi halfyearly s sa 6m",
        4.0: "quarterly q 3m",
        12.0: "monthly m 1m",
    }.items()
    for word in words.split()
}
LOTS = _words("lot lots taxlot")
POSITION_TITLES = _words("""
    openpositions longopenpositions shortopenpositions positions holdings offenepositionen
    offenelongpositionen offeneshortpositionen
    openpositionsummary positionsouvertes posicionesabiertas posizioniaperte""")
"""The part that holds the positions, in a statement whose every line names its part."""
BASE_CURRENCY = _words("basecurrency fundcurrency accountcurrency basiswährung fondswährung")
