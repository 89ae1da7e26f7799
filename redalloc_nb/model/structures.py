"""The redundancy types. Each is defined here once, and everything else reads this table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..base import _checks as checks
from ..errors import InputError

PARAMETERS: dict[str, Callable[[str, Any], float]] = {
    "alpha": checks.fraction,
    "beta": checks.reduction_factor,
    "gamma": checks.reduction_factor,
    "delta": checks.reduction_factor,
}
SCORINGS = ("derived", "published")
MAX_K = 1000


@dataclass(frozen=True)
class Switching:
    """What the hardware does. The simulation follows this and never sees the exit rates."""

    running: int  # components kept at work while spares last
    needed: int = 1  # the subsystem is down with fewer at work than this
    warm_pace: float | None = None  # how fast the next spare ages; None if all spares are cold
    simplex: bool = False  # with no spare left, a failure leaves one component at work alone


@dataclass(frozen=True, eq=False)
class Structure:
    """A redundancy type: a chain of states that ends in failure, in series with a logic block.

    `exit_rates(k, **rate_parameters)` lists the rate out of each working state in units of λ.
    It uses plain arithmetic, so a parameter may be a number, an array or a SymPy symbol.
    `logic(k)` names the parameter that divides λ to give the failure rate of the logic block.
    """

    letter: str
    name: str
    exit_rates: Callable[..., list[Any]]
    switching: Callable[..., Switching]
    default_k: tuple[int, int]
    parameters: tuple[str, ...] = ()
    rate_parameters: tuple[str, ...] = ()
    logic: Callable[[int], str | None] = lambda k: None
    exists: Callable[[int], bool] = lambda k: True
    aliases: tuple[str, ...] = field(default=(), repr=False)
    open_ended: bool = False  # the paper sets no largest k, so the default cap is ours

    def rates(self, k: int, parameters: Mapping[str, Any]) -> list[Any]:
        """The exit rates with k components. One component alone is bare in every type."""
        return [1] if k == 1 else self.exit_rates(k, **self._own(parameters))

    def rule(self, k: int, parameters: Mapping[str, Any]) -> Switching:
        """The switching rule with k components."""
        return Switching(1) if k == 1 else self.switching(k, **self._own(parameters))

    def logic_parameter(self, k: int) -> str | None:
        """The name of the logic block's reduction factor, or None if there is no such block."""
        return None if k == 1 else self.logic(k)

    def sizes(self, k_min: int, k_max: int) -> tuple[int, ...]:
        """Every k in the range for which the structure exists."""
        return tuple(k for k in range(k_min, k_max + 1) if k == 1 or self.exists(k))

    def _own(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        return {name: parameters[name] for name in self.rate_parameters}

    def __repr__(self) -> str:
        return f"Type {self.letter}: {self.name}"


_ACTIVE = Structure(
    "A",
    "active parallel",
    exit_rates=lambda k: list(range(k, 0, -1)),
    switching=lambda k: Switching(running=k),
    default_k=(1, 10),
    aliases=("active", "parallel", "active redundancy"),
    open_ended=True,
)
_COLD = Structure(
    "B",
    "cold standby",
    exit_rates=lambda k: [1] * k,
    switching=lambda k: Switching(running=1),
    default_k=(1, 10),
    aliases=("cold", "passive", "passive redundancy", "cold spare"),
    open_ended=True,
)
_HOT = Structure(
    "C",
    "hot standby",
    exit_rates=lambda k: [2] * (k - 1) + [1],
    switching=lambda k: Switching(running=1, warm_pace=1),
    default_k=(1, 5),
    aliases=("hot", "hot spare"),
)
_WARM = Structure(
    "D",
    "warm standby",
    exit_rates=lambda k, alpha: [1 + alpha] * (k - 1) + [1],
    switching=lambda k, alpha: Switching(running=1, warm_pace=alpha),
    default_k=(1, 4),
    parameters=("alpha",),
    rate_parameters=("alpha",),
    aliases=("warm", "warm spare"),
)
_TMR = Structure(
    "E",
    "TMR with spares",
    exit_rates=lambda k: [3] * (k - 2) + [2],
    switching=lambda k: Switching(running=3, needed=2),
    default_k=(3, 5),
    parameters=("beta",),
    logic=lambda k: "beta",
    exists=lambda k: k >= 3,
    aliases=("TMR with cold spares", "hybrid TMR"),
)
_STATIC = Structure(
    "F",
    "TMR or 5MR",
    exit_rates=lambda k: list(range(k, k // 2, -1)),
    switching=lambda k: Switching(running=k, needed=k // 2 + 1),
    default_k=(3, 5),
    parameters=("beta", "gamma"),
    logic=lambda k: "beta" if k == 3 else "gamma",
    exists=lambda k: k in (3, 5),
    aliases=("static", "static redundancy", "majority voting"),
)
_SIMPLEX = Structure(
    "G",
    "TMR/Simplex",
    exit_rates=lambda k: [3] * (k - 2) + [1],
    switching=lambda k: Switching(running=3, simplex=True),
    default_k=(3, 5),
    parameters=("delta",),
    logic=lambda k: "delta",
    exists=lambda k: k >= 3,
)
_DUPLEX = replace(
    _TMR, letter="H", name="TMR/Duplex", parameters=("delta",), logic=lambda k: "delta", aliases=()
)

STRUCTURES = {
    each.letter: each for each in (_ACTIVE, _COLD, _HOT, _WARM, _TMR, _STATIC, _SIMPLEX, _DUPLEX)
}

# The paper's tables follow if plain TMR is scored as though it had a cold spare (notebook 13).
_PUBLISHED = {
    "F": replace(
        _STATIC,
        exit_rates=lambda k: _TMR.exit_rates(4) if k == 3 else _STATIC.exit_rates(k),
    )
}


def find_structure(name: Any, scoring: str = "derived") -> Structure:
    """The structure with this letter or plain name, in any letter case and spacing."""
    if not (isinstance(name, str) and name in STRUCTURES):
        name = _letter_for(name)
    if checks.one_of("scoring", scoring, SCORINGS) == "published" and name in _PUBLISHED:
        return _PUBLISHED[name]
    return STRUCTURES[name]


def _letter_for(name: Any) -> str:
    def squeezed(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    for each in STRUCTURES.values():
        if squeezed(str(name)) in map(squeezed, (each.letter, each.name, *each.aliases)):
            return each.letter
    known = ", ".join(f"{each.letter} ({each.name})" for each in STRUCTURES.values())
    raise InputError(f"type must be one of {known}, not {name!r}.")
