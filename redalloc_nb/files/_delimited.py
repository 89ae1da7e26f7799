"""CSV, TSV and Markdown: from bytes to a sheet."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from ..errors import InputError
from ._headings import count_fields, find_header
from ._sheet import HEADER_WITHIN, Sheet, check_cells, filled_rows, quoted

_DELIMITERS = ",;\t|"
# UTF-32 comes before UTF-16, whose byte-order mark its own starts with.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_BYTE_ORDER_MARK = "\ufeff"
_FENCE = re.compile(r"^ *(```|~~~)[\w`~ ]*(?=\r?$)", flags=re.M)
_RULE = re.compile(r"^(?=.*[|+])(?=.*[-=])[ \t|:+=-]+(?=\r?$)", flags=re.M)  # |---|:--|
_EMPHASIS = re.compile(r"^(\*\*?|__|`)(.+)\1$")
_SAMPLE = 200_000
_END = "\0"
_ADVICE = (
    "Save it as CSV UTF-8, or state its encoding, such as encoding='cp1250' (Central European), "
    "'cp1251' (Cyrillic) or 'cp1252' (Western)."
)


def read_delimited(data: bytes, encoding: str | None) -> Sheet:
    text, notes = _decode(data, encoding)
    if _END in text:
        raise InputError("This is not a text file. A parts list must be CSV, TSV or xlsx.")
    text = text.rstrip("\x1a")  # the end-of-file mark of old Windows programs
    delimiter = max(_DELIMITERS, key=lambda each: _headings_found(text[:_SAMPLE], each))
    check_cells(text.count(delimiter) + max(text.count("\n"), text.count("\r")))
    if delimiter == "|" and _RULE.search(text):
        return Sheet(filled_rows(_markdown(_FENCE.sub("", text))), delimiter, notes)
    if _FENCE.match(text.lstrip()):
        text = _FENCE.sub("", text)
    try:
        rows = filled_rows(_split(text, delimiter))
    except csv.Error as error:
        raise InputError(f'A cell is too long, or a quote (") is never closed: {error}.') from None
    # An open quote swallows the rest of the file, and with it the line that `_split` adds.
    if (last := rows.pop()).cells != [_END]:
        raise InputError(f'Row {last.number} opens a quote (") and never closes it.')
    return Sheet(rows, delimiter, notes)


def in_quotes(cell: str) -> str:
    """Every delimiter is quoted: a spreadsheet that splits at another must find no formula."""
    return '"' + cell.replace('"', '""') + '"' if re.search('[",;\t|\r\n]', cell) else cell


def _markdown(text: str) -> Iterator[list[str]]:
    for line in io.StringIO(_RULE.sub("", text), newline=None):
        cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|"))
        yield [_EMPHASIS.sub(r"\2", cell.strip()).replace("\\|", "|") for cell in cells]


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = chain(io.StringIO(text, newline=""), [_END])
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _headings_found(sample: str, delimiter: str) -> int:
    lines: list[list[str]] = []
    with suppress(csv.Error):
        lines.extend(islice(filter(any, _split(sample, delimiter)), HEADER_WITHIN))
    return count_fields(find_header(filled_rows(lines)))


def _decode(data: bytes, stated: str | None) -> tuple[str, list[str]]:
    marked = (name for name in _UNICODE if data.startswith(_BYTE_ORDER_MARK.encode(name)))
    encoding = next(marked, stated) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8").removeprefix(_BYTE_ORDER_MARK), []
    except (LookupError, TypeError):
        raise InputError(f"encoding must be a name such as 'cp1252', not {stated!r}.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise InputError(f"Line {line} is not valid {encoding}. {_ADVICE}") from None
        start = error.start
    text = data.decode("cp1252", errors="replace")
    # Western words have an accent here and there. Whole runs of them are another alphabet,
    # and Ã with a sign after it is UTF-8 mixed in.
    if _END not in text and re.search("\ufffd|[\x80-\uffff]{4}|Ã[\xa0-¿]", text):
        raise InputError(f"Line {line} is not UTF-8, and its encoding is unclear. {_ADVICE}")
    sample = re.split("[,;\t\r\n]", text[max(start - 15, 0) : start])[-1]
    sample += re.split("[,;\t\r\n]", text[start : start + 15])[0]
    return text, [
        f"The file is not UTF-8, so it was read as Western Windows text: line {line} has "
        f"{quoted(sample)}. If that is wrong, state the encoding, such as encoding='cp1250'."
    ]


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
