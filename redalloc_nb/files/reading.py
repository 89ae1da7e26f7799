"""A system from a file or a pandas frame."""

import os
import warnings
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from ..base import _checks as checks
from ..errors import InputError
from ..model.system import System
from ._delimited import read_delimited
from ._headings import find_header
from ._lifetimes import Measure, read_mission_time
from ._parts import read_parts
from ._sheet import MAX_BYTES, MAX_FILLED_ROWS, Row, Sheet, filled_rows, too_many_rows
from ._workbook import read_workbook

if TYPE_CHECKING:
    import pandas as pd

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_system(
    source: Source,
    *,
    mission_time: float | str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> System:
    """Read a parts list in CSV, TSV or xlsx from a path, bytes or an open file.

    `mission_time`, such as "5000 h" or "2 years", turns failure rates and MTBFs into r.
    `encoding`, `decimal` ("." or ",") and `sheet` settle what a file leaves ambiguous.
    Whatever was ignored or assumed is reported as a warning.
    """
    return _warned(*_read_with_notes(source, mission_time, encoding, decimal, sheet))


def from_frame(
    frame: "pd.DataFrame", *, mission_time: float | str | None = None, decimal: str | None = None
) -> System:
    """The system in a pandas frame with the columns of a parts list. Its rows count from 1."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame must be a pandas DataFrame, not a {type(frame).__name__}.")
    mission = _checked_options(mission_time, decimal)
    if len(frame) > MAX_FILLED_ROWS:
        raise too_many_rows()
    if find_header([Row(0, frame.index.names)])[0]:
        frame = frame.reset_index(allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    units, notes = read_parts(Sheet(filled_rows([frame.columns, *cells], 0)), mission, decimal)
    return _warned(System(units), notes)


def _read_with_notes(
    source: Source,
    mission_time: float | str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> tuple[System, list[str]]:
    mission = _checked_options(mission_time, decimal)
    data = _contents(source)
    if isinstance(data, str):
        data, encoding = data.encode("utf-8", errors="surrogatepass"), "utf-8"
    if len(data) > MAX_BYTES:
        raise InputError(f"A parts list may be at most {MAX_BYTES / 1e6:.0f} MB; this is larger.")
    if data.startswith(_OLD_EXCEL):
        raise InputError(
            "This is an old .xls workbook, or one with a password. Save it as plain xlsx or CSV."
        )
    found = read_workbook(data, sheet) if data.startswith(_ZIP) else read_delimited(data, encoding)
    units, notes = read_parts(found, mission, decimal)
    return System(units, Path(source).stem if isinstance(source, str | os.PathLike) else ""), notes


def _checked_options(mission_time: Any, decimal: Any) -> Measure | None:
    if decimal is not None:
        checks.one_of("decimal", decimal, (".", ","))
    return None if mission_time is None else read_mission_time(mission_time, decimal)


def _contents(source: Any) -> bytes | str:
    """At most one byte more than the limit, so that a huge file is refused without being read."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source[: MAX_BYTES + 1])
    if isinstance(source, str) and "\n" in source:
        raise InputError("Text is taken as a path. For a table held in text, pass text.encode().")
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(
            f"source must be a path, bytes or an open file, not a {type(source).__name__}. "
            "For a pandas frame, use from_frame."
        )
    try:
        if not isinstance(source, str | os.PathLike):
            data = source.read(MAX_BYTES + 1)
            # An unbuffered stream may hand over less than it has.
            while len(data) <= MAX_BYTES and (more := source.read(MAX_BYTES + 1 - len(data))):
                data += more
            return data
        with open(os.path.expanduser(source), "rb") as file:
            return file.read(MAX_BYTES + 1)
    except UnicodeDecodeError as error:
        raise InputError(f"The file is not {error.encoding}. Open it in binary mode.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {str(source)!r}: {reason}.") from error


def _warned(system: System, notes: list[str]) -> System:
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return system
