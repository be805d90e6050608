"""How often the data checks speak up about real prices, and how many planted faults they find.

    python benchmarks/false_alarms.py [FILE...] [--levels FILE...]

The prices are skfolio's 20 US stocks and those in the files. Files after --levels hold yields.
Every alarm is printed, so that a reader can judge whether it is false.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from skfolio.datasets import load_sp500_dataset

import varbt
from varbt.core.command_options import ReadOptions
from varbt.marketdata.stamps import tidy
from varbt.marketdata.suspect_values import find_suspects
from varbt.reading import Series, gather, iso_day, take

CHECKS = {
    "bad tick": "undoes it",
    "last row": "the last row",
    "own split": "own split",
    "jump": "jumps by",
    "stale": "stays the same",
    "hole": "a hole",
    "spacing": " apart",
    "other kind": "--kind",
    "UTC midnight": "local midnight",
    "live row": "live row",
    "weekends": "weekend row",
}
WINDOW = 1000
TRIALS = 3


def alarms(series: Series) -> dict[str, str]:
    """What each check that speaks up says."""
    tidied = tidy(replace(series, warnings=()))
    said = [*tidied.warnings, *find_suspects(tidied)]
    return {check: text for check, words in CHECKS.items() for text in said if words in text}


def windows(series: Series) -> Iterator[Series]:
    """Whole windows that do not overlap, counted back from the last row."""
    for end in range(len(series.values), WINDOW, -WINDOW):
        yield take(series, slice(end - WINDOW - 1, end))


def last_row_alarms(series: Series) -> Iterator[str]:
    """The alarms that a run on every evening would have got about its last row."""
    sizes = np.abs(np.diff(np.log(series.values)))
    for move in range(WINDOW, len(sizes)):
        # Only a record is questioned, so the other evenings need no run.
        is_record = sizes[move] > sizes[move - WINDOW + 1 : move].max()
        window = slice(move + 1 - WINDOW, move + 2)
        if is_record and (text := alarms(take(series, window)).get("last row")):
            yield text


def planted(clean: Series, rng: np.random.Generator) -> Iterator[tuple[str, Series, str]]:
    """Each fault's name, a copy of the series that has it, and words that its warning must hold."""
    assert clean.dates is not None
    rows = np.arange(len(clean.values))
    row = int(rng.integers(50, len(rows) - 2))
    day = iso_day(clean.dates[row])

    def times(factor: float, where: np.ndarray) -> Series:
        return replace(clean, values=clean.values * np.where(where, factor, 1))

    for size in (0.1, 0.2, 0.3):
        factor = 1 + rng.choice([-1, 1]) * size
        yield f"bad tick of {size:.0%}", times(factor, rows == row), day
        yield (
            f"last row off by {size:.0%}",
            times(factor, rows == rows[-1]),
            iso_day(clean.dates[-1]),
        )
    splits = np.where(rows == row, 4 / 3, 1)
    yield "4-for-3 split in its column", replace(times(0.75, rows >= row), splits=splits), day
    yield "weekly, then daily", take(clean, np.r_[0:row:5, row : len(rows)]), "spacing changes"


def report(title: str, every: list[Series]) -> None:
    found = [alarms(window) for series in every for window in windows(series)]
    print(f"\n{title}: {len(every)} series, {len(found)} windows of {WINDOW}")
    for check in CHECKS:
        texts = [each[check] for each in found if check in each]
        print(f"{check:<14}{len(texts):>5}{len(texts) / len(found):>8.1%}")
        for text in texts:
            print(f"    {text}")
    print(f"{'any':<14}{sum(map(bool, found)):>5}{np.mean([bool(each) for each in found]):>8.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--levels", nargs="+", default=[])
    given = parser.parse_args()
    prices = gather(load_sp500_dataset(), ReadOptions())
    prices += [each for path in given.files for each in varbt.read(path) if each.dates is not None]
    report("Prices", prices)
    if given.levels:
        report("Levels", varbt.read(given.levels, kind="levels"))

    texts = [text for series in prices for text in last_row_alarms(series)]
    evenings = sum(max(len(series.values) - 1 - WINDOW, 0) for series in prices)
    print(f"\nThe last row is questioned on {len(texts)} of {evenings:,} evenings")
    for text in texts:
        print(f"    {text}")

    rng = np.random.default_rng(0)
    tried, caught = Counter[str](), Counter[str]()
    for window in (window for series in prices for window in windows(series)):
        for _ in range(TRIALS):
            for name, faulty, words in planted(window, rng):
                tried[name] += 1
                caught[name] += any(words in text for text in find_suspects(faulty))
    print("\nPlanted faults that are named")
    for name in sorted(tried):
        print(f"{name:<30}{caught[name] / tried[name]:>8.1%} of {tried[name]}")


if __name__ == "__main__":
    main()
