"""A book's risk by class: how much of it is prices, rates, credit, currencies or volatility."""

from collections.abc import Mapping, Sequence

from varbt.core.results import Estimate, Stress
from varbt.core.vocabulary import percent
from varbt.report import number_formats as numbers
from varbt.report.blocks import Block, Column, Table, words
from varbt.report.contents.shared_cells import bars, figure
from varbt.report.wording import Terms

CROSS = "cross"

_NAMES = {"rate": "interest rate", "spread": "credit spread"}
_CROSS_MEANS = '"Cross" is what the classes add by moving together.'


def classes_of_var(row: Estimate, terms: Terms) -> list[Block]:
    """Each class's part of one VaR and its ES, and its VaR alone."""
    found = row.risk_classes or {}
    figures = [{kind: getattr(e, field) for kind, e in found.items()} for field in ("var", "es")]
    if not (kinds := _shown(figures)):
        return []
    kinds.sort(key=lambda kind: (kind == CROSS, -abs(found[kind].var)))
    parts, write = [found[kind] for kind in kinds], terms.format([row.var])
    shares = [figure(each.var / row.var if row.var else None, numbers.share) for each in parts]
    columns = [
        bars("VaR", [each.var for each in parts], write),
        Column("of total", shares),
        Column("ES", [figure(each.es, write) for each in parts]),
        Column("alone", [figure(each.alone, write) for each in parts]),
    ]
    caption = f"The {percent(row.level)} VaR by risk class, by {row.method}{terms.in_currency}"
    footer = '"Alone" is the VaR if only that class moved.' + f" {_CROSS_MEANS}" * (CROSS in kinds)
    return [Table([_names(kinds)], columns, caption, footer=footer)]


def classes_of_loss(row: Stress, name: str, write: numbers.Format) -> list[Block]:
    """Each class's part of the loss in the scenario of that name."""
    found = row.risk_classes or {}
    if not (kinds := _shown([found])):
        return []
    kinds.sort(key=lambda kind: (kind == CROSS, -abs(found[kind])))
    losses = bars("loss", numbers.denoised([found[kind] for kind in kinds]), write)
    footer = _CROSS_MEANS * (CROSS in kinds)
    return [Table([_names(kinds)], [losses], f"Loss by risk class: {name}", footer=footer)]


def classes_by_scenario(rows: Sequence[Stress], write: numbers.Format) -> list[Block]:
    """A row for each scenario, and a column for each class."""
    every = [row.risk_classes or {} for row in rows]
    if not (kinds := _shown(every)):
        return []
    losses = [dict(zip(e, numbers.denoised(list(e.values())), strict=True)) for e in every]
    columns = [Column(kind, [figure(each.get(kind), write) for each in losses]) for kind in kinds]
    names, footer = words("scenario", [row.scenario for row in rows]), _CROSS_MEANS
    return [Table([names], columns, "Loss by risk class", footer=footer * (CROSS in kinds))]


def _shown(figures: Sequence[Mapping[str, float | None]]) -> list[str]:
    """None, if there is only one class. The cross term comes last, unless it is nil."""
    kinds = list(dict.fromkeys(kind for each in figures for kind in each if kind != CROSS))
    crossed = any(
        numbers.denoised([each.get(kind) or 0 for kind in (CROSS, *kinds)])[0] for each in figures
    )
    return kinds + [CROSS] * crossed if len(kinds) > 1 else []


def _names(kinds: Sequence[str]) -> Column:
    return words("class", [_NAMES.get(kind, kind) for kind in kinds])
