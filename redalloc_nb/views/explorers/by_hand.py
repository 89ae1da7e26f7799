"""Set each k by hand against a budget, and see how close to the optimum you come."""

from typing import Any

import ipywidgets as widgets
import numpy as np

from ...base import _checks as checks
from ...base import _rounding as rounding
from ...base.tables import as_text, format_amount, format_reliability
from ...drawing.style import GREY, INK, plain
from ...errors import InputError
from ...model.allocation import Allocation
from ...model.options import Block, Member
from ...model.pumping_station import STATION_BUDGET, pumping_station
from ...model.system import System, require_system
from ...solvers.front import pareto_front
from ...solvers.optimize import maximize_reliability
from .._system_controls import usual_budget
from ..explorer import Explorer
from ..plots.block_diagram import draw_blocks
from ..plots.front import DESIGN_MARK, draw_front, label_front_axes
from ._layers import LayeredPicture

_MOST_SUBSYSTEMS = 10


def beat_the_optimum(system: System | None = None, budget: float | None = None) -> Explorer:
    """A slider for each subsystem of a small system, by default a pumping station.

    Another system's budget is by default three times its cost without redundancy.
    """
    if system is None:
        system, budget = pumping_station(), STATION_BUDGET if budget is None else budget
    if len(require_system(system)) > _MOST_SUBSYSTEMS:
        raise InputError(
            f"At most {_MOST_SUBSYSTEMS} subsystems can be set by hand, not {len(system):,}. "
            "explore_budget takes any number."
        )
    if budget is None:
        budget = usual_budget(system)
    return _ByHandExplorer(system, checks.non_negative("budget", budget))


class _ByHandExplorer(Explorer):
    def __init__(self, system: System, budget: float) -> None:
        self._system, self._budget = system, budget
        self._best: Allocation | None = None
        self.design = system.cheapest()  # the one on show, to carry on with in code

        picture = LayeredPicture("your design against the front", 5.2)
        self._blocks = picture.moving(picture.add_axes((0.01, 0.56, 0.98, 0.43)))
        axes = picture.add_axes((0.1, 0.09, 0.88, 0.44))
        front, table = pareto_front(system), system.table
        draw_front(axes, front.cost, front.unreliability)
        axes.axvline(budget, color=GREY, ls="--", lw=1.2, label="budget")
        self._yours = picture.moving(axes.plot([], [], label="your design", **DESIGN_MARK)[0])
        self._star = picture.moving(axes.plot([], [], "*", color=INK, ms=12)[0])
        # Room for the dearest and the least reliable design that the sliders can make.
        worst = -np.expm1(-table.risk.max(axis=1).sum())
        axes.update_datalim([(table.cost.max(axis=1).sum(), worst)])
        label_front_axes(axes, np.append(front.unreliability, worst))
        axes.legend(loc="lower left", fontsize=9, frameon=False)

        self._sliders = list(map(_slider, system.names, system))
        controls = {f"k{i}": slider for i, slider in enumerate(self._sliders, start=1)}
        controls["reveal"] = widgets.Checkbox(description="show the optimum")
        super().__init__(picture, controls)

    def draw(self) -> str:
        best = self._best = self._best or maximize_reliability(self._system, self._budget)
        design = self.design = Allocation(self._system, np.array([s.index for s in self._sliders]))
        draw_blocks(self._blocks, design)
        self._yours.set_data([design.cost], [design.unreliability])
        self._star.set_data([best.cost], [best.unreliability])
        self._star.set_visible(self.controls["reveal"].value)

        spent = f"Cost {format_amount(design.cost)} of {format_amount(self._budget)}"
        lines = [self._verdict(design, best), *design.notes]
        if self.controls["reveal"].value:
            chosen = ", ".join(option.label or str(option.k) for option in best.options)
            figures = f"cost {format_amount(best.cost)}, reliability {_reliability(best)}"
            lines += [f"The optimum (★) is k = {chosen}: {figures}.", *best.notes]
        heading = f"<b>{spent}, reliability {_reliability(design)}.</b> "
        return heading + "<br>".join(map(as_text, dict.fromkeys(lines)))

    def _verdict(self, design: Allocation, best: Allocation) -> str:
        if not rounding.fits(design.cost, self._budget):
            excess = float(f"{design.cost - self._budget:.10g}")
            return f"That is {format_amount(excess)} over the budget."
        if rounding.fits(design.risk, best.risk):
            return "You have matched the optimum. Nothing within the budget beats it."
        if best.unreliability == 0:
            return "The optimum never fails."
        ratio = design.unreliability / best.unreliability
        if ratio < 2:
            return f"It fails {100 * (ratio - 1):.3g}% more often than the optimum."
        return f"It fails {ratio:.3g} times as often as the optimum."


def _slider(name: str, member: Member) -> Any:
    if isinstance(member, Block):
        labels = [option.label or f"{option.type}, k = {option.k}" for option in member.options()]
        options = [(plain(label, 40), pick) for pick, label in enumerate(labels)]
        return widgets.SelectionSlider(options=options, description=plain(name, 16))
    options = [(f"k = {k}", k) for k in member.admissible_k]
    return widgets.SelectionSlider(options=options, description=plain(name, 16))


def _reliability(design: Allocation) -> str:
    return format_reliability(design.unreliability, design.reliability)
