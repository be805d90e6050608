"""How a product declares its columns, so that the reader need know no product."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from typing import Any


class Form(Enum):
    """What the cells of a column hold."""

    NUMBER = auto()
    POSITIVE = auto()
    PERCENT = auto()
    """A number, which may carry a percent sign."""
    VOLATILITY = auto()
    """In percent a year, or the name of a series."""
    SERIES = auto()
    """The name of a series or a curve."""
    DAY = auto()
    WORD = auto()


@dataclass(frozen=True, eq=False)
class Term:
    """One column of a positions file."""

    field: str
    column: str
    form: Form
    default: Any
    """With None the column must be filled in, unless it is `optional`."""
    optional: bool = False
    also: tuple[str, ...] = ()
    """Other names for its column."""
    was_label: bool = False
    """Whether files may have it from when it was only a label. An unreadable cell then warns."""
    words: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    if_other_type: str | None = None
    """The code that refuses a row whose own type has no such column, if that is filled in."""
    if_untyped: str | None = None
    """The same for a row with neither a type nor a quantity."""

    @property
    def is_required(self) -> bool:
        return self.default is None and not self.optional


@dataclass(frozen=True)
class Layout:
    """What a row of one type must and may say."""

    noun: str
    terms: tuple[Term, ...]
    needs_value: bool


def column(form: Form, default: Any = None, *, name: str = "", **more: Any) -> Any:
    """Declare a field of a product. `name` is the column's, if not the field's; see `Term`."""
    return field(default=default, metadata={"term": Term("", name, form, default, **more)})


@cache
def terms_of(product: Any) -> tuple[Term, ...]:
    """The columns that a product's class declares."""
    fields = (each for each in dataclasses.fields(product) if "term" in each.metadata)
    declared = {each.name: each.metadata["term"] for each in fields}
    return tuple(
        dataclasses.replace(term, field=name, column=term.column or name)
        for name, term in declared.items()
    )
