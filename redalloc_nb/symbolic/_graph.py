"""The arrows of a chain: what reaches what, and how long is spent where.

States are numbered. Rates may be any numbers that add, multiply and divide, symbolic or not.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

Rates = Mapping[tuple[int, int], Any]


def reachable(arrows: Iterable[tuple[Any, Any]], starts: Iterable[Any]) -> set[Any]:
    targets: dict[Any, list[Any]] = {}
    for source, target in arrows:
        targets.setdefault(source, []).append(target)
    seen, waiting = set(), list(starts)
    while waiting:
        if (state := waiting.pop()) not in seen:
            seen.add(state)
            waiting += targets.get(state, [])
    return seen


def classes(rates: Rates) -> list[set[int]]:
    """The groups of states that can all reach one another, among those that state 0 reaches."""
    backwards = [(target, source) for source, target in rates]
    groups, left = [], reachable(rates, [0])
    while left:
        groups.append(reachable(rates, [min(left)]) & reachable(backwards, [min(left)]))
        left -= groups[-1]
    return groups


def goes_in_circles(rates: Rates) -> bool:
    """Whether a round trip can pass three states or more. Only then can a pole be complex."""
    for group in classes(rates):
        inside = {(a, b) for a, b in rates if a in group and b in group}
        if len({frozenset(arrow) for arrow in inside}) >= len(group):
            return True
    return False


def time_spent(rates: Rates, states: Collection[int], start: int, leak: Any) -> dict[int, Any]:
    """The mean time in each of `states` before the chain first leaves them.

    Each state is also left at the rate `leak`, so leak = s gives the transforms P_i(s). This is
    Gaussian elimination in the form of Grassmann, Taksar and Heyman: a state is removed by
    rerouting the arrows through it. Nothing is subtracted, so stiff chains keep their digits.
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


def long_run_share(rates: Rates, wanted: Collection[int], zero: Any) -> Any:
    """The probability of being in one of the `wanted` states, long after starting in state 0."""
    closed = [g for g in classes(rates) if all(b in g for a, b in rates if a in g)]
    passing = reachable(rates, [0]).difference(*closed)
    before = time_spent(rates, passing, 0, zero)
    share = zero
    for group in closed:
        entries = [before[a] * rate for (a, b), rate in rates.items() if a in before and b in group]
        chance = sum(entries, zero) if passing else zero + 1
        if len(group) == 1:
            share += chance if min(group) in wanted else zero
            continue
        # Shares of time in the long run are those of one round trip from any state of the group.
        home = min(group)
        trip = {(a, -1 if b == home else b): rate for (a, b), rate in rates.items()}
        times = time_spent(trip, group, home, zero)
        inside = sum((times[state] for state in group if state in wanted), zero)
        share += chance * inside / sum(times.values(), zero)
    return share
