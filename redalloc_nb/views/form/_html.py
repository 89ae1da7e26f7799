"""Tables, notes and download links inside a widget."""

from base64 import b64encode
from collections.abc import Callable, Iterable
from typing import Any

from ...base.tables import Table, as_text
from ...errors import InputError

_KINDS = {
    ".csv": ("CSV", "text/csv"),
    ".xlsx": ("workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
STYLE = """<style>
.redalloc-form .widget-html-content { line-height: 1.5; }
.redalloc-form a[download] { color: var(--jp-content-link-color); text-decoration: underline; }
.redalloc-form summary { cursor: pointer; }
.redalloc-form .jp-RenderedHTMLCommon { line-height: 1.3; padding: 0; }
.redalloc-form details .jp-RenderedHTMLCommon :is(td, th) { text-align: left; max-width: none; }
.redalloc-parts .jupyter-widgets { margin: 1px 0; }
.redalloc-parts .widget-hbox { overflow: visible; }
.redalloc-parts input[type=text], .redalloc-parts select { font-size: 12px; padding-left: 3px; }
.redalloc-parts input[type=text] { padding-right: 0; }
.redalloc-parts input:disabled { background: var(--jp-layout-color3); }
.redalloc-parts .widget-label { font-size: 11px; }
.redalloc-parts button { padding: 0; }
</style>"""


def download_links(title: str, stem: str, contents: Callable[[str], bytes]) -> str:
    """Links to `contents(suffix)` as CSV and as a workbook, or the reason why there are none.

    Each link carries its file, so it needs no path on the server and works behind Binder's proxy.
    """
    links = (
        f'<a download="{stem}{suffix}" '
        f'href="data:{media_type};base64,{b64encode(contents(suffix)).decode()}">{label}</a>'
        for suffix, (label, media_type) in _KINDS.items()
    )
    try:
        return f"{title}: {' or '.join(links)}"
    except InputError as error:
        return f"{title}: {as_text(error)}"


def notebook_table(header: Iterable[Any], *rows: Iterable[Any]) -> str:
    """Inside a widget, a table needs this class to look as it does in a cell's output."""
    table = Table(list(header), map(list, rows))
    return f'<div class="jp-RenderedHTMLCommon">{table._repr_html_()}</div>'
