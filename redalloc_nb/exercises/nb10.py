"""Checks for notebook 10."""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ..paper.examples import example
from ..solvers.optimize import maximize_reliability
from .verdicts import Wrong, as_number, expect_number

_K_MAX = 8


def exercise_1(score: Any) -> str:
    budget = 3 * example("P1").base_cost

    def scored(cost: float, reliability: float) -> float:
        return as_number(score(cost, reliability))

    if not np.isclose(scored(budget - 500, 0.8), 0.8):
        raise Wrong("A feasible design should score its reliability.")
    if not np.isclose(scored(budget, 0.9), 0.9):
        raise Wrong("A design that spends exactly the budget is feasible.")
    over = [scored(budget + excess, 0.96) for excess in (1, 10, 100, 1000, 3000)]
    if max(over) > 0:
        raise Wrong(
            "An infeasible design can still beat a poor feasible one, and so become the elite. "
            "Keep its score at 0 or below."
        )
    if any(nearer <= further for nearer, further in pairwise(over)):
        raise Wrong("The more a design overspends, the lower it should score.")
    return "Now a tournament between two infeasible designs favours the nearer miss."


def exercise_2(mutate: Any) -> str:
    rng, raised, lowered = np.random.default_rng(0), set(), set()
    size = len(example("P1"))
    for _ in range(1500):
        genes = rng.uniform(2, _K_MAX - 1, size)
        given = genes.copy()
        neighbour = np.asarray(mutate(given, rng))
        if neighbour.shape != genes.shape:
            raise Wrong("Return an array with as many genes as you were given.")
        if not np.array_equal(given, genes):
            raise Wrong("Your function changed the array that it was given. Work on a copy.")
        change = neighbour - genes
        if np.allclose(change, 0):
            raise Wrong("Sometimes nothing changes. Can both draws be the same gene?")
        if not np.allclose(np.sort(change), [-1, *[0] * (size - 2), 1]):
            raise Wrong("Exactly one gene should rise by 1, and one other fall by 1.")
        raised.add(change.argmax())
        lowered.add(change.argmin())
    if min(len(raised), len(lowered)) < size:
        raise Wrong("Any gene should have a chance to rise, and any to fall.")
    for edge in (1.25, _K_MAX - 0.25):
        neighbour = np.asarray(mutate(np.full(size, edge), rng))
        if neighbour.min() < 1 or neighbour.max() > _K_MAX:
            raise Wrong(f"From genes of {edge} your mutation leaves the range 1 to {_K_MAX}.")
    return "A component moves from one subsystem to another in a single step."


def exercise_3(answer: Any) -> str:
    counts, whole_run = _first_reached()
    slips = [
        (min(counts), "That is the luckiest of the five runs. Plan for the slowest."),
        (sum(counts) / len(counts), "That is the mean. Plan for the slowest of the five runs."),
        (whole_run, "That is the length of a whole run. Its history shows when 0.95 was passed."),
    ]
    advice = "In each history, take the first pair whose reliability is at least 0.95."
    expect_number(answer, max(counts), advice, slips, 1e-9)
    return f"The luckiest of the five needed only {min(counts):,}."


@cache
def _first_reached() -> tuple[list[int], int]:
    system = example("P1")
    runs = [
        maximize_reliability(system, 3 * system.base_cost, method="sea", seed=seed, generations=300)
        for seed in range(5)
    ]
    counts = [next(count for count, best in run.history if best >= 0.95) for run in runs]
    return counts, runs[0].history[-1][0]
