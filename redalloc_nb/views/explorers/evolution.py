"""Watch a population evolve, one generation at a time."""

from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ...base._arrays import Floats
from ...base.tables import format_amount, format_reliability
from ...drawing.style import GREY, INK, Picture
from ...errors import InputError
from ...model.allocation import Allocation
from ...model.system import System, require_system
from ...paper.examples import EXAMPLES, example
from ...solvers.evolution._operators import ENCODINGS, Generation
from ...solvers.optimize import maximize_reliability, minimize_cost
from ...solvers.registry import METHODS
from .._system_controls import OBJECTIVES, usual_budget
from ..colours import method_colour
from ..explorer import Explorer

# Shorter runs than the paper's, so that a change of setting answers within a second.
_GENERATIONS = {"sea": 200, "relive": 15}
_MOST_SUBSYSTEMS = 1000


def explore_evolution(system: System | None = None) -> "EvolutionExplorer":
    """Step through a run of SEA or RELIVE on P1–P4, or on `system`.

    The budget is three times the cost without redundancy; the target is the best it can buy.
    """
    if system is None:
        return EvolutionExplorer({name: example(name) for name in EXAMPLES}, k_max=8)
    if len(require_system(system)) > _MOST_SUBSYSTEMS:
        raise InputError(
            f"This explorer takes up to {_MOST_SUBSYSTEMS:,} subsystems, not {len(system):,}."
        )
    return EvolutionExplorer({system.name or "Your system": system}, k_max=0)


class EvolutionExplorer(Explorer):
    def __init__(self, systems: dict[str, System], k_max: int) -> None:
        self._systems = systems
        self._settings: dict[str, Any] = {}
        self.generations: list[Generation] = []
        picture = Picture("a population, and its best design so far", height=3.5, layout=None)
        self._crowd = crowd = picture.add_axes((0.09, 0.14, 0.39, 0.76))
        self._course = course = picture.add_axes((0.595, 0.14, 0.385, 0.76))
        crowd.set(xlabel="cost", ylabel="unreliability, Q")
        course.set(xlabel="generation")
        (self.feasible,) = crowd.plot([], [], "o", ms=4, alpha=0.7, label="feasible")
        (self.infeasible,) = crowd.plot([], [], "x", ms=4, color=GREY, label="infeasible")
        (self._limit,) = crowd.plot([], [], "--", lw=1, color=INK, label="limit")
        (self._star,) = crowd.plot([], [], "*", ms=10, color=INK, mec="white", label="optimum")
        (self.best,) = course.plot([], [], drawstyle="steps-post", label="best feasible")
        (self.now,) = course.plot([], [], "o")
        self._optimum_line = course.axhline(1, ls=":", lw=1.2, color=INK, label="optimum")
        controls = {
            "generation": widgets.IntSlider(
                3, max=_GENERATIONS["sea"], description="Generation", continuous_update=False
            ),
            "method": widgets.Dropdown(
                options={METHODS[name].title: name for name in _GENERATIONS}, description="Method"
            ),
            "problem": widgets.Dropdown(options=list(systems), description="Problem"),
            "objective": widgets.Dropdown(options=OBJECTIVES, description="Objective"),
            "repair": widgets.Dropdown(
                options={"repair": True, "penalty alone": False}, description="If infeasible"
            ),
            "encoding": widgets.Dropdown(options=ENCODINGS, description="Genes"),
            "k_max": widgets.Dropdown(
                options={"automatic": 0, "5": 5, "8": 8, "10": 10},
                value=k_max,
                description="Largest gene",
            ),
            "seed": widgets.BoundedIntText(0, min=0, max=999, description="Seed"),
        }
        super().__init__(picture, controls)

    def draw(self) -> str:
        settings = {
            name: each.value for name, each in self.controls.items() if name != "generation"
        }
        if settings != self._settings:
            self._settings = {}  # a run that fails or is interrupted must not pass for the last one
            self._run(**settings)
            self._settings = settings
        shown = self.generations[self.controls["generation"].value]
        for dots, which in ((self.feasible, shown.feasible), (self.infeasible, ~shown.feasible)):
            dots.set_data(shown.cost[which], shown.unreliability[which])
        self.now.set_data([shown.number], [self._bests[shown.number]])
        message = (
            f"Generation {shown.number}, after {shown.evaluations:,} evaluations: "
            f"{shown.feasible.sum()} of {len(shown.k)} individuals are feasible. "
            f"Different designs: {len({row.tobytes() for row in shown.k})}.<br>"
        )
        if not shown.feasible.any():
            return message + f"No design meets the {settings['objective']}."
        best, optimum = self._bests[shown.number], self._optimum
        if settings["objective"] == "target":
            found, ideal = format_amount(float(f"{best:.12g}")), format_amount(optimum.cost)
            return message + f"Least cost {found}; the optimum is {ideal}."
        found = format_reliability(best, 1 - best)
        ideal = format_reliability(optimum.unreliability, optimum.reliability)
        return message + f"Best reliability {found}; the optimum is {ideal}."

    def _run(self, problem: str, objective: str, k_max: int, **settings: Any) -> None:
        system, method = self._systems[problem], settings["method"]
        budget = usual_budget(system)
        self._optimum = optimum = maximize_reliability(system, budget)
        self.generations = []
        settings |= {"generations": _GENERATIONS[method], "watch": self.generations.append}
        settings["k_max"] = k_max or None
        if objective == "budget":
            maximize_reliability(system, budget, **settings)
        else:
            minimize_cost(system, optimum.reliability, **settings)
        self.controls["generation"].max = _GENERATIONS[method]
        for line in (self.feasible, self.best, self.now):
            line.set_color(method_colour(method))
        self._frame_crowd(optimum, budget if objective == "budget" else None)
        self._frame_course(optimum, "unreliability" if objective == "budget" else "cost")

    def _frame_crowd(self, optimum: Allocation, budget: float | None) -> None:
        """The axes span the whole run, so that the eye can follow the population across them."""
        axes = self._crowd
        costs = np.concatenate([each.cost for each in self.generations])
        failures = np.concatenate([each.unreliability for each in self.generations])
        _span(axes, "x", np.append(costs, [optimum.cost, budget or optimum.cost]))
        _span(axes, "y", np.append(failures, optimum.unreliability))
        self._star.set_data([optimum.cost], [optimum.unreliability])
        if budget is None:
            self._limit.set_data(axes.get_xlim(), [optimum.unreliability] * 2)
        else:
            self._limit.set_data([budget] * 2, axes.get_ylim())
        self._limit.set_label("target" if budget is None else "budget")
        _legend_above(axes)

    def _frame_course(self, optimum: Allocation, figure: str) -> None:
        axes, ideal = self._course, getattr(optimum, figure)
        bests = np.array(
            [getattr(each, figure)[each.feasible].min(initial=np.inf) for each in self.generations]
        )
        self._bests = np.where(np.isfinite(bests), bests, np.nan)
        self.best.set_data(range(len(bests)), self._bests)
        self._optimum_line.set_ydata([ideal] * 2)
        _span(axes, "x", np.arange(len(bests), dtype=float))
        _span(axes, "y", np.append(bests[np.isfinite(bests)], ideal))
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 5, 10]))
        axes.set_ylabel("cost" if figure == "cost" else "unreliability, Q")
        _legend_above(axes)


def _span(axes: Axes, direction: str, values: Floats) -> None:
    """Fit one axis to the values, on a log scale if they span a decade."""
    least, most = values.min(), values.max()
    if logarithmic := least > 0 and most >= 10 * least:
        limits = least / 1.3, most * 1.3
        ticks: Any = LogLocator(subs=(1, 3) if most < 200 * least else (1,), numticks=6)
    else:
        margin = 0.06 * (most - least) if most > 1.001 * least else 0.1 * (most or 1)
        limits, ticks = (least - margin, most + margin), MaxNLocator(4)
    # A log axis would refuse limits below zero, so they are set on a linear one.
    axes.set(**{f"{direction}scale": "linear"})
    axes.set(**{f"{direction}lim": limits})
    if logarithmic:
        axes.set(**{f"{direction}scale": "log"})
    axis = getattr(axes, f"{direction}axis")
    axis.set_major_locator(ticks)
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def _legend_above(axes: Axes) -> None:
    spacing: dict[str, Any] = {"columnspacing": 0.8, "handletextpad": 0.3, "handlelength": 1.3}
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, **spacing)
