"""Uploading a parts list, with the options that settle what a file leaves open."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from ...base.tables import as_text
from ...errors import InputError
from ...files._template import template_bytes
from ...files.reading import _read_with_notes
from ...model.system import System
from ._downloads import download_links

_ENCODINGS = {
    "detect": "",
    "Western (cp1252)": "cp1252",
    "Central European (cp1250)": "cp1250",
    "Cyrillic (cp1251)": "cp1251",
    "Greek (cp1253)": "cp1253",
    "Turkish (cp1254)": "cp1254",
    "Japanese (cp932)": "cp932",
    "Chinese (gbk)": "gbk",
    "Mac Roman": "mac_roman",
}
_DECIMALS = {"detect": "", "point: 0.95": ".", "comma: 0,95": ","}


class PartsUpload:
    """Hands each accepted file to `accept`. A change of option reads the last file again."""

    def __init__(self, accept: Callable[[System], None], current: Callable[[], System]) -> None:
        self._accept, self._current = accept, current
        self._file: tuple[str, bytes] | None = None
        self._after_reading: System | None = None
        self.button = widgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx,.xlsm", description="Upload")
        self.button.observe(self._receive, names="value")
        typed: dict[str, Any] = {"continuous_update": False}
        self.options = {
            "mission_time": widgets.Text(
                description="mission time", placeholder="for rates or MTBFs: 2 years", **typed
            ),
            "sheet": widgets.Text(description="sheet", placeholder="detect", **typed),
            "decimal": widgets.Dropdown(description="decimal mark", options=_DECIMALS),
            "encoding": widgets.Dropdown(description="encoding", options=_ENCODINGS),
        }
        for option in self.options.values():
            option.style.description_width, option.layout.width = "125px", "360px"
            option.observe(self._read_again, names="value")
        self.template = widgets.HTML(
            "CSV, TSV or xlsx, up to 10 MB. "
            + download_links("Download a template", "template", template_bytes)
        )
        self.message = widgets.HTML(layout={"max_height": "240px", "overflow": "auto"})
        panel = widgets.Box(list(self.options.values()), layout={"flex_flow": "row wrap"})
        top = widgets.HBox([self.button, self.template])
        self.widget = widgets.VBox([top, panel, self.message])

    def _receive(self, _change: Any) -> None:
        if files := self.button.value:
            self._file = files[0]["name"], bytes(files[0]["content"])
            self.button.value = ()  # or the same file, once mended, might not count as a change
            self._read()

    def _read_again(self, _change: Any) -> None:
        if self._file and self._current() is self._after_reading:
            self._read()
        elif self._file:
            self.message.value = "Your edits are kept. To use this setting, upload the file again."

    def _read(self) -> None:
        assert self._file
        name, data = self._file
        options = {key: option.value or None for key, option in self.options.items()}
        try:
            system, lines = _read_with_notes(data, **options)
            self._accept(system)
            title = f"Read {len(system):,} subsystem{'s' * (len(system) > 1)} from {name}."
        except Exception as error:  # JupyterLab would hide it
            title = f"{name} was not used, and the table below is unchanged."
            known = isinstance(error, InputError)
            lines = str(error).splitlines() if known else [f"Unexpected error: {error!r}"]
        self._after_reading = self._current()
        body = "".join(f"<br>{as_text(line)}" for line in lines)
        self.message.value = f'<div style="line-height: 1.5"><b>{as_text(title)}</b>{body}</div>'
