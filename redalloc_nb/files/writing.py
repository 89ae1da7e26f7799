"""A system or a design to a file or a pandas frame."""

import os
from typing import TYPE_CHECKING, Any

from ..base import _checks as checks
from ..base._disk import checked_path, replace_file
from ..model.allocation import Allocation
from ..model.system import System
from ._tables import SUFFIXES, design_bytes, parts_rows, plain_subsystems, system_bytes

if TYPE_CHECKING:
    import pandas as pd


def write_system(system: System, path: str | os.PathLike[str]) -> None:
    """Write a .csv, .tsv or .xlsx parts list, which `read_system` reads back exactly."""
    replace_file(path, system_bytes(system, _suffix(path)))


def write_design(design: Allocation, path: str | os.PathLike[str]) -> None:
    """Write a design as .csv, .tsv or .xlsx: a row for each subsystem, then the totals."""
    replace_file(path, design_bytes(design, _suffix(path)))


def to_frame(system: System) -> "pd.DataFrame":
    """The parts list as a pandas frame, which `from_frame` reads back exactly."""
    import pandas as pd

    header, *rows = parts_rows(plain_subsystems(system))
    frame = pd.DataFrame(rows, columns=header)
    numeric = [heading for heading in header if heading not in ("name", "type", "scoring")]
    return frame.astype({each: "Int64" if each.startswith("k_") else float for each in numeric})


def _suffix(path: Any) -> str:
    return checks.one_of("The file name's ending", checked_path(path).suffix.lower(), SUFFIXES)
