"""Units of time and of failure rate, each as a number of hours."""

import re
import unicodedata
from functools import lru_cache

_SPELLINGS = {
    1 / 3600: "s sec secs second seconds",
    1 / 60: "min mins minute minutes",
    1.0: "h hr hrs hour hours",
    24.0: "d day days",
    168.0: "wk week weeks",
    730.0: "month months",
    8760.0: "a y yr yrs year years annum",
}
_HOURS = {word: hours for hours, words in _SPELLINGS.items() for word in words.split()}
_NAMED_RATES = {"fit": 1e9, "fits": 1e9, "fpmh": 1e6}
_COUNTS = {"": 1.0, "k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "billion": 1e9}
_COUNTED = re.compile(
    r"(?:(?P<word>thousand|million|billion|[km](?=h))|[x×]?1(?P<zeros>(?:,?000){1,3})"
    r"|[x×]?(?:10\^|1e)(?P<power>\d))?(?P<unit>[a-z]+)"
)
_PER = re.compile(r"(?:failures?|f|occ|1|(?P<percent>%))?(?:per|/)(?P<time>.+)")
_TIMES_POWER = re.compile(r"[x×*]?(?:10\^|1?e)-0?(?P<power>\d)(?:per|/)(?P<unit>[a-z]+)")

TIME_UNITS = "seconds, minutes, hours, days, weeks, months or years"
RATE_UNITS = "per hour, per year, per million hours or FIT"


@lru_cache(maxsize=256)
def hours_in(unit: str) -> float | None:
    """The hours in a unit of time, or None if it is not one."""
    return _HOURS.get(_squeezed(unit).removeprefix("in"))


@lru_cache(maxsize=256)
def hours_in_multiple(unit: str) -> float | None:
    """As `hours_in`, but also for a multiple: "million hours", "kh", "10^6 h"."""
    found = _COUNTED.fullmatch(_squeezed(unit).removeprefix("in"))
    if not found or found["unit"] not in _HOURS:
        return None
    power = int(found["power"] or 0) + (found["zeros"] or "").count("0")
    return _COUNTS[found["word"] or ""] * 10**power * _HOURS[found["unit"]]


@lru_cache(maxsize=256)
def hours_per_failure(unit: str) -> float | None:
    """The hours in which a rate of 1 gives one failure: 1e9 for FIT. None if it is no rate."""
    unit = _squeezed(unit).removeprefix("in")
    unit = re.sub(r"([a-z]+)\^-1$", r"/\1", unit)
    if (found := _TIMES_POWER.fullmatch(unit)) and found["unit"] in _HOURS:
        return 10.0 ** int(found["power"]) * _HOURS[found["unit"]]
    if (found := _PER.fullmatch(unit)) and (hours := hours_in_multiple(found["time"])):
        return hours * (100 if found["percent"] else 1)
    return _NAMED_RATES.get(unit)


def is_hourly(hours: float) -> bool:
    """Whether a unit is built on the hour, as FIT and "per million hours" are."""
    return f"{hours:.6e}".startswith("1.000000")


def _squeezed(unit: str) -> str:
    # Normalising alone would turn 10⁶ into 106.
    unit = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", unit)
    unit = unicodedata.normalize("NFKC", unit).casefold().replace("−", "-")
    return re.sub(r"[\s_()\[\]]|\.$", "", unit)
