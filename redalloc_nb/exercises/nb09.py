"""Checks for notebook 09."""

import itertools
import math
from typing import Any

from ..model.allocation import Allocation
from ..model.pumping_station import pumping_station
from ..paper.examples import example
from ..solvers.exact._relaxation import relax
from ..solvers.optimize import budget_problem, maximize_reliability
from ._designs import as_design
from .verdicts import Wrong, expect_number


def exercise_1(answer: Any) -> str:
    design = as_design(pumping_station(), answer)
    if sum(design.k) > 13:
        raise Wrong(f"That has {sum(design.k)} components. Limit the sum of k * x[i, k] to 13.")
    if design.cost > 100:
        raise Wrong(f"That costs {design.cost:g}. The budget of 100 still holds.")
    if design.risk > min(d.risk for d in _designs() if sum(d.k) <= 13 and d.cost <= 100):
        raise Wrong("That fits, but another design is more reliable. Is the objective the risk?")
    return f"It costs {design.cost:g} and has a reliability of {design.reliability:.4f}."


def exercise_2(answer: Any) -> str:
    system = example("P2")
    bound = relax(budget_problem(system, 3861)).bound
    optimum = maximize_reliability(system, 3861).reliability
    slips = [
        (optimum, "That is the optimum itself. Let the switches be continuous."),
        (bound, "That is the risk. Turn it into a reliability."),
        (1 - bound, "The reliability is exp(−risk), which is not quite 1 − risk."),
    ]
    expect_number(answer, math.exp(-bound), "Use relaxed(system, 3861).", slips, 1e-6)
    return f"The optimum is {optimum:.6f}, just below this ceiling of {math.exp(-bound):.6f}."


def exercise_3(answer: Any) -> str:
    reliable = [design for design in _designs() if design.reliability >= 0.989]
    wired = [design for design in reliable if design.k[2] >= design.k[0]]

    def least_bill(designs: list[Allocation], extension: float) -> float:
        return min(design.cost + extension * (design.k[0] >= 3) for design in designs)

    plain, least = least_bill(reliable, 0), least_bill(wired, 12)
    slips = [
        (plain, "That is the least cost with neither rule."),
        (least_bill(wired, 0), "That leaves out the extension. Add it to the objective."),
        (least_bill(reliable, 12), "That design has fewer power supplies than pumps."),
    ]
    expect_number(answer, least, "Minimise the cost plus the extension.", slips, 1e-6)
    return f"The two rules add {least - plain:g} to the bill."


def _designs() -> list[Allocation]:
    station = pumping_station()
    return list(map(station.evaluate, itertools.product(*(set(row) for row in station.table.k))))
