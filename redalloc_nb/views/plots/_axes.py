"""Scales, ticks and legends that several figures share. None needs mathtext, which is slow."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_RAISED)}"


def decades(probability: Any) -> Any:
    """log₁₀, with a place for zero."""
    return np.log10(np.maximum(probability, 1e-300))


def label_decades(axes: Axes, lowest: float) -> None:
    """Mark a y axis that holds log₁₀ of a probability, from `lowest` up to 0."""
    step = max(1, math.ceil(-lowest / 3))
    ticks = range(0, -step * (max(1, math.ceil(-lowest / step)) + 1), -step)
    axes.set_yticks(ticks, [power_of_ten(x) if x else "1" for x in ticks])
    axes.set_ylim(1.03 * ticks[-1], -0.03 * ticks[-1])


def choose_scale(axes: Axes, side: str, values: Any, ticks: int = 5) -> None:
    """Give the "x" or "y" axis a log scale if the values span a decade and none is zero."""
    least, most, axis = np.min(values), np.max(values), getattr(axes, f"{side}axis")
    logarithmic = least > 0 and most >= 10 * least
    axes.set(**{f"{side}scale": "log" if logarithmic else "linear"})
    within_decade = (1, 2, 5) if most < 200 * least else (1,)
    log_ticks = LogLocator(subs=within_decade, numticks=7)
    axis.set_major_locator(log_ticks if logarithmic else MaxNLocator(ticks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter("{x:g}")


def hold_view(axes: Axes, x: Any, y: Any) -> None:
    """Show these values and all that is plotted, and keep that view whatever is plotted later."""
    axes.relim()
    axes.update_datalim([(np.min(x), np.min(y)), (np.max(x), np.max(y))])
    axes.set_autoscale_on(True)
    axes.autoscale_view()
    axes.set_autoscale_on(False)
