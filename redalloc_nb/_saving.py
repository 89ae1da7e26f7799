"""A Jupyter server extension that saves an explorer as its picture, and no progress bar.

A saved widget refers to a kernel that is gone when the notebook is next opened, and JupyterLab
would show "model not found" in its place. Only outputs with our mark in their metadata are touched.

A cell's output holds an explorer's first picture, and updating it would rebuild the widget under
the user's hand. So the kernel leaves each later picture in a folder that the server names.
"""

import atexit
import json
import os
import shutil
import tempfile
from base64 import b64encode
from contextlib import suppress
from pathlib import Path
from typing import Any

MARK = "redalloc_nb"
_WIDGET = "application/vnd.jupyter.widget-view+json"
_FOLDER = "REDALLOC_NB_PICTURES"  # an environment variable, which kernels inherit


def mark_bar(bar: Any) -> Any:
    """Mark a tqdm bar as ours, before it is shown. Outside a notebook there is nothing to mark."""
    if box := getattr(bar, "container", None):
        unmarked = box._repr_mimebundle_
        box._repr_mimebundle_ = lambda **options: (unmarked(**options), {MARK: "progress"})
    return bar


def leave_picture(widget_id: str, text: str, png: bytes | None) -> None:
    """In the kernel: leave what an explorer shows now, for the next save."""
    if path := _picture_file(widget_id):
        picture = {"image/png": b64encode(png).decode()} if png else {}
        with suppress(OSError):  # a kernel on another machine cannot reach the folder
            draft = path.with_suffix(".draft")
            draft.write_text(json.dumps({**picture, "text/plain": text}), encoding="utf-8")
            draft.replace(path)


def keep_pictures(model: dict[str, Any], **_: Any) -> None:
    """In the server: change our own outputs in a notebook that is about to be saved."""
    if model.get("type") != "notebook":
        return
    for cell in (model.get("content") or {}).get("cells", []):
        for output in list(cell.get("outputs", [])):
            kind = output.get("metadata", {}).pop(MARK, None)
            if kind == "progress":
                cell["outputs"].remove(output)
            elif kind == "explorer":
                path = _picture_file(output["data"].pop(_WIDGET, {}).get("model_id", ""))
                if path and path.exists():
                    output["data"] = json.loads(path.read_text(encoding="utf-8"))


def _picture_file(widget_id: str) -> Path | None:
    folder = os.environ.get(_FOLDER)
    return Path(folder, f"{widget_id}.json") if folder and widget_id.isalnum() else None


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    os.environ[_FOLDER] = folder = tempfile.mkdtemp(prefix="redalloc-nb-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    server.contents_manager.register_pre_save_hook(keep_pictures)
