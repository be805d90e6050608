"""What the columns of a table of positions are called. To teach the reader a name, add it here.

Names are compared without case, accents, spaces, punctuation or a currency. Where a table has
several columns for one role, the earlier word wins.
"""

import re

from varbt.reading.spelling import fold, folded
from varbt.reading.tables import KnownNames

_OWN_TERMS = ("id", "proxy", "beta", "changes", "duration", "convexity", "volatility", "rate")
_LOCAL_VALUES = "localvalue lokalewaarde valorlocal valeurlocale valorelocale wertlokal lokalerwert"
_CURRENT_VALUES = """
    localmarketvalue marketvaluelocal marketvalue mktval mktvalue marketval currentvalue curval
    currentmarketvalue positionvalue holdingvalue holdingsvalue presentvalue endingvalue
    valuation closingvalue netliq valeuractuelle valoratualizado marktwert kurswert depotwert
    aktuellerwert marktwaarde marknadsvärde markedsværdi markedsverdi markkinaarvo valorisation
    valeurdemarché valordemercado valoredimercato 評価額 時価評価額 市值 평가금액"""
_CURRENT_PRICES = """
    localprice pricelocal pxlast pxclose spotprice pzodimercato prezzodimercato
    lastprice currentprice marketprice markprice closeprice closingprice latestprice mktprice last
    ltp mark slotkoers schlusskurs aktuellerkurs aktkurs bewertungskurs senastekurs sistekurs
    letzterkurs marktkurs marktpreis senestekurs derniercours 現在値 现价 市价"""
_ROLES = {
    "ticker": """
        ticker symbol tickersymbol holdingticker holdingsticker stockticker issuerticker
        emittententicker stocksymbol securitysymbol equitysymbol tradingsymbol symbolcusip
        symbolisin symboolisin tickerisin symbool symbole símbolo simbolo kortnamn kürzel epic
        tidm ric asxcode stockcode securitycode instrumentcode scrip code financialinstrument
        finanzinstrument
        securityticker tickerdellemittente sharecode slice 銘柄コードティッカー 銘柄コード コード
        证券代码 代码 종목코드""",
    "isin": "isin isincode codeisin isinnumber isinnummer isinwkn wknisin",
    "code": "cusip sedol wkn valor valoren figi identifier securityidentifier securityid",
    "name": """
        name securityname instrumentname investmentname holdingname stockname companyname
        productname assetname securitydescription description instrument security investment
        holding holdings stock company product produkt produit producto prodotto produto
        bezeichnung wertpapier wertpapiername naam namn navn nimi nom libellé nombre nome
        titolo nazwa handel gattungsbezeichnung propername asset fundname schemename fund
        series nameofissuer nameoftheinstrument wertpapierbezeichnung position
        銘柄名 銘柄 证券名称 名称 종목명""",
    "quantity": """
        quantity qty shares sharesheld units unitsheld quantityheld numberofshares noofshares
        numberofunits ofunits sharesunits sharequantity totalquantity openquantity netquantity
        netqty ownedquantity currentquantity sharespar sharesparvalue parshares sharesface
        sharescontracts quantityface availunits quantityavailable position pos holding holdings
        contracts nominal nominale stück stücke stücknominale stücknom stückzahl anzahl menge
        bestand aantal antal antall volym määrä quantité qté cantidad títulos quantità
        quantidade ilość liczba parvalue facevalue shrsorprnamt sshprnamt longquantity longqty
        quantitylong 持有数量 股票余额 保有数量 数量 持仓数量 보유수량""",
    "short quantity": "shortquantity shortqty quantityshort",
    "value": f"""
        {_LOCAL_VALUES} {_CURRENT_VALUES} value totalvalue basemarketvalue marketvaluebase
        positionvalueinbase controvalore gesamtwert wert waarde värde værdi verdi arvo valeur
        valor valore wartość""",
    "amount": "amount balance betrag montant importe importo bedrag saldo",
    "price": f"""{_CURRENT_PRICES} price shareprice unitprice close previousclosingprice nav kurs
        koers cours precio prezzo preço kurssi""",
    "currency": """
        currency ccy crncy curr currencycode currencyprimary währung valuta valuutta devise dev
        divisa moneda moeda waluta 通貨 币种""",
    "local currency": """
        marketcurrency localcurrency instrumentcurrency tradingcurrency securitycurrency
        listingcurrency localccy marktwährung handelswährung valutadimercato""",
    "price currency": "pricecurrency marketpricecurrency kurswährung",
    "value currency": """
        valuecurrency marketvaluecurrency valuationcurrency basecurrency accountcurrency
        fundcurrency baseccy""",
    "notional": "notionalvalue nominalwert valorenozionale",
    "exchange": "mic exchange listingexchange market",
    "country": "country countrycode land pays",
    "fund": "fundticker creationunits",
    "encumbered": "quantitydiscrepant quantitypledged quantitypledgedmargin quantitypledgedloan",
    "type": """
        type typ assetclass assetcategory assettype securitytype sectype instrumenttype
        producttype investmenttype holdingtype typeofsecurity anlageklasse classofshares
        anlagekategorie assetklasse vermögenswertkategorie
        wertpapierart gattung financialinstrument sshprnamttype""",
    "side": "longshort ls side direction positiondirection positiontype buysell bs transactiontype",
    "multiplier": "multiplier multiplikator mult contractsize contractmultiplier pointvalue",
    "strike": "strike strikeprice",
    "expiry": "expiry expdate expirydate expiration expirationdate",
    "right": "putcall callput optiontype right",
    "underlying": "underlyingsymbol underlyingticker underlying",
    "exercise style": "exercise exercisestyle exercisetype optionstyle",
    "face": "face par notional faceamount paramount notionalamount principalamount currentface",
    "coupon": "coupon couponrate couponpct couponratepct cpn kupon cedola",
    "coupon type": "coupontype cpntyp",
    "coupon frequency": "frequency couponfrequency paymentfrequency cpnfreq",
    "maturity": "maturity maturitydate finalmaturity fälligkeit endfälligkeit scadenza",
    "effective duration": "effectiveduration effduration optionadjustedduration oad",
    "modified duration": "modifiedduration modduration moddur",
    "detail": "datadiscriminator levelofdetail",
    "as of": """
        asofdate asof cobdate reportdate positiondate holdingdate holdingsdate snapshotdate
        stichtag""",
    "date": "date datum fecha",
    "acquired": """
        dateacquired acquired acquisitiondate purchasedate opendate opendatetime tradedate
        kaufdatum buchungstag bokføringsdag""",
    "cash": "endingcash cashbalance totalcash cash",
    "dividend": "dividend",
    **{term: term for term in _OWN_TERMS},
}
ROLES = {role: folded(words) for role, words in _ROLES.items()}
CURRENT = frozenset(folded(f"{_CURRENT_VALUES} {_CURRENT_PRICES}"))
"""Columns that a table of trades does not have."""
COSTS = frozenset(
    folded("""
        cost costs basis paid purchase avg average book invested gain gains loss profit pnl
        unrealized unrealised change chng chg einstand einstandskurs einstandswert kaufkurs
        kaufwert kaufpreis gewinn gav pru""")
)
"""A word of a name that makes a price or value that of the purchase, or a change in it."""
EXECUTIONS = frozenset(
    folded("""
        tradeid transactionid orderid executionprice proceeds datesold exdate""")
)
"""Columns that only a table of trades or payments has."""
TRADE_PRICES = frozenset(folded("tradeprice tprice"))
"""A position may state the price of its opening trade, but not with that trade's date or side."""
TRADES = EXECUTIONS | frozenset(
    folded("""
        transcode action activity activitydate activitytype settlementdate settledate rundate
        netamount tradetype ordertype orderart buchungstag geschäftsart""")
)
"""With a date, and without today's price or value, these make a table one of trades."""
TRADE_STEMS = re.compile(
    r"(?!last|derni|letzt).*(?:transa[ck]..on|transactie|opera[tzc]ione?|ausfuhrung)"
    r"(?:s?(?:date|datum|type?))?$"
)
"""As do `Tipo operazione` and `Transaction date`, but not `Transaction fee`."""
ACCOUNTS = re.compile(
    r"(?:client)?(?:account|acct|konto|depot|portfolio|compte)(?:id|no|nr|name|number|nummer)?"
)
WEIGHTS = re.compile(r"(?i)%|percent|weight|gewicht|weging|vikt|poids|pond[eé]ra|peso")
POSITION_NAMES = KnownNames(
    values={*ROLES["quantity"], *ROLES["value"], *ROLES["price"]},
    keys={*ROLES["ticker"], *ROLES["name"], *ROLES["currency"]},
    spelled={word for words in _ROLES.values() for word in words.split()},
    recognises=lambda name: any(fold(name) in words for words in ROLES.values()),
)
