"""Edit the transitions of a chain, and see its diagram, its curves and its mean life."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import numpy as np
import sympy as sp
from matplotlib.lines import Line2D

from ...base.tables import as_text, format_reliability
from ...drawing._chain_diagram import diagram_height, draw_chain
from ...drawing.style import BLUE, GREEN, GREY, WIDTH
from ...errors import InputError, SearchLimit
from ...symbolic._chain_text import read_values
from ...symbolic.chain import Chain
from ...symbolic.typeset import rate_text, show
from .._live import LivePicture
from .._system_controls import fraction_slider
from ..explorer import Explorer
from ..plots._axes import decades, label_decades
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
_PLOT_HEIGHT = 2.9


def explore_chain(
    transitions: str = _DUPLEX,
    *,
    start: str = "",
    failed: str = "down",
    values: Mapping[str, float | str] | None = None,
) -> "ChainExplorer":
    """Edit a chain as text, and see its diagram, its curves and its MTTF.

    A slip in the text is shown in place of the picture, and nothing typed is lost.

    Parameters
    ----------
    transitions : str
        A line `from -> to: rate` for each, as `Chain.from_text` reads them. Each name in a rate
        gets a slider; there may be eight.
    start : str
        By default the first state named.
    failed : str
        The failed states, between commas.
    values : mapping, optional
        Where the sliders start, as in {"mu": 0.5}.

    Returns
    -------
    Explorer
        Its `chain` is the chain on show, with its symbols, and `sliders` holds their sliders.

    Raises
    ------
    InputError
        If an argument is not text, or a key of `values` matches no rate.

    Examples
    --------
    >>> explore_chain("ok -> down: λ", values={"λ": 0.002}).message.value
    'R(T) = 0.135335 at T = 1000. MTTF = 500 (dotted line).'
    """
    for what, text in (("transitions", transitions), ("start", start), ("failed", failed)):
        if not isinstance(text, str):
            raise InputError(f"{what} must be text, not {type(text).__name__}.")
    return ChainExplorer(transitions, start, failed, values)


class ChainExplorer(Explorer):
    """What `explore_chain` returns.

    Attributes
    ----------
    chain : Chain
        The chain on show, with its symbols.
    sliders : dict
        A slider for each symbol, by name.

    Examples
    --------
    >>> sorted(explore_chain("ok -> down: λ").sliders)
    ['lambda']
    """

    picture: LivePicture

    def __init__(self, transitions: str, start: str, failed: str, values: Any) -> None:
        self._given, self._first_values = values, dict(_FIRST_VALUES)
        first = None
        with suppress(InputError):  # a slip in the text is shown, where the user can mend it
            first = Chain.from_text(transitions, start=start, failed=failed)
        if first is not None:
            self._take_values(first)
        picture = LivePicture("a chain's diagram and its reliability over time", 4)
        self.diagram, self.linear, self.small = (picture.panel((0, 0, 1, 1)) for _ in range(3))
        self.diagram.set_axis_off()
        self.linear.set(ylabel="reliability, R", ylim=(0, 1.03), yticks=[0, 0.5, 1])
        self.small.set(ylabel="unreliability, Q")
        for axes in (self.linear, self.small):
            axes.set_xlabel("time, t")
            axes.locator_params(axis="x", nbins=3)
            axes.xaxis.set_major_formatter("{x:g}")
        picture.restless = [self.linear.xaxis, self.small.xaxis, self.small.yaxis]
        self.formula = FormulaPanel()
        self.sliders: dict[str, Any] = {}  # kept when a name leaves the text, in case it returns
        self._slider_box = widgets.Box(layout={"flex_flow": "row wrap"})
        typed = {"continuous_update": False}
        wide = {"rows": 6, "layout": {"width": "724px"}, **typed}
        controls = {
            "transitions": widgets.Textarea(transitions, description="from -> to: rate", **wide),
            "start": widgets.Text(start, description="Start", placeholder="the first", **typed),
            "failed": widgets.Text(failed, description="Failed states", **typed),
            "mission": _log_slider("Mission T", 1000),
        }
        # The text is sent when its box loses the focus, so the button only has to take that.
        update = widgets.Button(description="Update", layout={"margin": "2px 0 2px 135px"})
        update.on_click(self.refresh)
        super().__init__(picture, controls, update, self._slider_box, self.formula)

    def draw(self) -> str:
        """Read the text if it is new, and plot the chain at the sliders' values."""
        self.picture.begin(self._adopt, *map(self.value, ("transitions", "start", "failed")))
        chain = self.chain.subs({x: self.sliders[x.name].value for x in self.chain.symbols})
        mission, mean = self.value("mission"), _mttf(chain)
        finite = mean < 1e90
        times = np.linspace(0, 3 * float(mean) if finite else 10 * mission, 120)
        early = np.linspace(0, mission, 81)[1:]
        lost, lost_early = np.split(chain.curve([*times, *early], "unreliability"), [len(times)])
        (self.reliability,) = self.linear.plot(times, 1 - lost, color=BLUE, label="R")
        (self.unreliability,) = self.small.plot(early, decades(lost_early), color=BLUE)
        label_decades(self.small, decades(lost_early[0]))
        self.linear.set_xlim(0, times[-1])
        self.small.set_xlim(0, mission)

        self.mean_mark, self.availability = Line2D([], []), Line2D([], [])  # unless drawn below
        at_end = format_reliability(lost_early[-1], float(chain.curve(mission)))
        words = [f"R(T) = {at_end} at T = {mission:.4g}."]
        if finite:
            self.mean_mark = self.linear.axvline(float(mean), color=GREY, ls=":", label="MTTF")
            words.append(f"MTTF = {float(mean):.6g} (dotted line).")
        elif chain.dead_ends:
            stuck = f"the chain can reach {chain.dead_ends[0]!r}, from which it never fails"
            words.append(f"The MTTF is infinite: {stuck}.")
        else:
            words.append(f"MTTF = {mean.evalf(3)!s}.")
        if chain.repairable:
            up = chain.curve(times, "availability")
            (self.availability,) = self.linear.plot(
                times, up, "--", color=GREEN, label="availability"
            )
            down = float(chain.curve(math.inf, "unavailability"))
            words.append(f"Availability (dashed) tends to {format_reliability(down, 1 - down)}.")
        return as_text(" ".join(words + self._remarks))

    def _take_values(self, chain: Chain) -> None:
        """The caller's values belong to the first chain that can be read."""
        given, self._given = self._given, None
        for symbol, value in read_values(given, chain.symbols).items():
            self._first_values[symbol.name] = float(value)

    def _adopt(self, text: str, start: str, failed: str) -> None:
        """Read the chain. The sliders change only if it is a valid one."""
        self.formula.show()
        chain = Chain.from_text(text, start=start, failed=failed)
        if (names := len(chain.symbols)) > _MOST_SYMBOLS:
            raise InputError(f"The rates may use up to {_MOST_SYMBOLS} names, not {names}.")
        self._take_values(chain)
        self.chain, self._remarks = chain, []
        try:
            self._arrange(min(diagram_height(chain), 8))
            draw_chain(self.diagram, chain)
        except SearchLimit as limit:
            self._arrange(0.01)
            self._remarks.append(str(limit))
        self._slider_box.children = [self._slider(symbol) for symbol in chain.symbols]
        if guessed := [rate_text(x) for x in chain.symbols if x.name not in self._first_values]:
            self._remarks.append(
                f"No value was given for {', '.join(guessed)}: set the slider. "
                "For a unit, write per hour, per day, per year or FIT."
            )
        if names and len(chain.transitions) > _MOST_FOR_FORMULA:
            self._remarks.append("The chain is too large to show a formula.")
        elif names:
            try:
                self.formula.show(show(r"\mathrm{MTTF}", _mttf(chain)))
            except SearchLimit:
                self._remarks.append("No formula for the MTTF is practical.")

    def _slider(self, symbol: Any) -> Any:
        if symbol.name not in self.sliders:
            label, fraction = rate_text(symbol), symbol.name in _FRACTIONS
            value = self._first_values.get(symbol.name, 0.5 if fraction else 0.01)
            make = fraction_slider if (fraction and value <= 1) or not value else _log_slider
            self.sliders[symbol.name] = self.add_control(make(label, value))
        return self.sliders[symbol.name]

    def _arrange(self, diagram: float) -> None:
        height = diagram + _PLOT_HEIGHT
        self.picture.set_size_inches(WIDTH, height)
        self.diagram.set_position((0, _PLOT_HEIGHT / height, 1, diagram / height))
        for axes, left in ((self.linear, 0.085), (self.small, 0.585)):
            axes.set_position((left, 0.5 / height, 0.375, (_PLOT_HEIGHT - 0.8) / height))


def _mttf(chain: Chain) -> Any:
    """`Chain.mttf` would warn of a dead end, which the explorer names in its own message."""
    return sp.oo if chain.dead_ends else chain.mttf()


def _log_slider(label: str, value: float) -> Any:
    middle = round(math.log10(value))
    span = {"min": middle - 5, "max": middle + 5, "readout_format": ".4g"}
    return widgets.FloatLogSlider(value, description=label, **span)
