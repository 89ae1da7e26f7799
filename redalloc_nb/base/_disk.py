"""Writing a user's file so that a failure or a kill leaves the old one whole."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError


def checked_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file name, not {path!r}.")
    return Path(os.path.expanduser(path))


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Write beside the file and then swap, keeping its links and permissions."""
    target = checked_path(path).resolve()
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError("it is read-only")
        write_through(draft, "xb", data)
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"Cannot write {str(path)!r}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_through(path: Path, mode: str, data: bytes) -> None:
    """Return only when the data are on the disk."""
    with open(path, mode) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
