"""From the rows of a sheet to subsystems, with every problem collected on the way."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from ..base import _checks as checks
from ..errors import InputError
from ..model.structures import MAX_K, PARAMETERS, SCORINGS, find_structure
from ..model.subsystem import Subsystem
from ._headings import RELIABILITY_FIELDS, USES, Column, in_percent
from ._layout import lay_out
from ._lifetimes import Measure, reliability_over, unit_hours
from ._numbers import NumberReader, hundredth
from ._problems import Problem, bad_rows
from ._quoting import restore
from ._sheet import Row, Sheet, Unreadable, quoted

_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "r": checks.probability,
    "unreliability": partial(
        checks.number, allowed="from 0 to below 1", accepts=lambda q: 0 <= q < 1
    ),
    "rate": checks.non_negative,
    "mtbf": checks.positive,
    "mission": checks.positive,
    "cost": checks.cost,
    "k_min": partial(checks.whole, most=MAX_K),
    "k_max": partial(checks.whole, most=MAX_K),
    **PARAMETERS,
}
_FRACTIONS = {
    "r",
    "unreliability",
    *(k for k, check in _CHECKS.items() if check is checks.fraction),
}
_TIMED = ("rate", "mtbf", "mission")
_WORDS = ("name", "type", "scoring")
_BLANKS = {"", "-", "--", "–", "—", "n/a", "n.a.", "na", "none", "null"}
_CURRENCY = re.compile(
    r"(?:US|[ACR])?\$|[€£¥¢\u20a0-\u20bf]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|RON"
    r"|HUF|CZK|BRL|MXN|NZD|ZAR|KRW|TRY|kr\.?|lei|Ft|zł|Kč|Rs\.?|Fr\.?"
)
_CODES = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
_MEASURE = re.compile(r"[mk]?g|t|lbs?|oz|m?[lL]|(?:[cdm]?m|in|ft)[3³]|[mk]?W")
_AGREEMENT = 0.05  # between two figures for one part's unreliability, each of them rounded


def read_parts(
    sheet: Sheet, mission: Measure | None = None, decimal: str | None = None
) -> tuple[list[Subsystem], list[str]]:
    """The subsystems, and notes on what was ignored or assumed."""
    try:
        columns, rows, problems, notes = lay_out(sheet)
        reader = _RowReader(columns, rows, mission, NumberReader(decimal))
    except InputError as error:
        raise InputError("\n".join([str(error), *sheet.notes])) from None
    if sheet.delimiter == ",":
        reader.numbers.presume(".")
    units = list(map(reader.read, rows))
    notes = [*sheet.notes, *notes, *reader.notes()]
    if problems or reader.problems:
        raise bad_rows([*problems, *reader.problems], notes)
    return [unit for unit in units if unit], notes


class _RowReader:
    def __init__(
        self,
        columns: dict[str, Column],
        rows: list[Row],
        mission: Measure | None,
        numbers: NumberReader,
    ) -> None:
        self.columns, self.mission, self.numbers = dict(columns), mission, numbers
        self.problems: list[Problem] = []
        self._notes: dict[str, None] = {}
        self._letters: dict[str, str] = {}
        self._signs: dict[str, str] = {}  # the one currency or unit of each column of amounts
        self._settle_times()
        self._percent = {field for field, column in columns.items() if in_percent(column)}
        for field, column in self.columns.items():
            if field not in _WORDS:
                numbers.learn((row.cells[column.position] for row in rows), field in _FRACTIONS)

    def notes(self) -> list[str]:
        if self.numbers.grouped:
            typed, meant = self.numbers.grouped
            self._note(f"Read {typed} as {meant}, going by the decimal mark of the other numbers.")
        return list(self._notes)

    def read(self, row: Row) -> Subsystem | None:
        values: dict[str, Any] = {}
        bad = set()
        for field, column in self.columns.items():
            try:
                if (value := self._value(column, row.cells[column.position])) is not None:
                    values[field] = value
            except InputError as error:
                bad.add(field)
                self._report(row, field, str(error))
        r = None if bad & {*RELIABILITY_FIELDS, "mission"} else self._reliability(row, values)
        if not bad.isdisjoint(["type", "k_min", "k_max", *PARAMETERS]):
            return None
        uses = {key[len(USES) :]: values.pop(key) for key in [*values] if key.startswith(USES)}
        try:
            # With stand-ins for a bad r or cost, the row's other faults are found in the same pass.
            return Subsystem(r=r or 1, uses=uses, **values)
        except InputError as error:
            reason = str(error).rpartition("': ")[2].removeprefix("Subsystem: ")
            culprit = re.search(
                "|".join([*PARAMETERS, "k_min" if "k_min" in values else "k_max"]), reason
            )
            self._report(row, culprit[0] if culprit else "type", reason)
            return None

    def _settle_times(self) -> None:
        """Check the units in the headings, and that rates come with a mission time."""
        lives = [self.columns[field] for field in ("rate", "mtbf") if field in self.columns]
        if lives and not self.mission and "mission" not in self.columns:
            need = (
                f"The column {quoted(lives[0].heading)} needs a mission time: state one, such as "
                "mission_time='5000 h', or add a column 'mission time (h)'."
            )
            if self.columns.keys().isdisjoint(("r", "unreliability")):
                raise InputError(need)
            self._note(f"{need} It was ignored.")
            self.columns = {key: each for key, each in self.columns.items() if key not in _TIMED}
        if not lives and ("mission" in self.columns or self.mission):
            self.columns.pop("mission", None)
            self._note("The mission time was not used: the table has no failure rate or MTBF.")
        for field in _TIMED:
            if column := self.columns.get(field):
                try:
                    unit_hours(field, column.unit)
                except InputError as error:
                    raise InputError(f"Column {quoted(column.heading)}: {error}.") from None

    def _value(self, column: Column, cell: Any) -> Any:
        field = column.field
        if cell == "" and field not in ("type", "cost"):
            return None
        if isinstance(cell, Unreadable):
            raise InputError(cell.reason)
        if field == "name":
            return restore(cell) if isinstance(cell, str) else str(cell)
        if field == "type":
            if (text := str(cell)) not in self._letters:
                self._letters[text] = find_structure(text).letter
            return self._letters[text]
        if isinstance(cell, str) and cell.lower() in _BLANKS:
            if field == "cost":
                raise InputError("cost must be a number above 0")
            return None
        if field == "scoring":
            return checks.one_of(field, str(cell).lower(), SCORINGS)
        return self._number(column, cell)

    def _number(self, column: Column, cell: Any) -> Any:
        digits, sign = self.numbers.read(cell, column.field in _FRACTIONS)
        field, value = column.field, float(digits)
        if field in _TIMED:
            hours = unit_hours(field, column.unit if sign in ("", column.unit) else sign)
            return Measure(_CHECKS[field]("this", value), hours)
        if field in _FRACTIONS and (sign == "%" or (not sign and field in self._percent)):
            if not sign and 0 < value <= 1 and field != "unreliability":
                raise InputError(
                    f"under this heading it may mean {digits}% or {100 * value:g}%; "
                    "type the % sign, or take it out of the heading"
                )
            value = hundredth(digits)
        elif field in _FRACTIONS and not sign and 1 < value <= 100:
            raise InputError(f"{field} must be at most 1; for a percentage, type {digits}%")
        elif sign:
            self._check_sign(column, sign, typed=isinstance(cell, str) or sign == "%")
        return _CHECKS.get(field, checks.non_negative)(field.removeprefix(USES), value)

    def _check_sign(self, column: Column, sign: str, typed: bool) -> None:
        """Amounts are added up, so a column must keep to one currency or unit."""
        pattern = _CURRENCY if column.field == "cost" else _MEASURE
        is_amount = column.field == "cost" or column.field.startswith(USES)
        if typed and not (is_amount and pattern.fullmatch(sign)):
            raise InputError(f"this must be a number alone, without {quoted(sign)}")
        stated = column.unit.removeprefix("in ")
        stated = stated.upper() if stated.upper() in _CODES else stated
        first = self._signs.setdefault(column.field, stated if pattern.search(stated) else sign)
        if _CODES.get(first, first) != _CODES.get(sign, sign):
            raise InputError(f"this is in {sign}, and the column is in {first}; use one unit")

    def _reliability(self, row: Row, values: dict[str, Any]) -> float | None:
        """Take every way of stating r out of `values`. Where there are several, they must agree."""
        mission = values.pop("mission", self.mission)
        if self.mission and mission != self.mission:
            self._note("Rows with a mission time of their own keep it.")
        given = {field: values.pop(field) for field in RELIABILITY_FIELDS if field in values}
        if not given:
            field = next(field for field in RELIABILITY_FIELDS if field in self.columns)
            self._report(row, field, "each part needs r (above 0, at most 1), a rate or an MTBF")
        first = None
        for field, value in given.items():
            try:
                r = self._as_reliability(field, value, mission)
                first = first or r
                if not math.isclose(1 - r, 1 - first, rel_tol=_AGREEMENT, abs_tol=1e-15):
                    raise InputError(
                        f"this gives r = {r:.9g}, and another column gives {first:.9g}; keep one"
                    )
            except InputError as error:
                self._report(row, field, str(error))
        return first

    def _as_reliability(self, field: str, value: Any, mission: Measure | None) -> float:
        if field == "r":
            return value
        if field == "unreliability":
            return float(1 - Decimal(repr(value)))
        if mission is None:
            raise InputError("this needs a mission time, and the row has none")
        r = reliability_over(mission, field, value)
        if value.hours is None and mission.hours:
            heading = quoted(self.columns[field].heading)
            self._note(f"The column {heading} names no unit of time, so hours were assumed.")
        return r

    def _report(self, row: Row, field: str, reason: str) -> None:
        column = self.columns.get(field)
        cell = row.cells[column.position] if column else ""
        reason = re.sub(r", not .*", "", reason, flags=re.S)  # the problem shows the value as typed
        self.problems.append(
            Problem(row.number, column.heading if column else field, str(cell), reason)
        )

    def _note(self, note: str) -> None:
        self._notes[note] = None
