"""The columns that a product declares, in a row of varbt's own layout."""

from collections.abc import Mapping
from typing import Any

from varbt.core.errors import suggest
from varbt.reading.holdings import BOND, CASH
from varbt.reading.layouts.positions.bond_rows import payments_a_year
from varbt.reading.layouts.positions.days import Days
from varbt.reading.layouts.positions.row import Row, RowError
from varbt.reading.spelling import split_number
from varbt.reading.terms import Form, Term

_AS_EXPORTED = {"exercise": ("exercise style",), "frequency": ("coupon frequency",)}


def own_terms(row: Row, kind: str, days: Days, known: Mapping[str, Any]) -> dict[str, Any]:
    """The terms that differ from their defaults. `known` has those that its symbol gives."""
    layout = row.table.sheet.layouts[kind]
    found = {term: _stated(row, term, days) for term in layout.terms}
    found |= {term: known.get(term.field) for term, given in found.items() if given is None}
    lacking = ["value"] * (layout.needs_value and row.number("value") is None)
    lacking += [term.column for term, given in found.items() if given is None and term.is_required]
    if lacking:
        columns = "that column" if len(lacking) == 1 else "those columns"
        raise RowError.of(
            "positions.terms-missing", noun=layout.noun, lacking=lacking, columns=columns
        )
    return {term.field: given for term, given in found.items() if given not in (None, term.default)}


def _stated(row: Row, term: Term, days: Days) -> Any:
    roles = (term.column, *term.also, *_AS_EXPORTED.get(term.column, ()))
    role = next(filter(row.text, roles), term.column)
    if role not in row.table.columns:
        return None
    try:
        return _read(row, term, role, days)
    except RowError as error:
        # Such a bond has nothing else to be priced by, and the error has the way out.
        is_needed = row.text("type").lower() == BOND and not row.text("duration")
        if not term.was_label or (
            is_needed and error.diagnostic.code == "positions.ambiguous-date"
        ):
            raise
        column = row.table.names[row.table.columns[role]]
        row.table.sheet.remark(row.name, "positions.term-ignored", column=column)
        return None


def _read(row: Row, term: Term, role: str, days: Days) -> Any:
    if term.column == "frequency":
        return payments_a_year(row, role)
    match term.form:
        case Form.POSITIVE:
            return positive(row, role)
        case Form.VOLATILITY:
            return _volatility(row, role)
        case Form.SERIES:
            return row.text(role) or None
        case Form.DAY:
            return days.end_of(row, role, is_maturity=term.column == "maturity")
        case Form.WORD:
            return _word(row, term, role)
    return row.number(role, in_percent=term.form is Form.PERCENT)


def positive(row: Row, role: str, *, in_percent: bool = False) -> float | None:
    """A number above zero, or None for a gap."""
    number = row.number(role, in_percent=in_percent)
    if number is not None and number <= 0:
        raise RowError.of("positions.not-positive", role=role, cell=row.cell(role))
    return number


def _word(row: Row, term: Term, role: str) -> Any:
    word = row.text(role).lower()
    if word and word not in term.words:
        raise RowError.of(
            "positions.unknown-word", word=word, column=role, hint=suggest(word, term.words)
        )
    return term.words.get(word)


def _volatility(row: Row, role: str) -> float | str | None:
    if not split_number(row.text(role)):
        return row.text(role) or None
    number = positive(row, role, in_percent=True)
    if number is not None and number < 1 and row.units.get(role) != "%":
        row.table.sheet.remark(row.name, "positions.low-volatility")
    return number


def refuse_others_terms(row: Row, kind: str) -> None:
    """A strike on an asset is an option whose type was left out, and would be priced as shares."""
    sheet = row.table.sheet
    for name, term in sheet.terms.items():
        if term.if_other_type and row.text(name):
            is_own = any(each.column == name for each in sheet.layouts[kind].terms)
            is_word = term.form is Form.WORD
            if is_own or (kind == CASH and not is_word and not row.text("type")):
                continue  # cash that is known by its name is no option
            if _word(row, term, name) if is_word else row.number_if_any(name):
                raise RowError.of(term.if_other_type, type=kind)
