"""The style and the layout of all figures. None of them uses pyplot's global state."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hsmv_sim.assess.channel import spans
from hsmv_sim.assess.record import Series

# For each figure's name: its caption, and the function that draws it.
Figures = dict[str, tuple[str, Callable[[], Figure]]]

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # A dollar sign in a user's name is not mathematics.
    "svg.fonttype": "none",
    "font.size": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}
BLUE, GOOD, BAD = "#0b5cad", "#2e7d32", "#c62828"
_COLUMNS = 700  # the number of intervals in which a whole history is drawn


def panels(rows: int = 1, columns: int = 1, height: float = 3.2, **keys: Any) -> tuple[Figure, Any]:
    """Make a figure as wide as the page, and return it with its axes as a flat array."""
    figure = Figure((8.0, height), 110, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **keys).ravel()


def legend(owner: Any, handles: Sequence[Any], **keys: Any) -> None:
    """Add a legend that also has the labels which start with "_". Matplotlib would drop them."""
    labels = [f"\N{ZERO WIDTH SPACE}{handle.get_label()}" for handle in handles]
    if labels:
        for text in owner.legend(handles, labels, **keys).get_texts():
            text.set_text(text.get_text()[1:])


def logarithmic(axes: Any) -> None:
    """Make both axes logarithmic, with plain numbers as labels."""
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")


def envelope(series: Series, columns: int = _COLUMNS) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Split a series into `columns` intervals; return their starts, minima and maxima."""
    width = math.ceil(len(series) / columns)
    low, high = [], []
    for start, stop in spans(0, len(series), width * max(2**16 // width, 1)):
        values, edges = np.asarray(series[start:stop]), np.arange(0, stop - start, width)
        low.append(np.minimum.reduceat(values, edges))
        high.append(np.maximum.reduceat(values, edges))
    return np.arange(0, len(series), width), np.concatenate(low), np.concatenate(high)
