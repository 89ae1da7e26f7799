"""One component, the type of redundancy that protects it, and the k it may take."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import lru_cache
from typing import Any

import numpy as np

from ..base import _checks as checks
from ..base.tables import format_amount
from ..errors import InputError
from ._layouts import Layout, shared_layout
from ._numerics import pack, structure_risk
from .structures import MAX_K, PARAMETERS, Structure, find_structure


@dataclass(frozen=True, repr=False)
class Subsystem:
    """Identical components of reliability `r`, at `cost` each, in one type of redundancy.

    `uses` holds other amounts per component, such as {"weight": 3}. `k_min` and `k_max` override
    the type's default range of k, which counts every component, spares included.
    """

    type: str
    r: float
    cost: float = 1.0
    _: KW_ONLY
    name: str = ""
    alpha: float | None = None
    beta: float | None = None
    gamma: float | None = None
    delta: float | None = None
    k_min: int | None = None
    k_max: int | None = None
    uses: Mapping[str, float] = field(default_factory=dict, hash=False)
    scoring: str = "derived"
    _layout: Layout = field(init=False, compare=False)
    _record: bytes = field(init=False, compare=False)

    def __post_init__(self) -> None:
        try:
            self.__dict__.update(self._checked())
        except InputError as error:
            raise InputError(f"{self._title()}: {error}") from None
        self.__dict__["_record"] = pack(self.r, self.cost, self.parameters)

    def _checked(self) -> dict[str, Any]:
        structure = find_structure(self.type, self.scoring)
        values: dict[str, Any] = {
            "type": structure.letter,
            "name": "" if self.name is None else str(self.name),
            "r": checks.probability("r", self.r),
            "cost": checks.cost("cost", self.cost),
            "uses": checks.amounts("uses", self.uses),
        }
        for bound in ("k_min", "k_max"):
            given = getattr(self, bound)
            values[bound] = None if given is None else checks.whole(bound, given, most=MAX_K)
        values["_layout"], needed = _layout(structure, values["k_min"], values["k_max"])
        for name, check in PARAMETERS.items():
            value = getattr(self, name)
            if value is None:
                if name in needed:
                    raise InputError(f"type {structure.letter} ({structure.name}) needs {name}.")
            elif name in structure.parameters:
                values[name] = check(name, value)
            else:
                takes = " and ".join(structure.parameters) or "no parameter"
                raise InputError(
                    f"{name}={value} does not belong to type {structure.letter} "
                    f"({structure.name}), which takes {takes}."
                )
        return values

    @property
    def structure(self) -> Structure:
        return self._layout.structure

    @property
    def admissible_k(self) -> tuple[int, ...]:
        return self._layout.sizes

    @property
    def parameters(self) -> dict[str, float]:
        """Those of alpha, beta, gamma and delta that are set."""
        return {name: value for name in PARAMETERS if (value := getattr(self, name)) is not None}

    def reliability(self, k: int) -> float:
        """The probability that k components in this structure last the mission."""
        return math.exp(-self.risk(k))

    def unreliability(self, k: int) -> float:
        """1 − R, computed directly, so that it keeps its digits when R is close to 1."""
        return -math.expm1(-self.risk(k))

    def risk(self, k: int) -> float:
        """−ln R. Risks add up over subsystems in series."""
        sizes = (self._admitted(k),)
        exposure = np.array([abs(math.log(self.r))])
        return float(structure_risk(self.structure, sizes, exposure, self.parameters)[0, 0])

    def _admitted(self, k: Any, title: str | None = None) -> int:
        title = title or self._title()
        size = checks.whole(f"{title}: k", k)
        if size not in self.admissible_k:
            exists = size <= MAX_K and self.structure.sizes(size, size)
            advice = "Set k_min or k_max to allow it." if exists else "No such structure exists."
            allowed = describe_sizes(self.admissible_k)
            raise InputError(
                f"{title}: k must be {allowed} for type {self.type}, not {size}. {advice}"
            )
        return size

    def _risk_with_cap_lifted(self) -> float:
        """What endless spares would leave: the logic's risk. Infinite if k_max is no default."""
        larger = self.admissible_k[-1] + 1
        if self.k_max is not None or not self.structure.exists(larger):
            return math.inf
        logic = self.structure.logic_parameter(larger)
        return -math.log(self.r) / self.parameters.get(logic, math.inf) if logic else 0.0

    def _title(self) -> str:
        return f"Subsystem {self.name!r}" if self.name else "Subsystem"

    def _summary(self) -> list[str]:
        """The type, r, cost and parameters, as cells of a table."""
        extras = {**self.parameters, **self.uses}
        return [
            f"{self.type} ({self.structure.name})",
            f"{self.r:.12g}",
            format_amount(self.cost),
            ", ".join(f"{key} = {value:g}" for key, value in extras.items()),
        ]

    def _keywords(self) -> dict[str, Any]:
        given = {each.name: getattr(self, each.name) for each in fields(self) if each.init}
        return {key: value for key, value in given.items() if value not in (None, "", {})}

    def __getstate__(self) -> dict[str, Any]:
        # A structure holds lambdas, which cannot be pickled; it is looked up again on loading.
        return self._keywords()

    def __setstate__(self, keywords: dict[str, Any]) -> None:
        Subsystem.__init__(self, **keywords)

    def __repr__(self) -> str:
        keywords = self._keywords()
        if self.scoring == "derived":
            del keywords["scoring"]
        letter = keywords.pop("type")
        return f"Subsystem({letter!r}, {', '.join(f'{k}={v!r}' for k, v in keywords.items())})"


def describe_sizes(sizes: tuple[int, ...]) -> str:
    """Admissible k in words: "1 to 10", "3 or 5", "1 or 3 to 20"."""
    for first in range(len(sizes) - 2):
        if sizes[-1] - sizes[first] == len(sizes) - 1 - first:
            return " or ".join([*map(str, sizes[:first]), f"{sizes[first]} to {sizes[-1]}"])
    return " or ".join(map(str, sizes))


@lru_cache(maxsize=1024)
def _layout(structure: Structure, k_min: int | None, k_max: int | None) -> tuple[Layout, set[Any]]:
    """The admissible k, and the parameters needed to evaluate them."""
    least, most = k_min or structure.default_k[0], k_max or structure.default_k[1]
    sizes = structure.sizes(least, most)
    if not sizes:
        usual = describe_sizes(structure.sizes(*structure.default_k))
        raise InputError(
            f"type {structure.letter} has no k from k_min={least} to k_max={most}; "
            f"by default k is {usual}."
        )
    needed = {*structure.rate_parameters, *map(structure.logic_parameter, sizes)}
    return shared_layout(structure, sizes, structure.open_ended and k_max is None), needed
