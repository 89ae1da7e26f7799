"""What a check says, and the comparisons that the checks share.

A check is a function `exercise_N(*answers) -> str`. It works out the right answer for itself,
returns a remark on a correct one, and raises Wrong with advice on any other.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..base.tables import as_text


class Wrong(Exception):
    """The answer is wrong; the message helps the student on."""


@dataclass(frozen=True)
class Verdict:
    correct: bool | None  # None while the answer is blank
    remark: str

    @property
    def _heading(self) -> str:
        return {True: "✓ Correct.", False: "✗ Not yet.", None: "No answer yet."}[self.correct]

    def __bool__(self) -> bool:
        return bool(self.correct)

    def __repr__(self) -> str:
        return f"{self._heading} {self.remark}"

    def _repr_html_(self) -> str:
        return f"<p><b>{self._heading}</b> {as_text(self.remark)}</p>"


def as_number(answer: Any) -> float:
    try:
        if not isinstance(answer, str) and not math.isnan(value := float(answer)):
            return value
    except (TypeError, ValueError):
        pass
    raise Wrong(f"The answer should be one number, and yours is of type {type(answer).__name__}.")


def expect_number(
    answer: Any,
    right: float,
    advice: str,
    mistakes: Iterable[tuple[float, str]] = (),
    tolerance: float = 1e-3,
) -> None:
    """Accept a number within a relative tolerance. `mistakes` pairs usual slips with advice."""
    value = as_number(answer)
    if math.isclose(value, right, rel_tol=tolerance):
        return
    for slip, remark in mistakes:
        if math.isclose(value, slip, rel_tol=tolerance):
            raise Wrong(remark)
    raise Wrong(f"{value:.10g} is too {'high' if value > right else 'low'}. {advice}")
