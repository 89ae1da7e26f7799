"""Every design of two subsystems, with the region that section 7 would search."""

from itertools import product

from matplotlib.patches import Rectangle

from ...base.tables import format_amount
from ...drawing.style import BLUE, GREY, INK, VERMILION, Picture, new_plot, plain
from ...model.system import System
from ...paper.albert import albert_allocation
from ...solvers.optimize import minimize_cost


def plot_two_subsystems(system: System, target: float) -> Picture:
    """A point for each design, with its cost, up to two components beyond section 7's k′."""
    offered, best = albert_allocation(system, target), minimize_cost(system, target)
    most = max(*offered.k, *best.k) + 2
    xlabel, ylabel = (f"k of subsystem “{plain(name)}”" for name in system.names)
    picture, axes = new_plot("every design of two subsystems", xlabel=xlabel, ylabel=ylabel)
    sizes = [sorted({k for k in row if k <= most}) for row in system.table.k.tolist()]
    designs = [system.evaluate(k) for k in product(*sizes)]
    for design in designs:
        cost = format_amount(design.cost)
        axes.annotate(cost, (design.k[0], design.k[1]), (9, 3), textcoords="offset points", size=9)
    for meets, label, marker, colour in (
        (True, "meets the target", "o", BLUE),
        (False, "misses it", "x", GREY),
    ):
        points = [design.k for design in designs if (design.reliability >= target) == meets]
        axes.plot(*zip(*points, strict=True), marker, color=colour, label=label)
    axes.plot(*best.k, "*", color=INK, ms=15, label="optimum")
    corner = (offered.k[0] - 0.4, offered.k[1] - 0.4)
    axes.add_patch(Rectangle(corner, most, most, color=VERMILION, alpha=0.15, label="k ≥ k′"))
    axes.set(xlim=(0.5, most + 0.6), ylim=(0.5, most + 0.6), xticks=sizes[0], yticks=sizes[1])
    axes.set_title("Each design and its cost")
    axes.grid(False)
    picture.legend(loc="outside right center")
    return picture
