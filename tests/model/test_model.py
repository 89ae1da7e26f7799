import math
import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest

import redalloc_nb as ra
from redalloc_nb.model.structures import STRUCTURES

FACTORS = {"beta": 60, "gamma": 30, "delta": 45}
RELIABILITIES = [1e-6, 1e-3, 0.1, 0.5, 0.9, 0.999, 1 - 1e-6, 1 - 1e-9, 1 - 1e-12]


def spares_then_last(fast, last, stages, x):
    """R of `stages` exits at rate `fast` and then one at `last`, by the convolution integral."""

    def poisson_head(mean):
        return mpmath.exp(-mean) * mpmath.fsum(mean**j / mpmath.factorial(j) for j in range(stages))

    if fast == last:
        return poisson_head(fast * x) + mpmath.exp(-fast * x) * (
            fast * x
        ) ** stages / math.factorial(stages)
    tail = 1 - poisson_head((fast - last) * x)
    return poisson_head(fast * x) + (fast / (fast - last)) ** stages * mpmath.exp(-last * x) * tail


def reference(letter, r, k, alpha):
    """R from closed forms that share nothing with the package's method."""
    r = mpmath.mpf(r)
    x, one = -mpmath.log(r), mpmath.mpf(1)
    if k == 1:
        return r
    if letter == "A":
        return 1 - (1 - r) ** k
    if letter in "BCD":
        return spares_then_last(one + {"B": 0, "C": 1, "D": alpha}[letter], one, k - 1, x)
    if letter == "F":
        votes = sum(math.comb(k, j) * r**j * (1 - r) ** (k - j) for j in range(k // 2 + 1, k + 1))
        return votes * r ** (one / FACTORS["beta" if k == 3 else "gamma"])
    logic = r ** (one / FACTORS["beta" if letter == "E" else "delta"])
    return spares_then_last(3 * one, one if letter == "G" else 2 * one, k - 2, x) * logic


def unit_of(letter, r, alpha=0.4, **options):
    values = {"alpha": alpha, **FACTORS}
    parameters = {name: values[name] for name in STRUCTURES[letter].parameters}
    return ra.Subsystem(letter, r, **parameters, **options)


@pytest.mark.parametrize(
    ("letter", "alpha"),
    [(letter, None) for letter in "ABCEFGH"] + [("D", a) for a in (0, 1e-12, 1e-6, 0.01, 0.4, 1)],
)
def test_unreliability_and_reliability_agree_with_mpmath(letter, alpha):
    units = [unit_of(letter, r, alpha, k_min=1, k_max=50) for r in RELIABILITIES]
    together = ra.System(units).table.risk
    # The closed form for a warm spare cancels about k × |log α| digits.
    with mpmath.workdps(400 + int(-55 * math.log10(alpha or 1))):
        for unit, risks in zip(units, together, strict=True):
            for k in {1, 2, 3, 4, 5, 10, 23, 50} & set(unit.admissible_k):
                exact = reference(letter, unit.r, k, alpha)
                close = pytest.approx(float(1 - exact), rel=1e-11, abs=1e-300)
                assert unit.unreliability(k) == close
                assert -math.expm1(-risks[unit.admissible_k.index(k)]) == close
                assert unit.reliability(k) == pytest.approx(float(exact), rel=1e-11, abs=0)


def test_a_large_mixed_table_agrees_with_single_evaluations():
    units = [*ra.random_system(12_000, seed=3), unit_of("D", 1e-5, k_max=12), unit_of("G", 0.2)]
    table = ra.System(units).table
    for row in [*range(0, 12_000, 97), 12_000, 12_001]:
        alone = [units[row].risk(k) for k in units[row].admissible_k]
        assert table.risk[row, : table.count[row]] == pytest.approx(alone, rel=1e-12, abs=0)


@pytest.mark.parametrize("letter", STRUCTURES)
def test_perfect_and_hopeless_components(letter):
    assert unit_of(letter, 1).unreliability(3) == 0
    assert unit_of(letter, 1).reliability(3) == 1
    assert unit_of(letter, 1e-300).unreliability(3) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"r": math.nan}, "r must be a number above 0 and at most 1, not nan"),
        ({"r": 0}, "not 0"),
        ({"r": 1.2}, "not 1.2"),
        ({"r": "0.9"}, "not '0.9'"),
        ({"r": True}, "not True"),
        ({"cost": 0}, "cost must be a finite number above 0"),
        ({"cost": math.inf}, "not inf"),
        ({"cost": 1e308}, "cost must be from 1e-100 to 1e100"),
        ({"type": "Z"}, r"type must be one of A \(active parallel\)"),
        ({"type": "D"}, "needs alpha"),
        ({"type": "D", "alpha": 1.5}, "alpha must be a number from 0 to 1, not 1.5"),
        ({"type": "F", "beta": 50}, "needs gamma"),
        ({"type": "E", "beta": 0.99}, "beta must be a number above 1"),
        ({"alpha": 0.5}, "alpha=0.5 does not belong to type A"),
        ({"k_min": 4, "k_max": 2}, "no k from k_min=4 to k_max=2"),
        ({"k_max": 2.5}, "k_max must be a whole number"),
        ({"uses": {"weight": -1}}, "weight.*0 or more"),
        ({"scoring": "mine"}, "scoring must be one of"),
    ],
)
def test_a_bad_subsystem_is_named_with_the_cause(arguments, message):
    with pytest.raises(ra.InputError, match=f"Subsystem 'pump': .*{message}"):
        ra.Subsystem(**{"type": "A", "r": 0.9, "name": "pump", **arguments})


@pytest.mark.parametrize(
    ("letter", "k", "message"),
    [
        ("F", 4, "3 or 5 .* No such structure"),
        ("E", 2, "3 to 5 .* No such structure"),
        ("D", 5, "1 to 4 .* k_max"),
        ("A", 0, "at least 1"),
        ("A", 2.5, "whole number"),
    ],
)
def test_an_inadmissible_k_is_refused(letter, k, message):
    unit = unit_of(letter, 0.9)
    with pytest.raises(ra.InputError, match=message):
        unit.reliability(k)
    with pytest.raises(ra.InputError, match=f"Subsystem '2'.*{message}"):
        ra.System([unit_of("A", 0.9), unit]).evaluate([1, k])


def test_bad_systems_are_refused():
    with pytest.raises(ra.InputError, match="empty"):
        ra.System([])
    with pytest.raises(ra.InputError, match="Entry 1"):
        ra.System([0.9])
    with pytest.raises(ra.InputError, match="50 values"):
        ra.example("P1").evaluate([3, 3])
    with pytest.raises(ra.InputError, match="'P4'"):
        ra.example("P5")


def test_random_systems_follow_the_papers_tables():
    system = ra.random_system(8000, seed=1)
    assert ra.random_system(50, seed=1) == ra.random_system(50, seed=1) != ra.random_system(50, 2)
    assert {unit.cost for unit in system} == set(range(1, 51))
    for letter in "ABCDEFGH":
        r = np.array([unit.r for unit in system if unit.type == letter])
        share, least = (0.15, 0.9) if letter in "ABCD" else (0.10, 0.95)
        assert len(r) / 8000 == pytest.approx(share, abs=0.015)
        assert least <= r.min() < least + 0.002 and 0.998 < r.max() < 1
    assert all(50 <= u.beta <= 100 and u.gamma == u.beta / 2 for u in system if u.type == "F")
    assert all(40 <= u.delta <= 80 for u in system if u.type in "GH")


def test_scoring_survives_reordering_and_pickling():
    system = ra.example("P1", scoring="published")
    design = ra.maximize_reliability(system, 3723)
    assert pickle.loads(pickle.dumps(design)) == design
    assert ra.maximize_reliability(ra.System(list(system)[::-1]), 3723).k[::-1] == design.k
    assert system.with_scoring("derived") == ra.example("P1")


def test_names_stay_text_in_html():
    system = ra.System([ra.Subsystem("A", 0.5, name="<b>$x$</b>")], name="<i>")
    design = ra.maximize_reliability(system, 100)
    for html in (system._repr_html_(), design._repr_html_(), design.details()._repr_html_()):
        assert "&lt;b&gt;" in html and "<b>" not in html and "$x$" not in html


def test_importing_and_solving_load_no_heavy_library():
    code = (
        "import sys, redalloc_nb as ra; ra.maximize_reliability(ra.example('P1'), 3723);"
        "heavy = 'matplotlib ipywidgets sympy pulp pandas scipy'.split();"
        "print([name for name in heavy if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_equal_chains_of_different_types_tie_to_the_last_bit():
    # Heuristics break ties by position, and rounding must not break them first.
    for r in np.arange(900, 1000, 7) / 1000:
        risk = ra.System([unit_of("A", r), unit_of("C", r)]).table.risk
        assert risk[0, 1] == risk[1, 1]
