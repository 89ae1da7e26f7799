"""From a parts list to a design, with no code."""

import math
from typing import Any

import ipywidgets as widgets
import numpy as np

from ...base import _checks as checks
from ...base.tables import Table, as_text, format_amount
from ...drawing.style import Picture
from ...errors import InputError, SearchLimit
from ...files._headings import RESOURCES
from ...files._numbers import NumberReader, hundredth
from ...files._tables import plain_subsystems
from ...files._template import pump_station
from ...model.allocation import Allocation
from ...model.system import System
from ...solvers.front import Front, pareto_front
from ...solvers.optimize import maximize_reliability, minimize_cost
from .._system_controls import OBJECTIVES, usual_budget
from ..explorer import Explorer
from ..plots.design import plot_design
from ..plots.front import DESIGN_MARK, draw_front, label_front_axes
from ._design_report import DesignReport, notebook_table
from ._parts_table import PartsTable
from ._parts_upload import PartsUpload

_STOPS = 40
_QUICK_FRONT = 200  # subsystems; a longer list's front takes seconds, so it waits to be asked for


def design_your_system(system: System | None = None) -> "PartsListExplorer":
    """Upload or edit a parts list, set a budget or a target, and download the best design.

    It starts from `system`, or from an example. `.system` and `.design` hold what is shown.
    """
    return PartsListExplorer(pump_station() if system is None else system)


class PartsListExplorer(Explorer):
    def __init__(self, system: System) -> None:
        plain_subsystems(system)
        self.design: Allocation | None = None
        self.table = PartsTable(system, self._parts_changed)
        self.upload = PartsUpload(self._load, lambda: self.system)
        self.report = DesignReport()
        self.front_button = widgets.Button(description="Draw the front")
        self.front_button.on_click(self._ask_for_front)
        self._front_asked_for: System | None = None
        self._summary = ""
        self._front_of: tuple[System, float, Front | None] | None = None
        self._suggested, self._stop = format_amount(usual_budget(system)), 0
        picture = self._plot = Picture("the design on its cost–reliability front", 3.2, layout=None)
        picture.subplots_adjust(left=0.11, right=0.97, bottom=0.15, top=0.9)
        self._axes = picture.add_subplot()
        self._line = draw_front(self._axes, np.ones(1), np.ones(1))
        (self._mark,) = self._axes.plot([], [], label="your design", **DESIGN_MARK)
        self._axes.legend(loc="upper right")
        controls = {
            "goal": widgets.Dropdown(description="find the", options=OBJECTIVES),
            "slider": widgets.IntSlider(
                max=_STOPS, description="less or more", readout=False, continuous_update=False
            ),
            "budget": _box("budget", self._suggested),
            "target": _box("target reliability", "0.99"),
            **{name: _box(f"{name} limit", "", "none") for name in RESOURCES},
        }
        super().__init__(picture, controls)
        panel = self.widget.children[0]
        self.widget.children = [
            *(_heading("1. Your parts"), self.upload.widget, self.table.widget),
            *(_heading("2. Your goal"), panel),
            *(_heading("3. The design"), self.message, self.front_button, self.image),
            self.report.widget,
        ]

    @property
    def system(self) -> System:
        return self.table.system

    def draw(self) -> str:
        goal = self.controls["goal"].value
        for name in OBJECTIVES.values():
            self.controls[name].disabled = name != goal
        try:
            value, limits = self._follow_slider(goal), self._limits()
        except InputError as error:
            if self.design and self.design.system is self.system:
                return f"<b>{as_text(error)} The design below is the last one.</b>{self._summary}"
            self._publish(None)
            raise
        try:
            solve = maximize_reliability if goal == "budget" else minimize_cost
            design = solve(self.system, value, limits=limits)
        except BaseException:
            self._publish(None)  # the last design must not be downloaded as the answer to this
            raise
        asked = [f"{goal} {format_amount(value)}"]
        asked += [f"{name} at most {format_amount(most)}" for name, most in limits.items()]
        question = f"For {', '.join(asked)}."
        self._publish(design, question)
        notes = [*design.notes, *self._caveats(limits), *self._draw_front(design, question, limits)]
        figures = {key: text for key, text in design.figures().items() if key != "method"}
        self._summary = notebook_table(Table(list(figures), [list(figures.values())])) + "".join(
            f'<p style="line-height: 1.5">{as_text(note)}</p>' for note in notes
        )
        return self._summary

    def _load(self, system: System) -> None:
        system.table  # noqa: B018 (a list too large to solve is refused before it replaces anything)
        self.table.replace(system)

    def _parts_changed(self, whole: bool) -> None:
        budget = self.controls["budget"]
        if whole and budget.value == self._suggested:  # a typed budget is kept
            with self.holding():
                budget.value = self._suggested = format_amount(usual_budget(self.system))
        self.refresh()

    def _publish(self, design: Allocation | None, question: str = "") -> None:
        self.design = design
        self.front_button.layout.display = "none"
        self.report.show(self.system, design, question)

    def _follow_slider(self, goal: str) -> float:
        """The budget or target. A moved slider writes it into the box; a typed one moves that."""
        slider, box = self.controls["slider"], self.controls[goal]
        stops = _stops(self.system, goal)
        if slider.value != self._stop:
            box.value = format_amount(stops[slider.value])
            self._suggested = box.value if goal == "budget" else self._suggested
        self._stop = slider.value
        value = _typed_number(goal, box.value)
        slider.value = self._stop = int(np.abs(np.array(stops) - value).argmin())
        return value

    def _limits(self) -> dict[str, float]:
        typed = {name: self.controls[name].value.strip() for name in RESOURCES}
        for name, text in typed.items():
            if text and name not in self.system.table.uses:
                raise InputError(f"No part has a {name}. Fill in that column, or clear the limit.")
        return {name: _typed_number(f"{name} limit", text) for name, text in typed.items() if text}

    def _caveats(self, limits: dict[str, float]) -> list[str]:
        caveats = ["Some rows have mistakes; see the table above."] * bool(self.table.unfinished)
        for name in limits:
            if blank := sum(name not in unit.uses for unit in plain_subsystems(self.system)):
                caveats.append(f"The {name} is blank in {blank:,} of the rows, and counts as 0.")
        return caveats

    def _draw_front(self, design: Allocation, question: str, limits: dict[str, float]) -> list[str]:
        if len(self.system) > _QUICK_FRONT and self._front_asked_for is not self.system:
            self.picture, self.front_button.layout.display = plot_design(design), None
            return []
        front = self._front(design)
        if front is None:
            self.picture = plot_design(design)
            return ["The front is too large to compute, so the picture shows the design alone."]
        self.picture = self._plot
        self._line.set_data(front.cost, front.unreliability)
        self._line.set_marker("." if len(front) <= 2 * _STOPS else "")
        self._mark.set_data([design.cost], [design.unreliability])
        label_front_axes(self._axes, np.append(front.unreliability, design.unreliability))
        self._axes.relim()
        self._axes.autoscale()
        self._axes.set_title(question.removesuffix("."), y=1)
        gap = "The front ignores the limits: your design's height above it is their price."
        return [gap] * bool(limits)

    def _ask_for_front(self, _button: Any) -> None:
        self._front_asked_for = self.system
        self.refresh()

    def _front(self, design: Allocation) -> Front | None:
        ceiling = _top_budget(self.system)
        while ceiling < design.cost:
            ceiling *= 1.5
        known = self._front_of
        if not known or known[0] is not self.system or known[1] != ceiling:
            try:
                known = (self.system, ceiling, pareto_front(self.system, ceiling))
            except SearchLimit:
                known = (self.system, ceiling, None)
            self._front_of = known
        return known[2]


def _box(label: str, value: str, blank: str = "") -> Any:
    return widgets.Text(value, description=label, placeholder=blank, continuous_update=False)


def _heading(text: str) -> Any:
    return widgets.HTML(f"<b style='font-size: 1.15em'>{text}</b>", layout={"margin": "8px 0 0"})


def _typed_number(what: str, text: str) -> float:
    is_target = what == "target"
    numbers = NumberReader()
    numbers.learn([text] * ("," not in text), small=True)  # 1.234 is plain; 1,234 is not
    try:
        digits, sign = numbers.read(text.strip(), small=is_target)
        if sign and not (is_target and sign == "%"):
            raise InputError("type the number alone, in the unit of the table")
    except InputError as error:
        reason = str(error).partition(", or state")[0]
        raise InputError(f"The {what} {text!r} cannot be used: {reason}.") from None
    check = checks.probability if is_target else checks.non_negative
    return check(f"The {what}", hundredth(digits) if sign else float(digits))


def _top_budget(system: System) -> float:
    return min(system.most_reliable().cost, max(5 * system.base_cost, 2 * system.cheapest().cost))


def _stops(system: System, goal: str) -> list[float]:
    """Round budgets or targets for the slider, all of which can be met if there are no limits."""
    cheapest, best = system.cheapest(), system.most_reliable()
    if goal == "budget":
        budgets = np.linspace(cheapest.cost, _top_budget(system), _STOPS + 1)
        return [cheapest.cost, *(max(float(f"{b:.3g}"), cheapest.cost) for b in budgets[1:])]
    least = max(best.unreliability, 1e-9)
    targets = []
    for q in np.geomspace(max(min(cheapest.unreliability, 0.99), least), least, _STOPS + 1):
        scale = 10 ** (1 - math.floor(math.log10(q)))  # two digits of q, rounded up
        targets.append((scale - math.ceil(q * scale)) / scale or best.reliability)
    return targets
