"""Choices of type and of parts, TMR from different parts, and the Fyffe benchmark."""

import itertools
import math
import pickle
import random
from dataclasses import FrozenInstanceError, replace
from fractions import Fraction

import numpy as np
import pytest

import redalloc_nb as ra

NEW = ra.Subsystem("A", 0.95, 3, name="new", uses={"weight": 1})
OLD = ra.Subsystem("A", 0.8, 1, name="old", uses={"weight": 2})
COLD = ra.Subsystem("B", 0.9, 2, name="cold")
NAMES = ("Choice", "MixedTMR", "Subsystem")


def parts_fail(r, counts):
    return math.prod((1 - Fraction(each)) ** n for each, n in zip(r, counts, strict=True))


def random_place(draw, mixing):
    """A Choice, and its options as (R, cost, weight) worked out here."""
    units = [
        replace(unit, cost=draw.randint(1, 6), uses={"weight": draw.randint(1, 6)})
        for unit in ra.random_system(draw.randint(1, 3), draw.randrange(10_000))
    ]
    if not mixing:
        sized = [(u, k) for u in units for k in u.admissible_k if k <= 4]
        options = [(u.reliability(k), k * u.cost, k * u.uses["weight"]) for u, k in sized]
        return ra.Choice(units, k_max=4), options
    units = [ra.Subsystem("A", draw.uniform(0.5, 0.99), u.cost, uses=u.uses) for u in units]
    options = [
        (
            float(1 - parts_fail([u.r for u in units], counts)),
            sum(n * u.cost for u, n in zip(units, counts, strict=True)),
            sum(n * u.uses["weight"] for u, n in zip(units, counts, strict=True)),
        )
        for counts in itertools.product(range(4), repeat=len(units))
        if 1 <= sum(counts) <= 3
    ]
    return ra.Choice(units, mixing=True, k_max=3), options


@pytest.mark.parametrize("mixing", [False, True])
@pytest.mark.parametrize("method", ["exact", "ilp"])
def test_optima_equal_brute_force(mixing, method):
    for seed in range(25):
        draw = random.Random(seed)
        choices, options = zip(*(random_place(draw, mixing) for _ in range(3)), strict=True)
        system = ra.System(choices)
        designs = [
            (a[0] * b[0] * c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2])
            for a, b, c in itertools.product(*options)
        ]
        reliability, budget, weight = draw.choice(designs)
        target = reliability * (1 - 1e-12)
        for limits in (None, {"weight": weight}):
            allowed = [each for each in designs if not limits or each[2] <= weight]
            best = ra.maximize_reliability(system, budget, limits=limits, method=method)
            expected = max(r for r, cost, _ in allowed if cost <= budget)
            assert best.reliability == pytest.approx(expected, rel=1e-13)
            cheapest = ra.minimize_cost(system, target, limits=limits, method=method)
            assert cheapest.cost == min(cost for r, cost, _ in allowed if r >= target)


@pytest.mark.parametrize(
    ("mixing", "weight", "published", "decimals"),
    [
        (False, 170, 0.9700, 4),
        (True, 191, 0.986811, 6),
        (True, 190, 0.986416, 6),
        (True, 189, 0.985922, 6),
        (True, 159, 0.954565, 6),
    ],
)
def test_published_fyffe_optima(mixing, weight, published, decimals):
    design = ra.maximize_reliability(ra.fyffe_system(mixing), 130, limits={"weight": weight})
    assert round(design.reliability, decimals) == published and design.proven_optimal
    assert mixing or design.cost == 119


@pytest.mark.parametrize("mixing", [False, True])
def test_all_33_fyffe_optima_equal_a_dense_dynamic_program(mixing):

    system = ra.fyffe_system(mixing)
    best = np.ones((131, 192))  # by budget and weight limit
    for choice in system:
        after = np.zeros_like(best)
        for option in choice.options():
            c, w = int(option.cost), int(option.uses["weight"])
            works = 1 - float(parts_fail([u.r for u in choice.alternatives], option.counts))
            after[c:, w:] = np.maximum(after[c:, w:], works * best[: 131 - c, : 192 - w])
        best = after
    for weight in range(159, 192):
        design = ra.maximize_reliability(system, 130, limits={"weight": weight})
        assert design.reliability == pytest.approx(best[130, weight], rel=1e-13)


@pytest.mark.parametrize("r", [(1e-6, 1e-5), (0.5, 0.9), (1 - 1e-12, 1 - 1e-9), (1, 0.5)])
def test_mixes_keep_their_digits(r):
    for option in ra.Choice([ra.Subsystem("A", each) for each in r], mixing=True).options():
        fails = parts_fail(r, option.counts)
        assert -math.expm1(-option.risk) == pytest.approx(float(fails), rel=1e-12, abs=0)
        assert math.exp(-option.risk) == pytest.approx(float(1 - fails), rel=1e-12, abs=0)


def test_the_result_says_which_alternative_and_which_k():
    design = ra.maximize_reliability(ra.System([ra.Choice([NEW, COLD], name="pump")]), 6)
    (option,) = design.options
    assert (option.label, option.type, option.k, option.counts) == ("cold", "B", 3, (0, 3))
    assert "B (cold)" in repr(design.details()) and "pump: cold" in repr(design)
    assert design.system.evaluate(design.options) == design


def test_options_can_be_named_plainly():
    system = ra.System([ra.Choice([NEW, COLD]), ra.Choice([NEW, OLD], mixing=True), COLD])
    design = system.evaluate([("cold", 2), {"old": 2, "new": 1}, 1])
    assert design.cost == 11 and design.options[1].label == "1 × new + 2 × old"
    assert design.reliability == pytest.approx(COLD.reliability(2) * (1 - 0.05 * 0.04) * 0.9)
    assert system.evaluate([{"cold": 2, "new": 0}, {"new": 1, "old": 2}, 1]) == design


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (2, r"fits 2 options. Write it like \('new', 1\)"),
        (("warm", 2), "one of 'new', 'cold', not 'warm'"),
        (("new", 9), "k must be 1 to 8"),
        (("new", 1.5), "whole number"),
        ({"new": 1, "cold": 1}, "no mixing"),
        ({}, "not on offer"),
        ("new", "written like"),
        (None, "written like"),
    ],
)
def test_entries_that_name_no_single_option(entry, message):
    with pytest.raises(ra.InputError, match=f"'pump'.*{message}"):
        ra.System([ra.Choice([NEW, COLD], name="pump")]).evaluate([entry])


def test_alternatives_get_distinct_names():
    assert ra.Choice([COLD, replace(COLD, type="A")]).names == ("B", "A")
    assert ra.Choice([COLD, ra.Subsystem("A", 0.9)]).names == ("cold", "A")
    assert ra.Choice([COLD, COLD]).names == ("cold #1", "cold #2")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "one or more"),
        ((NEW,), "one or more"),
        (([NEW, 0.9],), "one or more"),
        (([NEW], "yes"), "True or False"),
        (([NEW], False, 0), "k_max must be"),
        (([NEW, COLD], True), r"'cold' is B \(cold standby\)"),
        (([NEW, ra.Choice([OLD])], True), "only parts of type A"),
        (([ra.Subsystem("E", 0.9, beta=50)], False, 2), "more components than k_max=2"),
        (([NEW] * 8, True), "12,869 options, and the limit is 10,000"),
        (([NEW] * 60, True, 1000), "limit is 10,000"),
        (([NEW] * 11, False, 1000), "11,000 options"),
    ],
)
def test_bad_choices_are_refused(arguments, message):
    with pytest.raises(ra.InputError, match=f"Choice 'pump'.*{message}"):
        ra.Choice(*arguments, name="pump")


def test_a_mix_has_a_k_that_all_its_parts_admit():
    choice = ra.Choice([replace(NEW, k_max=2), replace(OLD, k_min=2)], mixing=True, k_max=3)
    assert {o.counts for o in choice.options()} == {(1, 0), (2, 0), (1, 1), (0, 2), (0, 3)}


@pytest.mark.parametrize("mixing", [False, True])
def test_only_a_default_cap_is_reported(mixing):
    def best(*parts, **cap):
        return ra.maximize_reliability(ra.System([ra.Choice(parts, mixing, **cap)]), 1000)

    assert "default cap of 8" in best(NEW, OLD).notes[0]
    with pytest.raises(ra.Infeasible, match="default cap of 8"):
        ra.minimize_cost(ra.System([ra.Choice([OLD], mixing)]), 1 - 1e-9)
    assert not best(NEW, OLD, k_max=8).notes
    assert not best(replace(NEW, k_max=8)).notes
    assert (best(NEW, OLD, k_max=12).k, best(NEW, OLD, k_max=12).notes) == ((12,), ())


def test_blocks_nest():
    voted = ra.MixedTMR([NEW, NEW, OLD], beta=50)
    inner = ra.Choice([NEW, OLD], mixing=True, k_max=2, name="parallel")
    system = ra.System([ra.Choice([COLD, inner, voted])])
    assert system[0].names == ("cold", "parallel", "new + new + old")
    design = system.evaluate([("parallel", {"new": 1, "old": 1})])
    assert design.options[0].label == "parallel: 1 × new + 1 × old"
    assert design.reliability == pytest.approx(0.99)
    assert system.evaluate([("new + new + old", 3)]).reliability == pytest.approx(voted.reliability)
    assert system.base_reliability == 0.9


def test_scoring_reaches_the_alternatives():
    system = ra.System([ra.Choice([ra.Subsystem("F", 0.9, beta=50, gamma=25)])])
    spared = ra.Subsystem("E", 0.9, beta=50).risk(4)
    assert system.with_scoring("published").evaluate([3]).risk == pytest.approx(spared)


def test_mixed_tmr_equals_a_sum_over_all_eight_outcomes():
    draw = random.Random(0)
    for _ in range(60):
        r = [draw.choice([draw.random(), 1e-6, 1 - 1e-12, 1]) for _ in range(3)]
        fails = sum(
            math.prod(Fraction(p) if up else 1 - Fraction(p) for p, up in zip(r, ups, strict=True))
            for ups in itertools.product([0, 1], repeat=3)
            if sum(ups) < 2
        )
        voter = sum(map(math.log, r)) / 3 / 50
        block = ra.MixedTMR([ra.Subsystem("A", each) for each in r], beta=50)
        expected = float(fails) - float(1 - fails) * math.expm1(voter)
        assert block.unreliability == pytest.approx(expected, rel=1e-12, abs=0)
        assert block.reliability == pytest.approx(float(1 - fails) * math.exp(voter), 1e-12, 0)


def test_three_equal_parts_are_plain_tmr():
    design = ra.System([ra.MixedTMR([NEW] * 3, beta=60)]).evaluate([3])
    assert design.risk == pytest.approx(ra.Subsystem("E", 0.95, beta=60).risk(3), rel=1e-12)
    assert (design.cost, design.uses) == (9, {"weight": 3})


@pytest.mark.parametrize(
    ("parts", "beta", "message"),
    [([NEW] * 2, 50, "three"), ([0.9] * 3, 50, "float"), ([NEW] * 3, 0.5, "beta must be")],
)
def test_bad_mixed_tmr_is_refused(parts, beta, message):
    with pytest.raises(ra.InputError, match=message):
        ra.MixedTMR(parts, beta)


@pytest.mark.parametrize(
    "build",
    [
        lambda part: ra.Choice([part, COLD], name=part.name),
        lambda part: ra.Choice([part, OLD], mixing=True),
        lambda part: ra.MixedTMR([part, NEW, OLD], 50, part.name),
    ],
)
def test_blocks_are_values_that_show_text_as_text(build):
    part = replace(NEW, name="<b>$x$")
    block = build(part)
    copy = pickle.loads(pickle.dumps(block))
    assert copy == block == eval(repr(block), {name: getattr(ra, name) for name in NAMES})
    assert hash(copy) == hash(block) and copy.options() == block.options()
    assert block != build(replace(part, r=0.5))
    assert "<b>" not in block._repr_html_() and "&lt;b&gt;" in block._repr_html_()
    with pytest.raises(FrozenInstanceError):
        block.name = "other"
