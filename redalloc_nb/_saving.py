"""A Jupyter server extension that saves an explorer as its picture, and no progress bar.

A saved widget refers to a kernel that is gone when the notebook is next opened, and JupyterLab
would show "model not found" in its place. Other widgets are saved as they are.
"""

import re
from typing import Any

_WIDGET = "application/vnd.jupyter.widget-view+json"
_OUR_PROGRESS_BAR = re.compile(r"\[[\d:]+.*(designs|run)(/s)?\]$")


def keep_pictures(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") != "notebook":
        return
    for cell in (model.get("content") or {}).get("cells", []):
        for output in list(cell.get("outputs", [])):
            data = output.get("data", {})
            text = "".join(data.get("text/plain", ""))
            if text.startswith("<Explorer"):
                data.pop(_WIDGET, None)
            elif _WIDGET in data and _OUR_PROGRESS_BAR.search(text):
                cell["outputs"].remove(output)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(keep_pictures)
