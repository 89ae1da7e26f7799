"""Which columns are read. One that may change the answer is understood or refused."""

import re
from collections.abc import Collection, Iterable, Sequence

from ..base._units import hours_in, hours_per_failure
from ..errors import InputError
from ._headings import SUMMED, TOTAL, Column, completeness, known_columns, words_of
from ._problems import Findings
from ._redundancy import names_redundancy
from ._sheet import Row, quoted, yes_or_no

# Words that make an unread column of numbers matter, unless the field beside them has a column.
_DOUBTS = {
    "quantity": r"qty|quantit|\b(counts?|amount|total|pcs|pieces|off|multiplicity|population)\b"
    r"|^(nos?|nr|nb|num|number( of)?|[nq]|units|used)\W*$|^(no|per) |in series|how many"
    r"|instances|occurrences|copies|channels"
    r"|\b(anzahl|menge|stück|stk|qté|qtà|cantidad|aantal|antal|ilość)|数量|количество",
    "cost": r"cost|price|capex|preis|prix|[$€£¥]|\b(usd|eur|gbp)\b",
    "mttr": r"outage|availab(?!le)",
    "": r"\b(number|no|num)\.? of (?!failures|pins|ports)|needed|requir(?!ement)"
    r"|^(k|m|min(imum)?\.?( units| working)?|per)$"
    r"|duty|usage|utili[sz]ation|(operating|running|on)[ -](time|hours)|h(ou)?rs (per|a) (day|week)"
    r"|coverage|success|common (cause|mode)|repair(?! cost)|restor|down ?time|crew|proof"
    r"|test interval|(?<!form )(?<!power )(?<!safety )factor|multiplier|π|derat|distribution"
    r"|mode (ratio|share|%)|dangerous|weibull|reliab|probab|fail\w* rate|λ|lambda|β|mt[tb][fr]"
    r"|\b(mission|dc|ccf|mdt|pi|beta|fits?|fpmh|afr|fmd|pfd|pfh|hft|sff|safe|shape)\b",
}
_ABOUT_STRUCTURE = re.compile(r"redundan|stand-?by|spare|backup|parallel|voting|feeds|depends")
_ABOUT_LINKS = re.compile(r"\b(by|from|to|after|input|parent|predecessor|downstream)s?\b")
_COMMENT = re.compile(
    r"\b(notes?|comments?|remarks?|source|date|confidence|ci|supplier|vendor|shop|stock|target"
    r"|goal|voltage|phase|id|part (no|number))\b"
)
_DATE = r"\d+(?P<mark>[-/.])\d+(?P=mark)\d+"
_NUMBER = re.compile(rf"(?!{_DATE})\W{{0,3}}x? ?\d|(two|three|four|five|six)\b", flags=re.I)
# Known headings that mean something else if all their cells look like this.
_OTHER_SENSES = {
    "installed": rf"yes|y|(19|20)\d\d|{_DATE}.*",
    "required": "yes|y",
    "crew": r"(?!one|two|three)\D.*",
    "duty": "continuous",
}
_SCHEME = re.compile(r"\d+oo\d+|N ?\+ ?\d+")
_LISTED = 30
IGNORED = object()


def without(header: Row, ignore: Collection[str]) -> Row:
    """The header with IGNORED in place of these headings."""
    unwanted = {words_of(heading).lower() for heading in ignore}
    cells = [IGNORED if words_of(str(x)).lower() in unwanted else x for x in header.cells]
    return Row(header.number, cells)


class Table:
    """The rows below a header, the column that gives each field, and what was found in them."""

    def __init__(self, header: Row, rows: list[Row], findings: Findings) -> None:
        self.header, self.rows, self.findings = header, rows, findings
        self.columns = _choose_columns(header, rows)
        self.signs: dict[str, str] = {}  # the currency or unit that each column began with
        _reconsider(self)

    def has(self, *fields: str) -> bool:
        """Whether any of these has a column."""
        return not self.columns.keys().isdisjoint(fields)

    def text(self, row: Row, field: str) -> str:
        """A field with no column is blank."""
        return str(row.at(self.columns[field].position)) if field in self.columns else ""

    def unread(self, positions: Iterable[int]) -> list[int]:
        """Those of these columns that give no field, and that the user has not said to ignore."""
        read = {column.position for column in self.columns.values()}
        return [at for at in positions if at not in read and self.header.at(at) is not IGNORED]


def _choose_columns(header: Row, body: Sequence[Row]) -> dict[str, Column]:
    """The column of each field. Of several that could give the name, the plainest does."""
    if not completeness(header):
        found = ", ".join(quoted(cell) for cell in header.cells[:20] if cell not in ("", IGNORED))
        raise InputError(
            "The table has no column for r (or failure rate, or MTBF). "
            f"Its headings seem to be in row {header.number}: {found}."
        )
    known = [column for column in known_columns(header) if not _has_other_sense(column, body)]
    known.sort(key=lambda each: (not each.each, each.rank))
    if body and {column.field for column in known} & {"quantity", "fed_by"} == {"quantity"}:
        # In a bill of materials, "Item" is a line number, and any other name is better.
        known.sort(key=lambda each: each.field == "name" and str(body[0].at(each.position)) == "1")
    columns: dict[str, Column] = {}
    for column in known:
        first = columns.setdefault(column.field, column)
        if first.each and not column.each and column.field in SUMMED:  # "Cost" beside "Unit cost"
            column = column._replace(field=TOTAL + column.field)
            first = columns.setdefault(column.field, column)
        if first is not column and (column.field != "name" or first.rank == column.rank):
            first, column = sorted([first, column])
            raise InputError(
                f"Row {header.number}: columns {first.position + 1} and {column.position + 1}, "
                f"{quoted(first.heading)} and {quoted(column.heading)}, give the same thing. "
                "Delete or rename one."
            )
    return columns


def report_unread(table: Table) -> None:
    """Refuse the unread columns that may change the answer, and note the others."""
    header, rows, findings = table.header, table.rows, table.findings
    filled = {at for row in (header, *rows) for at, cell in enumerate(row.cells) if cell != ""}
    unread = table.unread(sorted(filled))
    known = {column.position for column in known_columns(header)}
    doubtful = [str(header.at(at)) for at in unread if at not in known and _matters(at, table)]
    if doubtful:
        raise InputError(
            f"Row {header.number}: {', '.join(map(quoted, doubtful))} may change the answer, and "
            "cannot be read. Work it into the other columns, or give it a heading that is known, "
            "such as quantity, needed, cost, coverage, common cause, duty cycle, MTTR or fed by. "
            f"If it does not matter, delete it or state ignore={doubtful!r}."
        )
    shown = [
        quoted(header.at(at)) if header.at(at) != "" else f"number {at + 1} (no heading)"
        for at in unread[:_LISTED]
    ]
    more = f" and {len(unread) - _LISTED:,} more" if len(unread) > _LISTED else ""
    if unread:
        findings.note(f"Ignored the column{'s' * (len(unread) > 1)} {', '.join(shown)}{more}.")


def _has_other_sense(column: Column, body: Sequence[Row]) -> bool:
    if not (other := _OTHER_SENSES.get(column.heading.lower().rstrip("?"))):
        return False
    texts = {str(row.at(column.position)).lower() for row in body} - {""}
    return bool(texts) and all(re.fullmatch(other, text) for text in texts)


def _reconsider(table: Table) -> None:
    """Mend the meaning of headings that people use in two senses."""
    header, columns, findings = table.header, table.columns, table.findings
    for field in ("type", "configuration"):  # "Capacitor" is a type too
        if not any(map(names_redundancy, {table.text(row, field) for row in table.rows})):
            columns.pop(field, None)
    for row in table.rows:  # as in a bill of electronic parts
        if "quantity" in columns and table.text(row, "type").lower() == "passive":
            findings.note("The type 'passive' in {rows} was read as cold standby.", row.number)
    needed = columns.get("needed")
    if needed and "quantity" not in columns and re.search("(?i)qty|quantity", needed.heading):
        columns["quantity"] = columns.pop("needed")._replace(field="quantity")  # as on a drawing
    count = columns.get("quantity")
    records = any(re.search(r"(?i)\bfailures\W*$", words_of(str(cell))) for cell in header.cells)
    if count and records and "count" in count.heading.lower():
        del columns["quantity"]
        findings.note(
            f"Beside a column of failures, {quoted(count.heading)} was taken as the number of "
            "units observed. If the system needs that many, head the column 'quantity'."
        )


def _matters(at: int, table: Table) -> bool:
    words = words_of(str(table.header.at(at))).lower()
    cells = [str(row.at(at)) for row in table.rows]
    texts = [cell for cell in cells if yes_or_no(cell) is not False]
    if any(map(_SCHEME.fullmatch, texts)):
        return True
    if _COMMENT.search(words):
        return False
    if re.search(r"\b(units?|uom)$", words) and any(
        len(text) > 1 and (hours_in(text) or hours_per_failure(text)) for text in texts
    ):
        return True  # the units of the rates, in a column of their own
    if "currency" in words:
        return len(set(texts)) > 1
    if _ABOUT_STRUCTURE.search(words):
        return bool(texts)
    if re.fullmatch(r"(bom )?level", words):  # of an indented bill, where quantities multiply
        return len(set(cells)) > 1 and any(map(_NUMBER.match, texts))
    if table.has("name") and _ABOUT_LINKS.search(words):
        names = {table.text(row, "name") for row in table.rows}
        if any(name.strip() in names for text in texts for name in re.split("[,;]", text)):
            return True
    if re.fullmatch(r"(no|nr|num|number)\W*", words) and _counts_rows(texts, leftmost=at == 0):
        return False
    doubted = any(re.search(text, words) for field, text in _DOUBTS.items() if not table.has(field))
    return doubted and any(map(_NUMBER.match, cells))


def _counts_rows(texts: Sequence[str], leftmost: bool) -> bool:
    """Line numbers rise. Only at the left edge may they have gaps: 1, 2, 4 may be quantities."""
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 10]
    if not numbers or numbers != sorted(set(numbers)):
        return False
    return numbers[-1] == len(numbers) or (leftmost and (numbers[0] in (1, 10) or len(numbers) > 3))
