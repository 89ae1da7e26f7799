"""Edit the transitions of a chain, and see its diagram, its curves and its mean life."""

import math
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets
import numpy as np
import sympy as sp
from matplotlib.ticker import MaxNLocator

from ...base import _checks as checks
from ...base.tables import as_text, format_reliability
from ...drawing._chain_diagram import diagram_height, draw_chain
from ...drawing.style import BLUE, GREEN, GREY, WIDTH, Picture
from ...errors import InputError, SearchLimit
from ...symbolic._chain_text import read_transitions
from ...symbolic.chain import Chain
from ...symbolic.typeset import rate_text, show
from ..explorer import Explorer
from ..plots._axes import label_decades
from ._formula_panel import FormulaPanel

_DUPLEX = """\
both -> one: 2 c λ
both -> down: 2 (1 - c) λ
one -> both: μ
one -> down: λ"""
_FIRST_VALUES = {"lambda": 1e-3, "mu": 0.1, "c": 0.99, "alpha": 0.5}
_FRACTIONS = ("c", "p", "q", "alpha", "beta")  # names whose slider runs from 0 to 1
_MOST_SYMBOLS = 8
_MOST_FOR_FORMULA = 16  # transitions; the MTTF of a larger chain is too long to read
_PLOT_HEIGHT = 2.7


def explore_chain(
    transitions: str = _DUPLEX,
    *,
    start: str = "",
    failed: str = "down",
    values: Mapping[str, float] | None = None,
) -> "ChainExplorer":
    """Edit a chain as text, with a line `from -> to: rate` for each transition.

    `start` defaults to the first state named, and `failed` lists states between commas. Each name
    in a rate gets a slider, which `values` may set, as in {"mu": 0.5}.
    """
    for what, text in (("transitions", transitions), ("start", start), ("failed", failed)):
        if not isinstance(text, str):
            raise InputError(f"{what} must be text, not {type(text).__name__}.")
    given = checks.amounts("values", values)
    return ChainExplorer(transitions, start, failed, {_spelt(x): given[x] for x in given})


def _spelt(name: str) -> str:
    return str(read_transitions(f"a -> b: {name}")["a", "b"])


class ChainExplorer(Explorer):
    def __init__(self, transitions: str, start: str, failed: str, values: dict[str, float]) -> None:
        picture = Picture("a chain's diagram and its reliability over time", layout=None)
        self.diagram, self.linear, self.small = (picture.add_axes((0, 0, 1, 1)) for _ in range(3))
        self.linear.set(ylim=(0, 1.03), yticks=[0, 0.5, 1])
        self.linear.set(xlabel="time, t", ylabel="reliability, R")
        self.small.set(xlabel="time, t", ylabel="unreliability, Q")
        for axes in (self.linear, self.small):
            axes.xaxis.set_major_locator(MaxNLocator(3))
            axes.xaxis.set_major_formatter("{x:g}")
        (self.reliability,) = self.linear.plot([], [], color=BLUE)
        (self.availability,) = self.linear.plot([], [], "--", color=GREEN)
        (self.unreliability,) = self.small.plot([], [], color=BLUE)
        self.mean_mark = self.linear.axvline(0, color=GREY, linestyle=":")
        self.formula = FormulaPanel()
        self.sliders: dict[str, Any] = {}  # kept when a name leaves the text, in case it returns
        self._slider_box = widgets.Box(layout={"flex_flow": "row wrap"})
        self._first_values = _FIRST_VALUES | values
        self._read: tuple[str, ...] = ()
        typed = {"continuous_update": False}
        controls = {
            "transitions": widgets.Textarea(
                transitions, description="from -> to: rate", rows=6, **typed
            ),
            "start": widgets.Text(start, description="Start", placeholder="the first", **typed),
            "failed": widgets.Text(failed, description="Failed states", **typed),
            "mission": _log_slider("Mission T", 1000),
        }
        controls["transitions"].layout.width = "724px"
        # The text is sent when its box loses the focus, so the button only has to take that.
        update = widgets.Button(description="Update", layout={"margin": "2px 0 2px 135px"})
        update.on_click(self.refresh)
        super().__init__(picture, controls, update, self._slider_box, self.formula)

    def draw(self) -> str:
        texts = tuple(self.controls[name].value for name in ("transitions", "start", "failed"))
        if texts != self._read:
            self._read = ()
            self.formula.show()
            self._adopt(*texts)
            self._read = texts
        chain = self.chain.subs({x: self.sliders[x.name].value for x in self._symbols})
        mission, mean = self.controls["mission"].value, chain.mttf()
        finite = mean < 1e90
        times = np.linspace(0, 3 * float(mean) if finite else 10 * mission, 120)
        early = np.linspace(0, mission, 81)[1:]
        lost = chain.curve(np.append(times, early), "unreliability")
        self.reliability.set_data(times, 1 - lost[: len(times)])
        decades = np.log10(np.maximum(lost[len(times) :], 1e-300))
        self.unreliability.set_data(early, decades)
        label_decades(self.small, decades[0])
        self.linear.set_xlim(0, times[-1])
        self.small.set_xlim(0, mission)
        self.mean_mark.set_xdata([float(mean) if finite else math.nan] * 2)

        at_end = format_reliability(lost[-1], float(chain.curve(mission)))
        message = f"R(T) = {at_end} at T = {mission:.4g}. "
        if mean == sp.oo:
            message += (
                "The MTTF is infinite: the chain can reach a state from which it never fails."
            )
        else:
            shown = f"{float(mean):.6g}" if finite else mean.evalf(3)
            message += f"MTTF = {shown!s}{' (dotted line)' if finite else ''}."
        self.availability.set_data([], [])
        if any(source in chain.failed for source, _ in chain.transitions):
            self.availability.set_data(times, chain.curve(times, "availability"))
            down = float(chain.curve(1e100, "unavailability"))
            steady = format_reliability(down, 1 - down)
            message += f" Availability (dashed) tends to {steady}."
        return as_text(message + self._remark)

    def _adopt(self, text: str, start: str, failed: str) -> None:
        """Read the chain, and change nothing else unless it is a valid one."""
        transitions = read_transitions(text)
        if not transitions:
            raise InputError("Write at least one transition, such as up -> down: λ")
        down = [name for part in failed.split(",") if (name := " ".join(part.split()))]
        first = " ".join(start.split()) or next(iter(transitions))[0]
        chain = Chain(transitions, start=first, failed=down)
        symbols = sorted(set().union(*(x.free_symbols for x in transitions.values())), key=str)
        if len(symbols) > _MOST_SYMBOLS:
            raise InputError(f"The rates may use up to {_MOST_SYMBOLS} names, not {len(symbols)}.")
        self._arrange(min(diagram_height(chain), 8))
        draw_chain(self.diagram, chain)
        self.chain, self._symbols = chain, symbols
        self._slider_box.children = [self._slider(symbol) for symbol in symbols]
        self._remark = ""
        if symbols and len(transitions) > _MOST_FOR_FORMULA:
            self._remark = " The chain is too large to show a formula."
        elif symbols:
            try:
                self.formula.show(show(r"\mathrm{MTTF}", chain.mttf()))
            except SearchLimit:
                self._remark = " No formula for the MTTF is practical."

    def _slider(self, symbol: Any) -> Any:
        if symbol.name not in self.sliders:
            label, fraction = rate_text(symbol), symbol.name in _FRACTIONS
            value = self._first_values.get(symbol.name, 0.5 if fraction else 0.01)
            if (fraction and value <= 1) or not value:
                slider = widgets.FloatSlider(value, min=0, max=1, step=0.001, description=label)
                slider.readout_format = ".3f"
            else:
                slider = _log_slider(label, value)
            slider.style.description_width = self.controls["mission"].style.description_width
            slider.layout.width = self.controls["mission"].layout.width
            slider.observe(self.refresh, names="value")
            self.sliders[symbol.name] = slider
        return self.sliders[symbol.name]

    def _arrange(self, diagram: float) -> None:
        height = diagram + _PLOT_HEIGHT
        self.picture.set_size_inches(WIDTH, height)
        self.diagram.set_position((0, _PLOT_HEIGHT / height, 1, diagram / height))
        for axes, left in ((self.linear, 0.085), (self.small, 0.585)):
            axes.set_position((left, 0.5 / height, 0.375, (_PLOT_HEIGHT - 0.6) / height))


def _log_slider(label: str, value: float) -> Any:
    middle = round(math.log10(value))
    span = {"min": middle - 5, "max": middle + 5, "readout_format": ".4g"}
    return widgets.FloatLogSlider(value, description=label, **span)
