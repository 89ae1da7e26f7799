"""Several limits: against brute force in exact decimals, and against the integer program."""

import itertools
import math
import random
import re
from dataclasses import replace
from decimal import Decimal
from functools import cache

import pytest

import redalloc_nb as ra
from redalloc_nb.solvers.exact import _priced_search as priced_search
from redalloc_nb.solvers.exact import ilp, knapsack
from redalloc_nb.solvers.registry import METHODS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RESOURCES = ("weight", "volume", "power")


def typed(value):
    return Decimal(repr(value))


@cache
def small_case(seed):
    """A system, and every design as (risk, cost, other amounts), summed without the package."""
    draw = random.Random(seed)
    names = RESOURCES[: 1 + seed % 3]
    amounts = [[0, 1, 2, 3], [0, 0.1, 0.2, 0.7], [round(draw.random(), 9) for _ in range(9)]]
    amounts = draw.choice(amounts)
    units = []
    for unit in ra.random_system(draw.randint(1, 5), seed):
        r = draw.choice([unit.r, unit.r, 0.9, 0.3, 1, 1 - 1e-4])
        uses = {name: draw.choice(amounts) for name in names}
        cost, k_max = draw.choice(amounts[1:]), min(unit.admissible_k[-1], 5)
        unit = replace(unit, r=r, cost=cost, uses=uses, k_max=k_max)
        units.append(draw.choice(units) if units and draw.random() < 0.3 else unit)
    rows = [
        [
            (u.risk(k), k * typed(u.cost), *(k * typed(u.uses[name]) for name in names))
            for k in u.admissible_k
        ]
        for u in units
    ]
    designs = []
    for chosen in itertools.product(*rows):
        risks, *others = zip(*chosen, strict=True)
        designs.append((math.fsum(risks), *map(sum, others)))
    # Each limit is met exactly by some design, though seldom all by the same one.
    source = draw.choice(designs)
    most = [draw.choice([source, draw.choice(designs)])[2 + i] for i in range(len(names))]
    within = [each for each in designs if all(a <= b for a, b in zip(each[2:], most, strict=True))]
    limits = dict(zip(names, map(float, most), strict=True))
    return ra.System(units), limits, within, draw.choice([source, draw.choice(designs)])


def loaded(name, seed=1):
    draw = random.Random(seed)
    return ra.System(
        replace(unit, uses={key: round(draw.uniform(0.5, 9), 2) for key in RESOURCES[:2]})
        for unit in ra.example(name)
    )


def tightened(system, budget, share):
    free = ra.maximize_reliability(system, budget)
    return {name: round(share * amount, 1) for name, amount in free.uses.items()}


@pytest.fixture(params=["exact", "narrow beam", "ilp"])
def solving(request, monkeypatch):
    """A method and its seeds. A beam of one forces even tiny cases through every widening."""
    if request.param == "narrow beam":
        monkeypatch.setattr(priced_search, "_BEAMS", (1, 2, 10_000))
    return ("ilp", range(60)) if request.param == "ilp" else ("exact", range(150))


def test_most_reliable_equals_brute_force(solving):
    method, seeds = solving
    for seed in seeds:
        system, limits, within, (_, budget, *_) = small_case(seed)
        fitting = [each for each in within if each[1] <= budget]
        if not fitting:
            least = re.escape(f"{float(min(each[1] for each in within)):.15g}.")
            with pytest.raises(ra.Infeasible, match=least):
                ra.maximize_reliability(system, float(budget), limits=limits, method=method)
            continue
        design = ra.maximize_reliability(system, float(budget), limits=limits, method=method)
        risk = min(fitting)[0]
        assert design.proven_optimal
        assert design.risk == pytest.approx(risk, rel=1e-13, abs=0), seed
        assert typed(design.cost) <= min(e[1] for e in fitting if e[0] <= risk * (1 + 1e-15)), seed


def test_cheapest_equals_brute_force(solving):
    method, seeds = solving
    for seed in seeds:
        system, limits, within, (risk, *_) = small_case(seed)
        target = math.exp(-risk) * (1 - 1e-13) if risk else 1
        fitting = [each for each in within if each[0] <= -math.log(target)]
        if not fitting:
            with pytest.raises(ra.Infeasible, match="best reliability"):
                ra.minimize_cost(system, target, limits=limits, method=method)
            continue
        design = ra.minimize_cost(system, target, limits=limits, method=method)
        cost, risk = min((each[1], each[0]) for each in fitting)
        assert design.proven_optimal
        assert typed(design.cost) == cost, seed
        assert design.risk == pytest.approx(risk, rel=1e-13, abs=0), seed


@pytest.mark.parametrize("name", ["P1", "P2", "P3", "P4"])
def test_agrees_with_the_integer_program_on_the_papers_problems(name):
    system = loaded(name)
    budget = 3 * system.base_cost
    limits = tightened(system, budget, 0.95)
    best = ra.maximize_reliability(system, budget, limits=limits)
    other = ra.maximize_reliability(system, budget, limits=limits, method="ilp")
    assert best.proven_optimal and other.proven_optimal
    assert (best.reliability, best.cost) == (pytest.approx(other.reliability, 1e-13), other.cost)
    assert ra.minimize_cost(system, best.reliability, limits=limits).cost == best.cost
    cheap = ra.minimize_cost(system, 0.98 * best.reliability, limits=limits)
    other = ra.minimize_cost(system, 0.98 * best.reliability, limits=limits, method="ilp")
    assert (cheap.reliability, cheap.cost) == (pytest.approx(other.reliability, 1e-13), other.cost)


def test_amounts_mean_what_was_typed():
    system = ra.System([ra.Subsystem("A", 0.9, uses={"weight": 0.1})])
    assert ra.maximize_reliability(system, 10, limits={"weight": 0.3}).k == (3,)
    assert ra.maximize_reliability(system, 10, limits={"weight": 0.3 - 1e-12}).k == (2,)
    system = ra.System([ra.Subsystem("A", 0.9, uses={"weight": 1 / 3})])
    assert ra.maximize_reliability(system, 10, limits={"weight": 1}).k == (3,)


@pytest.mark.parametrize("r", [1 - 1e-3, 1 - 1e-7])
def test_tiny_risks_are_still_told_apart(r):
    system = ra.System([ra.Subsystem("A", r, cost, uses={"weight": 1}) for cost in (1, 2, 3)])
    assert ra.maximize_reliability(system, 100, limits={"weight": 15}).k == (5, 5, 5)
    assert ra.maximize_reliability(system, 100, limits={"weight": 16}).k == (6, 5, 5)


def test_a_plateau_of_negligible_risks_needs_no_fallback(monkeypatch):
    monkeypatch.delattr(knapsack, "_hand_over")
    system = loaded("P4")
    budget = 6 * system.base_cost
    design = ra.maximize_reliability(system, budget, limits=tightened(system, budget, 0.99))
    assert design.proven_optimal
    assert design.risk == pytest.approx(system.most_reliable().risk, rel=1e-9)


def test_limits_that_clash_say_what_can_be_had():
    light = ra.Subsystem("A", 0.9, 5, name="light", uses={"weight": 1, "volume": 4})
    small = ra.Subsystem("A", 0.8, 1, name="small", uses={"weight": 4, "volume": 1})
    system = ra.System([ra.Choice([light, small])])
    with pytest.raises(ra.Infeasible, match="volume at most 2: the least weight is then 4"):
        ra.maximize_reliability(system, 100, limits={"weight": 2, "volume": 2})
    with pytest.raises(ra.Infeasible, match="weight at most 2: the least cost is then 5"):
        ra.maximize_reliability(system, 4, limits={"weight": 2})
    with pytest.raises(ra.Infeasible, match=r"the best reliability is then 0\.990000"):
        ra.minimize_cost(system, 0.999, limits={"weight": 2})


@pytest.mark.parametrize("method", [name for name, m in METHODS.items() if not m.honours_limits])
def test_other_methods_refuse(method):
    with pytest.raises(ra.InputError, match="cannot honour limits"):
        ra.maximize_reliability(loaded("P1"), 3723, limits={"weight": 800}, method=method)


def test_the_integer_program_takes_over_at_the_limit_of_work(monkeypatch):
    system = ra.fyffe_system()
    expected = ra.maximize_reliability(system, 130, limits={"weight": 170})
    monkeypatch.setattr(priced_search, "_MOST_WORK", 10)
    design = ra.maximize_reliability(system, 130, limits={"weight": 170})
    assert design == expected and design.proven_optimal


def test_a_search_cut_short_claims_no_proof(monkeypatch):
    def out_of_time(problem, time_limit):
        raise ra.SearchLimit

    system = loaded("P3")
    limits = tightened(system, 7737, 0.95)
    monkeypatch.setattr(ilp, "solve", out_of_time)
    monkeypatch.setattr(priced_search, "_BEAMS", (2,))
    design = ra.maximize_reliability(system, 7737, limits=limits)
    assert not design.proven_optimal and "before it had a proof" in design.notes[0]
    monkeypatch.setattr(priced_search, "_MOST_WORK", 10)
    with pytest.raises(ra.SearchLimit, match="nor ruled out"):
        ra.maximize_reliability(system, 7737, limits=limits)


def test_a_huge_system_is_refused_at_once():
    system = ra.System([ra.Subsystem("A", 0.9, uses={"weight": 1})] * 10_001)
    with pytest.raises(ra.SearchLimit, match="up to 10,000 subsystems"):
        ra.maximize_reliability(system, 50_000, limits={"weight": 20_000})
