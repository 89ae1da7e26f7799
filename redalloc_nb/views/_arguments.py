"""Checks that a plot was given the kind of thing that it draws."""

from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..model.allocation import Allocation

A_DESIGN = "a design, such as system.evaluate([2, 3])"


def require(value: Any, kind: Any = Allocation, wanted: str = A_DESIGN) -> None:
    if not isinstance(value, kind):
        raise InputError(f"This needs {wanted}, not {type(value).__name__}.")


def require_some(
    values: Any, kind: Any = Allocation, wanted: str = "a list of designs"
) -> list[Any]:
    """The values as a list, if there are any and all are of this kind."""
    require(values, Iterable, wanted)
    if not (values := list(values)):
        raise InputError(f"This needs {wanted}, and there are none.")
    for value in values:
        require(value, kind, wanted)
    return list(values)
