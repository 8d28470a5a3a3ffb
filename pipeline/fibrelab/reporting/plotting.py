"""The look of every plot, and its way into SVG.

Series differ by line and marker as well as by colour, and the colours are those of Okabe and Ito, so a plot
reads in grey and to colour-blind readers. Margins are set by hand: automatic layout doubles the time.
"""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fibrelab.model.record import AXIS_NAMES, Axis

INK = "#1b2430"
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREY = "#7d8792"
PALE = "#d9e8f3"
DISTINCT = (
    (BLUE, "-"),
    (VERMILION, "--"),
    ("#009e73", "-."),
    (INK, ":"),
    ("#cc79a7", "-"),
    ("#e69f00", "--"),
)
"""The colour and the line of each of several series."""

WIDTH_MM = 174.0
"""That of the report's text, so that a plot's lettering is printed at its own size."""

_MM_PER_INCH = 25.4
_STYLE: dict[Any, Any] = {
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if not key.startswith("backend")},
    "font.family": "DejaVu Sans",
    "font.size": 7,
    "text.color": INK,
    "text.parse_math": False,
    "axes.facecolor": "none",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titley": 1.0,
    "axes.titlesize": 7,
    "axes.formatter.useoffset": False,
    "grid.color": "#e1e5ea",
    "grid.linewidth": 0.5,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.pad": 0.5,
    "ytick.major.pad": 0,
    "xtick.color": INK,
    "ytick.color": INK,
    "lines.linewidth": 1.0,
    "lines.markersize": 4.5,
    "lines.markeredgewidth": 0.8,
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.5,
    "svg.hashsalt": "fibrelab",
}
# matplotlib's settings and its fonts are shared by the whole process.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def drawing(height_mm: float, width_mm: float = WIDTH_MM) -> Iterator[Figure]:
    """An empty figure in the house style. Draw on it, and call `to_svg`, inside the block."""
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE):
        yield Figure(figsize=(width_mm / _MM_PER_INCH, height_mm / _MM_PER_INCH))


def add_axes(
    figure: Figure, xlabel: str, ylabel: str, *, left: float = 12, right: float = 2, top: float = 7
) -> Axes:
    """Axes with margins in mm from the figure's edges. The default leaves room for `add_legend`."""
    (width, height), bottom = figure.get_size_inches() * _MM_PER_INCH, 8.5
    size = (width - left - right, height - bottom - top)
    axes = figure.add_axes((left / width, bottom / height, size[0] / width, size[1] / height))
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.xaxis.set_label_coords(0.5, -5.2 / size[1])
    axes.yaxis.set_label_coords((3.5 - left) / size[0], 0.5)
    return axes


def axis_label(axis: Axis) -> str:
    name = AXIS_NAMES[axis]
    return f"{name[0].upper()}{name[1:]} (mm)"


def add_legend(figure: Figure) -> None:
    """One row above the axes, of everything that has a label."""
    figure.legend(loc="upper right", ncols=8, borderaxespad=0.1)


def to_svg(figure: Figure) -> str:
    """Lettering is drawn as outlines, so it needs no font. The same plot gives the same text."""
    stream = io.StringIO()
    figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = stream.getvalue()
    return svg[svg.index("<svg") :]


def overlaid(under: str, over: str) -> str:
    """Two drawings of one figure as one. Lettering takes most of the time, so a shared frame is drawn once."""
    return under[: under.rindex("</svg>")] + over[over.index(">") + 1 :]
