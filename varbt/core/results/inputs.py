"""What a command has read: its series and its book."""

from dataclasses import dataclass

from varbt.core.diagnostics import Diagnostic
from varbt.core.text import decoded, some


@dataclass(frozen=True, kw_only=True)
class Input:
    """One series as it was read. `observations` counts returns; the dates are those of rows."""

    series: str
    file: str | None
    sha256: str | None
    column: str | None
    kind: str
    observations: int
    first_date: str | None
    last_date: str | None


@dataclass(frozen=True, kw_only=True)
class BookPosition:
    """The lots of one id. `currency` is that of its price; `value` is in the book's."""

    id: str
    name: str
    type: str
    quantity: float | None
    currency: str | None
    value: float
    exposure: float | None = None
    dv01: float | None = None
    cs01: float | None = None
    vega: float | None = None
    theta: float | None = None


@dataclass(frozen=True)
class Sensitivities:
    """The positions' sums. `by` is book, currency or label, and `name` says which."""

    by: str
    name: str | None
    exposure: float | None
    dv01: float | None
    cs01: float | None
    vega: float | None
    theta: float | None


@dataclass(frozen=True)
class Trade:
    """`value` is what it costs, in the book's currency."""

    id: str
    quantity: float
    value: float


@dataclass(frozen=True)
class BookFile:
    """A file of positions; None for a table in memory."""

    file: str | None
    sha256: str | None


_CODES = (
    "omitted.credit",
    "omitted.volatility",
    "omitted.inflation",
    "omitted.calls",
    "omitted.prepayment",
    "omitted.specific",
)
_OMITTED = {code.partition(".")[2]: code for code in _CODES}


@dataclass(frozen=True)
class OmittedRisk:
    """A risk that some positions have and their models lack. `share` is of the gross exposure."""

    risk: str
    share: float
    positions: tuple[str, ...]

    @property
    def diagnostic(self) -> Diagnostic:
        return Diagnostic(_OMITTED[self.risk], share=self.share, names=self.positions)


@dataclass(frozen=True, kw_only=True)
class Book:
    """What is held on the last day. `gross` sums the positions' absolute values."""

    currency: str | None
    as_of: str
    value: float
    gross: float
    positions: tuple[BookPosition, ...]
    unpriced: tuple[str, ...]
    """The ids that --skip-unpriced has left out."""
    unpriced_share: float | None
    """Their part of the gross value, were they counted in; None if their files do not tell."""
    files: tuple[BookFile, ...]
    omitted_risks: tuple[OmittedRisk, ...] = ()
    sensitivities: tuple[Sensitivities, ...] = ()

    @property
    def omissions(self) -> tuple[Diagnostic, ...]:
        """All that the figures leave out, as a result's notes."""
        risks = tuple(each.diagnostic for each in self.omitted_risks)
        return (self.omission, *risks) if self.unpriced else risks

    @property
    def omission(self) -> Diagnostic:
        """The positions that are left out, as a result's note."""
        size = (
            Diagnostic("phrase.unknown-share")
            if self.unpriced_share is None
            else f"{self.unpriced_share:.2%}"
        )
        return Diagnostic("book.omission", names=decoded(some(self.unpriced, 20)), size=size)

    def net_value(self, given: float | None) -> float | None:
        """What shares are shares of: --value, or else its own if that is more than rounding."""
        return given or (self.value if self.value > 1e-10 * self.gross else None)
