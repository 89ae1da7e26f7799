"""Limits to the last bit: the largest totals that `Problem.is_feasible` accepts."""

from collections.abc import Callable

import numpy as np

from ..model import rounding
from .problem import Problem


def largest_amount(limit: float) -> float:
    """The largest total of a cost or a weight that fits the limit."""
    return _largest(lambda total: rounding.fits(total, limit))


def largest_load(problem: Problem) -> float:
    """The largest total load that meets the budget or the target."""
    if problem.budget is not None:
        return largest_amount(problem.budget)
    target = problem.target or 0.0
    return _largest(lambda risk: rounding.reliability_of(risk) >= target)


def _largest(accepts: Callable[[float], bool]) -> float:
    """Bisect on bit patterns, which sort as the positive floats do."""
    low, high = 0, int(np.float64(np.inf).view(np.int64))
    while high - low > 1:
        middle = (low + high) // 2
        passes = accepts(float(np.int64(middle).view(np.float64)))
        low, high = (middle, high) if passes else (low, middle)
    return float(np.int64(low).view(np.float64))
