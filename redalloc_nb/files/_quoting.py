"""Single quotes around a name that a spreadsheet, or our own tidying, would otherwise change."""

import re

from ._sheet import tidy

# What XML cannot hold, what a change of line ends would alter, and Excel's own escape, _x000D_.
_FRAGILE = r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def protect(text: str, formulas: bool = True) -> str:
    """`text` as a cell. Only CSV needs `formulas`: a workbook can mark a cell as text."""
    if (
        text != tidy(text)
        or re.search(_FRAGILE, text)
        or text[:1] == text[-1:] == "'"
        or (formulas and text.startswith(_FORMULA_STARTS))
    ):
        escaped = re.sub(rf"{_FRAGILE}|\\", lambda found: f"\\u{ord(found[0]):04x}", text)
        return f"'{escaped}'"
    return text


def restore(cell: str) -> str:
    """Undo `protect`. Quotes that it would not have added belong to the name, and stay."""
    if not cell.startswith("'"):
        return cell
    text = re.sub(r"\\u([0-9a-f]{4})", lambda found: chr(int(found[1], 16)), cell[1:-1])
    return text if protect(text) == cell else cell
