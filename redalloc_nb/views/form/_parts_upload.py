"""Uploading or pasting a parts list, with the options that settle what it leaves open."""

import re
from html import escape
from typing import Any

import ipywidgets as widgets

from ...errors import InputError
from ...files._joining import join
from ...files._parts import Options, read_parts
from ...files._problems import Findings
from ...files.reading import _open_sheet
from ..explorer import report
from ._html import download_links
from ._parts_table import PartsTable
from ._template import template_bytes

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
# Where a message advises an argument, as in decimal=',', the form has a box.
_ARGUMENT = r"=\[?('.*?')\]?(?=[.,)]$|, or|\)| \(| or|\. )"

# The Jupyter server drops a message of over 10 MiB, and the widget then waits for it for ever. The
# kernel hears nothing, so only the browser can refuse. FileUpload keeps its <input> out of the
# page, where it can be met only as it is clicked.
_SIZE_GUARD = """if (!window.redallocGuard) {
  window.redallocGuard = true;
  const check = (event, box, size) => {
    const tooLarge = size > 10 * 2 ** 20 - 2 ** 14;
    box.querySelector('.redalloc-too-large').hidden = !tooLarge;
    if (tooLarge) { event.preventDefault(); event.stopImmediatePropagation(); }
  };
  document.addEventListener('paste', event => {
    const box = event.target.closest?.('.redalloc-upload');
    if (box) check(event, box, JSON.stringify(event.clipboardData.getData('text')).length);
  }, true);
  document.addEventListener('click', event => {
    const box = event.target.closest?.('.redalloc-upload'), inputs = HTMLInputElement.prototype;
    if (!box || !event.target.closest('.widget-upload')) return;
    inputs.click = function () {
      delete inputs.click;
      const changed = change => check(change, box, this.files[0]?.size);
      this.addEventListener('change', changed, {capture: true, once: true});
      this.click();
    };
    setTimeout(() => delete inputs.click);
  }, true);
}"""
_TOO_LARGE = (
    f'<style onload="{escape(_SIZE_GUARD)}"></style><b class="redalloc-too-large" hidden>'
    "That is over 10 MB, and was not sent. The table below is unchanged. Save the parts list "
    "alone, or read it in code with ra.read_system.</b>"
)


class PartsUpload:
    """Puts each accepted list in the table. A change of option reads the last one again."""

    def __init__(self, table: PartsTable) -> None:
        self._table, self._after_reading = table, table.system
        self._file: tuple[str, bytes] | None = None
        self.button = widgets.FileUpload(
            accept=".csv,.tsv,.txt,.md,.xlsx,.xlsm", description="Upload"
        )
        self.button.observe(self._receive, names="value")
        self.pasted = widgets.Textarea(
            placeholder="Or paste a table here, with its headings.", layout={"flex": "1"}
        )
        self.read_pasted = widgets.Button(
            description="Read the pasted table", layout={"width": "auto", "flex": "none"}
        )
        self.read_pasted.on_click(self._receive_pasted)
        self.options = {
            "mission_time": text_box("", "for rates or MTBFs: 2 years", "mission time"),
            "ignore": text_box("", "headings, as in Stock; Order qty", "ignore columns"),
            "sheet": text_box("", "detect", "sheet"),
            "decimal": widgets.Dropdown(options=_DECIMALS, description="decimal mark"),
            "encoding": widgets.Dropdown(options=_ENCODINGS, description="encoding"),
        }
        for option in self.options.values():
            option.style.description_width, option.layout.width = "125px", "360px"
            option.observe(self._read_again, names="value")
        self.template = widgets.HTML(
            "CSV, TSV or xlsx, up to 10 MB. "
            + download_links("Download a template", "template", template_bytes)
        )
        self.message = widgets.HTML(layout={"max_height": "240px", "overflow": "auto"})
        lines = [
            widgets.HBox([self.button, self.template], layout={"align_items": "baseline"}),
            widgets.HBox([self.pasted, self.read_pasted]),
            widgets.Box(list(self.options.values()), layout={"flex_flow": "row wrap"}),
        ]
        self.widget = widgets.VBox([*lines, widgets.HTML(_TOO_LARGE), self.message])
        self.widget.add_class("redalloc-upload")

    def _receive(self, _change: Any) -> None:
        if files := self.button.value:
            self.button.value = ()  # or the same file, once mended, might not count as a change
            self._read(files[0]["name"], bytes(files[0]["content"]))

    def _receive_pasted(self, _button: Any) -> None:
        # The byte-order mark overrules an encoding that was chosen for some file.
        self._read("the pasted table", self.pasted.value.encode("utf-8-sig", errors="replace"))

    def _read_again(self, _change: Any) -> None:
        if self._file and self._table.system is self._after_reading:
            self._read(*self._file)
        elif self._file:
            self.message.value = "Your edits are kept. To use this setting, upload the file again."

    def _read(self, name: str, data: bytes) -> None:
        self._file = name, data
        mission, ignore, sheet, decimal, encoding = (x.value or None for x in self.options.values())
        # A heading may hold a comma, so the box is split both ways.
        headings = [*re.split("[,;]", ignore), *ignore.split(";")] if ignore else []
        try:
            options = Options.checked(mission, decimal, [each for each in headings if each.strip()])
            found = _open_sheet(data, encoding, sheet)
            findings = Findings(found.notes)
            parts = read_parts(found, options, findings)
            system = join(parts, findings)
            system.cheapest()  # a list that cannot be solved is refused before it replaces anything
            self._table.replace(parts, system)
            title = f"Read {len(system):,} subsystem{'s' * (len(system) > 1)} from {name}."
            lines = findings.notes
        except Exception as error:  # JupyterLab would hide it
            title = f"The table below is unchanged: {name} was not used."
            known = isinstance(error, InputError)
            lines = str(error).splitlines() if known else [f"Unexpected error: {error!r}"]
        self._after_reading = self._table.system
        advice = re.compile(f"({'|'.join(self.options)}){_ARGUMENT}")
        self.message.value = report(title, *(advice.sub(self._as_box, line) for line in lines))

    def _as_box(self, advice: re.Match[str]) -> str:
        label = self.options[advice[1]].description
        return advice[2].replace("'", "") + f" in the box '{label}' above"


def text_box(value: str, blank: str = "", label: str = "") -> Any:
    """A box that counts as changed on Enter, not at each key."""
    return widgets.Text(value, description=label, placeholder=blank, continuous_update=False)
