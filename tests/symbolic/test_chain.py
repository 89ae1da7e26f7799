"""Chains against a 60-digit matrix exponential, textbook results and the numerical model."""

import decimal
import itertools
import math
import pickle
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy as sp

import redalloc_nb as ra
from redalloc_nb.model.structures import STRUCTURES
from redalloc_nb.symbolic import _deadline as deadline
from redalloc_nb.symbolic.symbols import alpha, lam, mu, r, s, t
from redalloc_nb.symbolic.typeset import show

mp = mpmath.mp.clone()
mp.dps = 60
c = sp.Symbol("c", positive=True)


def chain(arrows, failed=("x",)):
    return ra.Chain(arrows, start=next(iter(arrows))[0], failed=failed)


def duplex(failure=lam, repair=mu):
    return {(2, 1): 2 * failure, (1, 2): repair, (1, "x"): failure}


def bank(size, failure=lam, repair=mu):
    arrows = {(n, n - 1 or "x"): n * failure for n in range(size, 0, -1)}
    return arrows | {(n, n + 1): repair for n in range(1, size)}


def generator(arrows, failed, absorbing):
    states = list(dict.fromkeys(itertools.chain(*arrows)))
    matrix = mp.zeros(len(states))
    for (a, b), rate in arrows.items():
        if not (absorbing and a in failed):
            matrix[states.index(b), states.index(a)] += mp.mpf(float(rate))
            matrix[states.index(a), states.index(a)] -= mp.mpf(float(rate))
    return states, matrix


def exponential(matrix):
    """exp(A) is exp(A / 2ⁿ) squared n times. Decimals are far quicker than mp.expm."""
    halvings = 10 + int(mp.mnorm(matrix, 1)).bit_length()
    with decimal.localcontext(prec=100):
        small = np.array(
            [[decimal.Decimal(mp.nstr(x, 100)) for x in row] for row in matrix.tolist()]
        )
        small /= 2**halvings
        total = term = np.identity(len(small), object)
        for n in range(1, 30):
            term = term @ small / n
            total = total + term
        for _ in range(halvings):
            total = total @ total
    return total


def chance_down(arrows, time, failed=("x",), absorbing=True):
    states, matrix = generator(arrows, failed, absorbing)
    p = exponential(matrix * time)
    return sum(mp.mpf(str(p[states.index(state), 0])) for state in failed)


def mean_life(arrows, failed=("x",)):
    states, matrix = generator(arrows, failed, True)
    up = [i for i, state in enumerate(states) if state not in failed]
    inner = mp.matrix([[-matrix[i, j] for j in up] for i in up])
    return float(sum(mp.lu_solve(inner, [1] + [0] * (len(up) - 1))))


def close(value, reference, tolerance=1e-11):
    return math.isclose(float(value), float(reference), rel_tol=tolerance)


@pytest.mark.parametrize("structure", STRUCTURES.values(), ids=list(STRUCTURES))
def test_each_type_agrees_with_the_numerical_model(structure):
    values = {name: 0.3 if name == "alpha" else 20 for name in structure.parameters}
    unit = ra.Subsystem(structure.letter, 0.7, k_min=1, k_max=6, **values)
    for k in unit.admissible_k:
        block = 0.7 ** (1 / 20) if structure.logic_parameter(k) else 1
        formula = ra.Chain.for_type(structure.letter, k).in_terms_of_r()
        assert close(formula.subs({r: 0.7, alpha: 0.3}) * block, unit.reliability(k), 1e-10)


def test_alpha_may_be_put_in_where_the_general_formula_divides_by_it():
    cold = ra.Chain.for_type("D", 3, alpha=0).in_terms_of_r()
    assert sp.expand(cold - r * (1 - sp.log(r) + sp.log(r) ** 2 / 2)) == 0


@pytest.mark.parametrize("each", [ra.Chain.for_type("D", 4), chain(duplex()), chain(bank(3))])
def test_each_step_follows_from_the_one_before(each):
    size = len(each.working)
    p = sp.Matrix([sp.Function(f"p_{i + 1}")(t) for i in range(size)])
    flows = each.rate_matrix()[:size, :size] * p
    assert sp.expand(sp.ones(1, size + 1) * each.rate_matrix()).is_zero_matrix
    for equation, unknown, flow in zip(each.differential_equations(), p, flows, strict=True):
        assert equation.lhs == unknown.diff(t) and sp.expand(equation.rhs - flow) == 0
    point = {s: 3, lam: sp.Rational(2, 7), mu: 5, alpha: sp.Rational(1, 3)}
    for solved in (each.transforms(), each.partial_fractions()):
        values = {equation.lhs: equation.rhs for equation in solved}
        for equation in each.transformed_equations():
            assert (equation.lhs - equation.rhs).subs(values).subs(point) == 0
        assert (sum(values.values()) - each.reliability_transform()).subs(point) == 0
    assert (each.reliability_transform().subs(s, 0) - each.mttf()).subs(point) == 0


def test_textbook_results_with_repair():
    tmr = chain({(3, 2): 3 * lam, (2, 3): mu, (2, "x"): 2 * lam})
    assert sp.expand(tmr.mttf()) == 5 / (6 * lam) + mu / (6 * lam**2)
    single = chain({("up", "x"): lam, ("x", "up"): mu})
    assert single.reliability(t) == sp.exp(-lam * t)
    expected = (mu + lam * sp.exp(-(lam + mu) * t)) / (lam + mu)
    assert sp.simplify(single.availability(t) - expected) == 0
    assert single.availability(sp.oo) == mu / (lam + mu)


def twice(stage):
    """A stage followed by a copy of itself, so that each of its poles is repeated."""
    first = {(a, 10 if b == "x" else b): rate for (a, b), rate in stage.items()}
    return first | {(a + 10, b if b == "x" else b + 10): rate for (a, b), rate in stage.items()}


RING = {(0, 1): 2, (1, 2): 2, (2, 0): 1, (2, "x"): 1}
SHAPES = {
    "real pair": duplex(1, 3),
    "repeated real pair": twice({(0, 1): 2, (1, 0): 3, (1, "x"): 1}),
    "repeated pole from floats": {(0, 1): 0.1, (1, 2): 0.1, (2, "x"): 0.1},
    "nearly equal poles": {(0, 1): 0.1 + 0.2, (1, "x"): 0.3},
    "complex pair": {(0, 1): 1, (1, "x"): 1, ("x", 0): 1},
    "cubic": RING,
    "repeated cubic": twice(RING),
    "repeated complex pair": twice({(0, 1): 8, (1, 2): 8, (2, 0): 1, (2, "x"): 7}),
    "degree six": bank(6, 0.5, 1.7) | {("x", 1): 0.4},
    "irrational": duplex(sp.sqrt(2), sp.pi),
    "stiff": duplex(1e-3, 1e3) | {("x", 1): 1e3},
}


@pytest.mark.parametrize("arrows", SHAPES.values(), ids=list(SHAPES))
def test_closed_forms_are_real_and_right(arrows):
    for formula, absorbing in (
        (chain(arrows).reliability(t), 1),
        (chain(arrows).availability(), 0),
    ):
        assert not formula.has(sp.I)
        for time in (sp.Rational(3, 10), 4):
            expected = 1 - chance_down(arrows, mp.mpf(float(time)), absorbing=absorbing)
            assert close(formula.evalf(40, subs={t: time}), expected)


@pytest.mark.parametrize("repair", [1, 4, 9], ids=["complex", "double", "real"])
def test_symbolic_poles_that_may_be_real_or_complex(repair):
    arrows = {(0, 1): lam, (1, "x"): lam, ("x", 0): mu}
    value = chain(arrows).availability(t).subs({lam: 1, mu: repair}).subs(t, 2)
    numbers = {(0, 1): 1, (1, "x"): 1, ("x", 0): repair}
    assert not value.has(sp.I) and close(value, 1 - chance_down(numbers, 2, absorbing=False))


def test_a_symbol_that_scales_every_rate_does_not_prevent_a_closed_form():
    formula = chain(bank(4, lam, 10 * lam)).reliability(t)
    assert close(formula.subs({lam: 2, t: 3}), 1 - chance_down(bank(4, 2, 20), 3))


@pytest.mark.parametrize("size", [2, 4])
@pytest.mark.parametrize("ratio", [1, 1e3, 1e6, 1e9])
def test_stiff_chains_keep_their_digits(size, ratio):
    arrows = bank(size, 1e-3, 1e-3 * ratio) | {("x", 1): 1e-3 * ratio}
    stiff, mean = chain(arrows), mean_life(arrows)
    assert close(stiff.mttf(), mean)
    for time in (1e-6, 1000, mean, 30 * mean):
        lost = chance_down(arrows, time)
        assert close(stiff.curve(time, "unreliability"), lost)
        assert close(stiff.reliability(time), 1 - lost)
        assert close(
            stiff.curve(time, "unavailability"), chance_down(arrows, time, absorbing=False)
        )


@pytest.mark.parametrize("seed", range(12))
def test_random_chains_with_cycles_and_two_failed_states(seed):
    draw, failed = random.Random(seed), ("x", "y")
    states = [*range(draw.randint(1, 4)), *failed]
    pairs = [*itertools.pairwise(states), *(draw.sample(states, 2) for _ in range(6))]
    arrows = {tuple(pair): 10 ** draw.uniform(-3, 3) for pair in pairs}
    each = chain(arrows, failed)
    assert close(each.mttf(), mean_life(arrows, failed))
    times = [0.01, 7.0]
    for time, lost in zip(times, each.curve(times, "unreliability"), strict=True):
        assert close(lost, chance_down(arrows, time, failed))
        assert float(each.reliability(t).subs(t, time)) == pytest.approx(1 - lost, abs=1e-12)
    final = 1 - chance_down(arrows, 1e25, failed, absorbing=False)
    assert float(each.curve(math.inf, "availability")) == pytest.approx(float(final), abs=1e-13)


def test_a_chain_that_may_never_fail():
    escaping = chain({(0, "safe"): mu, (0, "x"): lam})
    with pytest.warns(UserWarning, match="MTTF is infinite"):
        assert escaping.mttf() == sp.oo
    assert escaping.reliability(sp.oo) == mu / (lam + mu)
    assert sp.limit(escaping.reliability(t), t, sp.oo).equals(mu / (lam + mu))


def test_a_zero_rate_may_cut_off_one_of_several_failed_states():
    arrows = duplex() | {(2, 1): 2 * c * lam, (2, "y"): 2 * (1 - c) * lam}
    assert chain(arrows, ["x", "y"]).subs({c: 1}).mttf() == chain(duplex()).mttf()


def test_without_a_closed_form_the_mean_life_and_the_curve_remain():
    large = chain(bank(6))
    with pytest.raises(ra.SearchLimit, match=r"degree 6.*curve"):
        large.reliability(t)
    assert close(large.mttf().subs({lam: 1, mu: 3}), mean_life(bank(6, 1, 3)))
    assert close(large.subs({lam: 1, mu: 3}).curve(2), 1 - chance_down(bank(6, 1, 3), 2))


@pytest.mark.parametrize("step", ["mttf", "reliability", "transforms", "partial_fractions"])
def test_endless_algebra_is_stopped_even_in_a_thread(step, monkeypatch):
    monkeypatch.setattr(deadline, "SECONDS", 0.2)
    pairs = itertools.permutations([*range(7), "x"], 2)
    dense = chain({(a, b): sp.Symbol(f"q{a}{b}", positive=True) for a, b in pairs})
    before = set(threading.enumerate())
    with ThreadPoolExecutor(1) as pool, pytest.raises(ra.SearchLimit, match="curve"):
        pool.submit(getattr(dense, step)).result(timeout=120)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_a_long_chain():
    long = ra.Chain.for_type("B", 250).subs({lam: 1})
    assert close(long.mttf(), 250)
    assert close(long.curve(200, "unreliability"), mp.gammainc(250, 0, 200, regularized=True))


def test_a_mean_life_beyond_the_range_of_a_float():
    exact = chain(bank(60, 1, 10**8)).mttf()
    assert exact > 10**350 and close(chain(bank(60, 1.0, 1e8)).mttf() / exact, 1)


def test_curves_keep_the_shape_of_their_times():
    each = chain(duplex(1, 2))
    assert each.curve(np.zeros((2, 3))).tolist() == [[1] * 3] * 2
    assert each.curve([]).shape == (0,)


def test_a_chain_survives_pickling():
    assert pickle.loads(pickle.dumps(chain(duplex()))).mttf() == chain(duplex()).mttf()


@pytest.mark.parametrize(
    ("arrows", "start", "failed", "named"),
    [
        ({("a", "x"): -1}, "a", ["x"], "from 'a' to 'x' must not be negative"),
        ({("a", "x"): -2 * sp.Symbol("q")}, "a", ["x"], "must not be negative"),
        ({("a", "x"): math.nan}, "a", ["x"], "'a' to 'x' must be real and finite"),
        ({("a", "x"): math.inf}, "a", ["x"], "finite"),
        ({("a", "x"): 1e-200}, "a", ["x"], "1e-100"),
        ({("a", "x"): "2*lam"}, "a", ["x"], "number or a SymPy expression"),
        ({("a", "x"): lam * t}, "a", ["x"], "must be constant"),
        ({("a", "x"): 1}, "b", ["x"], "The start, 'b', is not a state"),
        ({("a", "x"): 1}, "a", ["y"], "'y' is not a state"),
        ({("a", "x"): 1}, "a", [], "at least one failed"),
        ({("a", "x"): 1}, "a", ["a"], "must not be a failed"),
        ({("a", "x"): 1, ("y", "a"): 1}, "a", ["x", "y"], "'y' cannot be reached"),
        ({("a", "x"): 0}, "a", ["x"], "'x' cannot be reached"),
        ({("a", "x"): 0.0}, "a", ["x"], "'x' cannot be reached"),
        ({("a", "a"): 1}, "a", ["x"], "to itself"),
        ({"ax": 1}, "a", ["x"], "pair"),
        ({}, "a", ["x"], "at least one transition"),
    ],
)
def test_a_bad_chain_is_named(arrows, start, failed, named):
    with pytest.raises(ra.InputError, match=named):
        ra.Chain(arrows, start=start, failed=failed)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: ra.Chain.for_type("E", 2), "no k = 2"),
        (lambda: ra.Chain.for_type("A", 2, alpha=0.5), "no parameter alpha"),
        (lambda: ra.Chain.for_type("D", 2, alpha=2), "alpha must be"),
        (lambda: chain(duplex()).curve([1]), "lambda, mu"),
        (lambda: chain(duplex(1, 1)).curve([-1]), "times must be"),
        (lambda: chain(duplex(1, 1)).curve(10**400), "times must be"),
        (lambda: chain(duplex(1, 1)).curve(np.timedelta64(1, "D")), "times must be"),
        (lambda: chain(duplex(1, 1)).curve([1], of="risk"), "of must be"),
        (lambda: chain(duplex()).reliability(-1), "t must not be negative"),
        (lambda: chain(duplex(1, 1)).reliability(np.ones(3)), "chain.curve"),
        (lambda: chain(duplex(1, 1)).in_terms_of_r(), "symbol λ"),
        (lambda: chain(duplex(lam, 1 - c)).subs({c: 2}), "from 1 to 2 must not be negative"),
        (lambda: chain(duplex()).subs({"lam": 1}), "symbols to values"),
    ],
)
def test_a_bad_request_is_named(call, named):
    with pytest.raises(ra.InputError, match=named):
        call()


def test_the_complements_as_formulas_and_as_numbers():
    single = chain({("up", "x"): lam, ("x", "up"): mu})
    assert single.unreliability(t) == 1 - sp.exp(-lam * t)
    assert single.unavailability(sp.oo) == lam / (lam + mu)
    numbers = single.subs({lam: 1e-30, mu: 2})
    assert close(numbers.unreliability(3), 3e-30) and close(numbers.unavailability(math.inf), 5e-31)
    assert numbers.curve([0, math.inf]).tolist() == [1, 0]
    assert numbers.repairable and not single.subs({mu: 0.0}).repairable


@pytest.mark.parametrize("arrows", [duplex(), duplex(0.1, 2.0)])
def test_a_long_run_with_no_repair_is_explained(arrows):
    with pytest.warns(UserWarning, match="no arrow leads back"):
        assert chain(arrows).availability(sp.oo).is_zero


def test_where_poles_meet_the_way_out_is_shown_and_works():
    stages = chain({(0, 1): lam, (1, "x"): mu})
    shown = show("R", stages.reliability(t).subs(mu, lam))
    for text in (shown.text, shown.latex):
        assert "chain.subs" in text and "nan" not in text.lower()
    assert stages.subs({mu: lam}).reliability(t).equals((1 + lam * t) * sp.exp(-lam * t))


def test_a_python_with_no_threads(monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert chain(duplex(1, 2)).mttf() == sp.Rational(5, 2)


def test_a_stop_that_lands_in_a_finaliser_is_silent(monkeypatch):
    class Slow:
        def __del__(self):
            while True:
                pass

    def work():
        for _ in range(3):
            Slow()

    ignored = []
    monkeypatch.setattr(sys, "unraisablehook", ignored.append)
    monkeypatch.setattr(deadline, "SECONDS", 0.05)
    with pytest.raises(ra.SearchLimit):
        deadline.in_time(work)
    assert not ignored and sys.unraisablehook == ignored.append
