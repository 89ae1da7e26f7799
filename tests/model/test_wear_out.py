"""Simulated lifetimes: against the formulas, closed forms, integrals and brute force."""

import itertools
import math
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest
from scipy import integrate, stats

import redalloc_nb as ra
from redalloc_nb.model.structures import STRUCTURES

PUMP = ra.Subsystem("B", 0.6, 2, name="pump", k_max=3, uses={"weight": 3})
PARAMETERS = {"alpha": 0.4, "beta": 20, "gamma": 10, "delta": 15}


def assert_close(estimate, unreliability):
    """Within four standard errors, which a wrong model misses by far at these sizes."""
    error = math.sqrt(unreliability * (1 - unreliability) / estimate.runs)
    assert abs(estimate.unreliability - unreliability) < 4 * error


@pytest.mark.parametrize("letter", STRUCTURES)
def test_shape_one_agrees_with_the_formulas(letter):
    parameters = {name: PARAMETERS[name] for name in STRUCTURES[letter].parameters}
    unit = ra.Subsystem(letter, 0.5, k_max=5, **parameters)
    block = ra.WearOut(unit, shape=1)
    assert tuple(block.estimates) == unit.admissible_k
    for option in block.options():
        estimate = block.estimates[option.k]
        assert_close(estimate, unit.unreliability(option.k))
        assert math.exp(-option.risk) == pytest.approx(estimate.reliability)
        assert estimate.low < estimate.reliability < estimate.high


@pytest.mark.parametrize("shape", [0.5, 2, 3])
def test_weibull_standby_agrees_with_the_convolution(shape):
    def fails_by(t):
        return 1 - PUMP.r ** (t**shape)

    def second_fails(u):  # u is the first life's place in its distribution
        return fails_by(1 - (math.log1p(-u) / math.log(PUMP.r)) ** (1 / shape))

    estimates = ra.WearOut(PUMP, shape).estimates
    assert_close(estimates[1], 1 - PUMP.r)
    assert_close(estimates[2], integrate.quad(second_fails, 0, 1 - PUMP.r)[0])


def test_active_parallel_does_not_feel_the_shape():
    assert_close(ra.WearOut(replace(PUMP, type="A"), shape=3).estimates[3], 0.4**3)


def test_any_distribution_sets_the_reliability_itself():
    block = ra.WearOut(PUMP, lifetime=stats.gamma(2, scale=0.4))
    for k, estimate in block.estimates.items():
        assert_close(estimate, stats.gamma(2 * k, scale=0.4).cdf(1))
    assert ra.System([block]).base_reliability == pytest.approx(3.5 * math.exp(-2.5))


def test_optimum_equals_brute_force_over_the_estimates():
    for seed in range(8):
        units = [replace(u, r=u.r - 0.35, k_max=4) for u in ra.random_system(3, seed)]
        blocks = [ra.WearOut(unit, 2, runs=2000, seed=seed) for unit in units]
        budget = 3.3 * sum(unit.cost for unit in units)
        expected = max(
            math.prod(block.estimates[k].reliability for block, k in zip(blocks, ks, strict=True))
            for ks in itertools.product(*(unit.admissible_k for unit in units))
            if sum(k * unit.cost for unit, k in zip(units, ks, strict=True)) <= budget
        )
        design = ra.maximize_reliability(ra.System(blocks), budget)
        assert design.reliability == pytest.approx(expected, rel=1e-13)


def test_results_say_that_they_are_simulated():
    block = ra.WearOut(PUMP, 2, runs=1000)
    for system in (ra.System([block]), ra.System([ra.Choice([replace(PUMP, type="A"), block])])):
        design = ra.maximize_reliability(system, 100, limits={"weight": 6})
        assert design.k == (2,) and "simulated" in repr(design)
        with pytest.raises(ra.Infeasible, match="simulated"):
            ra.minimize_cost(system, 0.999999)
        with pytest.raises(ra.Infeasible, match=r"weight at most 3.*simulated"):
            ra.minimize_cost(system, 0.9, limits={"weight": 3})


@pytest.mark.parametrize("r", [0.99999999, 1])
def test_no_failure_is_not_certainty(r):
    block = ra.WearOut(replace(PUMP, r=r), 3, runs=1000)
    assert {each.failures for each in block.estimates.values()} == {0}
    design = ra.maximize_reliability(ra.System([block]), 100)
    assert design.reliability < 1 and "too few" in repr(design)
    assert "no failure seen" in block._repr_html_()
    assert ra.simulate_design(design, runs=1000).reliability < 1


def test_the_default_cap_is_reported():
    block = ra.WearOut(ra.Subsystem("A", 0.2), 2, runs=5000)
    assert "default cap of 10" in repr(ra.maximize_reliability(ra.System([block]), 100))


def test_a_retest_is_fresh_and_reaches_into_choices():
    rough = ra.WearOut(PUMP, lifetime=stats.gamma(2, scale=0.4), runs=3)
    nested = ra.Choice([PUMP, ra.Choice([rough], name="worn")])
    design = ra.System([rough, nested, PUMP]).evaluate([2, ("worn", 2), 2])
    truth = stats.gamma(4, scale=0.4).sf(1) ** 2 * PUMP.reliability(2)
    assert_close(ra.simulate_design(design), 1 - truth)
    estimates = [ra.simulate_design(design, runs=500, seed=seed) for seed in range(100)]
    assert 89 <= sum(each.low <= truth <= each.high for each in estimates) < 100
    assert estimates[0] == ra.simulate_design(design, runs=500, seed=0)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "either"),
        ({"shape": 2, "lifetime": stats.expon()}, "not both"),
        ({"shape": 0}, "shape must be"),
        ({"shape": math.nan}, "shape must be"),
        ({"shape": stats.expon()}, "lifetime="),
        ({"shape": 2, "runs": 0}, "runs must be"),
        ({"shape": 2, "runs": 10**9}, "runs must be"),
        ({"shape": 2, "seed": None}, "seed must be"),
        ({"lifetime": 3}, "SciPy distribution"),
        ({"lifetime": stats.weibull_min}, "SciPy distribution"),
        ({"lifetime": stats.expon(scale=[2])}, "one distribution"),
        ({"lifetime": stats.norm(2)}, "negative"),
        ({"lifetime": stats.uniform(0, 0.5)}, "mission lengths"),
    ],
)
def test_bad_input_is_refused(keywords, message):
    with pytest.raises(ra.InputError, match=f"'pump'.*{message}"):
        ra.WearOut(PUMP, **keywords)


def test_other_misuse_is_refused():
    with pytest.raises(ra.InputError, match="takes a Subsystem"):
        ra.WearOut(ra.Choice([PUMP]), 2)
    with pytest.raises(ra.InputError, match="follows the hardware"):
        ra.WearOut(replace(PUMP, scoring="published"), 2)
    with pytest.raises(ra.InputError, match="not System"):
        ra.simulate_design(ra.System([PUMP]))


def test_blocks_are_values_that_show_text_as_text():
    unit = replace(PUMP, name="<b>")
    block = ra.WearOut(unit, lifetime=stats.lognorm(0.5, scale=1), runs=500)
    twin = ra.WearOut(unit, lifetime=stats.lognorm(s=0.5), runs=500)
    assert block == twin == pickle.loads(pickle.dumps(block)) and hash(block) == hash(twin)
    assert block.options() == twin.options() != replace(block, seed=1).options()
    assert block != replace(block, lifetime=stats.lognorm(0.6))
    assert "lognorm(0.5, scale=1)" in repr(block) and "<b>" not in block._repr_html_()
    with pytest.raises(FrozenInstanceError):
        block.runs = 1
