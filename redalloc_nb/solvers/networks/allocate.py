"""The exact method and the front, for a network.

Modules are solved on their own first. If only a series is left, it goes to the solver for series.
Otherwise what is left is searched by branch and bound.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...base._arrays import Floats, Ints
from ...base.tables import format_amount, format_reliability, format_short_of
from ...errors import Infeasible, SearchLimit
from ...model.logic._structure import Module
from ...model.options import OptionTable
from ..exact import knapsack
from ..exact._dominance import undominated
from ..exact._several_limits import what_can_be_had
from ..problem import Outcome, Problem
from ..progress import Progress
from ._by_level import ByLevel
from ._by_range import ByRange
from ._fronts import Options, Reducer, unpacked
from ._search import TIE, Search

MAX_EVALUATIONS = 200_000_000
MAX_FRONT_PAIRS = 300_000_000
_FEW_PLACES, _MANY_OPTIONS, _LARGE = 8, 100, 30


def solve(problem: Problem, *, max_evaluations: int = MAX_EVALUATIONS) -> Outcome:
    """Allocate in a network, with proof: ``method="exact"``.

    Parameters
    ----------
    problem : Problem
        With a network, a budget or a target, and any other limits.
    max_evaluations : int
        How many designs and partial designs the search may examine.

    Returns
    -------
    Outcome
        The optimum, and of equal optima the cheapest or most reliable. Past `max_evaluations` it
        is the best design found, unproven, with a `bound` on the optimum and a note.

    Raises
    ------
    Infeasible
        If no design meets all the limits together.
    SearchLimit
        If the search stops with no design that meets the limits.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> pumps = [ra.Subsystem("A", 0.9, cost=2, name="old"), ra.Subsystem("A", 0.9, 1, name="new")]
    >>> ra.maximize_reliability(ra.Network(pumps, paths=[["old"], ["new"]]), budget=6).k
    (1, 4)
    """
    if problem.limits and len(problem.table) > _LARGE:
        # With cost alone, modules have small fronts. That optimum may fit, and is a bound if not.
        free = solve(replace(problem, limits={}), max_evaluations=max_evaluations)
        if problem.is_feasible(free.picks):
            return free
        floor = problem.totals(free.picks)[0] if free.proven_optimal else 0.0
    else:
        floor = 0.0
    try:
        with Progress(problem, "Exact", max_evaluations) as progress:
            picks, bound = _optimum(problem, progress)
    except Infeasible:
        raise Infeasible(_what_can_be_had(problem, max_evaluations)) from None
    if bound is None:
        return Outcome(picks, proven_optimal=True)
    bound = min(max(bound, floor), problem.totals(picks)[0])
    shown = format_reliability(-math.expm1(-bound), math.exp(-bound))
    claim = f"costs less than {bound:.6g}" if problem.budget is None else f"exceeds {shown}"
    note = (
        f"The search stopped before it had a proof. No design {claim}. "
        'Raise max_evaluations, or try method="relive".'
    )
    return Outcome(picks, False, progress.evaluations, notes=(note,), bound=problem.score(bound))


def front(problem: Problem) -> Ints:
    """Every design that no other beats on both cost and risk.

    Parameters
    ----------
    problem : Problem
        With a network, and the greatest cost of interest as its budget.

    Returns
    -------
    ndarray
        The picks of a design in each row, by rising cost.

    Raises
    ------
    SearchLimit
        If that takes more work than one search for an optimum is allowed.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> pumps = [ra.Subsystem("A", 0.9, cost=2, name="old"), ra.Subsystem("A", 0.9, 1, name="new")]
    >>> ra.pareto_front(ra.Network(pumps, paths=[["old"], ["new"]]), max_cost=5).cost
    array([3., 4., 5.])
    """
    with Progress(problem, "Front", MAX_EVALUATIONS) as progress:
        reducer = _reducer(problem, progress)
        reducer.most_pairs = MAX_FRONT_PAIRS
        whole = reducer.options[_to_one_place(_structure(problem), reducer).place]
    kept = undominated(whole.use[:, 0], whole.risk, TIE * whole.risk)
    # Of costs that differ by rounding error alone, the last has the least risk.
    cost = whole.use[kept, 0]
    return unpacked([whole], kept[np.diff(cost, append=np.inf) > TIE * cost, None])


def _structure(problem: Problem) -> Module:
    network: Any = problem.network
    return network.structure


def _caps(problem: Problem) -> Floats:
    budget = math.inf if problem.budget is None else problem.budget
    return np.array([budget, *problem.limits.values()]) * (1 + TIE)


def _reducer(problem: Problem, progress: Progress) -> Reducer:
    def tick(evaluations: int) -> bool:
        going = not progress.spent
        progress.count(evaluations)
        return going

    table = problem.table
    use = np.stack([table.cost, *(table.uses[name] for name in problem.limits)], axis=-1)
    places = [
        Options(use[row, :count], table.risk[row, :count], np.arange(count), place=row)
        for row, count in enumerate(table.count)
    ]
    return Reducer(places, _caps(problem) - use.min(axis=1).sum(axis=0), tick)


def _optimum(problem: Problem, progress: Progress) -> tuple[Ints, float | None]:
    """The best design found, and if it is not proven the least loss that is not ruled out."""
    reducer, whole = _reducer(problem, progress), _structure(problem)
    parts = [reducer.reduced(part) for part in whole.parts]
    if whole.kind == "series" and all(part.kind == "place" for part in parts):
        picks, proven = _in_series(problem, [reducer.options[part.place] for part in parts])
        if problem.is_feasible(picks):  # summed in another order, it could just miss a target
            return picks, None if proven else 0.0
    core = (
        replace(whole, parts=tuple(parts))
        if whole.kind == "knot"
        else reducer.merged(whole.kind, parts)
    )
    search = _search(core, reducer)

    def accept(chosen: Ints) -> bool:
        picks = unpacked(search.parts, chosen)
        return progress.offer(picks) or problem.is_feasible(picks)

    search.accept, by_cost = accept, problem.budget is None
    bound = search.run(_caps(problem), problem.capacity * (1 + TIE) if by_cost else math.inf, by_cost)
    if search.best is None and bound is None:
        raise Infeasible
    if search.best is None:
        raise SearchLimit(
            "No design within the limits was found, nor ruled out. Raise max_evaluations."
        )
    return unpacked(search.parts, search.best), bound


def _search(core: Module, reducer: Reducer) -> Search:
    sizes = [len(reducer.options[place]) for place in core.places]
    wide = len(reducer.spare) == 1 and len(sizes) <= _FEW_PLACES and max(sizes) > _MANY_OPTIONS
    return (ByRange if wide else ByLevel)(core, reducer.options, reducer.tick)


def _in_series(problem: Problem, rows: list[Options]) -> tuple[Ints, bool]:
    count = np.array([len(row) for row in rows])
    padded = [row[np.minimum(np.arange(count.max()), len(row) - 1)] for row in rows]
    cost, *uses = np.moveaxis(np.array([row.use for row in padded]), -1, 0)
    risk, k = np.array([row.risk for row in padded]), np.ones(cost.shape, np.intp)
    table = OptionTable(
        k, cost, risk, dict(zip(problem.limits, uses, strict=True)), count, -k[:, 0]
    )
    series = replace(problem, table=table, network=None)
    if not series.meets_goal(series.load.argmin(axis=1)):  # the limits took the options it needs
        if problem.limits:
            raise Infeasible
        return unpacked(rows, series.load.argmin(axis=1)), False
    outcome = knapsack.solve(series)
    return unpacked(rows, np.minimum(outcome.picks, count - 1)), outcome.proven_optimal


def _what_can_be_had(problem: Problem, max_evaluations: int) -> str:
    if problem.budget is not None:  # then the structure plays no part
        return what_can_be_had(replace(problem, network=None))
    richest = replace(problem, budget=problem.table.cost.max(axis=1).sum(), target=None)
    best = solve(richest, max_evaluations=max_evaluations)
    shown = format_short_of(problem.target or 0, richest.totals(best.picks)[0])
    within = " and ".join(f"{key} at most {format_amount(v)}" for key, v in problem.limits.items())
    return (
        f"A target of {problem.target!r} is out of reach with {within}: "
        f"the best {problem.goal}{'' if best.proven_optimal else ' found'} is then {shown}."
    )


def _to_one_place(module: Module, reducer: Reducer) -> Module:
    """Like `Reducer.reduced`, but at any effort: a knot's front is found one budget at a time."""
    parts = tuple(_to_one_place(part, reducer) for part in module.parts)
    if (core := reducer.reduced(replace(module, parts=parts))).kind == "place":
        return core
    search, found = _search(core, reducer), []
    cap = (least := search.least.sum(axis=0)) + reducer.spare
    while (cap >= least).all():
        if search.run(cap, math.inf, by_cost=False) is not None:
            raise SearchLimit(
                f"The front is too large: it needs over {MAX_EVALUATIONS:,} partial designs. "
                "Lower max_cost, or solve for single budgets."
            )
        found.append(([search.cost], search.risk, search.best))
        cap = np.array([search.cost * (1 - TIE)])
    use, risk, chosen = map(np.array, zip(*found, strict=True))
    return reducer.added(Options(use, risk, chosen, search.parts), least)
