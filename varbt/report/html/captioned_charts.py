"""The pictures of one series, with their titles, legends and captions."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import cycle, product

from varbt.core.results import Backtest, LatestWindow
from varbt.core.vocabulary import percent
from varbt.report import number_formats as numbers
from varbt.report.blocks import Heading, Paragraph, Tone
from varbt.report.contents.scorecard import breaches_in_words
from varbt.report.html import charts
from varbt.report.html.parts import Key, Legend, Part, Picture, SideBySide
from varbt.report.wording import Terms, count, grouped, listed

_COLOURS = (
    *("#1f66c2", "#e07b00", "#16915a", "#d12f3f", "#8452c7"),
    *("#8a5a3c", "#e064b4", "#6b7686", "#a3a000", "#12a5bd"),
)
# A VaR's line and its breaches, from the highest level down.
_LEVEL_COLOURS = (("#173f7a", "#d01c2e"), ("#4f9be0", "#f0a020"), ("#16915a", "#8452c7"))
_MOST_METHODS = 2 * len(_COLOURS)


def backtest_pictures(
    rows: Sequence[Backtest], latest: LatestWindow | None, terms: Terms
) -> list[Part]:
    """How the forecasts fared, and the tail that the next one rests on."""
    tested = [row for row in rows if row.forecasts is not None]
    keys = _keys(row.method for row in tested)
    levels = sorted({row.level for row in tested}, reverse=True)[: len(_LEVEL_COLOURS)]
    shown = [row for row in tested if row.method in keys and row.level in levels]
    if not shown:
        return []
    parts = [*_against_var(shown, levels, terms), *_cumulative(shown, keys, terms)]
    if (offsets := len(shown[0].offsets)) > 1:
        first = f"The pictures show the first of {offsets} offsets. The verdict rests on them all."
        parts.insert(1, _caption(first))
    if len(shown) < len(tested):
        left_out = f"The pictures show the first {count(len(keys), 'method')}, at "
        parts.insert(1, _caption(f"{left_out}{listed(map(percent, levels))}; the tables show all."))
    return parts if latest is None else [*parts, *window_pictures(latest, terms, keys)]


def window_pictures(
    latest: LatestWindow, terms: Terms, keys: dict[str, Key] | None = None
) -> list[Part]:
    """The latest window over time, and its tail with the methods' fits."""
    keys = keys or _keys(latest.curves)
    fits = {method: key for method, key in keys.items() if method in latest.curves}
    amounts, window = terms.kind.is_amount, terms.window(len(latest.losses))
    pictures = [
        Picture(
            "The loss tail and its fits",
            f"1-{terms.row} VaR by level{terms.in_currency}",
            "The window's largest losses, and each method's VaR at every level.",
            charts.loss_tail(latest, fits, amounts),
            Legend([Key("losses", charts.INK, "dot"), *fits.values()]),
        ),
        Picture(
            "Losses over time",
            window + terms.in_currency,
            "The losses of the latest window, in time order.",
            charts.window_losses(latest, amounts),
        ),
    ]
    caption = (
        "Dots are the window's largest losses. A method that follows the latest volatility, as "
        "GARCH does, need not pass through them. Gains are negative losses."
    )
    if len(fits) < len(latest.curves):
        caption += f" Only {count(len(fits), 'method')} are drawn."
    return [Heading("The latest window", minor=True), _caption(caption), SideBySide(pictures)]


def _against_var(rows: Sequence[Backtest], levels: Sequence[float], terms: Terms) -> list[Part]:
    styles = {
        level: (Key(f"{percent(level)} VaR", line), Key(f"{percent(level)} breach", dot, "dot"))
        for level, (line, dot) in zip(levels, _LEVEL_COLOURS, strict=False)
    }
    # Levels share a picture unless missing forecasts have left them with different days.
    ascending = sorted(rows, key=lambda row: row.level)
    panels = sorted(
        grouped(ascending, lambda row: (row.method, _days(row))).values(),
        key=lambda found: [row.method for row in rows].index(found[0].method),
    )
    strokes = [
        [(row.forecasts, *styles[row.level]) for row in found if row.forecasts] for found in panels
    ]
    draw = partial(charts.losses_against_var, strokes, terms.kind.is_amount)
    pictures = [
        Picture(
            found[0].method,
            "; ".join(f"{percent(row.level)}: {_breaches(row)}" for row in found),
            f"Losses against the VaR of {found[0].method}, with the breaches marked.",
            source,
            wide_source=next(draw(wide=True)) if len(panels) == 1 else None,
        )
        for found, source in zip(panels, draw(), strict=True)
    ]
    keys = [key for level in reversed(levels) for key in styles[level]]
    return [
        Heading(f"Losses against each VaR{terms.in_currency}", minor=True),
        Legend([Key("loss", charts.LOSS, "area"), *keys]),
        SideBySide(pictures),
    ]


def _cumulative(rows: Sequence[Backtest], keys: dict[str, Key], terms: Terms) -> list[Part]:
    # Methods share a picture unless gaps have left them with different days.
    by_level = grouped(rows, lambda row: (row.level, _days(row)))
    alone = len(by_level) == 1
    pictures = [
        Picture(
            f"{percent(level)} VaR",
            f"{numbers.expected(found[0].expected or 0)} expected in all",
            f"The running count of breaches at {percent(level)}, against the expected band.",
            charts.cumulative_breaches(found, keys),
            wide_source=charts.cumulative_breaches(found, keys, wide=True) if alone else None,
        )
        for (level, _), found in by_level.items()
    ]
    band = Key(f"{percent(charts.BAND_COVERAGE)} band", charts.BAND, "area")
    return [
        Heading("Cumulative breaches", minor=True),
        _caption(
            f"At any one {terms.period}, a correct model's count lies in the band at least "
            f"{percent(charts.BAND_COVERAGE)} of the time. A steep rise is a cluster."
        ),
        Legend([Key("expected", charts.INK, "dashed"), band, *keys.values()]),
        SideBySide(pictures),
    ]


def _keys(methods: Iterable[str]) -> dict[str, Key]:
    looks = cycle(product(("line", "dashed"), _COLOURS))
    shown = list(dict.fromkeys(methods))[:_MOST_METHODS]
    return {
        method: Key(method, colour, shape)
        for method, (shape, colour) in zip(shown, looks, strict=False)
    }


def _days(row: Backtest) -> int:
    return 0 if row.forecasts is None else hash(row.forecasts.losses.tobytes())


def _breaches(row: Backtest) -> str:
    return f"{breaches_in_words(row)}, {row.verdict}"


def _caption(text: str) -> Paragraph:
    return Paragraph(text, Tone.MUTED)
