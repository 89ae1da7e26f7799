"""Reading a design from an answer."""

from typing import Any

from ..errors import InputError
from ..model.allocation import Allocation
from ..model.system import System
from .verdicts import Wrong


def as_design(system: System, answer: Any) -> Allocation:
    """The answer may be a design or its values of k."""
    try:
        return system.evaluate(getattr(answer, "k", answer))
    except InputError as error:
        raise Wrong(f"That is not a design of this system. {error}") from None
