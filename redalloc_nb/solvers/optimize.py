"""The two questions: the best design for a budget, and the cheapest for a target."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base import _checks as checks
from ..base import _rounding as rounding
from ..base.tables import format_amount, format_short_of
from ..errors import Infeasible, InputError
from ..model._ceilings import obstacles
from ..model.allocation import Allocation
from ..model.system import System, require_system
from .problem import Outcome, Problem
from .progress import Interrupted
from .registry import solver_for


def maximize_reliability(
    system: System,
    budget: float,
    *,
    method: str = "exact",
    seed: int | None = 0,
    limits: Mapping[str, float] | None = None,
    **settings: Any,
) -> Allocation:
    """The most reliable design within a budget.

    It maximises Π R_i(k_i) subject to Σ c_i k_i ≤ budget. Of equally reliable designs the cheaper
    wins; risks that agree to a relative 2e-15 may count as equal. Every answer is evaluated
    afresh, and never breaks a limit.

    Parameters
    ----------
    system : System or Network
    budget : float
    method : str
        "exact" proves its answer, and "ilp" does so to HiGHS's tolerances. "sea", "relive",
        "greedy", "layered", "phc", "lagrange" and "qubo" give no proof. A Network takes "exact",
        "sea" and "relive".
    seed : int or None
        For the methods that draw random numbers. The same seed gives the same result.
    limits : mapping, optional
        The most that may be used of other resources, such as ``{"weight": 30}``. Only "exact" and
        "ilp" honour them.
    **settings
        The method's own, which the `solve` function of its module describes. The methods without
        a proof also take `max_evaluations`, and report `evaluations` and a `history`.

    Returns
    -------
    Allocation

    Raises
    ------
    InputError
        If an argument cannot be used, or a subsystem has no reliability.
    Infeasible
        If no design fits. The message gives the least that is needed.
    SearchLimit
        If a search reaches its limit with no design at all.
    Interrupted
        If a search is interrupted. Its `design` is the best so far.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> plant = ra.System([ra.Subsystem("B", r=0.9, cost=10), ra.Subsystem("A", r=0.8, cost=2)])
    >>> best = ra.maximize_reliability(plant, budget=30)
    >>> best.k, best.cost, best.proven_optimal
    ((2, 5), 30.0, True)
    """
    problem = budget_problem(system, budget, limits, seed, networks=True)
    return _solve(system, problem, method, settings)


def maximize_availability(
    system: System,
    budget: float,
    *,
    method: str = "exact",
    seed: int | None = 0,
    limits: Mapping[str, float] | None = None,
    **settings: Any,
) -> Allocation:
    """The design with the least downtime, in the long run, within a budget.

    It maximises Π A_i(k_i) subject to Σ c_i k_i ≤ budget. Each subsystem has its own crews, and
    goes on failing and being repaired while another is down.

    Parameters
    ----------
    system : System or Network
        Every subsystem needs `mtbf` and `mttr`.
    budget : float
    method, seed, limits, **settings
        As for `maximize_reliability`.

    Returns
    -------
    Allocation

    Raises
    ------
    InputError
        If an argument cannot be used, or a subsystem has no availability.
    Infeasible, SearchLimit, Interrupted
        As for `maximize_reliability`.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> chillers = ra.Subsystem("A", cost=30, needed=3, mtbf=25_000, mttr=48)
    >>> best = ra.maximize_availability(ra.System([chillers]), budget=140)
    >>> best.k, round(best.downtime, 2)
    ((4,), 0.19)
    """
    problem = budget_problem(system, budget, limits, seed, "availability", networks=True)
    return _solve(system, problem, method, settings)


def minimize_cost(
    system: System,
    target: float | None = None,
    *,
    availability: float | None = None,
    method: str = "exact",
    seed: int | None = 0,
    limits: Mapping[str, float] | None = None,
    **settings: Any,
) -> Allocation:
    """The cheapest design that reaches a reliability, or an availability.

    It minimises Σ c_i k_i subject to Π R_i(k_i) ≥ target. Of equally cheap designs the more
    reliable wins.

    Parameters
    ----------
    system : System or Network
    target : float, optional
        The least reliability, above 0 and at most 1.
    availability : float, optional
        The least long-run availability, in place of `target`.
    method, seed, limits, **settings
        As for `maximize_reliability`.

    Returns
    -------
    Allocation

    Raises
    ------
    InputError
        If an argument cannot be used, or a subsystem lacks the data for the question.
    Infeasible
        If no design reaches it. The message gives the best to be had, and names any default cap
        on k, or any ceiling from coverage, common cause, too few crews or a block's options, that
        is in the way.
    SearchLimit, Interrupted
        As for `maximize_reliability`.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> pumps = ra.System([ra.Subsystem("A", r=0.9, cost=10, mtbf=990, mttr=10)])
    >>> ra.minimize_cost(pumps, 0.999).k, ra.minimize_cost(pumps, availability=0.999).k
    ((3,), (2,))
    """
    if (target is None) == (availability is None):
        raise InputError("Give either target, a reliability, or availability, and not both.")
    goal, least = ("availability", availability) if target is None else ("reliability", target)
    problem = target_problem(system, least, limits, seed, goal, networks=True)
    return _solve(system, problem, method, settings)


def budget_problem(
    system: System,
    budget: Any,
    limits: Any = None,
    seed: Any = 0,
    goal: str = "reliability",
    networks: bool = False,
) -> Problem:
    """Check the input, and that the cheapest design fits the budget.

    Parameters
    ----------
    system, budget, limits, seed
        As for `maximize_reliability`.
    goal : {"reliability", "availability"}
    networks : bool
        Whether the caller can handle a Network.

    Returns
    -------
    Problem

    Raises
    ------
    InputError, Infeasible

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> budget_problem(ra.example("P1"), 3723).load.shape
    (50, 10)
    """
    require_system(system, networks)
    budget = checks.non_negative("budget", budget)
    problem = _problem(system, budget, None, limits, seed, goal)
    cheapest = system.cheapest(goal)
    if not problem.meets_goal(cheapest.picks):
        raise Infeasible(
            f"A budget of {format_amount(budget)} is too small: "
            f"the cheapest design costs {format_amount(cheapest.cost)}."
        )
    return problem


def target_problem(
    system: System,
    target: Any,
    limits: Any = None,
    seed: Any = 0,
    goal: str = "reliability",
    networks: bool = False,
) -> Problem:
    """Check the input, and that the best design reaches the target.

    Parameters
    ----------
    system, target, limits, seed
        As for `minimize_cost`.
    goal : {"reliability", "availability"}
        What the target is.
    networks : bool
        Whether the caller can handle a Network.

    Returns
    -------
    Problem

    Raises
    ------
    InputError, Infeasible

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> round(target_problem(ra.example("P1"), 0.9).capacity, 4)
    0.1054
    """
    require_system(system, networks)
    target = checks.probability("target" if goal == "reliability" else goal, target)
    problem = _problem(system, None, target, limits, seed, goal)
    if problem.load.min(axis=1).sum() < 0.99 * problem.capacity:  # plainly within reach
        return problem
    best = system.most_reliable(goal)
    if not problem.meets_goal(best.picks):
        shown = format_short_of(target, best.risk)
        message = f"A target of {target!r} is out of reach: the best {goal} is {shown}."
        reasons = obstacles(system, goal, target, problem.capacity)
        raise Infeasible(" ".join([message, *reasons, *best.notes]))
    return problem


def _problem(
    system: System, budget: Any, target: Any, limits: Any, seed: Any, goal: str
) -> Problem:
    table, network = system.table_for(goal), None if system.in_series else system
    limits = checks.limits(limits, table.uses)
    for name, most in limits.items():
        least = rounding.total(table.uses[name].min(axis=1).tolist())
        if not rounding.fits(least, most):
            raise Infeasible(
                f"A {name} limit of {format_amount(most)} is too small: "
                f"every design needs at least {format_amount(least)}."
            )
    return Problem(table, budget, target, limits, checks.seed(seed), goal, network)


def _solve(system: System, problem: Problem, name: str, settings: dict[str, Any]) -> Allocation:
    solve = solver_for(name, problem)
    if settings:
        known = list(inspect.signature(solve).parameters)[1:]
        if unknown := [key for key in settings if key not in known]:
            takes = ", ".join(known) or "none"
            raise InputError(f"Method {name!r} has no setting {unknown[0]!r}; it takes {takes}.")
    try:
        return _design(system, problem, name, solve(problem, **settings))
    except Interrupted as stop:
        stop.design = _design(system, problem, name, stop.outcome)
        raise
    except Infeasible as error:
        raise Infeasible(" ".join([str(error), *system.table_notes()])) from None


def _design(system: System, problem: Problem, name: str, outcome: Outcome) -> Allocation:
    picks = np.minimum(outcome.picks, problem.table.count - 1)
    if not problem.is_feasible(picks):
        raise RuntimeError(f"Method {name!r} returned a design that breaks a limit. This is a bug.")
    search = outcome.proven_optimal, outcome.evaluations, outcome.history, outcome.notes
    return Allocation(system, picks, name, *search, problem.goal, outcome.bound)
