"""Large chains whose answers are known in closed form, because their parts are independent."""

import itertools

import redalloc_nb as ra


def independent_groups(groups, works):
    """Each group is (units, λ, μ), with a crew for every unit. A state counts the failed units."""
    arrows = {}
    states = list(itertools.product(*(range(units + 1) for units, _, _ in groups)))
    for state in states:
        for i, (units, failure, repair) in enumerate(groups):
            for step, rate in ((1, (units - state[i]) * failure), (-1, state[i] * repair)):
                if rate:
                    arrows[state, (*state[:i], state[i] + step, *state[i + 1 :])] = rate
    return ra.Chain(arrows, start=states[0], failed=[x for x in states if not works(x)])


def pairs(count):
    """Pairs of repairable units, one of each pair needed."""
    groups = [(2, 1e-3 * (i + 1), 0.1 + 0.03 * i) for i in range(count)]
    return groups, independent_groups(groups, lambda state: 2 not in state)
