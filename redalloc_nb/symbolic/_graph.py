"""The arrows of a chain: what reaches what, and how long is spent where.

States are numbered. Rates may be any numbers that add, multiply and divide, symbolic or not.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import networkx as nx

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

    Each state is also left at the rate `leak`, so leak = s gives the transforms P_i(s). This is
    Gaussian elimination in the form of Grassmann, Taksar and Heyman (GTH): a state is removed by
    rerouting the arrows through it.
    """
    onward: dict[int, dict[int, Any]] = {state: {} for state in states}
    out = dict.fromkeys(states, leak)
    for (source, target), rate in rates.items():
        if source in onward and target in onward:
            onward[source][target] = rate
        elif source in onward:
            out[source] = out[source] + rate
    removed = []
    arrivals: dict[int, Any] = {start: 1}
    for state in sorted(states):
        targets = onward.pop(state)
        total = sum(targets.values(), out[state])
        sources = {other: row.pop(state) for other, row in onward.items() if state in row}
        for source, rate in sources.items():
            share = rate / total
            out[source] = out[source] + share * out[state]
            for target in targets.keys() - {source}:
                onward[source][target] = onward[source].get(target, 0) + share * targets[target]
        direct = arrivals.get(state, 0) / total
        for target, rate in targets.items():
            arrivals[target] = arrivals.get(target, 0) + direct * rate
        removed.append((state, direct, sources, total))
    times: dict[int, Any] = {}
    for state, direct, sources, total in reversed(removed):
        times[state] = sum((times[other] * rate / total for other, rate in sources.items()), direct)
    return times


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
