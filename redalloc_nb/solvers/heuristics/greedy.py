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
    """Add one component at a time (section 4 of the paper): ``method="greedy"``.

    Under a budget, a subsystem whose next component is too dear drops out and the others go on.
    For a target, the method stops on reaching it. A component that does no good is never added.

    Parameters
    ----------
    problem : Problem
        Subsystems in series, with a budget or a target.
    rule : {"weakest", "gain_per_cost"}
        Add to the least reliable subsystem, or where the most risk goes for the money.
    max_evaluations : int, optional
        Stop after scoring this many designs.

    Returns
    -------
    Outcome
        The best design met, with no proof.

    Raises
    ------
    InputError
        For a setting that is out of range.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> two = ra.System([ra.Subsystem("A", 0.9, cost=1), ra.Subsystem("A", 0.9, cost=10)])
    >>> ra.maximize_reliability(two, budget=23, method="greedy", rule="gain_per_cost").k
    (3, 2)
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
        progress.count()
        walk = Walk(ladders, np.zeros_like(ladders.top), progress)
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
