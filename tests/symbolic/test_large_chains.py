"""Chains of hundreds to thousands of states, against closed forms in 60 digits."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from large_chains import independent_groups, pairs

import redalloc_nb as ra
from redalloc_nb.symbolic import _curve

mp = mpmath.mp.clone()
mp.dps = 60


def all_down(group, time):
    units, failure, repair = map(mp.mpf, group)
    return (failure / (failure + repair) * -mp.expm1(-(failure + repair) * time)) ** units


def near(expected, rel=1e-10):
    return pytest.approx([float(x) for x in expected], rel=rel, abs=0)


@pytest.fixture(scope="module")
def six_pairs():
    return pairs(6)


@pytest.mark.parametrize("leaps", [1, 20], ids=["by squaring", "by settling"])
def test_six_pairs(six_pairs, leaps, monkeypatch):
    monkeypatch.setattr(_curve, "_leaps_worth_taking", lambda *_: leaps)
    groups, chain = six_pairs
    assert len(chain.states) == 729
    assert float(chain.availability(sp.oo)) == pytest.approx(0.9978672186768, abs=1e-13)
    times = [0, 1e-9, 1, 200, 700, 8760, 1e9, math.inf]
    down = [1 - mp.fprod(1 - all_down(group, time) for group in groups) for time in times]
    assert chain.curve(times, "unavailability").tolist() == near(down)

    def pair(failure, repair):
        return mp.matrix([[-2 * failure, repair], [2 * failure, -failure - repair]])

    times = [1e-9, 1, 200, 8760, 1e6]
    blocks = [pair(mp.mpf(failure), mp.mpf(repair)) for _, failure, repair in groups]
    up = [mp.fprod(sum(mp.expm(block * time)[:, 0]) for block in blocks) for time in times]
    assert chain.curve(times).tolist() == near(up)
    assert chain.curve(times, "unreliability").tolist() == near(1 - x for x in up)


def test_4096_stiff_states_with_a_tiny_unavailability():
    groups = [(7, 1e-6 * (i + 1), 1.0 + i) for i in range(4)]
    chain = independent_groups(groups, lambda state: sum(state) < 28)
    assert len(chain.states) == 4096
    times = [0.01, 10, 1e12, math.inf]
    down = [mp.fprod(all_down(group, time) for group in groups) for time in times]
    assert down[-1] < 1e-160 and chain.curve(times, "unavailability").tolist() == near(down)


def birth_and_death(size, failure, repair):
    arrows = {(n, n + 1): (size - n) * failure for n in range(size)}
    arrows |= {(n + 1, n): (n + 1) * repair for n in range(size)}
    # The weight of n is C(size, n) × (failure / repair)ⁿ, which follows from that of n − 1.
    ratios = (mp.mpf(failure) / repair * (size - n) / (n + 1) for n in range(size))
    return arrows, np.cumprod([mp.one, *ratios])


@pytest.mark.parametrize(("failure", "most_down"), [(1e-3, 4095), (1e-3, 60), (1.0, 2500)])
def test_probabilities_beyond_the_range_of_a_float(failure, most_down):
    arrows, weights = birth_and_death(4095, failure, 1.0)
    chain = ra.Chain(arrows, start=0, failed=range(most_down, 4096))
    down = mp.fsum(weights[most_down:]) / mp.fsum(weights)
    assert abs(mp.mpf(chain.unavailability(sp.oo)) / down - 1) < 1e-10
    below = np.cumsum(weights)
    mean = mp.fsum(below[n] / (weights[n] * arrows[n, n + 1]) for n in range(most_down))
    assert abs(mp.mpf(chain.mttf()) / mean - 1) < 1e-10


def test_a_chain_with_a_slow_part_is_followed_by_squaring():
    groups = [(4, 1e-3, 10.0), (4, 1e-2, 1.0), (8, 1e-8, 1e-7)]
    chain = independent_groups(groups, lambda state: sum(state) < 16)
    times = [5, 1e3, 1e6, 3e7, 1e20]
    down = [mp.fprod(all_down(group, time) for group in groups) for time in times]
    assert chain.curve(times, "unavailability").tolist() == near(down)


def test_a_drift_too_slow_to_see_is_not_taken_for_the_long_run(monkeypatch):
    monkeypatch.setattr(_curve, "_leaps_worth_taking", lambda *_: 12)  # time to seem settled
    arrows = {("new", "a"): 1.0, ("new", "b"): 1.0, ("a", "b"): 1e-20, ("b", "a"): 3e-20}
    arrows |= {("a", n): 0.01 for n in range(600)} | {(n, "a"): 1.0 for n in range(600)}
    chain = ra.Chain(arrows, start="new", failed="b")
    assert chain.curve([1e4, 1e25], "unavailability").tolist() == near([0.5, 1 / 22])


def test_the_far_tail_of_a_long_chain():
    chain = ra.Chain({(n, n + 1): 1.0 for n in range(1000)}, start=0, failed=1000)
    times = [250, 513, 700, 1000]
    lost = [mp.gammainc(1000, 0, time, regularized=True) for time in times]
    assert chain.curve(times, "unreliability").tolist() == near(lost)


def test_many_ways_to_end():
    arrows = {("new", n): n + 1.0 for n in range(500)} | {(0, "mended"): 1.0, ("mended", 0): 3.0}
    chain = ra.Chain(arrows, start="new", failed=range(500))
    assert chain.curve([math.inf], "availability").tolist() == near([0.25 / (250 * 501)])


def test_the_limit_is_stated():
    with pytest.raises(ra.InputError, match="5,000 states, not 5,001"):
        ra.Chain({(n, n + 1): 1 for n in range(5000)}, start=0, failed=5000)
