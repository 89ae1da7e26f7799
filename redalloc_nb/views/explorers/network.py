"""Where the money goes in a network."""

from typing import Any

import ipywidgets as widgets

from ...base.tables import format_amount
from ...drawing.style import Picture
from ...errors import InputError
from ...model.network import Network
from ...solvers.optimize import maximize_availability, maximize_reliability
from .._system_controls import checked_demands, set_amounts, usual_budget
from ..explorer import Explorer, report
from ..plots.importance import plot_importance


def explore_network(network: Network, budget: float | None = None) -> Explorer:
    """Slide the budget, and see the best design on the block diagram, or what matters most in it.

    Parameters
    ----------
    network : Network
        The goal is reliability, unless it has data for availability alone.
    budget : float, optional
        Where the slider starts: by default, three times the cost without redundancy.

    Returns
    -------
    Explorer

    Raises
    ------
    InputError
        If `network` is not a Network, or the budget is not a number of 0 or more.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> pumps = [ra.Subsystem("A", 0.9, name=name) for name in "ab"]
    >>> explore_network(ra.Network(pumps, paths=[["a"], ["b"]]))
    <Explorer: the block diagram of the network>
    """
    if not isinstance(network, Network):
        raise InputError(f"network must be a Network, not a {type(network).__name__}.")
    return _NetworkExplorer(network, checked_demands(budget, None)[0])


class _NetworkExplorer(Explorer):
    def __init__(self, network: Network, budget: float | None) -> None:
        self._network, slider = network, widgets.FloatSlider(description="budget C*")
        start = usual_budget(network) if budget is None else budget
        set_amounts(slider, network.cheapest().cost, network.most_reliable().cost, start)
        view = widgets.Dropdown(options=["best design", "its importance"], description="show")
        super().__init__(Picture("the network"), {"budget": slider, "show": view})

    def draw(self) -> str:
        network, goal = self._network, self._network.default_goal
        solve = maximize_reliability if goal == "reliability" else maximize_availability
        # A slider cannot wait as long for a proof as a program can.
        settings: dict[str, Any] = {} if network.in_series else {"max_evaluations": 20_000_000}
        design = solve(network, self.value("budget"), **settings)
        plot = network.diagram if self.value("show") == "best design" else plot_importance
        self.picture = plot(design)
        headline = f"Cost {format_amount(design.cost)}, un{goal} {getattr(design, f'un{goal}'):.3g}"
        return report(headline, *design.notes)
