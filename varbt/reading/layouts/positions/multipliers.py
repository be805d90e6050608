"""The multiplier that a row's own quantity, price and value imply."""

import math
from functools import cached_property

from varbt.reading.layouts.positions.row import Row, RowError

CONTRACT_SIZES = (2, 5, 10, 20, 25, 40, 50, 100, 200, 250, 500, 1000, 2000, 2500, 5000, 10_000)
_EXACT, _NEAR = 0.002, 0.05
_MOST_PER_FACE = 4
_LISTED_NOTE = 30


def _ratio(row: Row) -> float:
    """The value over quantity times price. Zero if the row lacks one of them."""
    quantity, price, value = (row.number_if_any(r) or 0 for r in ("quantity", "price", "value"))
    return abs(value / (quantity * price)) if quantity * price else 0.0


def is_per_unit(row: Row) -> bool:
    """Whether its value is its quantity times its price or, with no price, too much for a face."""
    if ratio := _ratio(row):
        return math.isclose(ratio, 1, rel_tol=0.02)
    quantity, value = (abs(row.number_if_any(role) or 0) for role in ("quantity", "value"))
    return value > _MOST_PER_FACE * quantity > 0


def is_listed_note(row: Row) -> bool:
    """For a row with a ticker: notes that trade as shares do are issued at 25 each."""
    price = row.number_if_any("price") or 0
    return is_per_unit(row) or (not row.text("value") and 0 < price < _LISTED_NOTE)


def contract_size(row: Row) -> float | None:
    """A derivative's multiplier, if a column gives it or the value is at a usual one."""
    if stated := row.number_if_any("multiplier"):
        return abs(stated)
    ratio = _ratio(row)
    return next((float(n) for n in CONTRACT_SIZES if math.isclose(ratio, n, rel_tol=_EXACT)), None)


class PriceUnits:
    """Finds the assets of a table whose price is for many units, or whose quantity is in lots."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows

    @cached_property
    def _has_plain_rows(self) -> bool:
        return any(math.isclose(_ratio(row), 1, rel_tol=_NEAR) for row in self._rows)

    @cached_property
    def _has_several_currencies(self) -> bool:
        roles = ("currency", "local currency", "price currency")
        return len({row.text(role) for row in self._rows for role in roles} - {""}) > 1

    def multiplier(self, row: Row, *, may_be_per_100: bool) -> float | None:
        """For a row whose price and value are in one currency. Two readings are refused."""
        ratio = _ratio(row) / abs(row.number_if_any("multiplier") or 1)
        for unit in (1e-4, 1e-3, 1e3, 1e4, *[1e-2] * may_be_per_100):
            is_exact = math.isclose(ratio, unit, rel_tol=_EXACT)
            # Among several currencies, a ratio of about 1,000 may be the won's rate.
            if is_exact or (
                math.isclose(ratio, unit, rel_tol=_NEAR) and not self._has_several_currencies
            ):
                break
        else:
            return None
        # If no row is at its plain product, the values may be in thousands.
        is_scale = unit == 1e-3 and not self._has_plain_rows
        if is_scale or not is_exact or row.number_if_any("multiplier"):
            raise RowError.of("positions.unit-in-doubt", ratio=ratio)
        code = "positions.price-for-many-units" if unit < 1 else "positions.multiplier-implied"
        row.table.sheet.remark(row.name, code, units=round(max(unit, 1 / unit)))
        return unit
