"""matplotlib, kept silent and apart from the user's configuration, drawing SVG."""

from __future__ import annotations

import base64
import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from varbt.core import heavy_libraries

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH = 6.2  # inches of 72 pixels: legible both on a phone and in half of a wide page
_TOP, _RIGHT, _BOTTOM, _GUTTER = 0.1, 0.3, 0.32, 0.4
_LABEL_INCHES = 0.092  # per character
_INK, _GRID = "#5b6573", "#e6e9ee"
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "varbt",
    "font.size": 10.5,
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,
    "axes.edgecolor": "#aab2bd",
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": _GRID,
    "grid.linewidth": 0.7,
    "xtick.labelcolor": _INK,
    "ytick.labelcolor": _INK,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.pad": 2,
    "ytick.major.pad": 1,
    "lines.linewidth": 1.2,
}
_FONT = 'text{font-family:system-ui,"Segoe UI",Helvetica,Arial,sans-serif!important}'
_COORDINATES = re.compile(r'(?<= [dxy]=")[^"]+')
_FINE_DIGITS = re.compile(r"(?<=\.\d)\d+")

Ticks = list[tuple[float, str]]


@contextmanager
def studio() -> Iterator[None]:
    """The setting in which every picture is made."""
    # matplotlib logs a missing home, a slow font cache and each fault in a matplotlibrc.
    logger = logging.getLogger("matplotlib")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            matplotlib = heavy_libraries.matplotlib()
            defaults = dict.items(matplotlib.rcParamsDefault)
            with matplotlib.rc_context({k: v for k, v in defaults if k != "backend"} | _STYLE):
                yield
    finally:
        logger.setLevel(level)


def new_axes(height: float, across: Ticks, up: Ticks, wide: bool = False) -> Axes:
    """Axes on a figure of their own, `height` inches high, with room for these ticks."""
    from matplotlib.figure import Figure

    width = 2 * _WIDTH + _GUTTER if wide else _WIDTH
    left = 0.12 + _LABEL_INCHES * max((len(label) for _, label in up), default=0)
    box = (
        left / width,
        _BOTTOM / height,
        1 - (left + _RIGHT) / width,
        1 - (_BOTTOM + _TOP) / height,
    )
    axes = Figure(figsize=(width, height)).add_axes(box)
    for axis, ticks in ((axes.xaxis, across), (axes.yaxis, up)):
        axis.set_ticks([place for place, _ in ticks], [label for _, label in ticks])
    return axes


def data_url(axes: Axes) -> str:
    """The figure of these axes as it now stands."""
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    text = io.StringIO()
    unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    FigureCanvasSVG(axes.get_figure()).print_svg(text, metadata=unsigned)  # type: ignore[arg-type]
    svg = " ".join(text.getvalue().split())
    svg = _COORDINATES.sub(lambda path: _FINE_DIGITS.sub("", path[0]), svg[svg.index("<svg") :])
    svg = svg.replace("</style>", f"{_FONT}</style>", 1)
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
