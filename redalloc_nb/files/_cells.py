"""The value in one cell, going by its column."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ..base import _checks as checks
from ..errors import InputError
from ..model.structures import MAX_K, PARAMETERS, SCORINGS
from ._headings import FRACTIONS, PERCENT, TIMED, TOTAL, TYPE_FIELDS, USES, Column
from ._lifetimes import Measure, unit_hours
from ._numbers import NumberReader, hundredth
from ._redundancy import Redundancy, has_scheme, read_redundancy
from ._sheet import BLANKS, MAX_SUBSYSTEMS, Row, Unreadable, quoted, restore, yes_or_no

# Any other number must be 0 or more.
_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(["r", "duty"], checks.probability),
    **dict.fromkeys(["mtbf", "mttr", "mission"], checks.positive),
    **dict.fromkeys(["k_min", "k_max", "needed"], partial(checks.whole, most=MAX_K)),
    "crews": checks.whole,
    **dict.fromkeys(["coverage", "common_cause"], checks.fraction),
    "unreliability": partial(
        checks.number, allowed="from 0 to below 1", accepts=lambda q: 0 <= q < 1
    ),
    "cost": checks.cost,
    "quantity": partial(checks.whole, most=MAX_SUBSYSTEMS),
    **PARAMETERS,
}
_WORDS = ("name", "scoring", "fed_by", "feeds_sink", *TYPE_FIELDS)
_PIECES = re.compile(r"x|×|pcs?\.?|pieces?|ea\.?|each|off|nos?\.?|units?", flags=re.I)
_CURRENCY = re.compile(
    r"(?:US|[ACR])?\$|[€£¥¢\u20a0-\u20bf]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|RON"
    r"|HUF|CZK|BRL|MXN|NZD|ZAR|KRW|TRY|kr\.?|lei|Ft|zł|Kč|Rs\.?|Fr\.?"
)
_CODES = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
_MEASURE = re.compile(r"[mk]?g|t|lbs?|oz|m?[lL]|(?:[cdm]?m|in|ft)[3³]|[mk]?W")


class CellReader:
    """Reads the cells of one table, which share a decimal mark and, down a column, a unit."""

    def __init__(
        self, columns: dict[str, Column], rows: Sequence[Row], decimal: str | None
    ) -> None:
        self.numbers = NumberReader(decimal)
        self._signs: dict[str, str] = {}
        for field, column in columns.items():
            if field not in _WORDS:
                self.numbers.learn((row.at(column.position) for row in rows), field in FRACTIONS)
            try:
                unit_hours(field, column.unit if field in TIMED else "")
            except InputError as error:
                raise InputError(f"Column {quoted(column.heading)}: {error}.") from None

    def read(self, column: Column, cell: Any) -> Any:
        """None for a cell such as "n/a"."""
        field = column.field
        if isinstance(cell, Unreadable):
            raise InputError(cell.reason)
        if field in ("name", "fed_by"):
            return restore(str(cell)) if field == "name" else str(cell)
        if isinstance(cell, str) and cell.lower() in BLANKS:
            return Redundancy() if field in TYPE_FIELDS and cell.lower() == "none" else None
        if field in TYPE_FIELDS or (field in ("needed", "quantity") and has_scheme(cell)):
            return read_redundancy(str(cell))
        if field == "scoring":
            return checks.one_of(field, str(cell).lower(), SCORINGS)
        if field == "feeds_sink":
            if yes_or_no(cell) is None:
                raise InputError("type yes or no")
            return yes_or_no(cell)
        return self._number(column, cell)

    def _number(self, column: Column, cell: Any) -> Any:
        field = column.field
        digits, sign = self.numbers.read(cell, field in FRACTIONS)
        value, check = float(digits), _CHECKS.get(field, checks.non_negative)
        if field in TIMED:
            return Measure(check("this", value), unit_hours(field, _time_unit(column, value, sign)))
        if field in FRACTIONS and (sign == "%" or (not sign and PERCENT.search(column.unit))):
            if not sign and 0 < value <= 1 and field not in ("unreliability", "common_cause"):
                raise InputError(
                    f"under this heading it may mean {digits}% or {100 * value:g}%; "
                    "type the % sign, or take it out of the heading"
                )
            value = hundredth(digits)
        elif field in FRACTIONS and not sign and 1 < value <= 100:
            raise InputError(f"{field} must be at most 1; for a percentage, type {digits}%")
        elif field == "beta" and (sign == "%" or 0 < value < 1):
            raise InputError("beta is a voter's, and above 1; head a beta factor 'common cause'")
        elif sign and not (field in ("quantity", "needed") and _PIECES.fullmatch(sign)):
            self._check_sign(column, sign, typed=isinstance(cell, str) or sign == "%")
        return check(field.replace(USES, ""), value)

    def _check_sign(self, column: Column, sign: str, typed: bool) -> None:
        """Amounts are added up, so a column must keep to one currency or unit."""
        field = column.field.removeprefix(TOTAL)
        pattern = _CURRENCY if field == "cost" else _MEASURE
        if typed and not ((field == "cost" or field.startswith(USES)) and pattern.fullmatch(sign)):
            raise InputError(f"this must be a number alone, without {quoted(sign)}")
        stated = column.unit.removeprefix("in ")
        stated = stated.upper() if stated.upper() in _CODES else stated
        first = self._signs.setdefault(column.field, stated if pattern.search(stated) else sign)
        if _CODES.get(first, first) != _CODES.get(sign, sign):
            raise InputError(f"this is in {sign}, and the column is in {first}; use one unit")


def is_bare_afr(column: Column, cell: Any) -> bool:
    """Whether an annualised failure rate has no % sign, in its heading or its cell."""
    is_afr = column.unit == "per year" and re.search("(?i)afr|annuali", column.heading)
    return bool(is_afr and re.fullmatch(r"[\d.,eE-]+", str(cell)))


def _time_unit(column: Column, value: float, sign: str) -> str:
    """A cell's own unit wins over its heading's. 1.5% is of the heading's "per year"."""
    if not sign and value >= 1 and is_bare_afr(column, value):
        raise InputError(f"this may mean {value:g}% or {value:g} failures a year; type the unit")
    if sign == "%" and column.unit:
        return "%" + re.sub(r"^(%|1|failures?|f) ?(?=/|per)", "", column.unit)
    return sign or column.unit
