"""Bar panels that are quick to draw on a LivePicture."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from ...drawing.style import plain

MOST_COLUMNS = 150
_MOST_NAMED = 14


def label_columns(
    axes: Axes, names: Sequence[str], xlabel: str, ylabel: str = "components, k"
) -> None:
    """Make the axes ready for a column for each name."""
    n = len(names)
    axes.set(xlim=(0.3, n + 0.7), ylim=(0, 1), xlabel=xlabel, ylabel=ylabel)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.tick_params("x", labelsize=9, gridOn=False)
    if n <= _MOST_NAMED:
        axes.set_xticks(range(1, n + 1), [plain(name, 84 // n) for name in names])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter("{x:g}")


def draw_columns(axes: Axes, heights: Any, **style: Any) -> None:
    """Upright bars, at 1, 2, 3 and so on."""
    axes.add_collection(PolyCollection(_bars(heights), linewidths=0, **style), autolim=False)
    make_room(axes, max(heights))


def make_room(axes: Axes, tallest: float) -> None:
    """The scale only grows, and in fives, so that it seldom jumps while a slider is dragged."""
    if tallest >= axes.get_ylim()[1]:
        axes.set_ylim(0, 5.3 * math.ceil(tallest / 5))


def draw_ranking(axes: Axes, rows: Sequence[tuple[str, float, str, str]]) -> None:
    """Level bars, the longest of length 1. A row is a name, a size, a remark and a colour."""
    longest, pad = max((row[1] for row in rows), default=0) or 1, 0.015 * axes.get_xlim()[1]
    lengths, colours = [row[1] / longest for row in rows], [row[3] for row in rows]
    axes.set_axis_off()
    axes.add_collection(PolyCollection(_bars(lengths)[..., ::-1], fc=colours), autolim=False)
    for y, (name, size, remark, _) in enumerate(rows, start=1):
        axes.text(-pad, y, name, ha="right", va="center", size=9)
        axes.text(size / longest + pad, y, remark, va="center", size=9)


def _bars(heights: Any) -> Any:
    """The corners of each bar. One artist for them all is far quicker than `axes.bar`."""
    across = np.arange(1, len(heights) + 1)[:, None] + [-0.38, 0.38, 0.38, -0.38]
    return np.stack([across, np.outer(heights, [0, 0, 1, 1])], axis=-1)
