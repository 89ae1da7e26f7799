"""Reporting every bad row at once."""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ._sheet import name_rows, quoted

_SPELT_OUT = 100


class Problem(NamedTuple):
    row: int
    column: str  # the heading, or "" where the whole row is at fault
    value: str
    reason: str

    def __str__(self) -> str:
        column = f", column {quoted(self.column)}" if self.column else ""
        value = f", value {quoted(self.value)}" if self.value else ", blank" * bool(self.column)
        return f"Row {self.row}{column}{value}: {self.reason.rstrip('.')}."


class BadRows(InputError):
    """The message spells out the first problems and names the other rows; `problems` has all."""

    problems: Sequence[Problem] = ()


def bad_rows(problems: Sequence[Problem], notes: Sequence[str] = ()) -> BadRows:
    """`notes` go into the message too: an ignored column often explains a missing value."""
    problems = sorted(problems, key=lambda problem: problem.row)
    count = len({problem.row for problem in problems})
    lines = [f"{count:,} row{'s' * (count > 1)} cannot be used.", *problems[:_SPELT_OUT]]
    if rest := [problem.row for problem in problems[_SPELT_OUT:]]:
        lines.append(f"{len(rest):,} more problems are in {name_rows(rest, most=1000)}.")
    error = BadRows("\n".join(map(str, [*lines, *notes])))
    error.problems = problems
    return error
