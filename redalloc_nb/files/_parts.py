"""From the rows of a sheet to parts, with every problem collected on the way."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from ..base import _checks as checks
from ..errors import InputError
from ..model.structures import PARAMETERS
from ..model.subsystem import Subsystem
from ._cells import CellReader, is_bare_afr
from ._headings import RELIABILITY_FIELDS, SUMMED, TIMED, TOTAL, TYPE_FIELDS, USES, Column
from ._joining import Part
from ._layout import lay_out
from ._lifetimes import (
    AGREEMENT,
    LIFE_FIELDS,
    Measure,
    life_keywords,
    read_mission_time,
    taken_as_hours,
)
from ._problems import BadCell, Findings
from ._redundancy import Redundancy, arrangement
from ._sheet import Row, Sheet, quoted

_ARRANGEMENT = (*TYPE_FIELDS, "needed", "quantity", "k_min", "k_max", *PARAMETERS)
_KEYWORDS = (*PARAMETERS, "needed", "coverage", "common_cause", "crews", "mttr", "mtbf")
_COSTS = ("cost", f"{TOTAL}cost")
_TOTALS = {TOTAL + field: field for field in SUMMED}
_IN_SERIES = (
    "A quantity was read as that many in series, all needed, in {rows}; the other figures are for "
    "one of them. If it is the number installed and fewer will do, add a column 'needed'."
)


class Options(NamedTuple):
    """What the user states, beside the file."""

    mission: Measure | None = None
    decimal: str | None = None
    ignore: tuple[str, ...] = ()

    @classmethod
    def checked(cls, mission_time: Any, decimal: Any, ignore: Any) -> "Options":
        if decimal is not None:
            checks.one_of("decimal", decimal, (".", ","))
        if not isinstance(ignore := [ignore] if isinstance(ignore, str) else ignore, Iterable):
            raise InputError(f"ignore must be a list of headings, not {ignore!r}.")
        mission = None if mission_time is None else read_mission_time(mission_time, decimal)
        return cls(mission, decimal, tuple(map(str, ignore)))


def read_parts(sheet: Sheet, options: Options, findings: Findings) -> list[Part]:
    """A part for each row. Whatever was ignored or assumed is noted in `findings`."""
    mission, decimal, ignore = options
    try:
        columns, rows = lay_out(sheet, ignore, findings)
        _settle_missing(columns, mission, findings)
        cells = CellReader(columns, rows, decimal)
    except InputError as error:
        raise InputError("\n".join([str(error), *sheet.notes])) from None
    if sheet.delimiter == ",":
        cells.numbers.presume(".")
    parts = [_RowReader(row, columns, findings).read(cells, mission) for row in rows]
    if cells.numbers.grouped:
        typed, meant = cells.numbers.grouped
        findings.note(f"Read {typed} as {meant}, going by the decimal mark of the other numbers.")
    if "mttr" in columns and any(x.column == columns["mttr"].heading for x in findings.problems):
        findings.note(f"For reliability with no repair, state ignore={[columns['mttr'].heading]}.")
    findings.raise_problems()
    return [part for part in parts if part]


def _settle_missing(
    columns: dict[str, Column], mission: Measure | None, findings: Findings
) -> None:
    """Say what stands in for a missing column, and drop those that cannot be used without it."""
    if columns.keys().isdisjoint(TYPE_FIELDS):
        findings.note("No column gives a type of redundancy, so all are type A (active parallel).")
    if columns.keys().isdisjoint(_COSTS):
        findings.note("No column gives a cost, so each component costs 1.")
    lives = [columns[field] for field in ("rate", f"{TOTAL}rate", "mtbf") if field in columns]
    if lives and not mission and columns.keys().isdisjoint(["mission", "mttr"]):
        need = (
            f"The column {quoted(lives[0].heading)} needs a mission time: state one, such as "
            "mission_time='5000 h', or add a column 'mission time (h)'."
        )
        if columns.keys().isdisjoint(["r", "unreliability"]):
            raise InputError(need)
        findings.note(f"{need} It was ignored.")
        for field in TIMED:
            columns.pop(field, None)
    if not lives and ("mission" in columns or mission):
        columns.pop("mission", None)
        findings.note("The mission time was not used: the table has no failure rate or MTBF.")


def _blame(error: InputError, values: dict[str, Any]) -> tuple[str, str]:
    """The field that a Subsystem's refusal is about, and its reason."""
    reason = str(error).rpartition("': ")[2].removeprefix("Subsystem: ")
    culprit = re.search("|".join([*_KEYWORDS, "k_min" if "k_min" in values else "k_max"]), reason)
    return culprit[0] if culprit else "type", reason


class _RowReader:
    def __init__(self, row: Row, columns: dict[str, Column], findings: Findings) -> None:
        self.row, self.columns, self.findings = row, columns, findings
        self.values: dict[str, Any] = {}
        self.bad: set[str] = set()

    def read(self, cells: CellReader, mission: Measure | None) -> Part | None:
        values = self.values
        for field, column in self.columns.items():
            cell = self.row.at(column.position)
            try:
                if cell != "" and (value := cells.read(column, cell)) is not None:
                    values[field] = value
            except InputError as error:
                kinds = f". If the column holds kinds of part, state ignore=[{column.heading!r}]"
                is_bom = field == "type" and "quantity" in self.columns
                self._report(field, str(error).partition(", not ")[0] + kinds * is_bom)
        self._check_blanks()
        for total, field in _TOTALS.items():
            if total in values:
                self._use_total(field, values.pop(total))
        # With a stand-in for a bad r or cost, the row's other faults are found in the same pass.
        life = self._life({f: values.pop(f) for f in LIFE_FIELDS if f in values}, mission)
        if not self.bad.isdisjoint(_ARRANGEMENT):
            return None
        uses = {key[len(USES) :]: values.pop(key) for key in [*values] if key.startswith(USES)}
        links = values.pop("fed_by", ""), values.pop("feeds_sink", False)
        try:
            keywords, count = arrangement(values, self._note)
            unit = Subsystem(**keywords, **(life or {"r": 1}), **values, uses=uses)
        except InputError as error:
            self._report(*error.args if isinstance(error, BadCell) else _blame(error, values))
            return None
        if count > 1:
            self._note(_IN_SERIES)
        return Part(unit, count, *links, self.row.number)

    def _check_blanks(self) -> None:
        given = self.values.keys() | self.bad
        if given.isdisjoint(TYPE_FIELDS) and "type" in self.columns:
            self._report("type", "each part needs a type, such as A, cold standby, 2oo3 or none")
        elif given.isdisjoint(TYPE_FIELDS) and not self.columns.keys().isdisjoint(TYPE_FIELDS):
            self._note("The redundancy is blank in {rows}, so type A (active parallel) was taken.")
        if given.isdisjoint(_COSTS) and not self.columns.keys().isdisjoint(_COSTS):
            self._report("cost", "cost must be a number above 0")
        if "quantity" in self.columns and given.isdisjoint(["quantity", "needed"]):
            self._note("The quantity is blank in {rows}, so each counts once. Delete any subtotal.")

    def _use_total(self, field: str, total: Any) -> None:
        """A row's total must be the quantity times the figure for one, or else give that figure."""
        count, one = self.values.get("quantity", 1), self.values.get(field)
        if isinstance(count, Redundancy) or not self.bad.isdisjoint([field, "quantity"]):
            return
        duty = self.values.get("duty", 1) if field == "rate" else 1
        if one is None:
            if "quantity" not in self.columns or duty != 1:
                reason = "give the figure for one component, or a quantity and no duty cycle"
                return self._report(TOTAL + field, f"this is a total; {reason}")
            self.values[field] = (
                Measure(total.value / count, total.hours) if field == "rate" else total / count
            )
            heading = quoted(self.columns[TOTAL + field].heading)
            return self.findings.note(f"The column {heading} was divided by the quantity.")
        if field == "rate":
            scale = total.hours / one.hours if total.hours and one.hours else 1
            one, total = one.value * scale, total.value
        last_digit = 10.0 ** int(Decimal(repr(total)).as_tuple().exponent)
        sums = (count * one, count * one * duty)
        if any(math.isclose(total, s, rel_tol=AGREEMENT, abs_tol=last_digit / 2) for s in sums):
            return
        heading = self.columns[TOTAL + field].heading
        if field != "rate" and "quantity" in self.columns:  # a discount, or a minimum order
            return self._note(f"In {{rows}}, {quoted(heading)} does not add up, and was not used.")
        reason = f"{count} × {one:g} would be {count * one:g}; mend the quantity or the figures"
        self._report(TOTAL + field, f"{reason}, or state ignore=[{heading!r}]")

    def _life(self, life: dict[str, Any], mission: Measure | None) -> dict[str, Any] | None:
        if not self.bad.isdisjoint([*LIFE_FIELDS, f"{TOTAL}rate"]):
            return None
        if mission and life.setdefault("mission", mission) != mission:
            self.findings.note("Rows with a mission time of their own keep it.")
        try:
            for field in taken_as_hours(life):
                heading = quoted(self._column(field).heading)
                self.findings.note(
                    f"The column {heading} names no unit of time, so hours were assumed."
                )
            keywords = life_keywords(life, repairable="mttr" in self.columns)
        except BadCell as error:
            self._report(*error.args)
            return None
        if life.get("duty", 1) != 1:
            self._note("The duty cycle scales the failure rate in {rows}; idle parts never fail.")
        if "rate" in life and is_bare_afr(rate := self._column("rate"), self.row.at(rate.position)):
            self._note("The annualised rate has no % sign in {rows}, so 0.01 was read as 1%.")
        return keywords

    def _column(self, field: str) -> Column:
        """The column that gives this field, or its nearest kin."""
        kin = [*RELIABILITY_FIELDS, f"{TOTAL}rate"] * (field == "r")
        kin += TYPE_FIELDS * (field in ("type", "needed", "k_min"))
        found = (
            self.columns[each] for each in (field, TOTAL + field, *kin) if each in self.columns
        )
        return next(found, Column(len(self.row.cells), field, field))

    def _report(self, field: str, reason: str) -> None:
        self.bad.add(field)
        column = self._column(field)
        reason = re.sub(r", not .*", "", reason, flags=re.S)  # the problem shows the value as typed
        self.findings.refuse(self.row.number, column.heading, self.row.at(column.position), reason)

    def _note(self, text: str) -> None:
        self.findings.note(text, self.row.number)
