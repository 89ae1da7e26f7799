"""Pictures of the cost–reliability front."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ...base._arrays import Floats
from ...base.tables import format_amount, format_reliability
from ...drawing.style import BLUE, VERMILION, Picture, new_plot
from ...errors import InputError
from ...model.allocation import Allocation
from ...solvers.front import Front

DESIGN_MARK: dict[str, Any] = {"marker": "o", "ms": 8, "color": VERMILION, "mec": "white", "ls": ""}
_MOST_DOTTED = 80


def plot_front(front: Front, design: Allocation | None = None) -> Picture:
    """The least unreliability that each cost can buy, with `design` marked if one is given."""
    if not isinstance(front, Front):
        raise InputError(f"front must come from ra.pareto_front, not be a {type(front).__name__}.")
    if not isinstance(design, Allocation | None):
        raise InputError(f"design must be an Allocation, not a {type(design).__name__}.")
    picture, axes = new_plot("the cost–reliability front")
    draw_front(axes, front.cost, front.unreliability)
    shown = front.unreliability
    if design is not None:
        reliability = format_reliability(design.unreliability, design.reliability)
        label = f"design: cost {format_amount(design.cost)}, reliability {reliability}"
        axes.plot(design.cost, design.unreliability, label=label, **DESIGN_MARK)
        shown = np.append(shown, design.unreliability)
    label_front_axes(axes, shown)
    axes.legend(loc="upper right")
    return picture


def draw_front(axes: Axes, cost: Floats, unreliability: Floats) -> Line2D:
    """A staircase, since money between two designs buys only the cheaper one."""
    marker = "." if len(cost) <= _MOST_DOTTED else ""
    style: dict[str, Any] = {"drawstyle": "steps-post", "marker": marker, "color": BLUE}
    return axes.plot(cost, unreliability, label="exact front", **style)[0]


def label_front_axes(axes: Axes, unreliability: Floats) -> None:
    """Name the axes, and use a log scale if the values span a decade and none is zero."""
    least, most = unreliability.min(), unreliability.max()
    if least > 0 and most >= 10 * least:
        axes.set_yscale("log")
        within_decade = (1, 2, 5) if most < 200 * least else (1,)
        axes.yaxis.set_major_locator(LogLocator(subs=within_decade, numticks=7))
    else:
        axes.set_yscale("linear")
        axes.yaxis.set_major_locator(MaxNLocator(5))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set(xlabel="cost", ylabel="unreliability, Q")
