"""A system or a design to a file or a pandas frame."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..model import _checks as checks
from ..model.allocation import Allocation
from ..model.system import System
from ._tables import SUFFIXES, design_bytes, parts_rows, plain_subsystems, system_bytes

if TYPE_CHECKING:
    import pandas as pd


def write_system(system: System, path: str | os.PathLike[str]) -> None:
    """Write a .csv, .tsv or .xlsx parts list, which `read_system` reads back exactly."""
    _replace(path, system_bytes(system, _suffix(path)))


def write_design(design: Allocation, path: str | os.PathLike[str]) -> None:
    """Write a design as .csv, .tsv or .xlsx: a row for each subsystem, then the totals."""
    _replace(path, design_bytes(design, _suffix(path)))


def to_frame(system: System) -> "pd.DataFrame":
    """The parts list as a pandas frame, which `from_frame` reads back exactly."""
    import pandas as pd

    header, *rows = parts_rows(plain_subsystems(system))
    frame = pd.DataFrame(rows, columns=header)
    numeric = [heading for heading in header if heading not in ("name", "type", "scoring")]
    return frame.astype({each: "Int64" if each.startswith("k_") else float for each in numeric})


def _suffix(path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file name, not a {type(path).__name__}.")
    return checks.one_of("The file name's ending", Path(path).suffix.lower(), SUFFIXES)


def _replace(path: str | os.PathLike[str], data: bytes) -> None:
    """Write beside the file and then swap, so that a failure leaves the old one whole."""
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError("it is read-only")
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"Cannot write {str(path)!r}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
