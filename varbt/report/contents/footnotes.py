"""Notes and errors, each said once with all the results that it is about."""

from collections.abc import Callable, Iterable, Sequence

from varbt.core.results import Result
from varbt.core.vocabulary import percent
from varbt.report.blocks import Block, Tone, bullets
from varbt.report.wording import grouped, listed, name_of_test, sentence

_MOST_SERIES = 5


def remarks(rows: Sequence[Result]) -> list[Block]:
    """The errors and the notes of these results."""
    return [*errors(rows), *bullets(notes(rows), "Notes")]


def errors(rows: Sequence[Result]) -> list[Block]:
    """Why some have no figures."""
    return bullets(_said(rows, lambda row: filter(None, [row.error])), "Errors", Tone.BAD)


def notes(rows: Sequence[Result]) -> list[str]:
    """A line for each note of those that have."""
    return _said([row for row in rows if row.error is None], _notes)


def _notes(row: Result) -> list[str]:
    """A row's notes, with tests called as in the tables, and together where one note fits many."""
    said = row.coded_notes
    on_tests = grouped((each for each in said if "test" in each.fields), lambda each: each.root)
    return [
        *(each for each in said if "test" not in each.fields),
        *(
            f"{listed(name_of_test(each.fields['test']) for each in alike)}: {note}"
            for note, alike in on_tests.items()
        ),
    ]


def _said(rows: Sequence[Result], texts_of: Callable[[Result], Iterable[str]]) -> list[str]:
    everything = grouped(rows, lambda row: row.series)
    pairs = ((text, row) for row in rows for text in texts_of(row))
    lines = []
    for text, about in grouped(pairs, lambda pair: pair[0]).items():
        by_series = grouped((row for _, row in about), lambda row: row.series)
        methods = {name: _methods(found, everything[name]) for name, found in by_series.items()}
        who = "; ".join(
            which if len(names) == len(everything) else f"{listed(names, _MOST_SERIES)} ({which})"
            for which, names in grouped(methods, methods.__getitem__).items()
        )
        lines.append(f"{who}: {sentence(' '.join(text.splitlines()))}")
    return lines


def _methods(found: Sequence[Result], every: Sequence[Result]) -> str:
    """Some of a series' results, in as few words as tell them from the others."""
    all_methods, all_levels = {row.method for row in every}, {row.level for row in every}
    levels = {
        method: tuple(row.level for row in rows)
        for method, rows in grouped(found, lambda row: row.method).items()
    }
    return "; ".join(
        ("all methods" if len(methods) == len(all_methods) > 1 else listed(methods))
        + ("" if set(at) == all_levels else f" at {listed(map(percent, at))}")
        for at, methods in grouped(levels, levels.__getitem__).items()
    )
