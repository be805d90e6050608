"""What each sheet of a workbook holds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from varbt.core.diagnostics import Diagnostic
from varbt.core.plain_values import plain
from varbt.core.results import Backtest, Check, Document, Row
from varbt.core.results.flat_rows import flatten, rows_of
from varbt.report.contents.risk_classes import CROSS
from varbt.report.contents.sensitivities import MEASURES, applicable
from varbt.report.contents.trades import headroom
from varbt.report.wording import Terms

MOST_COLUMNS = 16_384

_NAMING = ("series", "method", "scenario", "test", "level")
_IN_MONEY = ("loss_value", "var_value")

Rows = Sequence[Mapping[str, Any]]


class Sheet(NamedTuple):
    """A table under one row of headings."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


def as_sheet(rows: Rows, columns: Sequence[str] = ("series",)) -> Sheet:
    """The table that CSV gives of these rows. `columns` head one that has none."""
    flat = flatten(rows)
    return Sheet(list(flat[0]) if flat else columns, [list(row.values()) for row in flat])


def sheets_of(document: Document[Any]) -> dict[str, Sheet]:
    """The CSV's table, then what does not fit in one row for each result."""
    whole = document.to_dict()
    rows, warnings = rows_of(whole), list(document.warnings)
    sheets = {"results": as_sheet(rows)}
    if len(sheets["results"].columns) > MOST_COLUMNS:
        sheets["results"] = as_sheet([{**row, "contributions": None} for row in rows])
        warnings.append(Diagnostic("output.too-many-columns", limit=MOST_COLUMNS))
    if parts := list(_parts(whole["results"], "contributions", "part")):
        sheets["contributions"] = as_sheet(parts)
    classes = list(_parts(whole["results"], "risk_classes", "class"))
    if len({each["class"] for each in classes} - {CROSS}) > 1:
        sheets["risk classes"] = as_sheet(classes)
    if document.trades:
        sheets["trades"] = as_sheet(whole["trades"])
        sheets["before and after"] = as_sheet(list(_changes(whole["results"])))
        if lines := headroom(document, Terms.of(document)):
            sheets["headroom"] = Sheet(("headroom", "meaning"), [(document.headroom, *lines)])
    # An empty sheet says that there was no breach, so a check without a backtest has none.
    if tested := [result for result in document.results if _is_backtested(result)]:
        breaches = [day for result in tested for day in _breaches(result)]
        sheets["breaches"] = as_sheet(
            breaches, ("series", "level", "date", "loss", "var", "excess")
        )
    book = dict(whole.get("book", {}))
    measures = applicable(document.book)
    positions, totals = (
        [
            {name: value for name, value in row.items() if name in measures or name not in MEASURES}
            for row in book.pop(field, ())
        ]
        for field in ("positions", "sensitivities")
    )
    settings = {name: whole[name] for name in ("command", "version")} | whole["settings"]
    sheets["settings"] = Sheet(
        ("setting", "value"), list(_settings(settings | {"book": book or None}))
    )
    sheets["warnings"] = Sheet(("warning",), [(each,) for each in warnings])
    more = {"inputs": whole["inputs"], "positions": positions}
    more |= {"sensitivities": measures and totals, "stressed": whole.get("stressed")}
    return sheets | {name: as_sheet(each) for name, each in more.items() if each}


def _parts(results: Rows, field: str, key: str) -> Iterator[dict[str, Any]]:
    for result in results:
        head = {name: result[name] for name in _NAMING if name in result}
        for part, figures in (result.get(field) or {}).items():
            yield head | {key: part} | (figures if isinstance(figures, dict) else {"loss": figures})


def _changes(results: Rows) -> Iterator[dict[str, Any]]:
    """Each figure without the trades and with them."""
    for result in results:
        head = {name: result[name] for name in _NAMING if name in result}
        earlier = result["before"]
        for name in (each for each in ("var", "es", "loss", "value") if each in result):
            before, after = earlier[name] if isinstance(earlier, dict) else earlier, result[name]
            change = None if before is None or after is None else after - before
            yield head | {"figure": name, "before": before, "after": after, "change": change}


def _is_backtested(result: Row) -> bool:
    if isinstance(result, Check):
        return result.breach_days is not None
    return isinstance(result, Backtest) and result.forecasts is not None


def _breaches(result: Backtest | Check) -> Iterator[dict[str, Any]]:
    """A check's exceptions include the days that lack a loss or a VaR."""
    days: Any = result.outcomes if isinstance(result, Check) else result.forecasts
    head = {name: getattr(result, name) for name in _NAMING if hasattr(result, name)}
    if isinstance(result, Check):
        head["level"] = days.level
    for day in (days.exceptions if isinstance(result, Check) else days.breaches).nonzero()[0]:
        when = {"period": day + 1} if days.dates is None else {"date": str(days.dates[day])[:10]}
        loss, var = days.losses[day], days.var[day]
        money = {
            name: each[day] for name in _IN_MONEY if (each := getattr(days, name, None)) is not None
        }
        unit = {"unit": days.unit} if isinstance(result, Check) else {}
        yield plain(head | when | {"loss": loss, "var": var, "excess": loss - var} | money | unit)


def _settings(value: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """A row for each value, so that a list of numbers stays numbers."""
    if isinstance(value, Mapping) and value:
        for key, each in value.items():
            yield from _settings(each, f"{name}.{key}" if name else key)
    elif isinstance(value, list) and value:
        for each in value:
            yield from _settings(each, name)
    else:
        yield name, None if value in ([], {}) else value
