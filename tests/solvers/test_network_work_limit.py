"""`max_evaluations` also bounds the designs that are listed while prices are tried."""

import math
from itertools import combinations

import pytest
from small_networks import network_of

import redalloc_nb as ra
from redalloc_nb.solvers.networks._fronts import Reducer


@pytest.mark.parametrize("most", [30_000, 300_000])
def test_a_knot_is_not_listed_again_and_again_for_free(most, monkeypatch):
    """Two out of nine, in series with four. A price rules out one of the two kinds of part."""
    listed, listing = [], Reducer._listed

    def counted(reducer, module):
        listed.append(math.prod(len(reducer.options[place]) for place in module.places))
        return listing(reducer, module)

    monkeypatch.setattr(Reducer, "_listed", counted)
    kinds = [ra.Subsystem("A", r, c, uses={"weight": 5 - c}) for r, c in [(0.6, 1), (0.55, 4)]]
    paths = [[*pair, 9, 10, 11, 12] for pair in combinations(range(9), 2)]
    network = network_of([ra.Choice(kinds, k_max=3) for _ in range(13)], paths)
    design = ra.maximize_reliability(network, 50, limits={"weight": 150}, max_evaluations=most)
    assert sum(listed) <= most
    assert design.cost <= 50
    assert design.uses["weight"] <= 150
