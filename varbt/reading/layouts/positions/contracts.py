"""What the symbol of a future or an option tells, and the description of a bond."""

import re
from functools import lru_cache

from varbt.reading.layouts.positions.multipliers import contract_size, is_per_unit
from varbt.reading.layouts.positions.row import Row

MONTH = "(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)"
_DAY = rf"(?:\d\d?/\d\d?/\d{{2,4}}|\d{{0,2}}\ ?{MONTH}[ \d',]{{2,9}}|\d{{4}}-\d\d-\d\d)"
_OPTION = re.compile(
    rf"""
      \d\d[01]\d[0-3]\d[CP]\d                        # AAPL  230120C00140000
    | {_DAY}\ ?\$?\d[\d.,]*\ ?(?:[CP]E?|CALL|PUT)\b  # AAPL 20JAN23 140 C
    | {_DAY}\ ?(?:[CP]|CALL|PUT)\ ?\$?\d           # AAPL 1/20/2023 Call $140
    | \b[CP]\ ?\d[\d.,]*\ {_DAY}                   # AEX C700.00 20JAN23
    | \ \$?\d[\d.,]*\ ?(?:CALL|PUT)\ (?:EXP\ )?{_DAY}
    | \ \d{{6}}\ [CP]\ \d | _\d{{6}}[CP]\d           # AAPL 230120 C 140
    | ^(?:CALL|PUT)\b.*\d
    | /\d\d[FGHJKMNQUVXZ]\d\d[CP]\d                # AAPL/20F23C140
    """,
    re.IGNORECASE | re.VERBOSE,
)
_OCC_STRIKE = re.compile(r"\d{6}[CP](\d{8})\b")
_STRIKE = re.compile(
    r"(?i)(?:\$|(?:\d[CP]|\b[CP]|\b(?:CALL|PUT)) ?)(\d+(?:\.\d+)?)(?=$| )"
    r"| (\d+(?:\.\d+)?) ?(?:[CP]E?|CALL|PUT)$"
)
_DIGIT = re.compile(r"\d")
_DELIVERY = r"[FGHJKMNQUVXZ]\d{1,2}"
_CONTRACT = re.compile(rf"/?[A-Z0-9]{{1,4}}{_DELIVERY}")
FUTURES_ROOTS = """
    ES NQ RTY YM MES MNQ M2K MYM NKD VX CL MCL BZ NG RB HO GC MGC SI HG PL PA ZT ZF ZN TN ZB UB SR3
    ZC ZS ZW ZL ZM KC SB CT CC LE HE 6A 6B 6C 6E 6J 6S DX
    FDAX FDXM FESX FSMI FGBL FGBM FGBS""".split()  # noqa: SIM905
_FUTURE = re.compile(
    rf"""
      [A-Z0-9]{{1,5}}=F | [A-Z0-9]{{1,5}}[12]! | /[A-Z0-9]{{2,7}}(?::[A-Z]+)?
    | [A-Z0-9]{{1,4}}{_DELIVERY}\.(?:CME|CBT|NYM|CMX|NYB)
    | [A-Z][A-Z0-9\ ]{{0,2}}(?:{_DELIVERY}|\d)\ +COMDTY
    | (?!WIG\d|HEX\d)[A-Z][A-Z0-9\ ]{{1,2}}{_DELIVERY}\ +(?:INDEX|CURNCY)
    | (?:ES|NQ|DM|RTY|VG|GX|CF|NK|TP|HI|XP|UX|Z\ )[12]\ +INDEX
    """,
    re.VERBOSE,
)
_BARE_FUTURE = re.compile(rf"(?:{'|'.join(FUTURES_ROOTS)}){_DELIVERY}")
"""Under any root, ABEV3 would be a future."""
_LIKE_A_SHARE = re.compile(r"HEN3|PAH3|SIX[23]")
"""The German shares whose three letters and a digit also spell a contract."""
_MATURITY = r"\d\d?[-/. ]?(?:\d\d?|[A-Z]{2,3})[-/. ]?\d\d(?:\d\d)?"
_COUPON_AND_MATURITY = re.compile(
    rf"""
      (?<![\d.,])1?\d(?:[.,]\d{{1,5}}|\ \d/\d|\ ?[¼-¾⅛-⅞])?\ ?%
      (?:[ ,]+(?:SR|SENIOR|NOTES?|NTS?|BONDS?|DUE|MAT|TREASURY|GILT|[A-Z]{{3}}(?=\ \d)))*
      [ ,-]*(?:20[2-9]\d\b|\d\d?/\d\d|{_MATURITY}\b|{MONTH}\ ?\d\d)
    | \ 1?\d(?:[.,]\d{{1,5}}|\ \d/\d|\ ?[¼-¾⅛-⅞])?\ \d\d?[/.]\d\d?[/.]\d\d
    | (?:\b20[2-9]\d|\d\d/\d\d|\d[A-Z]{{2,3}}\d\d)\ 1?\d(?:[.,]\d{{1,5}})?\ ?%
    | \b(?:T|TREAS\w*)[ -]?BILLS?\b.*\b\d\d?/\d\d?/\d\d
    """,
    re.VERBOSE,
)
_NO_BOND = re.compile(r"\b(?:PFD|PREF\w*|ETFS?|ETN|FUNDS?|FONDS|UCITS|ISHARES|SPDR)\b")
_FRACTION = r"(?:[.,]\d{1,5}|[ -]\d\d?/\d\d?|\ ?[¼-¾⅛-⅞])"
_YEAR = r"(?<![\d.,])20[2-9]\d(?:[01]\d[0-3]\d)?(?![\d%]|[.,]\d)"
_END = rf"(?:{_YEAR}|\d\d?/\d\d\b|\d\d?[ -]?{MONTH}[A-Z]*[ -]?\d\d|'\d\d\b)"
_COUPON_AND_YEAR = re.compile(
    rf"""
      (?<![\d.,+-])(?:[01]?\d{_FRACTION}?|{_FRACTION})\ ?%(?:.*{_END}|\ [01]\d[0-3]\d\d\d\b)
    | {_YEAR}.*\ 1?\d{_FRACTION}?\ ?%                    # Bundesanleihe 2046 zu 2,5%
    | [A-Z](?:\ 1?\d|\ )?{_FRACTION}\ (?:{MONTH}[A-Z]*\ )?{_END}  # UKT 4.25 2032
    | ^(?:T|UST|UKT|TREASURY|GILT|DBR|BUND|OBL|BTPS?|OAT|FRTR|SPGB|JGB)\ 1?\d\ {_END}
    """,
    re.VERBOSE,
)
_OTHER_PERCENTAGE = re.compile(
    r"""\b(?: (?:IN|SINCE|FROM|BY|FOR)\ 20\d\d | UP|DOWN|YTD|BOUGHT|SOLD|STAKE|WEIGHT|TARGET|YIELD
    | DIV|DIVIDEND|PRF|CUM|SHS?|SHARES?|VORZ\w+|BUFFER\w*|CAPPED|INDEX(?!.LINKED)|PORTFOLIO|SICAV
    | ACC|DIST|IBONDS|BULLETSHARES|CALL|PUT )\b""",
    re.VERBOSE,
)
"""With other words between them, a rate and a year may be a remark's, a share's or a fund's."""


def is_option_symbol(name: str) -> bool:
    """Whether a name spells out an option's expiry, strike and right."""
    return len(name) > 9 and bool(_DIGIT.search(name) and _OPTION.search(name[:200]))


@lru_cache(maxsize=8192)
def _is_marked_future(name: str) -> bool:
    return _FUTURE.fullmatch(name[:40].upper()) is not None


def is_named_as_future(row: Row) -> bool:
    """By a symbol such as ES=F, /ESZ24 or `CLZ4 Comdty`. A bare one must fit the row's figures."""
    if not _BARE_FUTURE.fullmatch(name := row.name.upper()):
        return _is_marked_future(name)
    if (contract_size(row) or 1) != 1:
        return True
    return not (_LIKE_A_SHARE.fullmatch(name) or (row.text("price") and is_per_unit(row)))


def is_contract_symbol(name: str) -> bool:
    """Whether a future's name is that of one contract, as ESH3 is, and not its underlying's."""
    if _CONTRACT.fullmatch(name) or _BARE_FUTURE.fullmatch(name.upper()):
        return True
    return _is_marked_future(name) and name[0] != "/"


@lru_cache(maxsize=8192)
def _describes_bond(text: str) -> bool:
    text = " ".join(text[:200].upper().split())
    if not _DIGIT.search(text) or _NO_BOND.search(text):
        return False
    is_loose = _COUPON_AND_YEAR.search(text) and not _OTHER_PERCENTAGE.search(text)
    return bool(is_loose or _COUPON_AND_MATURITY.search(text))


def is_described_as_bond(row: Row) -> bool:
    """Whether any of a row's names has a coupon and a maturity: `BTP 3.25% 01/09/2046`."""
    return any(map(_describes_bond, row.texts))


def option_notional(row: Row, units: float | None) -> float | None:
    """The units of the underlying at the strike, which is in a column or in the symbol."""
    strikes = (row.number_if_any("strike"), *map(_strike, row.identifiers))
    strike = next(filter(None, strikes), None)
    return abs(units * strike) if units and strike else None


def _strike(symbol: str) -> float | None:
    if found := _OCC_STRIKE.search(symbol):
        return int(found[1]) / 1000
    strikes = {float(before or after) for before, after in _STRIKE.findall(symbol[:200])}
    return strikes.pop() if len(strikes) == 1 and is_option_symbol(symbol) else None
