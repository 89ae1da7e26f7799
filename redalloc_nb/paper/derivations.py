"""Our side of equations 13 to 50, worked out from the definitions of the types alone."""

from typing import Any

import sympy as sp

from ..model.structures import find_structure
from ..symbolic.chain import Chain
from ..symbolic.symbols import lam, r, s, t


def logic_rate(type: str, k: int) -> sp.Expr:
    """The failure rate of the logic block, which is 0 where there is none."""
    factor = find_structure(type).logic_parameter(k)
    return lam / sp.Symbol(factor, positive=True) if factor else sp.S.Zero


def subsystem_reliability(type: str, k: int) -> sp.Expr:
    """R in terms of r: the chain in series with its logic block."""
    return Chain.for_type(type, k).in_terms_of_r() * _logic_reliability(type, k)


def derive_equations() -> dict[int, Any]:
    """What our chains give for each of the equations 13 to 50, by its number."""
    warm, spare, simplex = (Chain.for_type(*case) for case in [("D", 2), ("E", 4), ("G", 4)])
    return {
        13: _sum_over_working(warm, "p", t),
        14: warm.rate_matrix(),
        15: warm.differential_equations(),
        16: warm.transformed_equations(),
        17: warm.transforms(),
        18: warm.partial_fractions()[1],
        19: warm.reliability_transform(),
        20: warm.reliability(t),
        21: subsystem_reliability("D", 2),
        22: subsystem_reliability("D", 3),
        23: subsystem_reliability("D", 4),
        24: logic_rate("E", 3),
        25: _logic_reliability("E", 3),
        26: subsystem_reliability("E", 3),
        27: _sum_over_working(spare, "p", t),
        28: spare.rate_matrix(),
        29: spare.differential_equations(),
        30: spare.transformed_equations(),
        31: spare.partial_fractions(),
        32: _sum_over_working(spare, "P", s),
        33: spare.reliability_transform(),
        34: spare.reliability(t),
        35: subsystem_reliability("E", 4),
        36: subsystem_reliability("E", 5),
        37: logic_rate("F", 5),
        38: subsystem_reliability("F", 5),
        39: logic_rate("G", 3),
        40: _logic_reliability("G", 3),
        41: subsystem_reliability("G", 3),
        42: _sum_over_working(simplex, "p", t),
        43: simplex.rate_matrix(),
        44: simplex.differential_equations(),
        45: simplex.transformed_equations(),
        46: simplex.partial_fractions(),
        47: simplex.reliability_transform(),
        48: simplex.reliability(t),
        49: subsystem_reliability("G", 4),
        50: subsystem_reliability("G", 5),
    }


def _logic_reliability(type: str, k: int) -> sp.Expr:
    return r ** (logic_rate(type, k) / lam)


def _sum_over_working(chain: Chain, letter: str, variable: sp.Symbol) -> sp.Expr:
    return sum(sp.Function(f"{letter}_{i + 1}")(variable) for i in range(len(chain.working)))
