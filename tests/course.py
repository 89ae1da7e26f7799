"""Finding, reading and running the course's notebooks."""

import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))

# Whether a progress bar appears depends on the machine's speed, so it is never stored or compared.
QUIET = {"TQDM_DISABLE": "1"}


def read(path):
    return nbformat.read(path, as_version=4)


def shown(cell):
    """The text of a cell's last output."""
    return "".join(output.get("data", {}).get("text/plain", "") for output in cell.outputs[-1:])


def execute(notebook, folder=ROOT / "notebooks"):
    """Run a notebook in place, in a fresh kernel of this Python."""
    client = NotebookClient(
        notebook,
        timeout=600,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
    )
    return client.execute(env={**os.environ, **QUIET})
