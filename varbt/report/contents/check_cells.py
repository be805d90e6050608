"""One result of `check` in words and digits."""

from collections.abc import Sequence

from varbt.core.results import Check, Unit
from varbt.core.vocabulary import percent
from varbt.report import number_formats as numbers
from varbt.report.blocks import Cell, Tone
from varbt.report.wording import Terms

PASS, FAIL, UNTESTED = Cell("pass", Tone.GOOD), Cell("FAIL", Tone.BAD), Cell("untested", Tone.BAD)


def short_name(row: Check) -> str:
    """A test in words."""
    return row.definition.title if row.definition else row.test


def name_of(row: Check, terms: Terms) -> str:
    """With its terms: 20-day 99% absolute VaR."""
    name = short_name(row)
    if row.level is None or row.unit is Unit.COUNT:
        return name
    return f"{row.horizon}-{terms.row} {percent(row.level)} {name}"


def outcome(row: Check) -> Cell:
    """pass, FAIL or untested."""
    return UNTESTED if row.passed is None else PASS if row.passed else FAIL


def value_and_limit(row: Check) -> tuple[str, str]:
    """With enough digits that a broken limit never reads as met."""
    if row.limit is None:
        return numbers.MISSING, numbers.MISSING
    write = format_of(row.unit, [row.limit if row.value is None else row.value])
    write = "{:.3f}".format if row.unit is Unit.NUMBER else write
    value = numbers.MISSING if row.value is None else write(row.value)
    limit = numbers.given(row.limit) if row.unit is Unit.MONEY else write(row.limit)
    if row.value is not None and not row.passed and write(row.value) == write(row.limit):
        scale, sign = (100, "%") if row.unit is Unit.SHARE else (1, "")
        value, limit = (f"{scale * each:,.13g}{sign}" for each in (row.value, row.limit))
    return value, ("at least " if row.definition and row.definition.is_floor else "") + limit


def against(row: Check, terms: Terms) -> str:
    """A figure and its limit, for a sentence."""
    value, limit = value_and_limit(row)
    currency = f" {terms.currency}" if row.unit is Unit.MONEY and terms.currency else ""
    return f"{value}{currency}, against a limit of {limit}"


def used(row: Check) -> str:
    """How much of its limit a test takes. Only a limit that is met exactly reads as 100%."""
    if row.used is None:
        return numbers.MISSING
    text = numbers.share(row.used)
    if text == "100%" and abs(row.used - 1) > 1e-12:
        return f"{max(100 * row.used, 100.1) if row.used > 1 else min(100 * row.used, 99.9):.1f}%"
    return text


def format_of(unit: Unit | None, values: Sequence[float | None]) -> numbers.Format:
    """How to write figures of one unit."""
    if unit is Unit.SHARE:
        return numbers.percentages(values)
    if unit is Unit.COUNT:
        return numbers.given
    return "{:,.2f}".format if unit is Unit.RATIO else numbers.amounts(values)
