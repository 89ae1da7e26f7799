"""The redundancy types side by side: the chain and formula of one, and the curves of all."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np
import sympy as sp

from ...base import _checks as checks
from ...base._arrays import Floats
from ...base.tables import as_text, format_reliability
from ...drawing._chain_diagram import draw_chain
from ...drawing.style import GREY, Picture
from ...errors import InputError
from ...model._numerics import structure_risk
from ...model.structures import PARAMETERS, STRUCTURES, Structure, find_structure
from ...symbolic import symbols
from ...symbolic.chain import Chain
from ...symbolic.typeset import Formula, show
from ..colours import type_colour
from ..explorer import Explorer
from ._formula_panel import FormulaPanel
from ._quick_axes import label_axes, label_decades

_MOST_K = 7
_R_RANGE = (0.05, 0.999)
_R_GRID = np.linspace(0.005, 1, 80)
# Label, least, most, step and first value.
_SLIDERS = {
    "alpha": ("α, warm spare", 0, 1, 0.05, 0.5),
    "beta": ("β, TMR voter", 2, 200, 1, 75),
    "gamma": ("γ, 5MR voter", 2, 200, 1, 40),
    "delta": ("δ, reconfiguring", 2, 200, 1, 60),
}


def explore_structures(
    types: Iterable[str] = ("A", "B", "E", "G"), k: int = 3, r: float = 0.9
) -> "StructureExplorer":
    """Compare redundancy types. `types` lists letters or names; "ABD" stands for three letters."""
    if isinstance(types, str) and not set(types) <= set(STRUCTURES):
        types = [types]
    if not isinstance(types, Iterable):
        raise InputError(f"types must be a list such as ['A', 'D'], not {types!r}.")
    least, most = _R_RANGE
    return StructureExplorer(
        [find_structure(name).letter for name in types],
        checks.whole("k", k, most=_MOST_K),
        checks.number("r", r, f"from {least} to {most}", lambda v: least <= v <= most),
    )


class StructureExplorer(Explorer):
    def __init__(self, letters: list[str], k: int, r: float) -> None:
        picture = Picture("a type's chain, and the curves of the chosen types", 3.9, layout=None)
        self.diagram = picture.add_axes((0, 0.79, 1, 0.21))
        self.by_r = picture.add_axes((0.085, 0.125, 0.385, 0.63), xlim=(0, 1), ylim=(0, 1.02))
        self.by_k = picture.add_axes((0.6, 0.125, 0.385, 0.63), xlim=(0.7, _MOST_K + 0.3))
        self.by_r.set(xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
        self.by_k.set_xticks(range(1, _MOST_K + 1, 2))
        label_axes(self.by_r, "component reliability, r", "subsystem reliability, R", -0.13)
        label_axes(self.by_k, "components, k", "unreliability, Q", -0.19)
        self.by_r.plot([0, 1], [0, 1], ":", color=GREY)
        self.r_mark = self.by_r.axvline(r, color=GREY, linewidth=1)
        self.k_mark = self.by_k.axvline(k, color=GREY, linewidth=1)
        self.curves, self.steps = {}, {}
        for i, letter in enumerate(STRUCTURES):
            # Some types nearly coincide, so every other one is dashed.
            look: Any = {"color": type_colour(letter), "linestyle": "--" if i % 2 else "-"}
            (self.curves[letter],) = self.by_r.plot([], [], label=letter, **look)
            (self.steps[letter],) = self.by_k.plot([], [], marker="o", markersize=4, **look)
        self.formula = FormulaPanel()
        self._drawn: Any = None
        self._listed: list[str] = []

        names = [(f"{each.letter}: {each.name}", each.letter) for each in STRUCTURES.values()]
        controls = {
            "k": widgets.IntSlider(k, 1, _MOST_K, description="k, components"),
            "r": widgets.FloatSlider(
                r, min=_R_RANGE[0], max=_R_RANGE[1], step=0.001, description="r, reliability"
            ),
        }
        controls["r"].readout_format = ".3f"
        for name in PARAMETERS:
            label, least, most, step, value = _SLIDERS.get(name, (name, *_SLIDERS["beta"][1:]))
            shown = ".2f" if step < 1 else ".0f"
            controls[name] = widgets.FloatSlider(
                value, min=least, max=most, step=step, description=label, readout_format=shown
            )
        controls["types"] = widgets.SelectMultiple(
            options=names, value=letters, rows=len(names), description="Types (Ctrl-click)"
        )
        controls["shown"] = widgets.Dropdown(
            options=names, value=(letters or [names[0][1]])[0], description="Chain and formula"
        )
        controls["shown"].observe(self._include_shown, names="value")
        super().__init__(picture, controls, self.formula)

    def _include_shown(self, change: Any) -> None:
        types = self.controls["types"]
        if change.new not in types.value:
            with self.holding():
                types.value = (*types.value, change.new)

    def draw(self) -> str:
        k, r = self.controls["k"].value, self.controls["r"].value
        chosen = [x for x in STRUCTURES.values() if x.letter in self.controls["types"].value]
        for name in PARAMETERS:
            self.controls[name].disabled = not any(name in each.parameters for each in chosen)
        present = [each for each in chosen if each.sizes(k, k)]
        absent = " ".join(f"Type {x.letter} has no k = {k}." for x in chosen if x not in present)
        if not present:
            self.formula.show()
            self._drawn = None
            raise InputError(absent or "Choose at least one type.")
        shown = STRUCTURES[self.controls["shown"].value]
        if shown not in present:
            shown = present[0]
        if STRUCTURES[self.controls["shown"].value] not in chosen:
            self.controls["shown"].value = shown.letter
        self._draw_chain(shown, k)
        self._draw_curves(chosen, k, r)
        risks = {each: self._risks(each, (k,), [r])[0, 0] for each in present}
        values = "; ".join(
            f"<b>{each.letter}</b> {format_reliability(-math.expm1(-risk), math.exp(-risk))}"
            for each, risk in risks.items()
        )
        has_voter = any(each.logic_parameter(_MOST_K) for each in chosen)
        return (
            f"R at k = {k} and r = {r:.3f}: {values}. {absent}<br>The chain is that of type "
            f"{shown.letter}, {as_text(shown.name)}. The dotted line is one component alone. "
            f"So is every type at k = 1{': there is then no voter' * has_voter}."
        )

    def _risks(self, structure: Structure, sizes: tuple[int, ...], r: Any) -> Floats:
        values = {name: np.full(len(r), self.controls[name].value) for name in PARAMETERS}
        return structure_risk(structure, sizes, -np.log(r), values)

    def _draw_chain(self, structure: Structure, k: int) -> None:
        # A formula may divide by a parameter, so 0 is put in before it is derived.
        zeros = tuple(x for x in structure.rate_parameters if self.controls[x].value == 0)
        if self._drawn != (structure, k, zeros):
            chain, formula = _derived(structure, k, zeros)
            draw_chain(self.diagram, chain)
            self.formula.show(formula)
            self._drawn = structure, k, zeros

    def _draw_curves(self, chosen: list[Structure], k: int, r: float) -> None:
        for line in (*self.curves.values(), *self.steps.values()):
            line.set_data([], [])
        lowest = 0.0
        for each in chosen:
            if each.sizes(k, k):
                risks = self._risks(each, (k,), _R_GRID)[:, 0]
                self.curves[each.letter].set_data(_R_GRID, np.exp(-risks))
            sizes = each.sizes(1, _MOST_K)
            decades = np.log10(-np.expm1(-self._risks(each, sizes, [r])[0]))
            self.steps[each.letter].set_data(sizes, decades)
            lowest = min(lowest, decades.min())
        label_decades(self.by_k, lowest)
        self.r_mark.set_xdata([r, r])
        self.k_mark.set_xdata([k, k])
        if self._listed != (letters := [each.letter for each in chosen]):
            handles = [self.curves[letter] for letter in letters]
            # The frame hides the line that marks r, which would cross the letters.
            frame: Any = {"frameon": True, "edgecolor": "none", "framealpha": 1}
            self.by_r.legend(handles=handles, loc="lower right", ncols=2, columnspacing=1, **frame)
            self._listed = letters


@lru_cache(maxsize=256)
def _derived(structure: Structure, k: int, zeros: tuple[str, ...]) -> tuple[Chain, Formula]:
    chain = Chain.for_type(structure.letter, k, **dict.fromkeys(zeros, 0))
    formula = chain.in_terms_of_r()
    if logic := structure.logic_parameter(k):
        block = symbols.r ** (1 / sp.Symbol(logic, positive=True))
        formula = sp.Mul(formula, block, evaluate=False)
    return chain, show(rf"R_\mathrm{{{structure.letter}}}", formula)
