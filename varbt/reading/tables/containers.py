"""Fetching a file and unpacking it, within the limits."""

import codecs
import gzip
import hashlib
import io
import re
import sys
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.text import some
from varbt.reading.tables.size_limits import check_rows, check_size

_CHUNK = 2**22
_KEPT_UNCHECKED = 2**25
_OLE = b"\xd0\xcf\x11\xe0"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
PARQUET = b"PAR1\x15"
# In these a line is no row: JSON and XML may give each cell a line of its own.
_NOT_LINES = (_OLE, _GZIP, *_ZIP, PARQUET, b"{", b"[", b"<")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_ENDINGS = re.compile(
    r"(?<=.)(\.[a-z][a-z0-9]{1,3}|\.parquet|\.jsonl|\.ndjson)?(\.gz|\.zip)?$", re.I
)
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


@dataclass(frozen=True)
class Source:
    """A file's content, unpacked. `sha256` is of the file as it was given."""

    file: str
    stem: str
    sha256: str
    content: bytes
    container: str | None
    is_workbook: bool


def load(path: str | Path) -> Source:
    """Read a file, a pipe or, for `-`, standard input. Its content says what it is."""
    from_stdin = str(path) == "-"
    file = "stdin" if from_stdin else str(path)
    try:
        content = _read_stdin() if from_stdin else _read_path(Path(path), file)
    except OSError as error:
        raise InputError.of("file.unreadable", file=file, reason=error.strerror or error) from None
    sha256 = hashlib.sha256(content).hexdigest()
    try:
        content, container = _unpack(content, file)
        is_workbook = _is_workbook(content, file)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError.of("file.bad-archive", file=file, reason=error) from None
    stem = _ENDINGS.sub("", Path(file).name, count=1)
    return Source(file, stem, sha256, content, container, is_workbook)


def _read_stdin() -> bytes:
    if sys.stdin is None:
        raise OSError(Diagnostic("phrase.standard-input-closed"))
    return _drain(sys.stdin.buffer, "stdin", can_rewind=False)


def _read_path(path: Path, file: str) -> bytes:
    with path.open("rb") as stream:
        size = path.stat().st_size
        check_size(size, file)
        if path.is_file() and 0 < size <= _KEPT_UNCHECKED:
            return stream.read(size)
        return _drain(stream, file, can_rewind=path.is_file())


def _drain(stream: IO[bytes] | gzip.GzipFile, file: str, *, can_rewind: bool) -> bytes:
    """Read to the end. A long stream is measured first, so one past a limit is never held."""
    chunks: list[bytes] = []
    size = lines = 0
    is_text = True
    while chunk := stream.read(_CHUNK):
        if not size:
            is_text = not chunk[:99].lstrip(codecs.BOM_UTF8 + b" \r\n").startswith(_NOT_LINES)
        size += len(chunk)
        lines += (chunk.count(b"\n") or chunk.count(b"\r")) if is_text else 0
        check_size(size, file)
        check_rows(lines, file, with_notes=True)
        if size <= _KEPT_UNCHECKED or not can_rewind:
            chunks.append(chunk)
    if size <= _KEPT_UNCHECKED or not can_rewind:
        return b"".join(chunks)
    stream.seek(0)
    return stream.read(size)


def _unpack(content: bytes, file: str) -> tuple[bytes, str | None]:
    if content.startswith(_GZIP):
        return _drain(gzip.GzipFile(fileobj=io.BytesIO(content)), file, can_rewind=True), "gzip"
    if not content.startswith(_ZIP) or _is_workbook(content, file):
        return content, None
    archive = _open_zip(content, file)
    members = [
        member
        for member in archive.infolist()
        if member.file_size and not Path(member.filename).name.startswith(".")
    ]
    if len(members) != 1:
        held = some([member.filename for member in members]) or "none"
        raise InputError.of("file.not-one-in-archive", file=file, held=held)
    return _drain(archive.open(members[0]), file, can_rewind=True), "zip"


def _is_workbook(content: bytes, file: str) -> bool:
    if not content.startswith(_ZIP):
        return content.startswith(_OLE)
    return not _WORKBOOK_PARTS.isdisjoint(_open_zip(content, file).namelist())


def _open_zip(content: bytes, file: str) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_size(sum(member.file_size for member in archive.infolist()), file)
    methods = {member.compress_type for member in archive.infolist()}
    if methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        # zipfile unpacks the other methods without bound, whatever size is declared.
        raise InputError.of("file.unusual-compression", file=file)
    return archive
