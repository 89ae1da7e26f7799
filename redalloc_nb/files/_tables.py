"""A system or a design as rows under a header, and those rows as the bytes of a file."""

import math
from collections.abc import Sequence
from typing import Any

from ..base import _rounding as rounding
from ..errors import InputError
from ..model.allocation import Allocation
from ..model.structures import PARAMETERS
from ..model.subsystem import Subsystem
from ..model.system import System, require_system
from ._delimited import delimited_bytes
from ._headings import heading_for
from ._quoting import protect
from ._sheet import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_SUBSYSTEMS,
    MAX_TEXT,
    quoted,
    too_many_cells,
    too_many_rows,
)
from ._workbook import workbook_bytes

DELIMITERS = {".csv": ",", ".tsv": "\t"}
SUFFIXES = (*DELIMITERS, ".xlsx")
_USUAL = ("name", "type", "r", "cost", *PARAMETERS)

Rows = list[list[Any]]


def plain_subsystems(system: System) -> list[Subsystem]:
    for name, member in zip(require_system(system).names, system, strict=True):
        if not isinstance(member, Subsystem):
            raise InputError(
                f"Subsystem {name!r} is a {type(member).__name__}, and a parts list has one kind "
                "of component in each row. Keep such a system in code; its designs can be "
                "written with write_design."
            )
    return [member for member in system if isinstance(member, Subsystem)]


def parts_rows(
    units: Sequence[Subsystem], formulas: bool = False, always: Sequence[str] = ()
) -> Rows:
    """The usual columns, and any other that some subsystem fills or `always` names."""
    fields = [*_USUAL]
    for bound in ("k_min", "k_max"):
        fields += [bound] * (bound in always or any(getattr(unit, bound) for unit in units))
    fields += ["scoring"] * any(unit.scoring != "derived" for unit in units)
    resources = dict.fromkeys(name for unit in units for name in unit.uses)
    if (len(units) + 1) * (len(fields) + len(resources)) > MAX_CELLS:
        raise too_many_cells()
    rows: Rows = [[*fields, *map(heading_for, resources)]]
    for unit in units:
        values = [getattr(unit, field) for field in fields[1:]]
        rows.append([protect(unit.name, formulas), *values, *map(unit.uses.get, resources)])
    return rows


def system_bytes(system: System, suffix: str) -> bytes:
    """Refuses what could not be read back."""
    units = plain_subsystems(system)
    if len(units) > MAX_SUBSYSTEMS:
        raise too_many_rows()
    data = encoded({"parts list": parts_rows(units, suffix in DELIMITERS)}, suffix)
    if len(data) > MAX_BYTES:
        raise InputError(f"This parts list would exceed the limit of {MAX_BYTES / 1e6:.0f} MB.")
    return data


def design_bytes(design: Allocation, suffix: str, question: str = "") -> bytes:
    """A row for each subsystem and a total. A workbook also holds the parts list, if it can."""
    if not isinstance(design, Allocation):
        raise InputError(f"design must be an Allocation, not a {type(design).__name__}.")

    def text(value: str) -> str:
        return protect(value, suffix in DELIMITERS)

    # No heading is one of a parts list's, so that k components are never read back as one.
    amounts = ["cost", *design.uses, "reliability", "unreliability"]
    rows: Rows = [["name", "type", "k", *(text(f"subsystem {each}") for each in amounts), "notes"]]
    for name, option in zip(design.system.names, design.options, strict=True):
        totals = [option.cost, *(option.uses.get(each, 0.0) for each in design.uses)]
        rounded = [rounding.total([amount]) for amount in totals]
        chances = [rounding.reliability_of(option.risk), -math.expm1(-option.risk)]
        rows.append([text(name), option.type, option.k, *rounded, *chances, text(option.label)])
    proof = "Proven optimal." if design.proven_optimal else "Not proven optimal."
    notes = " ".join(filter(None, [question, proof, *design.notes]))
    figures = [design.cost, *design.uses.values(), design.reliability, design.unreliability]
    rows.append(["Total", None, sum(design.k), *figures, text(notes)])
    sheets = {"design": rows}
    if suffix not in DELIMITERS and all(isinstance(each, Subsystem) for each in design.system):
        sheets["parts list"] = parts_rows(plain_subsystems(design.system))
    return encoded(sheets, suffix)


def as_typed(value: Any) -> str:
    """A cell's shortest exact text. 1.234 gains a zero, so that nobody can take it for 1234."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    text = repr(value).removesuffix(".0")
    return text + "0" * (1 <= value < 1000 and text[-4:-3] == ".")


def encoded(sheets: dict[str, Rows], suffix: str) -> bytes:
    for cell in (cell for rows in sheets.values() for row in rows for cell in row):
        if isinstance(cell, str) and len(cell) > MAX_TEXT:
            raise InputError(
                f"{quoted(cell)} is longer than the {MAX_TEXT:,} characters of a cell."
            )
    if suffix not in DELIMITERS:
        return workbook_bytes(sheets)
    (rows,) = sheets.values()
    return delimited_bytes(([*map(as_typed, row)] for row in rows), DELIMITERS[suffix])
