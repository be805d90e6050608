"""JSON and CSV, for programs."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from varbt.core.arrays import FloatArray
from varbt.core.progress import tracked
from varbt.core.results import Backtest, Book
from varbt.core.results.flat_rows import flatten
from varbt.core.spreadsheet_formulas import defused
from varbt.core.text import printable, some

FORECAST_COLUMNS = ("series", "method", "level", "date", "return", "var", "es", "breach")
MONEY_COLUMNS = ("loss_value", "var_value", "es_value")


def render_json(document: Mapping[str, Any]) -> str:
    """Strict JSON, in ASCII, at full precision."""
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def render_csv(results: Sequence[Mapping[str, Any]]) -> str:
    """One row per result."""
    rows = flatten(results)
    return _lines(map(_cell, row) for row in (rows[0], *(row.values() for row in rows)))


def render_forecasts(results: Sequence[Backtest], book: Book | None = None) -> Iterator[str]:
    """Every forecast as CSV, a result at a time, with what its book leaves out."""
    in_money = any(each.forecasts and each.forecasts.var_value is not None for each in results)
    more = MONEY_COLUMNS if in_money else ()
    left_out = {"unpriced": some(book.unpriced, 20)} if book and book.unpriced else {}
    if book and book.omitted_risks:
        left_out["omitted_risks"] = "; ".join(f"{e.risk} {e.share:.1%}" for e in book.omitted_risks)
    yield _lines([(*FORECAST_COLUMNS, *more, *left_out)])
    for result in tracked(results, len(results), "Writing forecasts"):
        if (daily := result.forecasts) is None:
            continue
        labels = (repeat(_cell(each)) for each in (result.series, result.method, result.level))
        dates = repeat("") if daily.dates is None else np.datetime_as_string(daily.dates).tolist()
        figures = (_numbers(each) for each in (daily.returns, daily.var, daily.es))
        breaches = daily.breaches.astype(int).tolist()
        money = (_numbers(getattr(daily, name)) for name in more)
        notes = (repeat(_cell(each)) for each in left_out.values())
        yield _lines(zip(*labels, dates, *figures, breaches, *money, *notes, strict=False))


def _numbers(values: FloatArray | None) -> Iterable[float | None]:
    if values is None:
        return repeat(None)
    return np.where(np.isfinite(values), values + 0.0, None).tolist()  # type: ignore[call-overload]


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return defused(printable(value)) if isinstance(value, str) else value


def _lines(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
