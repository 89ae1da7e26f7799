"""From a parts list to a design, with no code."""

import math
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import numpy as np

from ...base import _checks as checks
from ...base.tables import as_text, format_amount
from ...errors import InputError, SearchLimit
from ...files._headings import RESOURCES
from ...files._numbers import NumberReader, hundredth
from ...model.allocation import Allocation
from ...model.network import Network
from ...model.system import System
from ...solvers.front import Front, pareto_front
from .._goals import SHORTFALL, shortfall, solve
from .._live import LivePicture
from .._system_controls import show, usual_budget
from ..explorer import Explorer
from ..plots._axes import hold_view
from ..plots.design import plot_design
from ..plots.front import DESIGN_MARK, draw_front, label_front_axes
from ._design_report import DesignReport
from ._html import STYLE, notebook_table
from ._parts_table import PartsTable
from ._parts_upload import PartsUpload, text_box
from ._template import MEANINGS, pump_station, type_rows

# What can be asked for: the words in the menu, the figure that counts, and the box that is read.
_QUESTIONS = {
    "budget": ("most reliable for a budget", "reliability", "budget"),
    "target": ("cheapest for a target", "reliability", "target"),
    "uptime": ("most available for a budget", "availability", "budget"),
    "availability": ("cheapest for an availability", "availability", "availability"),
}
_TWINS = {"budget": "uptime", "target": "availability"}
_TWINS |= {twin: question for question, twin in _TWINS.items()}
_STOPS = 40
_QUICK_FRONT = 200  # subsystems; a longer list's front takes seconds, so it waits to be asked for
_ABOUT_PARTS = (
    "Give a row to each part that the system cannot do without, with the figures for one "
    "component. Upload or paste your own list, or type over the one below and press Enter. "
    "The form forgets your work when it stops, so download the list once you have edited it."
)
_ABOUT_GOALS = (
    "Reliability is the chance of lasting the mission with no repair. Availability is the share "
    "of time that the system works, with repair; it needs an MTBF and an MTTR for each part."
)
_ABOUT_DESIGN = (
    "k is the number of components to fit, spares included. Efficiency is how many times less "
    "often the design fails than one with no spares. The staircase is the front: the best that "
    "each cost can buy. Proven optimal means best for the numbers in your list."
)


def design_your_system(system: System | None = None) -> "PartsListExplorer":
    """A form: upload, paste or edit a parts list, set a goal, and download the best design.

    Parameters
    ----------
    system : System or Network, optional
        The list to start from. The default is a pump station with made-up figures.

    Returns
    -------
    PartsListExplorer
        Its `system` and `design` hold what is shown.

    Raises
    ------
    InputError
        If no parts list can state the system; see `write_system`.

    Examples
    --------
    >>> form = design_your_system()
    >>> form.controls["budget"].value = "7100"
    >>> form.design.k
    (1, 1, 1, 1, 3, 3, 1)
    """
    return PartsListExplorer(pump_station() if system is None else system)


class PartsListExplorer(Explorer):
    """The form that `design_your_system` opens.

    Parameters
    ----------
    system : System or Network

    Attributes
    ----------
    design : Allocation or None
        The answer on show. None while the goal cannot be met.

    Raises
    ------
    InputError
        If no parts list can state the system.

    Examples
    --------
    >>> PartsListExplorer(pump_station()).design.proven_optimal
    True
    """

    def __init__(self, system: System) -> None:
        self.design: Allocation | None = None
        self.table = PartsTable(system, self._parts_changed)
        self.upload = PartsUpload(self.table)
        self.report = DesignReport(system)
        self.diagram = widgets.Image(format="png", layout={"max_width": "100%"})
        self.front_button = widgets.Button(description="Draw the front")
        self.front_button.on_click(self._ask_for_front)
        self._front_asked_for: System | None = None
        self._front: Front | None = None
        self._summary, self._suggested, self._stop = "", format_amount(usual_budget(system)), 0
        menu = {words: key for key, (words, *_) in _QUESTIONS.items()}
        controls = {
            "goal": widgets.Dropdown(
                description="find the", options=menu, value=_suitable("budget", system)
            ),
            "slider": widgets.IntSlider(
                max=_STOPS, description="less or more", readout=False, continuous_update=False
            ),
            "budget": text_box(self._suggested, label="budget"),
            "target": text_box("0.99", label="target reliability"),
            "availability": text_box("99.9%", label="target availability"),
            **{name: text_box("", "none", f"{name} limit") for name in RESOURCES},
        }
        self._plot = LivePicture("the design on its front", height=3.6)
        self._axes = self._plot.panel((0.11, 0.14, 0.86, 0.77), legend="upper right")
        super().__init__(self._plot, controls)
        columns = notebook_table(["column", "meaning"], *MEANINGS.items())
        legend = f"<summary>What the columns and types mean</summary>{columns}"
        legend = f"{STYLE}<details>{legend}{notebook_table(*type_rows())}</details>"
        self.widget.add_class("redalloc-form").children = [
            *(_step("1. Your parts", _ABOUT_PARTS), self.upload.widget),
            *(widgets.HTML(legend), self.table.widget),
            *(_step("2. Your goal", _ABOUT_GOALS), self.widget.children[0]),
            *(_step("3. The design", _ABOUT_DESIGN), self.message, self.diagram),
            *(self.front_button, self.image, self.report.widget),
        ]

    @property
    def system(self) -> System:
        """The parts list as it was last valid."""
        return self.table.system

    def draw(self) -> str:
        """Solve for the goal on show."""
        _, goal, box = _QUESTIONS[self.value("goal")]
        self._show_controls(goal, box)
        try:
            value, limits = self._follow_slider(goal, box), self._limits(goal)
        except InputError as error:
            if self.design and self.design.system is self.system and self.design.goal == goal:
                return f"<b>{as_text(error)} The design below is the last one.</b>{self._summary}"
            self._publish(None)
            raise
        try:
            design = solve(self.system, goal, box, value, limits=limits)
        except BaseException:
            self._publish(None)  # the last design must not be downloaded as the answer to this
            raise
        asked = [f"{box} {format_amount(value)}"]
        asked += [f"{name} at most {format_amount(most)}" for name, most in limits.items()]
        question = f"For {', '.join(asked)}."
        self._publish(design, question)
        notes = [*design.notes, *self._caveats(limits), *self._draw_front(design, question, limits)]
        figures = {key: text for key, text in design.figures().items() if key != "method"}
        lines = "".join(f"<p>{as_text(note)}</p>" for note in notes)
        self._summary = notebook_table(figures, figures.values()) + lines
        return self._summary

    def _show_controls(self, goal: str, box: str) -> None:
        for name in ("budget", "target", "availability"):
            show(self.controls[name], name == box)
        for name in RESOURCES:
            show(self.controls[name], name in self.table.columns or bool(self.value(name)))
        if goal not in self.system.goals:
            self.table.ask_for(*["r"] if goal == "reliability" else ["MTBF (h)", "MTTR (h)"])

    def _parts_changed(self, whole: bool) -> None:
        budget = self.controls["budget"]
        with self.holding():
            if whole:
                self.controls["goal"].value = _suitable(self.value("goal"), self.system)
            if whole and self.system.goals and budget.value == self._suggested:  # keep a typed one
                budget.value = self._suggested = format_amount(usual_budget(self.system))
        self.refresh()

    def _publish(self, design: Allocation | None, question: str = "") -> None:
        self.design = design
        show(self.front_button, False)
        self.report.show(self.system, design, question)
        show(self.diagram, isinstance(self.system, Network))
        if isinstance(self.system, Network):
            self.diagram.value = self.system.diagram(design).png(compression=1)

    def _follow_slider(self, goal: str, name: str) -> float:
        """The budget or target. A moved slider writes it into the box; a typed one moves that."""
        slider, box = self.controls["slider"], self.controls[name]
        stops = _budgets(self.system, goal) if name == "budget" else _targets(self.system, goal)
        if slider.value != self._stop:
            box.value = format_amount(stops[slider.value])
            self._suggested = box.value if name == "budget" else self._suggested
        self._stop = slider.value
        value = _typed_number(name, box.value)
        slider.value = self._stop = int(np.abs(np.array(stops) - value).argmin())
        return value

    def _limits(self, goal: str) -> dict[str, float]:
        typed = {name: self.value(name).strip() for name in RESOURCES}
        for name, text in typed.items():
            if text and name not in self.system.table_for(goal).uses:
                raise InputError(f"No part has a {name}. Fill in that column, or clear the limit.")
        return {name: _typed_number(f"{name} limit", text) for name, text in typed.items() if text}

    def _caveats(self, limits: dict[str, float]) -> list[str]:
        caveats = ["Some rows have mistakes; see the table above."] * bool(self.table.unfinished)
        for name in limits:
            if blank := sum(name not in unit.uses for unit in self.system.baselines):
                caveats.append(f"The {name} is blank in {blank:,} of the rows, and counts as 0.")
        return caveats

    def _draw_front(self, design: Allocation, question: str, limits: dict[str, float]) -> list[str]:
        waits = len(self.system) > _QUICK_FRONT and self._front_asked_for is not self.system
        show(self.front_button, waits)
        if not waits:
            ceiling = _top_budget(self.system, design.goal)
            while ceiling < design.cost:
                ceiling *= 1.5
            self._plot.begin(self._plot_front, self.system, design.goal, ceiling)
        if waits or not (front := self._front):
            self.picture = plot_design(design)
            too_large = "The front is too large to compute, so the picture shows the design alone."
            return [] if waits else [too_large]
        self.picture = self._plot
        self._plot.description = f"the design on its cost–{design.goal} front"
        self._plot.text(0.54, 0.93, question.removesuffix("."), ha="center", size=12)
        cost, short = design.cost, shortfall(design)
        label_front_axes(self._axes, np.append(shortfall(front), short), SHORTFALL[design.goal])
        self._axes.plot(cost, short, label="this design", **DESIGN_MARK)
        hold_view(self._axes, cost, short)
        gap = "The front ignores the limits: your design's height above it is their price."
        return [gap] * bool(limits)

    def _plot_front(self, system: System, goal: str, ceiling: float) -> None:
        self._front = None
        with suppress(SearchLimit):
            self._front = pareto_front(system, ceiling, goal=goal)
            draw_front(self._axes, self._front.cost, shortfall(self._front))

    def _ask_for_front(self, _button: Any) -> None:
        self._front_asked_for = self.system
        self.refresh()


def _step(title: str, text: str) -> Any:
    heading = f"<b style='font-size: 1.15em'>{title}</b><br>{text}"
    return widgets.HTML(heading, layout={"margin": "8px 2px 4px"})


def _suitable(question: str, system: System) -> str:
    """This question, or its twin if the system has the data for that one alone."""
    _, goal, _ = _QUESTIONS[question]
    return _TWINS[question] if system.goals and goal not in system.goals else question


def _typed_number(what: str, text: str) -> float:
    is_target = what in ("target", "availability")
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


def _top_budget(system: System, goal: str) -> float:
    ample = max(5 * system.base_cost, 2 * system.cheapest(goal).cost)
    return min(system.most_reliable(goal).cost, ample)


def _budgets(system: System, goal: str) -> list[float]:
    """Round budgets for the slider."""
    least = system.cheapest(goal).cost
    budgets = np.linspace(least, _top_budget(system, goal), _STOPS + 1)
    return [least, *(max(float(f"{budget:.3g}"), least) for budget in budgets[1:])]


def _targets(system: System, goal: str) -> list[float]:
    """Round targets for the slider, all of which can be met if there are no limits."""
    cheapest, best = system.cheapest(goal), system.most_reliable(goal)
    least = max(-math.expm1(-best.risk), 1e-9)
    targets = []
    for q in np.geomspace(max(min(-math.expm1(-cheapest.risk), 0.99), least), least, _STOPS + 1):
        scale = 10 ** (1 - math.floor(math.log10(q)))  # two digits of q, rounded up
        targets.append((scale - math.ceil(q * scale)) / scale or getattr(best, goal))
    return targets
