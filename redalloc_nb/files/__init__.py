"""Parts lists and designs as CSV, TSV, workbooks and pandas frames. See docs/file-format.md."""

from .reading import from_frame, read_system
from .writing import to_frame, write_design, write_system

__all__ = ["from_frame", "read_system", "to_frame", "write_design", "write_system"]
