"""What --breaches adds."""

from collections.abc import Sequence

from varbt.core.results import Backtest
from varbt.core.vocabulary import Side, percent
from varbt.marketdata.returns import in_money
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Cell, Column, Heading, Paragraph, Table, words
from varbt.report.wording import Terms, count


def breach_list(rows: Sequence[Backtest], terms: Terms) -> list[Block]:
    """A table for each result that has breaches. Nothing, unless they were asked for."""
    asked = [row for row in rows if row.breach_days is not None]
    if not asked:
        return []
    units = ", in money" if terms.value else terms.in_currency
    offset = " of the first offset" if any(row.offsets[1:] for row in asked) else ""
    tables: list[Block] = [_table(row, terms) for row in asked if row.breach_days]
    return [Heading(f"Breaches{offset}{units}", minor=True), *(tables or [Paragraph("None.")])]


def _table(row: Backtest, terms: Terms) -> Table:
    days = row.breach_days or ()

    def shown(loss: float | None) -> float:
        return (in_money(loss, terms.value, Side(terms.side)) if terms.value else loss) or 0

    losses, var = [shown(day.loss) for day in days], [shown(day.var) for day in days]
    excess = [loss - limit for loss, limit in zip(losses, var, strict=True)]
    write = numbers.amounts(var) if terms.value else terms.format(var)
    columns = [
        Column(heading, [Cell(write(each)) for each in values])
        for heading, values in {"loss": losses, "VaR": var, "excess": excess}.items()
    ]
    when = words("date", [day.date or "" for day in days])
    if days[0].date is None:
        when = words("period", [f"{place + 1:,}" for place in row.breach_periods])
    caption = f"{row.series}, {row.method} at {percent(row.level)}: {count(len(days), 'breach')}"
    return Table([when], columns, caption)
