"""The series in files or a DataFrame, as the commands would read them."""

import os
from typing import Any

import pandas as pd

from varbt.core.command_options import ReadOptions
from varbt.core.option_checks import several
from varbt.reading import Series, gather


@ReadOptions.as_keywords
def read(paths: Any, **options: Any) -> list[Series]:
    """The series in files or a DataFrame, to look at or to pass to the other functions."""
    # A frame and a dict would give their columns' names, which are no paths.
    items = [] if isinstance(paths, pd.DataFrame | dict) else list(several(paths))
    are_paths = items and all(isinstance(item, str | os.PathLike) for item in items)
    series = gather(items if are_paths else paths, ReadOptions.check(options))
    return [each.published() for each in series]
