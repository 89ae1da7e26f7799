"""The panels of a race: gaps, times, convergence, and where the designs differ."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ...drawing.style import BLUE, GREY, INK, ORANGE, SKY, VERMILION, plain
from ...solvers.comparison import Race, Runs
from ..colours import method_colour

_SHIFTS = {
    "2+ fewer": BLUE,
    "1 fewer": SKY,
    "same": "#F2F2F2",
    "1 more": ORANGE,
    "2+ more": VERMILION,
}
_MOST_NAMED = 6
_WIDEST_GAP = 1e6  # per cent; larger gaps, infinite ones too, are drawn here


def draw_gaps(axes: Axes, race: Race) -> None:
    """A dot for each run."""
    for row, runs in enumerate(race.runs.values()):
        gaps = np.minimum(runs.gaps, _WIDEST_GAP)
        dots: Any = _look(runs) | {"linestyle": "", "alpha": 0.8}
        axes.plot(gaps, np.full(len(gaps), row), **dots)
    _gap_scale(axes, "x", race, max(runs.gaps.max() for runs in race.runs.values()))
    _name_rows(axes, race)


def draw_times(axes: Axes, race: Race) -> None:
    times = [1000 * np.median(runs.seconds) for runs in race.runs.values()]
    colours = [method_colour(runs.entrant.method) for runs in race.runs.values()]
    axes.barh(range(len(times)), times, 0.6, color=colours, log=True)
    axes.set(xlabel="median time, ms", xlim=(min(times) / 10, max(times) * 2), yticks=[])
    axes.set_ylim(len(times) - 0.5, -0.5)
    _plain_powers(axes.xaxis, 4)


def draw_convergence(axes: Axes, race: Race) -> None:
    """The median gap over the seeds. A dot marks where a method stopped."""
    widest = 0.0
    for runs in race.runs.values():
        if not all(design.history for design in runs.designs):
            continue
        counts = np.unique([count for design in runs.designs for count, _ in design.history])
        gaps = np.median([race.gaps_after(design, counts) for design in runs.designs], axis=0)
        found = np.isfinite(gaps)
        gaps = np.minimum(gaps[found], _WIDEST_GAP)
        widest = max(widest, gaps.max(initial=0))
        axes.step(
            np.maximum(counts[found], 1),
            gaps,
            where="post",
            markevery=[-1] if found.any() else None,
            label=runs.entrant.title,
            **_look(runs),
        )
    if not axes.lines:
        axes.set_xlim(1, 10)
        write_across(axes, "None of these methods counts evaluations.")
    axes.set(xscale="log", xlabel="evaluations")
    _plain_powers(axes.xaxis, 8)
    _gap_scale(axes, "y", race, widest)


def draw_differences(axes: Axes, race: Race) -> None:
    """Each method's best design less the optimum. A cross is another option with the same k."""
    optimum, n = race.optimum, len(race.system)
    best = [runs.best for runs in race.runs.values()]
    shifts = np.array([design.k for design in best]) - optimum.k
    colours = ListedColormap(list(_SHIFTS.values()))
    extent = (0.5, n + 0.5, len(best) - 0.5, -0.5)
    axes.imshow(
        shifts, colours, vmin=-2.5, vmax=2.5, aspect="auto", extent=extent, interpolation="nearest"
    )
    axes.hlines(np.arange(len(best) - 1) + 0.5, 0.5, n + 0.5, color="white", linewidth=2)
    other = np.array([design.picks for design in best]) != optimum.picks
    rows, columns = np.nonzero(other & (shifts == 0))
    axes.plot(columns + 1, rows, "x", color=INK)
    if n <= _MOST_NAMED:
        axes.set_xticks(range(1, n + 1), [plain(name, 11) for name in race.system.names])
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel("subsystem, coloured by its components against the optimum's")
    axes.grid(False)
    _name_rows(axes, race)


def shift_key() -> list[Patch]:
    return [Patch(facecolor=each, edgecolor=GREY, label=label) for label, each in _SHIFTS.items()]


def write_across(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes, color=INK)


def _look(runs: Runs) -> dict[str, Any]:
    """A variant has the colour of its method, with dashes and a diamond."""
    style, marker = ("--", "D") if runs.entrant.settings else ("-", "o")
    colour = method_colour(runs.entrant.method)
    return {"color": colour, "linestyle": style, "marker": marker, "clip_on": False}


def _name_rows(axes: Axes, race: Race) -> None:
    axes.set_yticks(range(len(race.runs)), [runs.entrant.title for runs in race.runs.values()])
    axes.set_ylim(len(race.runs) - 0.5, -0.5)


def _gap_scale(axes: Axes, side: str, race: Race, widest: float) -> None:
    """Logarithmic above 0.1% and linear below, so that a gap of zero has a place."""
    widest = float(np.clip(widest, 1, _WIDEST_GAP))
    ticks = 10.0 ** np.arange(-1, np.log10(widest * 1.5), 1 if widest < 1e4 else 2)
    getattr(axes, f"set_{side}scale")("symlog", linthresh=0.1)
    axis = getattr(axes, f"{side}axis")
    axis.set_ticks([0, *ticks], [f"{tick:,.7g}" for tick in (0, *ticks)])
    axis.set_minor_locator(NullLocator())
    axis.set_label_text(f"gap in {'cost' if race.budget is None else 'unreliability'}, %")
    getattr(axes, f"set_{side}lim")(-0.02, widest * 1.5)


def _plain_powers(axis: Any, most: int) -> None:
    axis.set_major_locator(LogLocator(numticks=most))
    axis.set_major_formatter("{x:,.9g}")
    axis.set_minor_locator(NullLocator())
