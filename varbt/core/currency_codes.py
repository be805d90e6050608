"""The codes of ISO 4217, and those that markets use for a currency's hundredths."""

_CIRCULATING = """
    AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP
    BYN BZD CAD CDF CHF CLF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP
    GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES
    KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR
    MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB
    RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD
    TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XAG XAU XCD XCG XDR XOF XPD XPF XPT YER ZAR
    ZMW ZWG"""
_WITHDRAWN_AND_FUNDS = """
    ADP AFA ALK AOK AON AOR ARA ARP ARY ATS AYM AZM BAD BEC BEF BEL BGJ BGK BGL BOP BOV BRB BRC
    BRE BRN BRR BUK BYB BYR CHC CHE CHW COU CSD CSJ CSK CUC CYP DDM DEM ECS ECV EEK ESA ESB ESP
    FIM FRF GEK GHC GHP GNE GNS GQE GRD GWE GWP HRD IEP ILP ILR ISJ ITL LAJ LSM LTL LTT LUC LUF
    LUL LVL LVR MGF MLF MRO MTL MTP MVQ MXP MXV MZE MZM NIC NLG PEH PEI PES PLZ PTE RHD ROK ROL
    RUR SDD SDP SIT SKK SLL SRG STD SUR TJR TMM TPE TRL UAK UGS UGW USN USS UYI UYN UYP UYW VEB
    VED VEF VNC XAD XBA XBB XBC XBD XEU XFO XFU XRE XSU XUA YDD YUD YUM YUN ZAL ZMK ZRN ZRZ ZWC
    ZWD ZWL ZWN ZWR"""
RARE_CODES = frozenset(_WITHDRAWN_AND_FUNDS.split())
"""Withdrawn currencies and units of account. Outside a column of currencies, ADP is a ticker."""
WHOLE_CODES = RARE_CODES | {*_CIRCULATING.split(), "CNH", "BTC", "ETH"}

_OF_A_THOUSAND = ("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND")
_IN_CAPITALS = {"GBP": "GBX", "ZAR": "ZAC", "ILS": "ILA", "USD": "USX"}


def _bloomberg(code: str) -> str:
    return code[:2] + code[2].lower()


HUNDREDTH_OF = {
    code: _IN_CAPITALS.get(code, _bloomberg(code))
    for code in (*_CIRCULATING.split(), "CNH")
    if code not in _OF_A_THOUSAND
}
USUALLY_IN_HUNDREDTHS = ("GBP", "ZAR", "ILS")
"""London, Johannesburg and Tel Aviv quote shares so."""
THOUSANDTHS = {_bloomberg(code): code for code in _OF_A_THOUSAND} | {"KWF": "KWD", "KWf": "KWD"}
_WITH_CENTS = ("USD", "EUR", "AUD", "CAD", "NZD", "HKD", "SGD", "ZAR")
_SPELLINGS = {
    **{f"{code[:2]}c": HUNDREDTH_OF[code] for code in _WITH_CENTS},
    **{_bloomberg(code): part for code, part in HUNDREDTH_OF.items()},
}


def currency_code(text: str) -> str:
    """One spelling for each unit: USD for usd, and USX for USd or USc. Empty for thousandths."""
    if text in THOUSANDTHS or text.upper() in THOUSANDTHS:
        return ""
    return _SPELLINGS.get(text, text.upper())
