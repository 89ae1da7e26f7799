"""Slide a budget or a target, and see the optimal design."""

from collections.abc import Mapping

import ipywidgets as widgets

from ...base import _checks as checks
from ...base import _rounding as rounding
from ...base.tables import as_text, format_amount, format_reliability
from ...drawing.style import plain
from ...errors import InputError
from ...model.allocation import Allocation
from ...model.system import System
from ...solvers.optimize import maximize_reliability, minimize_cost
from .._system_controls import (
    OBJECTIVES,
    SystemPicker,
    budget_slider,
    set_amounts,
    set_targets,
    show,
    target_slider,
    usual_budget,
)
from ..explorer import Explorer
from ._budget_picture import BudgetPicture

_MORE = 1.05


def explore_budget(
    system: System | None = None,
    *,
    budget: float | None = None,
    target: float | None = None,
    limits: Mapping[str, float] | None = None,
) -> Explorer:
    """Explore the optimal designs of a system, P1 by default, starting at a budget or a target.

    Each resource that the system `uses`, such as weight, gets a slider that `limits` may set.
    """
    if budget is not None and target is not None:
        raise InputError("Give a budget or a target to start from, not both.")
    return _BudgetExplorer(
        SystemPicker(system),
        None if budget is None else checks.non_negative("budget", budget),
        None if target is None else checks.probability("target", target),
        limits,
    )


class _BudgetExplorer(Explorer):
    picture: BudgetPicture

    def __init__(
        self,
        picker: SystemPicker,
        budget: float | None,
        target: float | None,
        limits: Mapping[str, float] | None,
    ) -> None:
        self._picker, self._first = picker, picker.chosen()
        self._start = budget, target
        self._shown: System | None = None
        self.design: Allocation | None = None  # the one on show, to carry on with in code

        uses = self._first.table.uses
        limits = checks.limits(limits, uses)
        self._limits = {}
        for name, amounts in uses.items():
            least, most = (rounding.total(each) for each in (amounts.min(1), amounts.max(1)))
            slider = widgets.FloatSlider(description=f"{plain(name, 12)} limit")
            set_amounts(slider, least, most, limits.get(name, most))
            self._limits[name] = slider, most

        objective = "budget" if target is None else "target"
        controls = {
            "system": picker.controls["system"],
            "objective": widgets.Dropdown(options=OBJECTIVES, value=objective, description="find"),
            "seed": picker.controls["seed"],
            "budget": budget_slider(),
            "target": target_slider(),
            **{f"{name} limit": slider for name, (slider, _) in self._limits.items()},
        }
        super().__init__(BudgetPicture(), controls)

    def draw(self) -> str:
        self.design = None
        system, objective = self._picker.chosen(), self.controls["objective"].value
        if system is not self._shown:
            self._change_to(system)
        for each in OBJECTIVES.values():
            show(self.controls[each], each == objective)
        limits = {
            name: rounding.total([slider.value])
            for name, (slider, most) in self._limits.items()
            if system is self._first and slider.value < most
        }
        if objective == "budget":
            money = rounding.total([self.controls["budget"].value])
            design = maximize_reliability(system, money, limits=limits)
            heading = f"Budget {format_amount(money)}"
        else:
            target = self.controls["target"].value
            design = minimize_cost(system, target, limits=limits)
            money, heading = design.cost, f"Target {target:.15g}"
        richer = maximize_reliability(system, _MORE * money, limits=limits)
        self.picture.show_design(design, richer, heading)
        self.design = design

        lines = [_what_more_buys(design, richer, money)]
        if limits:
            lines.append("Both designs honour the limits. The front is drawn without them.")
        if not self.picture.front_is_whole:
            lines.append("This front is too large to draw whole, so some of its points are shown.")
        lines += design.notes
        return "<br>".join([f"<b>{as_text(_figures(design))}</b>", *map(as_text, lines)])

    def _change_to(self, system: System) -> None:
        self._shown = None
        budget, target = self._start if system is self._first else (None, None)
        least, most = system.cheapest().cost, system.most_reliable().cost
        if budget is None:
            budget = min(usual_budget(system), most)
        set_amounts(self.controls["budget"], least, most, budget)
        set_targets(self.controls["target"], system, target)
        for slider, _ in self._limits.values():
            show(slider, system is self._first)
        self.picture.show_system(system)
        self._shown = system


def _figures(design: Allocation) -> str:
    reliability = format_reliability(design.unreliability, design.reliability)
    uses = "".join(f", {name} {format_amount(amount)}" for name, amount in design.uses.items())
    proof = "Proven optimal." if design.proven_optimal else "Not proven optimal."
    return (
        f"Cost {format_amount(design.cost)}{uses}, reliability {reliability}, "
        f"efficiency {design.efficiency:.4g}. {proof}"
    )


def _what_more_buys(design: Allocation, richer: Allocation, money: float) -> str:
    offer = f"5% more money, {format_amount(float(f'{_MORE * money:.7g}'))} in all, buys"
    if richer.risk >= design.risk:
        return f"{offer} nothing better."
    reliability = format_reliability(richer.unreliability, richer.reliability)
    fewer = 100 * (1 - richer.unreliability / design.unreliability)
    return f"{offer} reliability {reliability}: {fewer:.3g}% fewer failures."
