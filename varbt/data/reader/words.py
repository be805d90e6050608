"""What columns, months and gaps are called. To teach the reader a word, add it here.

Words are compared without case, accents, spaces or punctuation, so `adjclose` stands for
`Adj. Close` too.
"""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

_PLAIN_LETTERS = str.maketrans({"ł": "l", "ı": "i", "ø": "o", "đ": "d", "%": "pct", "％": "pct"})


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """The letters and digits of a text, in lower case and without accents."""
    text = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return re.sub(r"[\W_]+", "", text)


def _words(text: str) -> tuple[str, ...]:
    return tuple(fold(word) for word in text.split())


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
    Field.BAR: """
        open high low opening openprc pxopen pxhigh pxlow opnpric hghpric lwpric bidlo askhi
        prcod prchd prcld max min maximum minimum eröffnung eröffnungskurs erster hoch tief
        tageshoch tagestief höchstkurs tiefstkurs ouverture ouv plushaut plusbas haut bas
        apertura abertura máximo mínimo máxima mínima massimo hoog laag otwarcie najwyższy
        najniższy açılış yüksek düşük открытие откр максимум минимум макс мин 开盘 开盘价 最高
        最高价 最低 最低价 開盤 開盤價 最高價 最低價 始値 高値 安値 시가 고가 저가""",
    Field.VOLUME: """
        volume vol volumes pxvolume tickvol volumefrom volumeto turnover quantity qty trades
        tradecount sharestraded cshtrd dlyvol marketcap mktcap volumen umsatz stück stücke
        volumi wolumen obrót hacim omsättning объём 成交量 成交额 成交金额 成交股數 成交金額
        出来高 거래량 거래대금""",
    Field.OTHER: """
        change chg netchange bid ask pxbid pxask spread openint openinterest oi dividend
        dividends exdividend split splits stocksplits splitratio splitcoefficient capitalgains
        adjfactor weekday dayofweek week quarter aum vwap wap count shares shrout
        netassets totalnetassets totalassets assetsundermanagement fundsize fondsvolumen flags
        sharesoutstanding retx preclose prevclose previousclose veränderung variation variación
        variação zmiana 前收盘 涨跌额 换手率 前日比 대비""",
}
FIELDS = {word: field for field, text in _FIELDS.items() for word in _words(text)}
SPELLED = frozenset(" ".join(_FIELDS.values()).split())
"""The same words with their accents, by which code pages are told apart."""

INITIALS = {"o": Field.BAR, "h": Field.BAR, "l": Field.BAR, "c": Field.CLOSE}
"""Fields only where a table has all four, and few other columns."""

NO_TICKERS = ("LAST", "PRC", "RET", "PNL", "LOSS", "KURS")
"""Fields that stay fields among names that look like tickers, as LOW and NAV do not."""

MODIFIERS = frozenset(
    _words("""
        prev previous prior pre yesterday lag lagged next change chg diff delta % percent log ln
        volume vol size qty time date return returns ret ma sma ema avg average mean std ratio
        52 52w ytd predicted forecast target strike vortag veille anterior""")
)
"""Beside a word for a price, these make it something else: `Prev Close`, `close_ma20`."""

DATES = _words("""
    date tradedate tradingdate tradingday datetime dates dtyyyymmdd yyyymmdd observationdate
    datadate dlycaldt mthcaldt caldt traddt exchangedate pricedate navdate asofdate asof
    valuationdate datum data fecha dato päivämäärä tarih tanggal ngày дата ημερομηνία 日期
    交易日期 净值日期 日付 年月日 날짜 일자 handelstag séance timestamp timeperiod time opentime
    timeopen gmttime localtime snappedat unix unixtime unixtimestamp epoch dt ds ts day tag jour
    día zeit 时间 period yyyymm month year""")
"""In order of preference, where a table has several."""

TIMES = frozenset(_words("time hhmmss uhrzeit zeit heure hora ora czas время 时间 時刻"))
YEARS = frozenset(_words("year yr yyyy jahr année año ano anno rok год 年"))
MONTHS_OF_YEAR = frozenset(_words("month mm monat mois mes mese miesiąc месяц 月"))
DAYS_OF_MONTH = frozenset(_words("day dd tag jour día giorno dzień день 日"))
COUNTERS = frozenset(_words("index unnamed0 id no nr n row rownames obs sno srno serialno 序号"))

KEYS = _words("""
    permno ticker symbol series tic tckrsymb ric secid tscode isin cusip sedol gvkey wkn
    instrument security stock asset fund pair coin seriesid uniqueid stockcode code 股票代码
    证券代码 代码 コード 종목코드 тикер símbolo symbole portfolio desk book""")
"""Columns that say which series a row belongs to, in order of preference."""
SURE_KEYS = frozenset(KEYS[: KEYS.index("instrument")])
"""The others may also head prices, or a status."""

WEIGHTS = frozenset(
    _words("weight weights weighting allocation gewicht gewichtung poids peso waga вес 权重")
)
"""A column of weights has one of these words in its name, or is called one of the next."""
LONE_WEIGHTS = frozenset(_words("w share % %ofnetassets %ofassets %ofportfolio %offund"))
TOTALS = frozenset(
    _words("total totals grandtotal sum average mean summe gesamt somme totale suma итого 合计")
)

FORECASTS = frozenset(
    _words("var es cvar etl hit breach breaches exception exceedance violation sigma")
)
"""In a file of forecasts, a column with one of these words does not hold the outcomes."""

MIDPOINT_MARKED = frozenset(_words("prc altprc"))
"""Price columns whose minus sign marks a bid-ask midpoint (CRSP)."""
LETTER_CODED = frozenset(_words("ret retx"))
"""Return columns in which a lone capital letter stands for a missing return (CRSP)."""
MISSING_RETURN_CODES = (-99.99, -999.0, -9999.0)

_GAPS = r"""
    na n/a n.a. n.a #n/a #na <na> nan -nan nat null none nil nd n.d. n/d missing . .. ... - -- ---
    – — ? #value! #div/0! #ref! #num! #null! #name? #nv #wert! #n/d #н/д н/д k.a. \n"""
GAPS = frozenset([*_GAPS.split(), "", "no data", "not available", "bank holiday"])
"""Compared in lower case."""

_CURRENCIES = """
    USD EUR GBP GBX GBp JPY CNY RMB CHF CAD AUD NZD HKD SGD SEK NOK DKK PLN CZK HUF RON RUB TRY TL
    INR KRW BRL MXN ZAR ILS THB IDR MYR PHP TWD USDT zł Kč Ft kr. kr lei руб. руб Rs. Rs Rp RM Fr.
    p 元 円 원"""
CURRENCIES = _CURRENCIES.split()

_MONTHS = (
    "january januar jänner janvier enero janeiro gennaio januari styczeń stycznia ocak января "
    "январь",
    "february februar février febrero fevereiro febbraio februari luty lutego şubat февраля "
    "февраль",
    "march märz mrz mars marzo março maart mrt marts marzec marca mart марта maret",
    "april avril abril aprile kwiecień kwietnia nisan апреля апрель",
    "may mai mayo maio maggio mei maj maja mayıs мая май",
    "june juni juin junio junho giugno czerwiec czerwca haziran июня июнь",
    "july juli juillet julio julho luglio lipiec lipca temmuz июля июль",
    "august août agosto augustus augusti sierpień sierpnia ağustos августа",
    "september septembre septiembre setembro settembre wrzesień września eylül сентября сентябрь",
    "october oktober octobre octubre outubro ottobre październik października ekim октября октябрь",
    "november novembre noviembre novembro listopad listopada kasım ноября ноябрь",
    "december dezember décembre diciembre dezembro dicembre desember grudzień grudnia aralık "
    "декабря декабрь",
)
_SPELLINGS = {
    (name[:length], month)
    for month, names in enumerate(_MONTHS, 1)
    for name in _words(names)
    for length in range(3, len(name) + 1)
}
MONTHS = {word: month for word, month in _SPELLINGS if word != "jui"}
"""Names and their abbreviations. `jui` could be juin or juillet."""

DATE_FILLERS = frozenset(
    _words("""
        monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs
        fri sat sun montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa
        so lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves
        viernes sábado domingo st nd rd th er of de del г r 年 月 日 년 월 일""")
)
"""Words in a date that add nothing to its numbers."""
