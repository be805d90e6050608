"""From a table to positions: varbt's own layout, and brokers' and funds' exports.

The readers load on first use, since a run on prices alone needs none of their many patterns.
"""

from collections.abc import Mapping
from pathlib import Path

from varbt.reading.hints import NO_HINTS, Hints
from varbt.reading.holdings import Holdings
from varbt.reading.messages import Warn, ignore
from varbt.reading.terms import Layout


def read_holdings(
    source: object, layouts: Mapping[str, Layout], hints: Hints = NO_HINTS
) -> Holdings:
    """The positions in a file or in memory. `layouts` has the columns of each type."""
    from varbt.reading.layouts.positions import one_book

    return one_book.read_holdings(source, layouts, hints)


def read_aliases(path: str | Path, hints: Hints = NO_HINTS, warn: Warn = ignore) -> dict[str, str]:
    """The series that each name in a file of aliases stands for."""
    from varbt.reading.layouts.positions import aliases

    return aliases.read_aliases(path, hints, warn)
