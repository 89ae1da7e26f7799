"""A structure with its admissible k: what subsystems share when they are evaluated together."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

from .structures import PARAMETERS, Structure

# Arbitrary values at which two different rate formulas do not agree by accident.
_PROBE = {name: 1 / (math.pi + i) for i, name in enumerate(PARAMETERS)}


class Layout:
    """The chains for all `sizes` of a structure, laid end to end in one list of states.

    The chain for a smaller k is usually the tail of a longer one. It then needs no states of its
    own, only another starting point, in `starts`.
    """

    def __init__(self, structure: Structure, sizes: tuple[int, ...], capped: bool = False) -> None:
        self.structure, self.sizes = structure, sizes
        self.capped = capped  # the largest size is a default of ours
        self._whole_chains: list[int] = []
        self.starts: list[int] = []
        laid: list[Any] = []
        for k in reversed(sizes):
            chain = [*structure.rates(k, _PROBE), 0]
            if laid[-len(chain) :] != chain:
                laid += chain
                self._whole_chains.append(k)
            self.starts.insert(0, len(laid) - len(chain))
        self.states, self.fastest = len(laid), max(laid)
        self.ends = [state for state, rate in enumerate(laid) if rate == 0]
        self.logic = [structure.logic_parameter(k) for k in sizes]

    def rates(self, parameters: Mapping[str, Any]) -> list[Any]:
        """The exit rate of every state; each chain ends in a failed state with rate 0."""
        chains = (self.structure.rates(k, parameters) for k in self._whole_chains)
        return [rate for chain in chains for rate in (*chain, 0)]


shared_layout = cache(Layout)
