"""Controls that choose a system, and sliders whose range suits it."""

import math
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..base import _checks as checks
from ..base import _rounding as rounding
from ..model.system import System, require_system
from ..paper.examples import EXAMPLES, example, random_system

OBJECTIVES = {"most reliable for a budget": "budget", "cheapest for a target": "target"}
_LONG = {"width": "724px"}  # a row of its own, for finer steps
_RANDOM = {f"Random, {n:,} subsystems": n for n in (10, 50, 100, 1000)}
# Targets run from about 1e-260 to 1 − 1e-12.
_LEAST_RISK, _MOST_RISK = 1e-12, 600.0


class SystemPicker:
    """A menu of the user's own system, the paper's problems and random ones, and its sliders.

    The caller's `budget` and `target` belong to the first system on the menu.
    """

    def __init__(self, own: System | None, budget: float | None, target: float | None) -> None:
        self._start = checked_demands(budget, target)
        self._fixed = {name: example(name) for name in EXAMPLES}
        if own is not None:
            name = require_system(own).name
            self._fixed = {f"Your system: {name}" if name else "Your system": own} | self._fixed
        self.controls = {
            "system": widgets.Dropdown(options=[*self._fixed, *_RANDOM], description="system"),
            "seed": widgets.BoundedIntText(1, min=0, max=10**6, description="seed"),
            "budget": widgets.FloatSlider(description="budget C*", layout=_LONG),
            "target": widgets.SelectionSlider(options=[1.0], layout=_LONG),
        }

    def choose(self, label: str, seed: int) -> System:
        """The system with this label on the menu. The sliders are reset to suit it."""
        system = random_system(_RANDOM[label], seed) if label in _RANDOM else self._fixed[label]
        show(self.controls["seed"], label in _RANDOM)
        budget, target = self._start if self.controls["system"].index == 0 else (None, None)
        least, most = system.cheapest().cost, system.most_reliable().cost
        usual = min(usual_budget(system), most)
        set_amounts(self.controls["budget"], least, most, usual if budget is None else budget)
        _set_targets(self.controls["target"], system, target)
        return system


def checked_demands(budget: Any, target: Any) -> tuple[float | None, float | None]:
    return (
        None if budget is None else checks.non_negative("budget", budget),
        None if target is None else checks.probability("target", target),
    )


def usual_budget(system: System) -> float:
    """Three times the bare cost, as in the paper, unless k_min asks for more."""
    return max(rounding.total([3 * system.base_cost]), system.cheapest().cost)


def show(control: Any, visible: bool) -> None:
    control.layout.display = None if visible else "none"


def set_amounts(slider: Any, least: float, most: float, value: float) -> None:
    """Make a FloatSlider run from just below what any design needs to all that one can use."""
    least, most = min(0.95 * least, value), max(most, value) or 1.0
    decimals = max(0, math.ceil(math.log10(50 / (most - least))))
    slider.min = 0
    slider.max = max(math.ceil(most * 10**decimals) / 10**decimals, most)
    slider.min = min(math.floor(least * 10**decimals) / 10**decimals, least)
    slider.step = 10.0**-decimals
    slider.readout_format, slider.value = _readout(value, decimals, 1e-6 * value), value


def fraction_slider(label: str, value: float, least: float = 0, most: float = 1) -> Any:
    """A slider in thousandths, whose range and readout stretch to hold `value`."""
    span = {"min": min(least, value), "max": max(most, value), "step": 0.001}
    readout = _readout(value, 3, 1e-3 * min(value, 1 - value))  # 0.99999 is not 1.000
    return widgets.FloatSlider(value, description=label, readout_format=readout, **span)


def _readout(value: float, decimals: int, blur: float) -> str:
    """At least so many decimals, and more if they would miss the value by more than `blur`."""
    while decimals < 15 and abs(round(value, decimals) - value) > blur:
        decimals += 1
    return f".{decimals}f"


def _set_targets(slider: Any, system: System, value: float | None) -> None:
    """Offer round targets, from what the cheapest design gives to just out of reach.

    Without a `value`, start at the target nearest to halfway on a log scale of risk.
    """
    ends = np.clip([system.cheapest().risk, system.most_reliable().risk], _LEAST_RISK, _MOST_RISK)
    targets = {_round_target(risk) for risk in np.geomspace(1.1 * ends[0], 0.8 * ends[1], 600)}
    if value is None:
        value = _round_target(math.sqrt(1.1 * ends[0] * 1.1 * ends[1]))
    slider.options = [(f"{each:.15g}", each) for each in sorted(targets | {value})]
    slider.value, slider.description = value, f"target {system.default_goal[0].upper()}*"


def _round_target(risk: float) -> float:
    """Two significant digits of the reliability or the unreliability, whichever is smaller."""
    if risk > math.log(2):
        return float(f"{math.exp(-risk):.2g}")
    unreliability = float(f"{-math.expm1(-risk):.2g}")
    return round(1 - unreliability, 15)
