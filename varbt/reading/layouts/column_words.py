"""What the columns of a price file are called. Words are compared as `fold` leaves them."""

from enum import Enum, auto

from varbt.reading.spelling import folded


class Field(Enum):
    """What a column of numbers holds."""

    ADJUSTED = auto()
    CLOSE = auto()
    LAST = auto()
    PRICE = auto()
    VALUE = auto()
    """A price only if nothing else is on offer."""
    RETURN = auto()
    LOG_RETURN = auto()
    PERCENT_CHANGE = auto()
    PNL = auto()
    LOSS = auto()
    BAR = auto()
    """Open, high and low."""
    VOLUME = auto()
    OTHER = auto()


_HIGHS = """
    high highest pxhigh hghpric askhi prchd dlyhigh max maximum hoch tageshoch höchstkurs plushaut
    haut máximo máxima premax massimo hoog högsta najwyższy yüksek максимум макс 最高 最高价 最高價
    高値 고가"""
_LOWS = """
    low lowest pxlow lwpric bidlo prcld dlylow min minimum tief tagestief tiefstkurs plusbas bas
    mínimo mínima premin laag lägsta najniższy düşük минимум мин 最低 最低价 最低價 安値 저가"""
_SPLITS = "split splits stocksplit stocksplits splitratio splitcoefficient splitfactor"
_FIELDS = {
    Field.ADJUSTED: """
        adjclose adjustedclose closeadj closeadjusted adjusted adjclosingprice
        adjustedclosingprice adjcloseprice adjustedcloseprice adjprice adjustedprice priceadj
        priceadjusted adjprc
        splitadjustedclose splitadjclose dividendadjustedclose adjustednav adjnav
        adjustmentclose adjlast closeadjprice bereinigterschlusskurs
        schlusskursbereinigt adjschluss clôtureajustée coursajusté cierreajustado precioajustado
        fechamentoajustado fechajustado chiusuraaggiustata chiusurarettificata 复权收盘价
        后复权收盘价 前复权收盘价 复权价 調整後終値 終値調整値 修正後終値 수정종가 수정주가
        累计净值 复权单位净值""",
    Field.CLOSE: """
        close closing closeprice closingprice priceclose closelast pxclose closepx closevalue
        closingvalue closeindexvalue closingindexvalue officialclose officialcloseprice clspric
        clsprc dlyclose schluss schlusskurs schlusspreis schlussstand clôture coursdeclôture
        clôt fermeture cierre preciodecierre preciocierre fechamento preçodefechamento fecho
        chiusura prezzodichiusura slot slotkoers slutkurs stängningskurs sluttkurs lukkekurs
        päätöskurssi preult zamknięcie kurszamknięcia záróár závěr kapanış kapanışfiyatı
        закрытие ценазакрытия закриття
        κλείσιμο 收盘 收盘价 收盤 收盤價 收市 收市价 收市價 終値 종가 penutupan đóngcửa
        giáđóngcửa ราคาปิด إغلاق الإغلاق שערנעילה""",
    Field.LAST: """
        last lastprice pxlast pricelast lasttrade lasttradedprice lastsale ltp trdprc1 settle
        settlement settleprice settlementprice pxsettle letzter letzterkurs zuletzt dernier
        derniercours último últimopreço últimoprecio ultimoprezzo laatste senaste siste
        viimeisin ostatnio şimdi terakhir lầncuối последняя latest latestprice
        最新价 结算价 현재가""",
    Field.PRICE: """
        navpershare navperunit netassetvalue valeurliquidative valorliquidativo anteilswert
        anteilspreis vlquota valordacota curs
        price prices prc prccd prccm dlyprc mthprc priceusd spotprice marketprice unitprice
        shareprice obsvalue kurs preis cours prix precio preço cotação cotización prezzo koers
        prijs pris kurssi cena fiyat harga цена курс τιμή 价格 價格 価格 株価 가격 基準価額
        单位净值""",
    Field.VALUE: """
        value nav px mid midprice pxmid rate level indexlevel
        indexvalue wert valeur valor valore waarde wartość значение""",
    Field.RETURN: """
        return returns ret dlyret mthret dailyreturn dailyreturns simplereturn simplereturns
        rendite rendement rendimiento retorno rentabilidad rendimento stopazwrotu getiri
        доходность 收益率 수익률""",
    Field.LOG_RETURN: "logreturn logreturns logret lnreturn lnret logrendite 对数收益率",
    Field.PERCENT_CHANGE: """
        change% %change chg% %chg percentchange changepercent var% +/-% return% returns% %return
        chgpct1d 涨跌幅 등락률""",
    Field.PNL: """
        pnl p&l pandl profit profitloss profitandloss gainloss dailypnl dailyp&l guv 损益 盈亏""",
    Field.LOSS: "loss losses claim claims verlust schaden perte pérdida perda strata убыток 损失",
    Field.BAR: f"""{_HIGHS} {_LOWS}
        open opening openprc pxopen opnpric prcod dlyopen eröffnung eröffnungskurs erster ouverture
        ouv apertura abertura otwarcie açılış открытие откр 开盘 开盘价 開盤 開盤價 始値 시가""",
    Field.VOLUME: """
        volume vol volumes pxvolume tickvol volumefrom volumeto turnover quantity qty trades
        tradecount sharestraded cshtrd dlyvol marketcap mktcap volumen umsatz stück stücke
        volumi wolumen obrót hacim omsättning объём 成交量 成交额 成交金额 成交股數 成交金額
        出来高 거래량 거래대금""",
    Field.OTHER: f"""{_SPLITS}
        change chg netchange bid ask pxbid pxask spread openint openinterest oi dividend
        dividends exdividend capitalgains decimal
        adjfactor weekday dayofweek week quarter aum vwap wap count shares shrout
        netassets totalnetassets totalassets assetsundermanagement fundsize fondsvolumen flags
        sharesoutstanding retx preclose prevclose previousclose veränderung variation variación
        variação zmiana 前收盘 涨跌额 换手率 前日比 대비""",
}
FIELDS = {word: field for field, text in _FIELDS.items() for word in folded(text)}
SPELLED = frozenset(" ".join(_FIELDS.values()).split())
"""The same words with their accents, by which code pages are told apart."""

HIGHS = frozenset(folded(f"{_HIGHS} h"))
LOWS = frozenset(folded(f"{_LOWS} l"))
SPLITS = frozenset(folded(_SPLITS))

INITIALS = {"o": Field.BAR, "h": Field.BAR, "l": Field.BAR, "c": Field.CLOSE}
"""Fields only where a table has all four, and few other columns."""

NO_TICKERS = ("LAST", "PRC", "RET", "PNL", "LOSS", "KURS")
"""Fields that stay fields among names that look like tickers, as LOW and NAV do not."""

MODIFIERS = frozenset(
    folded("""
        prev previous prior pre yesterday lag lagged next change chg diff delta % percent log ln
        volume vol size qty time date return returns ret ma sma ema avg average mean std ratio
        52 52w ytd predicted forecast target strike vortag veille anterior""")
)
"""Beside a word for a price, these make it something else: `Prev Close`, `close_ma20`."""


COUNTERS = frozenset(folded("index unnamed0 id no nr n row rownames obs sno srno serialno 序号"))

KEYS = folded("""
    permno ticker symbol series tic tckrsymb ric secid tscode isin cusip sedol gvkey wkn
    instrument security stock asset fund pair coin seriesid uniqueid stockcode code 股票代码
    证券代码 代码 コード 종목코드 тикер símbolo symbole portfolio desk book""")
"""Columns that say which series a row belongs to, in order of preference."""
SURE_KEYS = frozenset(KEYS[: KEYS.index("instrument")])
"""The others may also head prices, or a status."""

NAMES = frozenset(KEYS) | frozenset(
    folded("name company firm issuer contract commodity country nom nombre nome nazwa 名称 銘柄")
)
"""A column with one of these words may name instruments, or one instrument that was renamed."""
LABELS = NAMES | frozenset(
    folded("""
        currency ccy crncy curr cur unit units exchange exch market venue mic source src provider
        vendor feed comment comments note notes remark remarks memo text description desc title
        label tag status state flag flags quality type kind class category sector industry region
        group id key account owner manager trader strategy benchmark rating frequency freq interval
        timezone tz zone day weekday session event events field method model scenario version basis
        side error errors message währung einheit börse quelle kommentar bemerkung devise moneda
        fuente commentaire valuta waluta 备注 備考""")
)
"""A column whose name ends in one of these describes the rows, and is no series."""
EXPOSURES = frozenset(
    folded("benchmark market commodity sector industry region strategy model account")
)
"""Labels that name series too: `Benchmark`, `Money Market`, `Tech Sector`."""
ANSWERS = frozenset(folded("yes no true false ja nein oui non final official actual estimate"))
"""What a column of flags holds."""
FAILURES = frozenset(
    folded("""
        invalid error err errors fail failed failure loading retrieving requesting refreshing
        fetching pending processing calculating connecting unavailable unknown unable denied
        unauthorized unauthorised expired exceeded timeout timed offline disconnected delisted
        missing not undefined required permission forbidden restricted fehler ungültig erreur
        errore""")
)
"""Words that a feed writes in place of a number."""
PARTS_OF_DAY = frozenset(
    folded("hour hr he minute min second period interval time stunde heure hora")
)
"""Columns that tell a date's rows apart, though they are all of one series."""

QUANTITIES = frozenset(
    folded("""
        shares quantity qty units position positions contracts lots nominal stück stücke anzahl
        stückzahl aantal antal quantité cantidad quantidade quantità ilość количество 数量 株数""")
)
"""A column with one of these words counts what is held, and is no weight."""
WEIGHTS = frozenset(
    folded("weight weights weighting allocation gewicht gewichtung poids peso waga вес 权重")
)
"""A column of weights has one of these words in its name, or is called one of the next."""
LONE_WEIGHTS = frozenset(folded("w share % %ofnetassets %ofassets %ofportfolio %offund"))

FORECASTS = frozenset(
    folded("var es cvar etl hit breach breaches exception exceedance violation sigma")
)
"""In a file of forecasts, a column with one of these words does not hold the outcomes."""
