import math
import pickle

import pytest
import sympy as sp

import redalloc_nb as ra


def pool(k, lam=1e-3, mu=0.0):
    """k running units and one crew."""
    arrows = {(left, left - 1): left * lam for left in range(k, 0, -1)}
    arrows |= {(left - 1, left): mu for left in range(k, 0, -1) if mu}
    return ra.Chain(arrows, start=k, failed=[0])


def test_a_chain_is_allocated_as_the_type_that_it_describes():
    other = ra.Subsystem("B", 0.9, 2, mtbf=500, mttr=20)
    own = ra.ChainSubsystem(pool, range(1, 6), 3, mission_time=200, uses={"weight": 2})
    twin = ra.Subsystem("A", math.exp(-0.2), 3, k_max=5, uses={"weight": 2})
    ours, theirs = (ra.maximize_reliability(ra.System([x, other]), 17) for x in (own, twin))
    assert (ours.k, ours.cost, ours.uses) == (theirs.k, theirs.cost, theirs.uses)
    assert (ours.risk, ours.efficiency) == pytest.approx((theirs.risk, theirs.efficiency), 1e-10)

    own = ra.ChainSubsystem(lambda k: pool(k, mu=0.1), range(1, 6), 3)
    twin = ra.Subsystem("A", cost=3, k_max=5, mtbf=1000, mttr=10, crews=1)
    ours, theirs = (ra.maximize_availability(ra.System([x, other]), 17) for x in (own, twin))
    assert ours.k == theirs.k and ours.downtime == pytest.approx(theirs.downtime, rel=1e-10)
    assert pickle.loads(pickle.dumps(ours)) == ours
    assert "unavailability" in own._repr_html_() and "cost 5" in repr(ours.system)


def test_small_and_large_risks_keep_their_digits():
    for time, expected in [(1e-6, 1e-27), (1e5, 100 - math.log(3))]:
        (option,) = ra.ChainSubsystem(pool, [3], mission_time=time).options()
        assert option.risk == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"build": 3}, "build must be a function"),
        ({"build": lambda k: 0.9}, r"build\(1\): it must return a Chain, not float"),
        ({"build": lambda k: pool(k, sp.Symbol("a", positive=True))}, r"build\(1\): .*a"),
        ({"k": []}, "at least one"),
        ({"k": [0, 1]}, "k must be a whole number"),
        ({"cost": -1}, "cost must be"),
        ({"mission_time": None}, "give it a mission_time"),
    ],
)
def test_bad_input_is_refused_by_name(keywords, message):
    given = {"build": pool, "k": [1, 2], "mission_time": 10, "name": "pool"} | keywords
    with pytest.raises(ra.InputError, match=f"ChainSubsystem 'pool': .*{message}"):
        ra.ChainSubsystem(**given)


def test_a_question_that_the_chains_cannot_answer_is_refused():
    unrepaired = ra.ChainSubsystem(pool, [1, 2], mission_time=10, name="pool")
    with pytest.raises(ra.InputError, match=r"'pool' has no availability: .* k = 1"):
        ra.maximize_availability(ra.System([unrepaired]), 5)
    endless = ra.ChainSubsystem(lambda k: pool(k, mu=1), [1, 2], name="pool")
    with pytest.raises(ra.InputError, match=r"'pool' has no reliability: .* mission_time"):
        ra.maximize_reliability(ra.System([endless]), 5)
