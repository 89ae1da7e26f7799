"""Numbers as people type them: 0,95 and 95% and € 1.234,50."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from ..errors import InputError
from ._sheet import Marked

_PLAIN = re.compile(r"\d+|(?:0|\d{4,})\.\d+|\d+\.(?:\d{1,2}|\d{4,})", flags=re.A)
_TYPED = re.compile(
    # The dot of Rs.500 ends the currency, and the dash of 12,- stands for no cents.
    r"(?P<minus>-?)\+?(?P<before>[A-Za-z]+\. *|[^\d.,+\-()#]*)"
    r"(?P<digits>-?[.,]?\d(?:[\d.,' ]*\d)?[.,]?)"
    r"(?P<exponent>[eE][+-]?\d{1,4})?(?:(?<=[.,])-+)?(?P<after>.*)",
    flags=re.A,
)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    # Digits come in threes, or in India in twos and a last three.
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\1\d{{3}})*"
        rf"|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}})(?:[{mark}]\d*)?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_SAME = str.maketrans({"−": "-", "–": "-", "’": "'", "٫": "."})
_TIMES_TEN = re.compile(r"(?<=\d) ?[x×*·] ?10(?:\^([-−+]?\d+)|(⁻?[⁰¹²³⁴-⁹]+))")
_INFINITE = ("inf", "infinity", "∞")
_LONGEST = 100


class NumberReader:
    """Reads the cells of one table, which share a decimal mark."""

    def __init__(self, decimal: str | None = None) -> None:
        self._stated = decimal
        self._marks = {decimal} if decimal else set()
        self.note = ""  # on the first cell such as 1,234 that was read as thousands

    def learn(self, cells: Iterable[Any], small: bool = False) -> None:
        """Note the decimal marks that these cells prove. `small` numbers have no thousands."""
        if self._stated:
            return
        for cell in {cell for cell in cells if isinstance(cell, str)}:
            if _PLAIN.fullmatch(cell):
                if "." in cell:
                    self._marks.add(".")
            elif found := _match(cell):
                marks = _possible_marks(found, small)
                self._marks.update(marks if len(marks) == 1 else ())

    def presume(self, mark: str) -> None:
        """Take this decimal mark if no cell has shown one."""
        self._marks = self._marks or {mark}

    def read(self, cell: Any, small: bool = False) -> tuple[str, str]:
        """(Digits that `float` reads, the sign or unit typed with them)."""
        if isinstance(cell, str) and self._stated != "," and _PLAIN.fullmatch(cell):
            return cell, ""
        if isinstance(cell, Marked):
            return cell.digits, cell.sign
        if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
            return str(cell if isinstance(cell, int | Decimal) else float(cell)), ""
        if not isinstance(cell, str):
            if hasattr(cell, "isoformat"):
                raise InputError("this is a date or a time; format the cell as a number, retype it")
            raise InputError("this must be a number")
        if cell.lower() in _INFINITE:
            return "inf", ""
        found = _match(cell)
        if not found or not (marks := _possible_marks(found, small)):
            raise InputError("this must be a number, such as 12.5 or 2e-6")
        digits = found["digits"].lstrip("-")
        mark = self._choose(marks, digits)
        plain = "".join(c for c in digits if c.isdigit() or c == mark).replace(mark, ".")
        if _AMBIGUOUS.fullmatch(digits) and mark not in digits and not (self._stated or self.note):
            self.note = f"Read {cell} as {plain}, going by the decimal mark of the other numbers."
        minus = "-" if found["minus"] or found["digits"][0] == "-" else ""
        sign = f"{found['before'].strip()} {found['after'].strip()}".strip()
        return minus + plain + (found["exponent"] or ""), sign

    def _choose(self, marks: list[str], digits: str) -> str:
        if self._stated and self._stated not in marks:
            raise InputError(f"this must be a number with the decimal mark {self._stated!r}")
        if len(marks) == 1 or not _AMBIGUOUS.fullmatch(digits):
            return marks[0]
        if len(self._marks) == 1:
            return next(iter(self._marks))
        whole, fraction = digits[:-4], digits[-3:]
        raise InputError(
            f"this may be {whole}{fraction} or {whole}.{fraction}0; type one of those, "
            "or state the file's decimal mark (decimal='.' or ',')"
        )


def hundredth(digits: str) -> float:
    """Shifted as a decimal, so that 98.9% is the very number that 0.989 is."""
    return float(Decimal(digits).scaleb(-2))


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > _LONGEST:
        return None
    cell = _TIMES_TEN.sub(lambda ten: "e" + unicodedata.normalize("NFKC", ten[1] or ten[2]), cell)
    if not cell.isascii():
        # Wide digits and fixed spaces become plain ones, but 10² must not become 102.
        cell = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
        ).translate(_SAME)
    # A spreadsheet's two ways to keep a number as text: ="12" and '12.
    return _TYPED.fullmatch(re.sub(r"^=\"(.*)\"$|^'(.*)", r"\1\2", cell))


def _possible_marks(found: re.Match[str], small: bool) -> list[str]:
    digits = found["digits"].lstrip("-")
    marks = [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]
    if (small or found["exponent"]) and _AMBIGUOUS.fullmatch(digits):
        return [digits[-4]]
    return marks
