"""An example parts list, for a user to overwrite. Its figures are made up."""

from importlib.resources import files

from ..model.structures import STRUCTURES
from ..model.subsystem import describe_sizes
from ..model.system import System
from ._tables import DELIMITERS, Rows, encoded, parts_rows, plain_subsystems
from .reading import read_system

MEANINGS = {
    "name": "What you call the part. Optional.",
    "type": "How its spares are used: a letter or a name from the list of types.",
    "r": "The chance that one component lasts the mission, such as 0.95 or 95%.",
    "cost": "The cost of one component.",
    "alpha": "The failure rate of a waiting spare, as a fraction of a working one's.",
    "beta": "How many times less often a voter for three fails than a component.",
    "gamma": "How many times less often a voter for five fails than a component.",
    "delta": "How many times less often a reconfiguring voter fails than a component.",
    "k_min": "The fewest components to fit, spares included. Optional.",
    "k_max": "The most components to fit, spares included. Optional.",
    "weight": "The weight of one component. Optional.",
    "volume": "The volume of one component. Optional.",
}


def pump_station() -> System:
    data = files("redalloc_nb").joinpath("data/pump_station.csv").read_bytes()
    return System(read_system(data), "Pump station")


def type_rows() -> Rows:
    """Each type with the columns that it needs, under a header."""
    rows: Rows = [["letter", "written out", "also needs", "usual k"]]
    for each in STRUCTURES.values():
        usual = describe_sizes(each.sizes(*each.default_k))
        rows.append([each.letter, each.name, ", ".join(each.parameters), usual])
    return rows


def template_bytes(suffix: str) -> bytes:
    """The example with every column. A workbook also explains the columns and the types."""
    rows = parts_rows(plain_subsystems(pump_station()), always=("k_min", "k_max"))
    for row in rows[1:]:
        row[1] = STRUCTURES[row[1]].name
    sheets = {"parts list": rows}
    if suffix not in DELIMITERS:
        sheets["columns"] = [["column", "meaning"], *map(list, MEANINGS.items())]
        sheets["types"] = type_rows()
    return encoded(sheets, suffix)
