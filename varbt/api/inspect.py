"""How files were read, and what looks suspect in them."""

from collections.abc import Sequence
from dataclasses import replace

from varbt.core.command_options import InspectOptions
from varbt.core.errors import InputError
from varbt.core.vocabulary import Kind
from varbt.marketdata.inspection import Inspection, inspect_files, inspect_reading
from varbt.portfolio.inspection import BookInspection, inspect_book
from varbt.portfolio.loading import market_files, read_positions
from varbt.reading import Request, expanded, hints_in, read_files


def run_inspect(
    options: InspectOptions, paths: Sequence[str]
) -> tuple[list[Inspection], BookInspection | None]:
    """What was decided about each file, and about the positions that they price, if any."""
    hints = hints_in(options)
    if not options.positions:
        if not paths:
            raise InputError.of("usage.nothing-to-inspect")
        kind = options.kind or Kind.PRICES
        return inspect_files(paths, columns=options.columns, kind=kind, hints=hints), None
    positions = read_positions(options)
    paths = market_files(expanded(paths), options)
    readings = read_files(paths, Request(options.columns, Kind.LEVELS, hints)) if paths else []
    market = [
        replace(series, warnings=(*each.warnings, *series.warnings))
        for each in readings
        for series in each.series
    ]
    return list(map(inspect_reading, readings)), inspect_book(positions, market, options)
