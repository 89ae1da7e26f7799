"""Joining a list's parts into a system or a network, and taking one apart again."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError
from ..model.network import Network
from ..model.subsystem import Subsystem
from ..model.system import System, require_system
from ._delimited import in_quotes
from ._problems import Findings
from ._sheet import BLANKS, MAX_SUBSYSTEMS, protect, quoted, restore

_NAME = re.compile(r'\s*(?:"((?:[^"]|"")*)"|([^,;\n]+))')


class Part(NamedTuple):
    """One row of a parts list."""

    unit: Subsystem
    quantity: int = 1  # in series
    fed_by: str = ""  # as typed
    feeds_sink: bool = False
    row: int = 0


def join(parts: Sequence[Part], findings: Findings, name: str = "") -> System:
    """The parts in series, or as a network if any says what feeds it."""
    if sum(part.quantity for part in parts) > MAX_SUBSYSTEMS:
        most = max(parts, key=lambda part: part.quantity)
        reason = f"the quantities may add up to {MAX_SUBSYSTEMS:,} at most"
        findings.refuse(most.row, "quantity", most.quantity, reason)
        findings.raise_problems()
    copies = list(map(_copies, parts))
    members = [unit for units in copies for unit in units]
    if not any(part.fed_by.lower() not in BLANKS or part.feeds_sink for part in parts):
        return System(members, name)
    links = _links(parts, [[unit.name for unit in units] for units in copies], findings)
    findings.raise_problems()
    try:
        return Network(members, links=links, name=name)
    except InputError as error:
        rows = zip(parts, copies, strict=True)
        part = next((part for part, units in rows if repr(units[0].name) in str(error)), parts[0])
        raise InputError(f"Row {part.row}: {error}") from None


def take_apart(system: System) -> list[Part]:
    """Refuses a system that no parts list can state."""
    parts = []
    for name, member in zip(require_system(system, networks=True).names, system, strict=True):
        if not isinstance(member, Subsystem):
            raise InputError(
                f"Subsystem {name!r} is a {type(member).__name__}, and a parts list has one kind "
                "of component in each row. Keep such a system in code; its designs can be "
                "written with write_design."
            )
        parts.append(Part(member))
    if not isinstance(system, Network):
        return parts
    feeders: dict[str, list[str]] = {}
    for feeder, fed in system.to_links():
        feeders.setdefault(fed, []).append(feeder)
    return [
        Part(part.unit, 1, "; ".join(map(_spelt, feeders[name])), name in feeders["sink"])
        for name, part in zip(system.names, parts, strict=True)
    ]


def _copies(part: Part) -> list[Subsystem]:
    unit, numbers = part.unit, range(1, part.quantity + 1)
    if part.quantity == 1 or not unit.name:
        return [unit] * part.quantity
    return [replace(unit, name=f"{unit.name} #{number}") for number in numbers]


def _links(
    parts: Sequence[Part], copies: Sequence[list[str]], findings: Findings
) -> list[tuple[str, str]]:
    """A row's copies stand in a line: the first is fed, and the last feeds."""
    outlets = {"source": "source"}
    for part, names in zip(parts, copies, strict=True):
        if part.unit.name in outlets or part.unit.name.lower() in ("source", "sink", ""):
            reason = "in a network each part needs a name of its own, other than source and sink"
            findings.refuse(part.row, "name", part.unit.name, reason)
        outlets.setdefault(part.unit.name, names[-1])
    links = [link for names in copies for link in pairwise(names)]
    for part, names in zip(parts, copies, strict=True):
        for feeder in _feeders(part.fed_by, outlets) or ["source"]:
            if feeder in outlets and feeder != part.unit.name:
                links.append((outlets[feeder], names[0]))
            else:
                reason = f"{quoted(feeder)} is no other part's name; list names as in 'a; b'"
                findings.refuse(part.row, "fed by", part.fed_by, reason)
    feeding = {feeder for feeder, _ in links}
    marked = [part for part in parts if part.feeds_sink]
    ends = marked or [part for part in parts if outlets[part.unit.name] not in feeding]
    for part in (part for part in parts if not _feeders(part.fed_by, outlets)):
        findings.note("'fed by' is blank in {rows}, and was read as the source.", part.row)
        if part in ends:
            reason = "this part alone would keep the system up; say what feeds it, or type source"
            findings.refuse(part.row, "fed by", "", reason)
    if not ends:
        findings.refuse(
            parts[-1].row, "feeds sink", "", "every part feeds another; type yes for the last ones"
        )
    if len(ends) > 1 and not marked and not findings.problems:
        findings.note(
            "The parts in {rows} feed no other, so any one of them was taken as enough. "
            "If all are needed, let one feed the next; a column 'feeds sink' can mark the last.",
            *(part.row for part in ends),
        )
    return links + [(outlets[part.unit.name], "sink") for part in ends]


def _feeders(text: str, known: Collection[str]) -> list[str]:
    """The names in a cell. One that holds a comma needs quotes only in a list of several."""
    found = (inner.replace('""', '"') or plain.strip() for inner, plain in _NAME.findall(text))
    names = [restore(name) for name in found if name]
    if text.lower() in BLANKS:
        return []
    if text in known and not all(name in known for name in names):
        return [text]
    return ["source" if name.lower() == "source" else name for name in names]


def _spelt(name: str) -> str:
    return f'"{name}"' if name.lower() in BLANKS else in_quotes(protect(name))
