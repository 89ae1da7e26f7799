"""The chains and sizes that the checks of notebooks 01 to 06 work out for themselves."""

from typing import Any

from ..model.structures import STRUCTURES
from ..model.subsystem import Subsystem
from ..symbolic.chain import Chain
from ..symbolic.symbols import lam
from .verdicts import Wrong, unwrapped


def stages(*rates: Any) -> Chain:
    """The chain that leaves one working state after another at these multiples of λ."""
    arrows = {(i, i + 1): rate * lam for i, rate in enumerate(rates)}
    return Chain(arrows, start=0, failed=[len(rates)])


def branching(to_one: Any, to_failed: Any, repair: Any = 0) -> Chain:
    """A pair that goes to one unit, or straight to failure, at these multiples of λ."""
    arrows = {(2, 1): to_one * lam, (2, 0): to_failed * lam, (1, 2): repair, (1, 0): lam}
    return Chain(arrows, start=2, failed=[0])


def fewest(allowed: float, type: str, r: float, **values: Any) -> float:
    """The least k at which the unreliability is at most `allowed`; infinite if there is none.

    The type takes its own parameters from `values`.
    """
    unit = Subsystem(type, r, k_max=20, **{x: values[x] for x in STRUCTURES[type].parameters})
    enough = (k for k in unit.admissible_k if unit.unreliability(k) <= allowed * (1 + 1e-12))
    return min(enough, default=float("inf"))


def as_chain(answer: Any) -> Chain:
    """The answer, which must be a chain."""
    if not isinstance(chain := unwrapped(answer), Chain):
        raise Wrong(f"The answer should be a Chain, and yours is of type {type(answer).__name__}.")
    return chain
