"""The budget explorer's picture: the front, the remaining risk and the components."""

from contextlib import suppress

import numpy as np
from matplotlib.patches import Patch

from ...drawing.style import GREY, VERMILION, plain
from ...errors import SearchLimit
from ...model.allocation import Allocation
from ...model.options import Block
from ...model.system import System
from ...solvers.exact._relaxation import relax
from ...solvers.front import pareto_front
from ...solvers.optimize import budget_problem
from ..colours import type_colour
from ..plots.design import type_label
from ..plots.front import DESIGN_MARK, draw_front, label_front_axes
from ._layers import LayeredPicture
from ._panels import MOST_COLUMNS, Columns, Ranking, set_heights

_RISKIEST = 8
_MOST_FOR_FRONT = 200  # subsystems; with more, listing the front would keep the user waiting
_SAMPLES = 30


class BudgetPicture(LayeredPicture):
    def __init__(self) -> None:
        super().__init__("the front, the remaining risk and the allocation", 5.7)
        self.front_axes = axes = self.add_axes((0.12, 0.53, 0.48, 0.41))
        self.front = draw_front(axes, np.zeros(0), np.zeros(0))
        axes.locator_params(axis="x", nbins=5)
        self.rule = self.moving(axes.plot([], [], color=GREY, ls="--", lw=1)[0])
        hollow = {**DESIGN_MARK, "mfc": "white", "mec": VERMILION, "ms": 6}
        self.richer = self.moving(axes.plot([], [], label="with 5% more", **hollow)[0])
        self.chosen = self.moving(axes.plot([], [], label="this design", **DESIGN_MARK)[0])
        self.heading = self.moving(self.text(0.36, 0.96, "", ha="center", size=11))
        self.text(0.81, 0.96, "Share of the remaining risk", ha="center", size=11)
        self.risks = Ranking(self, (0.77, 0.53, 0.22, 0.41), _RISKIEST, room=1.45)
        self.columns = Columns(self, (0.12, 0.19, 0.86, 0.23))
        self.front_is_whole = True
        self._types: list[str] = []

    def show_system(self, system: System) -> None:
        """Draw all that stays while the sliders move."""
        front = None
        if len(system) <= _MOST_FOR_FRONT:
            with suppress(SearchLimit):
                front = pareto_front(system)
        self.front_is_whole = front is not None
        if front is None:
            cost, unreliability = np.transpose([(d.cost, d.unreliability) for d in _sample(system)])
            self.front.set(label="points of the front", ls="", marker=".")
        else:
            cost, unreliability = front.cost, front.unreliability
            self.front.set(label="exact front", ls="-", marker="")
        if system.table.uses:
            self.front.set_label("front, without limits")
        self.front.set_data(cost, unreliability)
        self._extent = np.array([cost[[0, -1]], unreliability[[0, -1]]])
        self._frame = np.zeros((2, 2))
        self.front_axes.legend(loc="upper right", fontsize=9, frameon=False)

        listed = (m.options() if isinstance(m, Block) else [m] for m in system)
        self._types = sorted({option.type for options in listed for option in options})
        key = [Patch(color=type_colour(each), label=type_label(each)) for each in self._types]
        self.legends.clear()
        self.legend(handles=key, loc="lower center", ncols=4, fontsize=9, frameon=False)
        if len(system) <= MOST_COLUMNS:
            self.columns.label(system.names, "subsystem")
        else:
            self.columns.label(self._types, "type", "mean k")

    def show_design(self, design: Allocation, richer: Allocation, heading: str) -> None:
        self.heading.set_text(heading)
        self.chosen.set_data([design.cost], [design.unreliability])
        self.richer.set_data([richer.cost], [richer.unreliability])
        self._frame_front(design)
        self.rule.set_data(
            [self.front_axes.get_xlim()[0], design.cost, design.cost],
            [design.unreliability, design.unreliability, self.front_axes.get_ylim()[0]],
        )

        types, risks = [option.type for option in design.options], design.risks
        rows = []
        for row in np.argsort(-risks, kind="stable")[:_RISKIEST].tolist():
            if risks[row] > 0:
                name = f"{plain(design.system.names[row], 11)} ({plain(types[row], 3)})"
                share = risks[row] / design.risk
                rows.append((name, share, f"{share:.1%}", type_colour(types[row])))
        self.risks.show(rows)

        heights = np.array(design.k, float)
        if len(heights) > MOST_COLUMNS:
            of_type = np.array(self._types)[:, None] == np.array(types)
            heights, types = of_type @ heights / np.maximum(of_type.sum(axis=1), 1), self._types
        set_heights(self.columns.bars, heights)
        self.columns.bars.set_facecolor([type_colour(each) for each in types])
        self.columns.make_room(heights.max())

    def _frame_front(self, design: Allocation) -> None:
        """Keep the design in view: a limit on weight may push it beyond the front's ends."""
        points = np.column_stack([self._extent, [design.cost, design.unreliability]])
        frame = np.array([points.min(axis=1), points.max(axis=1)])
        if not np.allclose(frame, self._frame, rtol=1e-9, atol=0):
            self._frame, axes = frame, self.front_axes
            label_front_axes(axes, frame[:, 1])
            axes.dataLim.set_points(frame.copy())
            axes.autoscale_view()
            self.backdrop_changed()


def _sample(system: System) -> list[Allocation]:
    """Designs that the relaxation picks. Each is best at some price, so it lies on the front."""
    least, most = system.cheapest().cost, system.most_reliable().cost
    budgets = least + (most - least) * np.linspace(0, 1, _SAMPLES) ** 1.5
    return [Allocation(system, relax(budget_problem(system, each)).picks) for each in budgets]
