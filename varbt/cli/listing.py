"""Running `methods` and `inspect`, which describe rather than compute."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from varbt import estimators, intervals
from varbt.cli.destination import Destination, Views, with_names_decoded
from varbt.cli.exit_codes import Exit
from varbt.cli.terminal import complain
from varbt.cli.writing import check_outputs
from varbt.methods import describe, load_plug_ins
from varbt.plain import plain
from varbt.report import listings
from varbt.results import SCHEMA
from varbt.version import __version__


def list_methods(flags: dict[str, Any]) -> int:
    """Write the registered methods."""
    destination = Destination.taken_from(flags)
    check_outputs({"--output": destination.path}, [])
    for warning in load_plug_ins():
        complain("warning", warning)
    found = {
        "estimators": describe(estimators.ESTIMATORS, estimators.DEFAULTS),
        "intervals": describe(intervals.INTERVALS, intervals.DEFAULTS),
    }
    rows = [
        {"type": group.removesuffix("s"), **each, "options": [o["name"] for o in each["options"]]}
        for group, entries in found.items()
        for each in entries
    ]
    destination.write(
        Views(
            lambda: _headed("methods", found),
            lambda: rows,
            partial(listings.methods_table, found),
            partial(listings.methods_markdown, found),
        )
    )
    return Exit.DONE


def inspect_files(files: Sequence[str], flags: dict[str, Any]) -> int:
    """Write how the files were read."""
    from varbt.api.loading import hints_in
    from varbt.data import inspection

    destination = Destination.taken_from(flags)
    check_outputs({"--output": destination.path}, files)
    reading: Any = with_names_decoded(flags)
    found = inspection.inspect_files(
        files, columns=reading["columns"], kind=reading["kind"], hints=hints_in(reading)
    )

    def rows() -> list[dict[str, Any]]:
        nested = ("series", "skipped", "dropped", "largest_moves")
        return [
            {
                "series": series["series"],
                **{key: value for key, value in (file | series).items() if key not in nested},
                "dropped": sum(each["count"] for each in series["dropped"]),
            }
            for file in plain(found)
            for series in file["series"]
        ]

    destination.write(
        Views(
            lambda: _headed("inspect", {"files": found}),
            rows,
            partial(listings.inspection_table, found),
            partial(listings.inspection_markdown, found),
        )
    )
    return Exit.DONE


def _headed(command: str, body: dict[str, Any]) -> dict[str, Any]:
    return plain({"schema": SCHEMA, "command": command, "version": __version__, **body})
