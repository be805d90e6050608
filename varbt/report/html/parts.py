"""What a page has beyond the blocks that it shares with the terminal."""

from collections.abc import Sequence
from dataclasses import dataclass

from varbt.report.blocks import Block, Cell, Tone

MOST_ROWS = 600
"""Of one table or list. The page says how many more there are."""


@dataclass(frozen=True)
class Reading:
    """One thing on a card: what it is, its value, and a few short lines below."""

    label: str
    value: Cell
    details: Sequence[str] = ()


@dataclass(frozen=True)
class Card:
    """The answer at one level: large `figures`, smaller `signals`, and a sentence."""

    title: str
    subtitle: str
    figures: Sequence[Reading]
    signals: Sequence[Reading] = ()
    text: str = ""
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class Key:
    """An entry of a legend. `shape` is line, dashed, dot or area."""

    label: str
    colour: str
    shape: str = "line"


@dataclass(frozen=True)
class Legend:
    """What the colours of one or more pictures stand for."""

    keys: Sequence[Key]


@dataclass(frozen=True)
class Picture:
    """An image as a data URL. Names stay outside it, in the title and the legend."""

    title: str
    detail: str
    description: str
    source: str
    legend: Legend | None = None
    wide_source: str | None = None
    """For a picture that has a row to itself: the same, drawn to fill a wide page."""


@dataclass(frozen=True)
class Span:
    """A bar with a dot on it, in percent of the axis. An open end runs off the axis."""

    label: str
    text: str
    start: float
    dot: float
    end: float
    open_start: bool
    open_end: bool
    remark: str = ""
    """Said in small type below the label."""
    doubtful: bool = False


@dataclass(frozen=True)
class Ranges:
    """Labelled bars on one axis, whose ticks are a place in percent and a label."""

    title: str
    spans: Sequence[Span]
    ticks: Sequence[tuple[float, str]]


@dataclass(frozen=True)
class Gauge:
    """A figure against its limit. `filled` and `limit` are places on a bar, in percent."""

    label: str
    detail: str
    figures: str
    used: str
    outcome: Cell
    filled: float | None
    limit: float


@dataclass(frozen=True)
class Verdict:
    """One word, the sentences behind it, and the use of each limit."""

    word: Cell
    lines: Sequence[str]
    gauges: Sequence[Gauge]


@dataclass(frozen=True)
class SideBySide:
    """Parts in two columns, where the page is wide enough."""

    parts: Sequence["Part"]


@dataclass(frozen=True)
class Folded:
    """Parts that a click on the title opens."""

    title: str
    parts: Sequence["Part"]


Part = Block | Card | Legend | Picture | Ranges | Verdict | SideBySide | Folded
Story = tuple[str, str, list[Part]]
"""What a command's report tells: its title, what its figures rest on, and its parts."""


@dataclass(frozen=True)
class Page:
    """A whole report."""

    title: str
    basis: str
    parts: Sequence[Part]
    warnings: Sequence[str]
    warning_count: int
    warns_above: bool
    """Whether other warnings stand at the top, and not in the list."""
    version: str
