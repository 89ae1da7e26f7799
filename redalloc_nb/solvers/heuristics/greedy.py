"""The greedy method of section 4: add one component at a time, and never take one back."""

import heapq

import numpy as np

from ...base import _checks as checks
from ..problem import Outcome, Problem
from ..progress import Progress
from ._ladders import Ladders, Walk


def solve(
    problem: Problem, *, rule: str = "weakest", max_evaluations: int | None = None
) -> Outcome:
    """Add to the "weakest" subsystem, or where the "gain_per_cost" is greatest.

    Under a budget, a subsystem whose next component is too dear drops out and the others go on.
    For a target, the method stops on reaching it.
    """
    checks.one_of("rule", rule, ("weakest", "gain_per_cost"))
    ladders = Ladders(problem.table)
    cost, risk = ladders.cost, ladders.risk
    queue: list[tuple[float, int]] = []

    def consider(row: int) -> None:
        rung = walk.rungs[row]
        if rung < ladders.top[row] and not progress.spent:
            progress.count()
            merit = risk[row, rung]
            if rule == "gain_per_cost":
                merit = (merit - risk[row, rung + 1]) / (cost[row, rung + 1] - cost[row, rung])
            heapq.heappush(queue, (-merit, row))

    with Progress(problem, "Greedy", max_evaluations) as progress:
        walk = Walk(problem, ladders, np.zeros_like(ladders.top), progress)
        progress.count()
        walk.report()
        for row in range(len(cost)):
            consider(row)
        while queue and not (problem.budget is None and walk.fits()):
            row = heapq.heappop(queue)[1]
            move = {row: walk.rungs[row] + 1}
            if problem.budget is None or walk.fits(move):
                walk.take(move)
                consider(row)
        walk.report()
    return progress.outcome()
