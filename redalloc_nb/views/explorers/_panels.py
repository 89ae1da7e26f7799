"""Bar panels that are quick to update, for a LayeredPicture."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.ticker import AutoLocator, MaxNLocator, ScalarFormatter

from ...drawing.style import plain
from ._layers import LayeredPicture

MOST_COLUMNS = 150
_MOST_NAMED = 14

Box = tuple[float, float, float, float]


class Columns:
    """Upright bars that count components."""

    def __init__(self, picture: LayeredPicture, box: Box) -> None:
        self._picture, self.axes = picture, picture.add_axes(box)
        self.bars = self.more_bars()
        self.axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        self.axes.grid(False, axis="x")

    def more_bars(self, **style: Any) -> PolyCollection:
        bars = PolyCollection([], linewidths=0, **style)
        self.axes.add_collection(bars, autolim=False)
        return self._picture.moving(bars)

    def label(self, names: Sequence[str], xlabel: str, ylabel: str = "components, k") -> None:
        n = len(names)
        self.axes.set(xlim=(0.3, n + 0.7), ylim=(0, 1), xlabel=xlabel, ylabel=ylabel)
        if n <= _MOST_NAMED:
            self.axes.set_xticks(range(1, n + 1), [plain(name, 84 // n) for name in names], size=9)
        else:
            self.axes.xaxis.set(major_locator=AutoLocator(), major_formatter=ScalarFormatter())
        self._picture.backdrop_changed()

    def make_room(self, tallest: float) -> None:
        """The scale only grows, and in fives, so that it seldom jumps while a slider is dragged."""
        if tallest >= self.axes.get_ylim()[1]:
            self.axes.set_ylim(0, 5.3 * math.ceil(tallest / 5))
            self._picture.backdrop_changed()


def set_heights(bars: PolyCollection, heights: Any) -> None:
    bars.set_verts(_rectangles(np.arange(1, len(heights) + 1), heights, 0.4))


class Ranking:
    """Level bars, each with a name on its left and a value on its right."""

    def __init__(self, picture: LayeredPicture, box: Box, rows: int, room: float) -> None:
        """`room` is the width of the panel, as a multiple of the longest bar."""
        self.axes = picture.add_axes(box, xlim=(0, room), ylim=(rows - 0.5, -0.5))
        self.axes.set_axis_off()
        self.bars = picture.moving(PolyCollection([], linewidths=0))
        self.axes.add_collection(self.bars, autolim=False)
        self._pad = 0.015 * room
        self.names, self.values = (
            [
                picture.moving(self.axes.text(-self._pad, row, "", ha=side, va="center", size=9))
                for row in range(rows)
            ]
            for side in ("right", "left")
        )

    def show(self, rows: Sequence[tuple[str, float, str, str]]) -> None:
        """Each row is a name, the length of its bar, its value in words and its colour."""
        longest = max((length for _, length, _, _ in rows), default=0) or 1
        lengths = [length / longest for _, length, _, _ in rows]
        self.bars.set_verts(_rectangles(np.arange(len(rows)), lengths, 0.35)[:, :, ::-1])
        self.bars.set_facecolor([colour for *_, colour in rows])
        for text in (*self.names, *self.values):
            text.set_text("")
        for row, (name, _, value, _) in enumerate(rows):
            self.names[row].set_text(name)
            self.values[row].set(text=value, x=lengths[row] + self._pad)


def _rectangles(centres: Any, heights: Any, half_width: float) -> Any:
    across = centres[:, None] + half_width * np.array([-1, 1, 1, -1])
    return np.stack([across, np.outer(heights, [0, 0, 1, 1])], axis=-1)
