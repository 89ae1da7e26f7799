"""Finding the header row, and what each heading means."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..base._units import hours_in, hours_per_failure
from ..errors import InputError
from ..model.structures import PARAMETERS
from ._quoting import protect, restore
from ._sheet import HEADER_WITHIN, Row, quoted

USES = "uses:"  # a field or heading that starts so names an entry of Subsystem.uses
RESOURCES = ("weight", "volume")
RELIABILITY_FIELDS = ("r", "unreliability", "rate", "mtbf")

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ"}
_SPELLINGS = {
    "name": "name, subsystem name, part name, component name, item name, subsystem, component, "
    "part, item, description, label, tag, id, part number, part no",
    "type": "type, redundancy type, type of redundancy, redundancy, structure, subsystem type",
    "r": "r, reliability, component reliability, unit reliability, part reliability, rel, r i",
    "unreliability": "unreliability, failure probability, probability of failure",
    "rate": "failure rate, lambda, λ, hazard rate, fit, fits, fit rate, fpmh",
    "mtbf": "mtbf, mttf, mean time between failures, mean time to failure",
    "mission": "mission time, mission, mission length, mission duration",
    "cost": "cost, c, c i, price, unit cost, unit price, component cost, part cost, cost each, "
    "price each, cost per unit, price per unit, cost per component",
    **{name: f"{name}, {_GREEK.get(name, name)}" for name in PARAMETERS},
    "k_min": "k min, min k, minimum k, min components",
    "k_max": "k max, max k, maximum k, max components",
    "scoring": "scoring",
    f"{USES}weight": "weight, mass, unit weight, unit mass",
    f"{USES}volume": "volume, vol, unit volume",
}
_FIELDS = {
    spelling.replace(" ", ""): field
    for field, spellings in _SPELLINGS.items()
    for spelling in spellings.split(", ")
}
_BRACKETED = re.compile(r"\s*[(\[](.*)[)\]][\s*:]*", flags=re.S)
_PERCENT = re.compile(r"%|per ?cent|pct", flags=re.I)
_AMOUNT_UNIT = re.compile(r"(in )?(k?[$€£¥]|usd|eur|gbp|chf|k?g|lbs?|l|litres|liters|[cd]?m[3³])")
_OTHER_SCALE = re.compile(r"pp[mb]|[‰^×⁻/]|e-\d|million|\bper (?!cent)")
_LONGEST_HEADING = 80


class Column(NamedTuple):
    position: int
    heading: str
    field: str
    unit: str = ""


def heading_for(resource: str) -> str:
    return resource if resource in RESOURCES else f"{USES} {protect(resource, formulas=False)}"


def find_header(rows: Sequence[Row]) -> tuple[int, int]:
    """(How many fields it names, its index) for the first row that names the most."""
    counts = [len({c.field for c in _columns(row.cells)}) for row in rows[:HEADER_WITHIN]]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def missing_from(header: Sequence[Any]) -> list[str]:
    fields = {column.field for column in _columns(header)}
    missing = [field for field in ("type", "cost") if field not in fields]
    return missing + ["r (or failure rate, or MTBF)"] * fields.isdisjoint(RELIABILITY_FIELDS)


def read_header(header: Row) -> dict[str, Column]:
    """The column of each field. Of several that could give the name, the plainest does."""
    if missing := missing_from(header.cells):
        found = ", ".join(quoted(cell) for cell in header.cells[:20] if cell != "")
        raise InputError(
            f"The table has no column for {' or for '.join(missing)}. "
            f"Its headings seem to be in row {header.number}: {found}."
        )
    columns: dict[str, Column] = {}
    for column in sorted(_columns(header.cells), key=_rank):
        first = columns.setdefault(column.field, column)
        if first is not column and (column.field != "name" or _rank(first) == _rank(column)):
            raise InputError(
                f"Row {header.number}: columns {first.position + 1} and {column.position + 1}, "
                f"{quoted(first.heading)} and {quoted(column.heading)}, give the same thing. "
                "Delete or rename one."
            )
    return {column.field: column for column in sorted(columns.values())}


def in_percent(column: Column) -> bool:
    return bool(_PERCENT.search(column.unit))


def _rank(column: Column) -> int:
    return list(_FIELDS).index(_key(_split(column.heading)[1])) if column.field == "name" else 0


def _columns(cells: Sequence[Any]) -> list[Column]:
    columns = []
    for position, cell in enumerate(cells):
        if not isinstance(cell, str) or not cell:
            continue
        if cell[: len(USES)].lower() == USES and (resource := restore(cell[len(USES) :].strip())):
            columns.append(Column(position, cell, USES + resource))
        elif len(cell) <= _LONGEST_HEADING and (parts := _split(cell))[0]:
            columns.append(Column(position, cell, parts[0], parts[2]))
    return columns


def _split(heading: str) -> tuple[str, str, str]:
    """(field, the words that name it, unit), or three blanks for a heading that we do not know."""
    heading = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).replace("_", " ")
    for end in reversed([found.end() for found in re.finditer(r"[^\W\d]+", heading)][:6]):
        words, rest = heading[:end], heading[end:]
        keys = [_key(word) for word in re.split(r"[(\[]", words)]
        # "Failure rate (λ)" says one thing twice.
        if len({_FIELDS.get(key) for key in keys}) > 1 or keys[0] not in _FIELDS:
            continue
        field = _FIELDS[keys[0]]
        rest = rest.lstrip(")]") if len(keys) > 1 else rest
        bracketed = _BRACKETED.fullmatch(rest)
        unit = (bracketed[1] if bracketed else rest).strip(" \n,:*.")
        if named := [key for key in keys if key.startswith(("fit", "fpmh"))]:
            # The name is itself a unit. A second one must agree, or the unit stays unknown.
            own = named[0].removesuffix("rate")
            agrees = not unit or hours_per_failure(unit) == hours_per_failure(own)
            return field, words, own if agrees else f"{own} {unit}"
        if not unit or _suits(field, unit.casefold(), bool(bracketed)):
            return field, words, unit
    return "", "", ""


def _suits(field: str, unit: str, bracketed: bool) -> bool:
    """Whether what follows a known word is its unit, as against "cost centre" or "part count"."""
    if field in ("rate", "mtbf", "mission"):
        return bracketed or bool(hours_in(unit.lstrip("/ ")) or hours_per_failure(unit))
    if field in ("r", "unreliability", *PARAMETERS) and _OTHER_SCALE.search(unit):
        return False
    if bracketed:
        return "total" not in unit
    if field == "cost" or field.startswith(USES):
        return bool(_AMOUNT_UNIT.fullmatch(unit.lstrip("/ ")))
    return field != "name" and bool(_PERCENT.fullmatch(unit.removeprefix("in ")))


def _key(words: str) -> str:
    words = re.split(r"[(\[]", words)[0]
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", words).casefold()))
