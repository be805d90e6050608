"""From the text of JSON or JSON lines to Python's objects, within the limits."""

import json
import re
from typing import Any

import numpy as np

from varbt.core import size_limits
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.reading.messages import refusal
from varbt.reading.tables.size_limits import check_cells, check_rows, too_deep

_START = re.compile(rb'\s*(?:\{\s*["}]|\[\s*[\[\]{]|\[\s*(?:"[^"\n]*"|[-+.\w]+)\s*,)')
_SPACE = re.compile(r"[\s\x1e]*")
_DOTNET_DATE = re.compile(r'"\\?/Date\((-?[0-9]{1,15})(?:[-+][0-9]{4})?\)\\?/"')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_BLOCK = 2**22


def is_json(data: bytes) -> bool:
    """Whether text starts as JSON does. `[Date],[Close]` and `[USD, daily] Prices` do not."""
    start = _START.match(data)
    if start is None or not start[0].endswith(b","):
        return start is not None
    try:
        json.loads(start[0][:-1] + b"]")
    except ValueError:
        return False
    return data.rstrip().endswith(b"]") or b"]" not in data


def parse_json(data: bytes, file: str) -> Any:
    """The one document in the text, or the list of its documents."""
    _measure(data, file)

    def without_conflicts(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        for key, value in pairs if len(members) < len(pairs) else []:
            if members[key] is not value and members[key] != value:
                raise InputError.of("file.repeated-key", file=file, key=key)
        return members

    decoder = json.JSONDecoder(object_pairs_hook=without_conflicts, strict=False)
    text, documents, place = _DOTNET_DATE.sub(r'"\1"', data.decode().rstrip()), [], 0
    try:
        while (place := _SPACE.match(text, place).end()) < len(text):  # type: ignore[union-attr]
            document, place = decoder.raw_decode(text, place)
            documents.append(document)
    except json.JSONDecodeError as error:
        reason = Diagnostic("file.broken-json", column=error.colno, reason=error.msg.lower())
        raise refusal(file, error.lineno, reason) from None
    except InputError:
        raise
    except ValueError:
        raise InputError.of("file.huge-number", file=file) from None
    return documents[0] if len(documents) == 1 else documents


def _measure(data: bytes, file: str) -> None:
    """Count brackets and commas outside strings, since parsing takes many times the memory."""
    depth = quotes = commas = 0
    opened = np.zeros(size_limits.MAX_NESTING + 1, np.int64)
    data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    for start in range(0, len(data), _BLOCK):
        marks = np.frombuffer(data[start : start + _BLOCK].translate(None, _NOT_STRUCTURE), "u1")
        is_quote = marks == ord('"')
        marks = marks[~is_quote & ((quotes + np.cumsum(is_quote, dtype=np.int32)) % 2 == 0)]
        quotes += int(is_quote.sum())
        opens = (marks == ord("[")) | (marks == ord("{"))
        steps = np.where(opens, 1, -1)[marks != ord(",")]
        depths = depth + np.cumsum(steps)
        if depths.max(initial=0) > size_limits.MAX_NESTING:
            raise too_deep(file)
        depth += int(steps.sum())
        commas += len(marks) - len(steps)
        opened += np.bincount(depths[steps > 0].clip(0), minlength=len(opened))
        check_rows(int(opened.max()), file, with_notes=True)
        check_cells(commas, file)
