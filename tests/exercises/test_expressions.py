"""A formula is accepted in any equivalent form, and a near miss is not."""

import pytest
import sympy as sp

from redalloc_nb.exercises._expressions import equivalent, expect_expression
from redalloc_nb.exercises.verdicts import Wrong
from redalloc_nb.symbolic.any_k import j, k
from redalloc_nb.symbolic.symbols import alpha, lam, r, t

own_r, own_lam, own_k = sp.symbols("r lam k")


@pytest.mark.parametrize(
    ("answer", "right"),
    [
        (1 - (1 - own_r) ** 2, 2 * r - r**2),
        (1.5 * r - 0.5 * r**3, (3 * r - r**3) / 2),
        ((1 / 3 + 1 / 2) / own_lam, 5 / (6 * lam)),
        (r * sp.exp(alpha * sp.log(r)), r ** (1 + alpha)),
        (sp.Sum(r**j, (j, 0, k - 1)), (1 - r**own_k) / (1 - r)),
        (sp.Integral(sp.exp(-lam * t), (t, 0, sp.oo)), 1 / lam),
        (sp.Eq(sp.Symbol("R"), r), r),
        ([r], r),
        ([{alpha: r}], r),
        (sp.Matrix([r]), r),
        (sp.sin(t) ** 2 + sp.cos(t) ** 2 - 1, 0),
    ],
)
def test_equivalent_forms_are_accepted(answer, right):
    assert expect_expression(answer, right, "advice") is None


@pytest.mark.parametrize(
    "answer",
    [r + sp.Rational(1, 10**15), 1.00001 * r, alpha, sp.nan, sp.zoo, sp.Function("f")(r).diff(r)],
)
def test_near_misses_and_non_numbers_differ(answer):
    assert not equivalent(answer, r)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (1 - r, "the slip"),
        (r**2, "^advice$"),
        (sp.exp(-lam * t), "only on r, and yours has lambda, t"),
        (0.9, "formula in r, not a number"),
        ("r", "of type str"),
        ([r, 1], "of type list"),
        (0.999 * r, "If you rounded"),
        (sp.eye(2), "one SymPy expression"),
    ],
)
def test_a_wrong_answer_gets_fitting_advice(answer, message):
    with pytest.raises(Wrong, match=message):
        expect_expression(answer, r, "advice", [(1 - r, "the slip")])
