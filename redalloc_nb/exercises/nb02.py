"""Checks for notebook 02."""

from itertools import product
from typing import Any

import sympy as sp

from ..paper.derivations import subsystem_reliability
from ..symbolic.chain import Chain
from ..symbolic.symbols import alpha, lam, r, t
from ._expressions import as_expression, as_root, equivalent, expect_expression
from .verdicts import Wrong, expect_number


def exercise_1(answer: Any) -> str:
    chain = Chain.for_type("A", 3)
    right = chain.rate_matrix()
    try:
        matrix = sp.Matrix(answer).applyfunc(as_expression)
    except (TypeError, ValueError, NotImplementedError):
        raise Wrong(
            "Give a matrix, as sp.Matrix([[...], ...]), with rows of equal length."
        ) from None
    if matrix.shape != right.shape:
        raise Wrong("The matrix must be 4 by 4. The failed state has a row and a column too.")
    for slip, remark in [
        (right.T, "That is the transpose. In the paper, the state being left gives the column."),
        (right / lam, "The pattern is right, but every rate needs its factor lam."),
        (-right, "The signs are reversed: flow out of a state is negative."),
        (Chain.for_type("B", 3).rate_matrix(), "That is cold standby. Here every good pump runs."),
    ]:
        if all(map(equivalent, matrix, slip)):
            raise Wrong(remark)
    for column, row in product(range(right.cols), range(right.rows)):
        if not equivalent(matrix[row, column], right[row, column]):
            raise Wrong(
                f"Look at row {row + 1}, column {column + 1}. A column holds the rate out of its "
                "state twice: with a minus on the diagonal, and with a plus just below."
            )
    return f"The mean life is {lam * chain.mttf()} times that of one pump."


def exercise_2(transform: Any, reliability: Any) -> str:
    fans = _two_steps(2, 4)
    slips = [
        (_two_steps(1, 4), "While both fans run, either can fail, so the first rate is 2λ."),
        (_two_steps(2, 1), "That is for independent fans. The survivor fails at the rate 4λ."),
    ]
    in_s = [(chain.reliability_transform(), remark) for chain, remark in slips]
    in_s.append((fans.transforms()[1].rhs, "That is P₂(s) alone. Add P₁(s)."))
    advice = "For the transform, solve the two transformed equations and add P₁(s) and P₂(s)."
    expect_expression(transform, fans.reliability_transform(), advice, in_s)
    advice = "The transform is right. In its partial fractions, turn each 1/(s + a) into exp(−at)."
    expect_expression(reliability, fans.reliability(t), advice)
    return f"The mean life is {lam * fans.mttf()} of that of one lightly loaded fan."


def exercise_3(answer: Any) -> str:
    warmest = float(sp.nsolve(subsystem_reliability("D", 2).subs(r, 0.8) - 0.97, alpha, 0.5))
    advice = "Find the α at which equation 21, with r = 0.8, equals 0.97."
    expect_number(as_root(answer), warmest, advice, tolerance=2e-3)
    return f"The spare may age at up to {warmest:.0%} of the working pace."


def _two_steps(first: int, second: int) -> Chain:
    return Chain({(2, 1): first * lam, (1, 0): second * lam}, start=2, failed=[0])
