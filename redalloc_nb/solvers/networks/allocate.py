"""The exact method and the front, for a network.

Modules are solved on their own first. If only a series is left, it goes to the solver for series.
Otherwise what is left is searched by branch and bound.
"""

import math
from dataclasses import replace

import numpy as np

from ...base._arrays import Ints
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
from ._fronts import TIE, Options, Reducer, unpacked
from ._search import Search

MAX_EVALUATIONS = 200_000_000
_FEW_PLACES, _MANY_OPTIONS, _LARGE = 8, 100, 30


def solve(problem: Problem, *, max_evaluations: int = MAX_EVALUATIONS) -> Outcome:
    """Allocate in a network, with proof: ``method="exact"``.

    Parameters
    ----------
    problem : Problem
        With a network, a budget or a target, and any other limits.
    max_evaluations : int
        The most work that the search may do, counted in partial designs. The default takes about
        half a minute.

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
    floor = 0.0
    if problem.limits and len(problem.table) > _LARGE:
        # With cost alone, modules have small fronts. That optimum may fit, and is a bound if not.
        free = solve(replace(problem, limits={}), max_evaluations=max_evaluations)
        if problem.is_feasible(free.picks):
            return free
        floor = problem.totals(free.picks)[0] if free.proven_optimal else 0.0
    try:
        with Progress(problem, "Exact", max_evaluations) as progress:
            picks, bound = _optimum(problem, progress)
    except Infeasible:
        raise Infeasible(_what_can_be_had(problem, max_evaluations)) from None
    if bound is None:
        return Outcome(picks, proven_optimal=True)
    bound = min(max(bound, floor), problem.totals(picks)[0])
    shown = format_reliability(-math.expm1(-bound), math.exp(-bound))
    claim = (
        f"costs less than {bound:.6g}" if problem.budget is None else f"does better than {shown}"
    )
    note = f"The search stopped at max_evaluations, before it had a proof. No design {claim}."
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
        reducer = Reducer(problem, progress)
        reducer.most_pairs = reducer.pairs_left
        whole = reducer.options[_to_one_place(problem.network.structure, reducer).place]
    kept = undominated(whole.use[:, 0], whole.risk, TIE * whole.risk)
    # Of costs that differ by rounding error alone, the last has the least risk.
    cost = whole.use[kept, 0]
    return unpacked([whole], kept[np.diff(cost, append=np.inf) > TIE * cost, None])


def _optimum(problem: Problem, progress: Progress) -> tuple[Ints, float | None]:
    """The best design found, and if it is not proven the least loss that is not ruled out."""
    reducer, whole = Reducer(problem, progress), problem.network.structure
    whole = replace(whole, parts=tuple(map(reducer.reduced, whole.parts)))
    if whole.kind == "series" and all(part.kind == "place" for part in whole.parts):
        picks, proven = _in_series(problem, [reducer.options[place] for place in whole.places])
        if problem.is_feasible(picks):  # summed in another order, it could just miss a target
            return picks, None if proven else 0.0
    search = _search(whole if whole.kind == "knot" else reducer.reduced(whole), reducer)

    def accept(chosen: Ints) -> bool:
        picks = unpacked(search.parts, chosen)
        return progress.offer(picks) or problem.is_feasible(picks)

    search.accept, by_cost = accept, problem.budget is None
    bound = search.run(reducer.cap, problem.capacity * (1 + TIE) if by_cost else math.inf, by_cost)
    if search.best is not None:
        return unpacked(search.parts, search.best), bound
    if bound is None:
        raise Infeasible
    raise SearchLimit("No design within the limits was found or ruled out. Raise max_evaluations.")


def _search(core: Module, reducer: Reducer) -> Search:
    sizes = [len(reducer.options[place]) for place in core.places]
    wide = len(reducer.cap) == 1 and len(sizes) <= _FEW_PLACES and max(sizes) > _MANY_OPTIONS
    return (ByRange if wide else ByLevel)(core, reducer)


def _in_series(problem: Problem, rows: list[Options]) -> tuple[Ints, bool]:
    count = np.array([len(row) for row in rows])
    padded = [row[np.minimum(np.arange(count.max()), len(row) - 1)] for row in rows]
    cost, *others = np.moveaxis(np.array([row.use for row in padded]), -1, 0)
    risk, k = np.array([row.risk for row in padded]), np.ones(cost.shape, np.intp)
    uses = dict(zip(problem.limits, others, strict=True))
    series = replace(problem, table=OptionTable(k, cost, risk, uses, count, -k[:, 0]), network=None)
    if not series.meets_goal(lightest := series.load.argmin(axis=1)):
        return unpacked(rows, lightest), False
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
