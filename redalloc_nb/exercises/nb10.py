"""Checks for notebook 10."""

from typing import Any

import numpy as np

import redalloc_nb as ra

from .verdicts import Wrong, as_number, expect_number

_K_MAX = 8


def exercise_1(score: Any) -> str:
    _require_function(score)
    system, scored = ra.example("P1"), np.vectorize(lambda cost, r: as_number(score(cost, r)))
    budget, poorest = 3 * system.base_cost, np.exp(-system.table.risk.max(axis=1).sum())
    # Every whole cost that a design of P1 can have, each at reliabilities from poor to the best.
    costs = np.arange(system.cheapest().cost, system.table.cost.max(axis=1).sum() + 1)
    reliabilities = np.linspace(poorest, system.most_reliable().reliability, 9)
    scores = scored(costs[:, None], reliabilities)
    if not np.allclose(scores[costs < budget], reliabilities, rtol=1e-9):
        raise Wrong("A feasible design should score its reliability, however cheap or poor it is.")
    if not np.allclose(scores[costs == budget], reliabilities, rtol=1e-9):
        raise Wrong("A design that spends exactly the budget is feasible.")
    over = scores[costs > budget]
    if over.max() >= poorest:
        raise Wrong("An infeasible design can still beat a poor feasible one. Score it below 0.")
    if (over[1:] >= over[:-1]).any():
        raise Wrong("The more a design overspends, the lower it should score, all the way.")
    return "Now a tournament between two infeasible designs favours the nearer miss."


def exercise_2(mutate: Any) -> str:
    _require_function(mutate)
    rng, size = np.random.default_rng(0), len(ra.example("P1"))
    for low, high in [(2, _K_MAX - 1), (0.5, _K_MAX + 0.5)]:  # far from the edges, then at them
        starts = np.clip(rng.uniform(low, high, (1500, size)), 1, _K_MAX)
        given = starts.copy()
        results = [np.array(mutate(genes, rng)) for genes in given]
        if any(result.shape != (size,) for result in results):
            raise Wrong("Return an array with as many genes as you were given.")
        if not np.array_equal(given, starts):
            raise Wrong("Your function changed the array that it was given. Work on a copy.")
        if np.min(results) < 1 or np.max(results) > _K_MAX:
            raise Wrong(f"A gene near the edge leaves the range 1 to {_K_MAX}.")
        change = np.round(results - starts, 9)
        up, down = change > 0, change < 0
        moves = np.array([up.sum(axis=1), down.sum(axis=1)])
        if low > 1 and not moves.any(axis=0).all():
            raise Wrong("Sometimes nothing changes. Can both draws be the same gene?")
        by_one = np.allclose(results, np.clip(starts + np.sign(change), 1, _K_MAX))
        if not by_one or moves.max() > 1 or (low > 1 and moves.min() < 1):
            raise Wrong("One gene should rise by 1 and one other fall by 1, or as far as the edge.")
        pairs = up.T @ down  # a fair draw meets about 1,000 of the 2,450
        if pairs.sum() < 600 or not (pairs.any(axis=0) & pairs.any(axis=1)).all():
            raise Wrong("Any gene should have a chance to rise, and any other to fall.")
    return "A component moves from one subsystem to another in a single step."


def exercise_3(answer: Any) -> str:
    answer = as_number(answer)
    p1 = ra.example("P1")
    sea: dict[str, Any] = {"method": "sea", "generations": 300}
    runs = [ra.maximize_reliability(p1, 3 * p1.base_cost, seed=seed, **sea) for seed in range(5)]
    counts = [next(count for count, best in run.history if best >= 0.95) for run in runs]
    slips = [
        (min(counts), "That is the luckiest of the five runs. Plan for the slowest."),
        (sum(counts) / len(counts), "That is the mean. Plan for the slowest of the five runs."),
        (runs[0].history[-1][0], "That is a whole run. Its history shows when 0.95 was passed."),
    ]
    advice = "In each history, take the first pair whose reliability is at least 0.95."
    expect_number(answer, max(counts), advice, slips, 1e-9)
    return f"The luckiest of the five needed only {min(counts):,}."


def _require_function(answer: Any) -> None:
    if not callable(answer):
        raise Wrong("Give the function itself, by its name alone, and not what it returns.")
