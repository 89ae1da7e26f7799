"""Checks for notebook 11."""

import itertools
from typing import Any

from ..errors import Infeasible, InputError
from ..model.pumping_station import pumping_station
from ..model.subsystem import Subsystem
from ..model.system import System
from ..paper.examples import example
from ..solvers.comparison import Race, format_gap
from ._designs import as_design
from .verdicts import Wrong, as_number, expect_number


def exercise_1(answer: Any) -> str:
    station, budgets = pumping_station(), range(49, 151)
    hits, weakest = (
        sum(_gap(station, budget, rule) == 0 for budget in budgets)
        for rule in ("gain_per_cost", "greedy")
    )
    slips = [
        (weakest, "That is the count for the weakest-link rule."),
        (len(budgets) - hits, "That is the number of misses."),
    ]
    expect_number(answer, hits, "Try every budget in range(49, 151).", slips)
    return f"That is {hits} of {len(budgets)}. Helping the weakest is right for {weakest}."


def exercise_2(system: Any, budget: Any) -> str:
    if not isinstance(system, System) or len(system) != 2:
        raise Wrong("The trap should be an ra.System of two subsystems.")
    try:
        gap = _gap(system, as_number(budget), "gain_per_cost")
    except (Infeasible, InputError) as error:
        raise Wrong(str(error)) from None
    if gap < 100:
        raise Wrong(
            f"The gap is {format_gap(gap)}. Make a cheap component the better value, so that "
            "buying it leaves too little for a dear one that matters more."
        )
    return f"The rule falls for it, with a gap of {format_gap(gap)}."


def exercise_3(answer: Any) -> str:
    pair = System([Subsystem("A", 0.8, 2, k_max=3), Subsystem("A", 0.9, 1, k_max=3)])
    table, best = pair.table, Race(pair, budget=7).optimum.risk
    least = 0.0
    for bits, slack in itertools.product(itertools.product((0, 1), repeat=6), range(5)):
        fine = (sum(bits[:3]) - 1) ** 2 + (sum(bits[3:]) - 1) ** 2
        fine += (int(table.cost.ravel() @ bits) + slack - 7) ** 2
        if fine:
            least = max(least, (best - float(table.risk.ravel() @ bits)) / fine)
    slips = [(pair.cheapest().risk, "That is the safe value. A much smaller one still works.")]
    advice = "Find where energies(P).min() first equals the optimum's risk."
    expect_number(answer, least, advice, slips, 0.02)
    return f"The threshold is {least:.4f}, far below the safe value."


def exercise_4(answer: Any) -> str:
    race = Race(example("P3"), budget=7737).enter(["lagrange", "gain_per_cost"])
    design = as_design(race.system, answer)
    if design.cost > 7737:
        raise Wrong(f"That costs {design.cost:g}, which is over the budget.")
    if design == race.runs["lagrange"].best:
        raise Wrong(f"That is the Lagrange design. It leaves {7737 - design.cost:g} to spend.")
    gap, expected = race.gap(design), race.runs["gain_per_cost"].gaps[0]
    if gap < expected - 1e-9:
        raise Wrong("That is better than the rule can do. Only add to the Lagrange design.")
    if gap > expected + 1e-9:
        raise Wrong(
            f"Its gap is {format_gap(gap)}, and the rule does better. Rank by gain per cost, and "
            "go on until nothing fits."
        )
    return f"The gap falls from {format_gap(race.runs['lagrange'].gaps[0])} to {format_gap(gap)}."


def _gap(system: System, budget: float, entrant: str) -> float:
    return Race(system, budget=budget).enter(entrant).runs[entrant].gaps[0]
