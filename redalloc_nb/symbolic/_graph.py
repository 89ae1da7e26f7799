"""The arrows of a chain: what reaches what, and how long is spent where.

States are numbered. `_elimination` finds the same mean times in floating point.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import networkx as nx
from sympy.polys.matrices import DomainMatrix

Rates = Mapping[tuple[int, int], Any]
TimeSpent = Callable[[Rates, Collection[int], int], dict[int, Any]]


def reached(arrows: Iterable[tuple[Any, Any]], start: Any = 0) -> Any:
    """The graph of the states that `start` leads to, itself included."""
    graph = nx.DiGraph(list(arrows))
    graph.add_node(start)
    graph.remove_nodes_from(graph.nodes - nx.descendants(graph, start) - {start})
    return graph


def closed_groups(graph: Any) -> list[set[int]]:
    """Where the chain can end up: groups of states that reach one another, and no others."""
    return list(nx.attracting_components(graph))


def goes_in_circles(rates: Rates) -> bool:
    """Whether a round trip can pass three states or more. Only then can a pole be complex."""
    return any(len(cycle) > 2 for cycle in nx.simple_cycles(reached(rates)))


def time_spent(rates: Rates, states: Collection[int], start: int, leak: Any = 0) -> dict[int, Any]:
    """The mean time in each of `states` before the chain first leaves them.

    The rates belong to a SymPy field, so the arithmetic is exact. Each state is also left at the
    rate `leak`, so leak = s gives the transforms P_i(s).
    """
    field = next(iter(rates.values())).field
    # Without this order, the solver is far slower on a row of stages.
    place = {state: i for i, state in enumerate(sorted(states, reverse=True))}
    # A row for each state: what leaves it − what arrives = 1 for the start, and 0 for the others.
    size = len(place)
    entries = {(i, i): field(leak) for i in range(size)} | {(place[start], size): field.one}
    for (source, target), rate in rates.items():
        if source in place:
            entries[place[source], place[source]] += rate
            if target in place:
                entries[place[target], place[source]] = -rate
    equations = DomainMatrix.from_dok(entries, (size, size + 1), field.to_domain())
    solved, _ = equations.rref(method="GJ")
    return {state: solved[i, size].element / solved[i, i].element for state, i in place.items()}


def long_run_share(wanted: Collection[int], rates: Rates, spent: TimeSpent) -> Any:
    """The probability of being in one of the `wanted` states, long after starting in state 0."""
    graph = reached(rates)
    closed = closed_groups(graph)
    passing = set(graph).difference(*closed)
    before = spent(rates, passing, 0) if passing else {}
    share: Any = 0
    for group in closed:
        entries = (before[a] * rates[a, b] for a, b in graph.in_edges(group) if a in passing)
        chance = sum(entries) if passing else 1
        # Shares of time in the long run are those of one round trip from any state of the group.
        home = max(group)
        trip = {(a, -1 if b == home else b): rates[a, b] for a, b in graph.out_edges(group)}
        if not trip:
            share += chance if home in wanted else 0
            continue
        times = spent(trip, group, home)
        share += chance * sum(times[i] for i in group if i in wanted) / sum(times.values())
    return share
