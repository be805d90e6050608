"""From bytes in any encoding to UTF-8 with one kind of line ending."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.hints import Hints
from varbt.reading.messages import refusal
from varbt.reading.spelling import CURRENCIES, DATES, MONTHS, fold
from varbt.reading.tables.known_names import KnownNames
from varbt.reading.tables.xml_workbooks import is_xml_workbook

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "gb18030", "cp932", "cp949", "cp950")
_RARER_PAGES = ("cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp866", "euc_jp")
_KNOWN_WORDS = {*DATES, *MONTHS, *map(fold, CURRENCIES)}
_HEAD = 2**16
_CONTROL = bytes([*range(0x09), *range(0x0E, 0x1A)])
_NOT_TABLES = (
    (rb"<(?:!doctype|html|head|body|table|\?xml|meta|div)\b", "a web page or XML"),
    (rb"%PDF-", "a PDF document"),
    (rb"ARROW1", "an Arrow file"),
)


@dataclass(frozen=True)
class Text:
    """UTF-8 in which every line ends with a line feed, and the encoding that it came from."""

    data: bytes
    encoding: str
    warnings: tuple[Diagnostic, ...] = ()


def decode(content: bytes, file: str, known: KnownNames, hints: Hints) -> Text:
    """Decode by the byte-order mark, else as told, else as UTF-8, else by a guess."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    told = None if hints.prefers_utf8 and _decodes(content, "utf-8") else hints.encoding
    encoding = marked or told or _unmarked_utf16(content[:_HEAD]) or _declared(content)
    if encoding is None:
        _refuse_other_formats(content, file)
    warnings: tuple[Diagnostic, ...] = ()
    if encoding is None and content.isascii():
        data, encoding = content, "utf-8"
    else:
        if encoding is None and not _decodes(content, "utf-8"):
            encoding = _guess_code_page(content, known)
            warnings = (Diagnostic("file.encoding-guessed", file=file, encoding=encoding),)
        encoding = encoding or "utf-8"
        data = _to_utf8(content, encoding, file).replace(codecs.BOM_UTF8, b"")
        _refuse_other_formats(data, file)
    return Text(_end_lines(data), encoding, warnings)


def _to_utf8(content: bytes, encoding: str, file: str) -> bytes:
    try:
        return content.decode(encoding).encode(errors="replace")
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)]
        raise refusal(
            file,
            before.count(b"\n") + 1,
            Diagnostic("file.wrong-encoding", encoding=encoding),
        ) from None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True


def _declared(content: bytes) -> str | None:
    """The code page that XML names for itself, unless the bytes say otherwise."""
    named = re.match(rb"""\s*<\?xml [^>]*encoding=["']([-\w]{1,40})""", content)
    if named is None or _decodes(content, "utf-8"):
        return None
    with suppress(LookupError):
        return named[1].decode() if _decodes(content, named[1].decode()) else None
    return None


def _unmarked_utf16(head: bytes) -> str | None:
    """Digits in UTF-16 have a zero in every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(content: bytes, known: KnownNames) -> str:
    """Prefer the code page that spells known words: a header is too short for statistics."""
    lines = content[:_HEAD].splitlines()[:-1] or [content[:_HEAD]]
    sample = b"\n".join([line for line in lines if not line.isascii()][:50])

    folded = {*_KNOWN_WORDS, *known.values, *known.keys}

    def known_words(page: str) -> int:
        words = set(re.findall(r"[^\W\d_]+", sample.decode(page, errors="replace")))
        accented = [word.lower() for word in words if not word.isascii()]
        return sum((fold(word) in folded) + (word in known.spelled) for word in accented)

    for page in sorted(_CODE_PAGES, key=known_words, reverse=True):
        if known_words(page) and _decodes(content, page):
            return page
    # Western text has its accents and signs one or two at a time, among ASCII.
    if re.search(rb"[\x80-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        for match in from_bytes(sample, cp_isolation=[*_CODE_PAGES, *_RARER_PAGES]):
            if _decodes(content, match.encoding):
                return match.encoding
    return "cp1252" if _decodes(content, "cp1252") else "latin-1"


def _refuse_other_formats(data: bytes, file: str) -> None:
    head = data[:_HEAD].rstrip(b"\0").lstrip()
    if is_xml_workbook(head.lstrip(codecs.BOM_UTF8)):
        return
    what = next((name for start, name in _NOT_TABLES if re.match(start, head, re.I)), None)
    if what is None and len(head) - len(head.translate(None, _CONTROL)) > 2 + len(head) / 50:
        what = "binary data"
    if what:
        raise InputError.of("file.not-a-table", file=file, what=what)


def _end_lines(data: bytes) -> bytes:
    if b"\r" in data:
        # Text written twice through Windows' line ending has \r\r\n.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\0\x1a")
    # A NUL would end a cell early for the parser, and pass 12<NUL>34 as 12.
    data = data.replace(b"\0", "\ufffd".encode())
    return data if data.endswith(b"\n") else data + b"\n"
