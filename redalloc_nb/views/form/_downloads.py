"""Links that download a file made in the kernel."""

from base64 import b64encode
from collections.abc import Callable

_KINDS = {
    ".csv": ("CSV", "text/csv"),
    ".xlsx": ("workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
_STYLE = "color: var(--jp-content-link-color); text-decoration: underline"


def download_links(title: str, stem: str, contents: Callable[[str], bytes]) -> str:
    """HTML links to `contents(suffix)` as CSV and as a workbook.

    Each link carries its file, so it needs no path on the server and works behind Binder's proxy.
    """
    links = (
        f'<a download="{stem}{suffix}" style="{_STYLE}" '
        f'href="data:{media_type};base64,{b64encode(contents(suffix)).decode()}">{label}</a>'
        for suffix, (label, media_type) in _KINDS.items()
    )
    return f"{title}: {' or '.join(links)}"
