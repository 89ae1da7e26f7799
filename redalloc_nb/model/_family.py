"""Families: subsystems that differ only in their numbers, and so are evaluated as one array."""

from collections.abc import Iterable
from functools import lru_cache

from ..errors import InputError
from .structures import MAX_K, Structure


class Family:
    """What its subsystems have in common. `imperfect` means with coverage or common cause."""

    def __init__(
        self,
        structure: Structure,
        needed: int,
        k_min: int | None,
        k_max: int | None,
        imperfect: bool,
    ) -> None:
        usual = [min(k + needed - 1, MAX_K) for k in structure.default_k]
        least, most = k_min or usual[0], k_max or usual[1]
        self.structure, self.needed = structure, needed
        self.sizes = structure.sizes(least, most)  # the admissible k
        if not self.sizes:
            raise InputError(
                f"type {structure.letter} has no k from k_min={least} to k_max={most}; "
                f"by default k is {describe_sizes(structure.sizes(*usual))}."
            )
        # Whether the largest k is only a default.
        self.capped = structure.open_ended and k_max is None and most < MAX_K
        # The parameters, in which its subsystems may differ.
        logic = filter(None, map(structure.logic_parameter, self.sizes))
        self.numbers = {*structure.rate_parameters, *logic}
        if imperfect:
            self.numbers |= {"coverage", "common_cause"}


find_family = lru_cache(maxsize=4096)(Family)  # the same object for the same arguments


def describe_sizes(sizes: Iterable[int]) -> str:
    """Admissible k in words.

    >>> describe_sizes([3, 5]), describe_sizes([1, 3, 4, 5, 6])
    ('3 or 5', '1 or 3 to 6')
    """
    sizes = sorted(set(sizes))
    for first in range(len(sizes) - 2):
        if sizes[-1] - sizes[first] == len(sizes) - 1 - first:
            return " or ".join([*map(str, sizes[:first]), f"{sizes[first]} to {sizes[-1]}"])
    return " or ".join(map(str, sizes))
