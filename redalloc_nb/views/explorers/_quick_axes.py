"""Axes that are cheap to redraw."""

import math

from matplotlib.axes import Axes

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def label_axes(axes: Axes, xlabel: str, ylabel: str, left: float) -> None:
    """Labels at fixed places, which spares matplotlib measuring every tick on each redraw."""
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.xaxis.set_label_coords(0.5, -0.12)
    axes.yaxis.set_label_coords(left, 0.5)
    axes.set_title("", y=1)


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_RAISED)}"


def label_decades(axes: Axes, lowest: float) -> None:
    """Mark a y axis that holds log₁₀ of a probability, from `lowest` up to 0, without mathtext."""
    step = max(1, math.ceil(-lowest / 3))
    ticks = range(0, -step * (max(1, math.ceil(-lowest / step)) + 1), -step)
    axes.set_yticks(ticks, [power_of_ten(x) if x else "1" for x in ticks])
    axes.set_ylim(1.03 * ticks[-1], -0.03 * ticks[-1])
