"""The two questions: the most reliable design for a budget, the cheapest for a target."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base import _checks as checks
from ..base import _rounding as rounding
from ..base.tables import format_amount, format_short_of
from ..errors import Infeasible, InputError
from ..model.allocation import Allocation
from ..model.system import System, require_system
from .problem import Outcome, Problem
from .progress import Interrupted
from .registry import METHODS


def maximize_reliability(
    system: System,
    budget: float,
    *,
    method: str = "exact",
    seed: int | None = 0,
    limits: Mapping[str, float] | None = None,
    **settings: Any,
) -> Allocation:
    """The most reliable design within the budget and limits. `settings` go to the method."""
    return _solve(system, budget_problem(system, budget, limits, seed), method, settings)


def minimize_cost(
    system: System,
    target: float,
    *,
    method: str = "exact",
    seed: int | None = 0,
    limits: Mapping[str, float] | None = None,
    **settings: Any,
) -> Allocation:
    """The cheapest design that reaches the target reliability within the limits."""
    return _solve(system, target_problem(system, target, limits, seed), method, settings)


def budget_problem(system: System, budget: Any, limits: Any = None, seed: Any = 0) -> Problem:
    """Check the input, and that the cheapest design fits the budget."""
    table = require_system(system).table
    budget = checks.non_negative("budget", budget)
    problem = Problem(table, budget, None, _checked_limits(system, limits), checks.seed(seed))
    cheapest = system.cheapest()
    if not problem.meets_goal(cheapest._picks):
        raise Infeasible(
            f"A budget of {format_amount(budget)} is too small: "
            f"the cheapest design costs {format_amount(cheapest.cost)}."
        )
    return problem


def target_problem(system: System, target: Any, limits: Any = None, seed: Any = 0) -> Problem:
    """Check the input, and that the most reliable design reaches the target."""
    table = require_system(system).table
    target = checks.probability("target", target)
    problem = Problem(table, None, target, _checked_limits(system, limits), checks.seed(seed))
    best = system.most_reliable()
    if not problem.meets_goal(best._picks):
        shown = format_short_of(target, best.risk)
        message = f"A target of {target!r} is out of reach: the best reliability is {shown}."
        if (capped := system._caps_in_the_way(best, problem.capacity)).size:
            message += " " + system._cap_note(capped)
        raise Infeasible(" ".join([message, *best.notes]))
    return problem


def _checked_limits(system: System, limits: Any) -> dict[str, float]:
    uses = system.table.uses
    checked = checks.limits(limits, uses)
    for name, most in checked.items():
        least = rounding.total(uses[name].min(axis=1).tolist())
        if not rounding.fits(least, most):
            raise Infeasible(
                f"A {name} limit of {format_amount(most)} is too small: "
                f"every design needs at least {format_amount(least)}."
            )
    return checked


def _solve(system: System, problem: Problem, name: str, settings: dict[str, Any]) -> Allocation:
    method = METHODS[checks.one_of("method", name, METHODS)]
    if problem.limits and not method.honours_limits:
        able = " or ".join(repr(key) for key, each in METHODS.items() if each.honours_limits)
        raise InputError(f"Method {name!r} cannot honour limits. Use {able}.")
    if settings:
        known = list(inspect.signature(method.solve).parameters)[1:]
        if unknown := [key for key in settings if key not in known]:
            takes = ", ".join(known) or "none"
            raise InputError(f"Method {name!r} has no setting {unknown[0]!r}; it takes {takes}.")
    try:
        return _design(system, problem, name, method.solve(problem, **settings))
    except Interrupted as stop:
        stop.design = _design(system, problem, name, stop.outcome)
        raise
    except Infeasible as error:
        raise Infeasible(" ".join([str(error), *system._table_notes()])) from None


def _design(system: System, problem: Problem, name: str, outcome: Outcome) -> Allocation:
    picks = np.minimum(outcome.picks, problem.table.count - 1)
    if not problem.is_feasible(picks):
        raise RuntimeError(f"Method {name!r} returned a design that breaks a limit. This is a bug.")
    return Allocation(
        system,
        picks,
        name,
        outcome.proven_optimal,
        outcome.evaluations,
        outcome.history,
        outcome.notes,
    )
