"""The currency in which each exchange quotes its shares, by the codes that tickers carry."""

import re
from functools import lru_cache

_SUFFIXES = """
    USD: .US .OQ US UN UW UQ UR UA UP UF UV UU PQ
    EUR: .AS .AT .BR .DE .HE .IR .LS .MC .MI .PA .VI .F .BE .BM .DU .HA .HM .MU .SG .RG .TL .VS
    EUR: .NX .TI .XD .XETRA GR GY GF GB GD GH GI GM GS GT TH QT FP NA IM SM SQ BB FH PL AV ID GA
    EUR: LX ET LR LH SV SK CY MV ZA CZ
    GBX: .L .XC .UK LN; USD: .IL LI; CHF: .SW SW SE VX; SEK: .ST SS SF; NOK: .OL NO; DKK: .CO DC
    ISK: .IC IR; PLN: .WA PW; CZK: .PR CP CK; HUF: .BD HB; RON: .RO RO RE; RUB: .ME RM RX
    TRY: .IS TI; UAH: UZ; RSD: SG
    CAD: .TO .V .NE .CN CN CT CV CF; MXN: .MX MM MF; BRL: .SA BZ BS; ARS: .BA AR AF; CLP: .SN CI CC
    COP: .CL CB CX; PEN: .LM PE; VES: .CR VC; JMD: JA
    AUD: .AX .XA AU AT AH; NZD: .NZ NZ; JPY: .T .JP JP JT JN JF JS; HKD: .HK HK; SGD: .SI SP
    INR: .NS .BO IN IS IB; KRW: .KS .KQ KS KP KQ; TWD: .TW .TWO TT; CNY: .SS .SZ .BJ CH CG CS C1 C2
    IDR: .JK IJ; MYR: .KL MK; THB: .BK TB; PHP: .PS PM; VND: .VN VN VM VH; PKR: .KA PA PK
    LKR: .CM SL; BDT: BD; KZT: KZ
    ZAC: .JO SJ; ILA: .TA IT; SAR: .SR .SAU AB; QAR: .QA QD; AED: .AE .AD UH DH DB; KWF: .KW KK
    BHD: BI; OMR: OM; JOD: JR; EGP: .CA EY EC; MAD: MC; TND: TU; NGN: NL; KES: KN; MUR: MP"""
"""Yahoo's suffixes, and Bloomberg's codes. None is a class of shares, as in BRK.B."""
_EXCHANGES = """
    USD: NASDAQ XNAS NYSE XNYS ARCA ARCX AMEX BATS; GBX: LSE XLON; CHF: SWX SIX XSWX XVTX
    EUR: XETRA XETR FRA XFRA EURONEXT XAMS XPAR XBRU XMIL XMAD XHEL XLIS XDUB XWBO XATH
    SEK: XSTO; NOK: XOSL; DKK: XCSE; PLN: XWAR; CZK: XPRA; HUF: XBUD; TRY: BIST XIST
    CAD: TSX TSXV XTSE XTSX; MXN: XMEX; BRL: BVMF; AUD: ASX XASX; NZD: NZX XNZE; JPY: TYO XTKS
    HKD: HKG HKEX SEHK XHKG; SGD: SGX XSES; KRW: KRX XKRX; TWD: TWSE XTAI; CNY: XSHG XSHE
    INR: XNSE XBOM; IDR: XIDX; MYR: XKLS; THB: XBKK; ZAC: JSE XJSE; ILA: TASE XTAE; SAR: XSAU"""
_BY_SUFFIX, _BY_EXCHANGE = (
    {key: code for code, keys in re.findall(r"(\w+):([^;\n]+)", table) for key in keys.split()}
    for table in (_SUFFIXES, _EXCHANGES)
)
_YAHOO = re.compile(r"[A-Z0-9][A-Z0-9/&.-]{0,19}(\.[A-Z]{1,5})")
_BLOOMBERG = re.compile(r"[A-Z0-9/&*-]{1,10} +([A-Z][A-Z0-9])( (?i:equity))?")
_LEGAL_FORMS = ("SE", "AB", "KK", "NL", "SL", "RE")
_INDEX_NAMES = re.compile(
    r"MSCI|FTSE|STOXX|S&P|SP\d*|DJ|DOW|RUSSELL|NASDAQ|NIKKEI|TOPIX|CSI|IBOXX|ICE|BBG|JPM|SOLACTIVE"
    r"|EPRA|GBI|WGBI|INDEX|EQUITY|EQUITIES|EQ|STOCKS?|SHARES|BONDS?|GOVT?|CORP|CREDIT|RATES?|YIELD"
    r"|CASH|REITS?|PROPERTY|SMALL|MID|LARGE|VALUE|GROWTH|MOMENTUM|QUALITY|BANKS|TECH|ENERGY|FUND"
    r"|ETF|MARKET|MKT|CPI|HY|IG|\d+[YM]|[A-Z]+\d{2,4}"
)
"""Families of indices and classes of asset, after which two letters are a country."""
_CLASSES_OF_SHARES = ("MKC.V",)


def exchange_currency(exchange: str) -> str:
    """The usual currency of an exchange such as ASX or XLON. Empty if it is not known."""
    return _BY_EXCHANGE.get(exchange.upper(), "")


@lru_cache(maxsize=8192)
def listing_currency(name: str, *, is_ticker: bool = True) -> str:
    """The usual currency of the exchange in AIR.PA or `AIR FP`. Empty if none is named.

    Outside a column of tickers, `SAP SE` is a company and `MSCI JP` an index, and no listings.
    """
    if found := _YAHOO.fullmatch(name.upper()):
        return "" if found[0] in _CLASSES_OF_SHARES else _BY_SUFFIX.get(found[1], "")
    found = _BLOOMBERG.fullmatch(name)
    if not found:
        return ""
    is_name = found[1] in _LEGAL_FORMS or _INDEX_NAMES.fullmatch(name.split()[0])
    return _BY_SUFFIX.get(found[1], "") if is_ticker or found[2] or not is_name else ""
