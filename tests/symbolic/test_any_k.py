"""The closed forms for any k, against the chain, the package's numbers and mpmath."""

import mpmath
import pytest
import sympy as sp

import redalloc_nb as ra
from redalloc_nb.paper.derivations import logic_rate, subsystem_reliability
from redalloc_nb.symbolic.any_k import k, two_rate_reliability
from redalloc_nb.symbolic.symbols import alpha, lam, r

CLOSED_FORMS = {
    "B": two_rate_reliability(1, 1, k - 1),
    "C": two_rate_reliability(2, 1, k - 1),
    "D": two_rate_reliability(1 + alpha, 1, k - 1),
    "E": two_rate_reliability(3, 2, k - 2),
    "G": two_rate_reliability(3, 1, k - 2),
    "H": two_rate_reliability(3, 2, k - 2),
}
PARAMETERS = {"D": {"alpha": 0.25}, "E": {"beta": 64}, "G": {"delta": 32}, "H": {"delta": 32}}


def with_logic(letter, count):
    return CLOSED_FORMS[letter].subs(k, count).doit() * r ** (logic_rate(letter, count) / lam)


@pytest.mark.parametrize("letter", CLOSED_FORMS)
@pytest.mark.parametrize("count", [3, 4, 7])
def test_closed_form_equals_the_solved_chain(letter, count):
    assert sp.expand(with_logic(letter, count) - subsystem_reliability(letter, count)) == 0


@pytest.mark.parametrize("letter", CLOSED_FORMS)
@pytest.mark.parametrize("count", [3, 6, 20])
def test_closed_form_equals_the_subsystem(letter, count):
    parameters = PARAMETERS.get(letter, {})
    formula = with_logic(letter, count)
    for reliability in (0.125, 0.9375):
        values = {"r": reliability, **parameters}
        exact = formula.subs({x: sp.Rational(values[x.name]) for x in formula.free_symbols})
        unit = ra.Subsystem(letter, reliability, k_max=count, **parameters)
        expected = float((1 - exact).evalf(20))
        assert unit.unreliability(count) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(("a", "b", "m"), [(0.5, 2, 3), (1.000001, 1, 3), (2, 2, 2), (3, 1, 0)])
def test_closed_form_equals_a_matrix_exponential(a, b, m):
    with mpmath.workdps(30):
        matrix = mpmath.zeros(m + 2)
        for state, rate in enumerate([a] * m + [b]):
            matrix[state, state], matrix[state + 1, state] = -rate, rate
        expected = 1 - mpmath.expm(matrix * mpmath.log(2))[m + 1, 0]
    found = two_rate_reliability(a, b, m).doit().subs(r, sp.S.Half).evalf(20)
    assert float(found) == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0, 1, 2), "a is a rate"),
        ((1, -1, 2), "b is a rate"),
        ((2, 1, 1.5), "whole number"),
        ((2, 1, -1), "whole number"),
        (("3", 1, 2), "a must be a finite number"),
        ((3, float("nan"), 2), "b must be a finite number"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ra.InputError, match=cause):
        two_rate_reliability(*arguments)


@pytest.mark.parametrize("count", [3, 5, 8])
def test_the_mean_lives_tabled_in_notebook_05(count):
    n = sp.Integer(count)
    tabled = {"A": sp.harmonic(n), "B": n, "C": (n + 1) / 2, "D": (n + alpha) / (1 + alpha)}
    tabled |= {"E": (2 * n - 1) / 6, "G": (n + 1) / 3, "H": (2 * n - 1) / 6}
    for letter, life in tabled.items():
        assert sp.cancel(lam * ra.Chain.for_type(letter, count).mttf() - life) == 0
