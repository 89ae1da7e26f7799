"""Slide the target, and compare section 7's k′ and the valid bounds with the optimum."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...base import _checks as checks
from ...base.tables import as_text, format_amount
from ...drawing.style import BLUE, GREEN, GREY, INK, VERMILION
from ...model.allocation import Allocation
from ...model.system import System
from ...paper.albert import albert_allocation
from ...solvers.bounds import LowerBound, lower_bound
from ...solvers.optimize import minimize_cost
from .._system_controls import SystemPicker, set_targets, target_slider
from ..explorer import Explorer
from ..plots._axes import power_of_ten
from ._layers import LayeredPicture
from ._panels import MOST_COLUMNS, Columns, Ranking, set_heights

_PALE = "#C9C9C9"


def explore_bounds(system: System | None = None, *, target: float | None = None) -> Explorer:
    """Explore what each bound says about the cheapest design of a system, P1 by default."""
    target = None if target is None else checks.probability("target", target)
    return _BoundsExplorer(SystemPicker(system), target)


class _BoundsExplorer(Explorer):
    def __init__(self, picker: SystemPicker, target: float | None) -> None:
        self._picker, self._first, self._start = picker, picker.chosen(), target
        self._shown: System | None = None

        picture = LayeredPicture("the bounds beside the optimum", 4.9)
        self._heading = picture.moving(picture.text(0.53, 0.955, "", ha="center", size=11))
        self._columns = columns = Columns(picture, (0.08, 0.45, 0.9, 0.42))
        columns.bars.set(facecolor=_PALE, label="optimum")
        self._floors = columns.more_bars(facecolors=BLUE, label="floor (valid)")
        mark: dict[str, Any] = {"ls": "", "ms": 5, "mew": 1.4}
        (self._within,) = columns.axes.plot([], [], "o", color=INK, mfc="white", **mark)
        (self._above,) = columns.axes.plot([], [], "x", color=VERMILION, **mark)
        picture.moving(self._within).set_label("k′ of section 7")
        picture.moving(self._above).set_label("k′ above the optimum")
        place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.98)}
        columns.axes.legend(ncols=4, fontsize=9, frameon=False, **place)
        title = "Designs left to search (bar length: number of digits)"
        picture.text(0.53, 0.28, title, ha="center", size=11)
        self._left = Ranking(picture, (0.24, 0.02, 0.74, 0.24), rows=4, room=1.75)

        super().__init__(picture, {**picker.controls, "target": target_slider()})

    def draw(self) -> str:
        system = self._picker.chosen()
        if system is not self._shown:
            start = self._start if system is self._first else None
            set_targets(self.controls["target"], system, start)
            part = f" (the first {MOST_COLUMNS} of {len(system):,})" * (len(system) > MOST_COLUMNS)
            self._columns.label(system.names[:MOST_COLUMNS], f"subsystem{part}")
            self._shown = system
        target = self.controls["target"].value
        best = minimize_cost(system, target)
        albert, bound = albert_allocation(system, target), lower_bound(system, target)
        above = int(np.greater(albert.k, best.k).sum())
        self._heading.set_text(f"Target {target:.15g}")
        self._show_columns(best, albert, bound)
        self._show_designs_left(albert, bound, above > 0)

        reaches = "" if albert.reliability >= target else " and misses the target"
        lines = [
            f"Section 7's design costs {format_amount(albert.cost)}{reaches}. "
            f"Its k′ is above the optimum in {above:,} of {len(system):,} subsystems.",
            *best.notes,
        ]
        heading = (
            f"The optimum costs {format_amount(best.cost)}. Valid bounds on that: "
            f"{format_amount(bound.floor_cost)} from the floors, "
            f"{format_amount(float(f'{bound.cost:.6g}'))} with the price."
        )
        return "<br>".join([f"<b>{heading}</b>", *map(as_text, lines)])

    def _show_columns(self, best: Allocation, albert: Allocation, bound: LowerBound) -> None:
        optimal, offered, floors = np.array([best.k, albert.k, bound.k])[:, :MOST_COLUMNS]
        position, above = np.arange(1, len(optimal) + 1), offered > optimal
        set_heights(self._columns.bars, optimal)
        set_heights(self._floors, floors)
        self._within.set_data(position[~above], offered[~above])
        self._above.set_data(position[above], offered[above])
        self._columns.make_room(max(optimal.max(), offered.max()))

    def _show_designs_left(self, albert: Allocation, bound: LowerBound, lost: bool) -> None:
        table = albert.system.table
        listed = np.arange(table.k.shape[1]) < table.count[:, None]

        def at_least(k: tuple[int, ...]) -> Any:
            return (listed & (table.k >= np.array(k)[:, None])).sum(axis=1)

        warning = ", without this optimum" * lost
        self._left.show(
            [
                _row("no bound", table.count, GREY),
                _row("k′ of section 7", at_least(albert.k), VERMILION, warning),
                _row("floors", at_least(bound.k), BLUE),
                _row("floors and reduced costs", map(len, bound.candidates), GREEN),
            ]
        )


def _row(
    name: str, choices: Iterable[int], colour: str, remark: str = ""
) -> tuple[str, float, str, str]:
    digits = math.fsum(map(math.log10, choices))
    if digits < 6:
        count = f"{round(10**digits):,}"
    else:
        leading, _, carry = f"{10 ** (digits % 1):.1e}".partition("e")
        count = f"{leading} × {power_of_ten(int(digits) + int(carry))}"
    return name, digits, count + remark, colour
