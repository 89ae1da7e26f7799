"""A place in a system that can be filled in several ways: by another type, part or mix of parts."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any, TypeGuard

import numpy as np

from ...base import _checks as checks
from ...base import _rounding as rounding
from ...base.tables import Table, as_text
from ...errors import InputError
from ..options import Block, Member, Option
from ..structures import MAX_K
from ..subsystem import Subsystem, describe_sizes
from ..system import System

MAX_OPTIONS = 10_000
_ROWS_SHOWN = 12


class _DefaultCap(int):
    """A k_max that the user did not set, which a result that reaches it must mention."""


_DEFAULT_CAP = _DefaultCap(8)


@dataclass(frozen=True, repr=False)
class Choice(Block):
    """One of several alternatives, with any k that it admits up to `k_max`.

    With `mixing`, different parts may work side by side in active parallel, and a mix may have any
    k that all its parts admit. The first alternative stands in the system without redundancy.

    In `System.evaluate`, write ("cold", 3) for one alternative and {"new": 1, "old": 2} for a mix,
    with the alternatives called as in `names`.
    """

    alternatives: Sequence[Member]
    mixing: bool = False
    k_max: int = _DEFAULT_CAP
    name: str = ""

    def __post_init__(self) -> None:
        self.__dict__["name"] = "" if self.name is None else str(self.name)
        try:
            self._check()
        except InputError as error:
            raise InputError(f"{self._title}: {error}") from None

    def _check(self) -> None:
        given = self.alternatives
        members = tuple(given) if isinstance(given, Iterable) else ()
        if not members or not all(isinstance(each, Member) for each in members):
            raise InputError(f"alternatives must list one or more subsystems, not {given!r}.")
        if not isinstance(self.mixing, bool | np.bool_):
            raise InputError(f"mixing must be True or False, not {self.mixing!r}.")
        self.__dict__.update(alternatives=members, mixing=bool(self.mixing))
        if not isinstance(self.k_max, _DefaultCap):
            self.__dict__["k_max"] = checks.whole("k_max", self.k_max, most=MAX_K)
        for name, member, sizes in zip(self.names, members, self._sizes, strict=True):
            if self.mixing and not (isinstance(member, Subsystem) and member.type == "A"):
                raise InputError(
                    f"only parts of type A (active parallel) can be mixed, and {name!r} is "
                    f"{_described(member)[0]}. For a vote among different parts, use MixedTMR."
                )
            if not sizes:
                raise InputError(f"{name!r} needs more components than k_max={self.k_max}.")
        count = sum(map(len, self._sizes))
        if self.mixing:
            count = sum(math.comb(len(parts) + k - 1, k) for k, parts in self._mixable().items())
        if count > MAX_OPTIONS:
            shown = f"{count:,}" if count < 1e15 else "over 10¹⁵"
            raise InputError(
                f"{len(members):,} alternatives with k_max={self.k_max} give {shown} options, and "
                f"the limit is {MAX_OPTIONS:,}. Lower k_max or offer fewer alternatives."
            )

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What the alternatives are called: by name, or else by type, or else with a number."""
        return distinct_names(self.alternatives)

    @property
    def baseline(self) -> Subsystem:
        first = self.alternatives[0]
        return first if isinstance(first, Subsystem) else first.baseline

    def options(self) -> Sequence[Option]:
        return self._options

    def table_notes(self) -> Sequence[str]:
        blocks = (each for each in self.alternatives if isinstance(each, Block))
        return tuple(dict.fromkeys(note for block in blocks for note in block.table_notes()))

    def with_scoring(self, scoring: str) -> "Choice":
        return replace(self, alternatives=list(System(self.alternatives).with_scoring(scoring)))

    def resolve(self, entry: Any) -> Option:
        if isinstance(entry, Option):
            return super().resolve(entry)
        is_pair = isinstance(entry, tuple | list) and len(entry) == 2
        if not is_pair and not isinstance(entry, Mapping):
            k = checks.whole(f"an entry that is not written like {self._example}", entry)
            found = [option for option in self._options if option.k == k]
        else:
            counts = [0] * len(self.names)
            for name, number in [entry] if is_pair else entry.items():
                index = self.names.index(checks.one_of("the alternative", name, self.names))
                member = self.alternatives[index]
                if is_pair and isinstance(member, Block):
                    return super().resolve(self._adopted(index, member.resolve(number)))
                counts[index] = checks.whole(f"the number of {name!r}", number, least=0)
            found = [option for option in self._options if option.counts == tuple(counts)]
        if len(found) > 1:
            raise InputError(f"{entry!r} fits {len(found)} options. Write it like {self._example}.")
        if not found:
            sizes = describe_sizes(tuple(sorted({k for each in self._sizes for k in each})))
            rule = "every part in the mix" if self.mixing else "one alternative, with no mixing"
            raise InputError(f"{entry!r} is not on offer: k must be {sizes}, and suit {rule}.")
        return found[0]

    @cached_property
    def _members(self) -> tuple[Member, ...]:
        """The alternatives, with this choice's k_max in place of a type's default cap."""
        return tuple(
            replace(each, k_max=max(self.k_max, each.admissible_k[0]))
            if _is_uncapped(each)
            else each
            for each in self.alternatives
        )

    @cached_property
    def _sizes(self) -> list[list[int]]:
        """For each alternative, the k of every option that is on offer."""
        return [[k for k in _all_sizes(each) if k <= self.k_max] for each in self._members]

    @cached_property
    def _options(self) -> tuple[Option, ...]:
        options = self._mixes() if self.mixing else self._unmixed()
        return tuple(sorted(options, key=lambda option: (option.cost, option.risk)))

    def _unmixed(self) -> Iterator[Option]:
        system = System(self._members)
        for index, count in enumerate(system.table.count):
            own = (system._option(index, pick) for pick in range(count))
            yield from (self._adopted(index, each) for each in own if each.k <= self.k_max)

    def _adopted(self, index: int, option: Option) -> Option:
        name = self.names[index]
        label = name if option.label in ("", name) else f"{name}: {option.label}"
        counts = tuple(option.k * (each == index) for each in range(len(self.names)))
        return self._noted(replace(option, label=label, counts=counts))

    def _source(self, option: Option) -> tuple[Member, Option]:
        """The alternative behind an unmixed option, and the option as that alternative lists it."""
        index = option.counts.index(option.k)
        member = self.alternatives[index]
        own = member.options() if isinstance(member, Block) else ()
        return member, next((each for each in own if self._adopted(index, each) == option), option)

    def _mixable(self) -> dict[int, list[int]]:
        """For each k, the parts that admit it."""
        parts: dict[int, list[int]] = {}
        for index, sizes in enumerate(self._sizes):
            for k in sizes:
                parts.setdefault(k, []).append(index)
        return parts

    def _mixes(self) -> Iterator[Option]:
        units: Any = self.alternatives
        for k, parts in self._mixable().items():
            for mix in map(Counter, combinations_with_replacement(parts, k)):
                cost, uses = totals([(units[index], n) for index, n in mix.items()])
                risk = _parallel_risk([(units[index].r, n) for index, n in mix.items()])
                label = " + ".join(f"{n} × {self.names[index]}" for index, n in mix.items())
                counts = tuple(mix[index] for index in range(len(units)))
                yield self._noted(Option("A", k, cost, risk, uses, label, counts))

    def _noted(self, option: Option) -> Option:
        if not (isinstance(self.k_max, _DefaultCap) and option.k == self.k_max and option.risk):
            return option
        used = [each for each, n in zip(self.alternatives, option.counts, strict=True) if n]
        if not all(_is_uncapped(each) or max(_all_sizes(each)) > self.k_max for each in used):
            return option
        note = (
            f"This rests on the default cap of {self.k_max} components in {self._title}; "
            "set the Choice's k_max to allow more."
        )
        return replace(option, note=f"{option.note} {note}".strip())

    @property
    def _title(self) -> str:
        return f"Choice {self.name!r}" if self.name else "Choice"

    @property
    def _example(self) -> str:
        name, k = self.names[0], self._sizes[0][0]
        return repr({name: k} if self.mixing else (name, k))

    def __repr__(self) -> str:
        name = f", name={self.name!r}" if self.name else ""
        return f"Choice({list(self.alternatives)}, mixing={self.mixing}, k_max={self.k_max}{name})"

    def _repr_html_(self) -> str:
        rows = list(map(_summary, self.names[:_ROWS_SHOWN], self.alternatives, self._sizes))
        if len(self.names) > _ROWS_SHOWN:
            rows.append([f"{len(self.names) - _ROWS_SHOWN:,} more", *["…"] * 5])
        table = Table(["alternative", "type", "r", "cost", "parameters", "k"], rows)
        rule = "any mix of these parts" if self.mixing else "one of these alternatives"
        lines = [f"{self._title}: {rule}. Options: {len(self._options):,}.", *self.table_notes()]
        return "".join(f"<p>{as_text(line)}</p>" for line in lines) + table._repr_html_()


def distinct_names(members: Sequence[Member]) -> tuple[str, ...]:
    types = [each.type if isinstance(each, Subsystem) else _block_name(each) for each in members]
    names = [each.name or kind for each, kind in zip(members, types, strict=True)]
    for candidates in (names, types):
        if len(set(candidates)) == len(members):
            return tuple(candidates)
    return tuple(f"{name} #{position}" for position, name in enumerate(names, start=1))


def totals(parts: Sequence[tuple[Subsystem, int]]) -> tuple[float, dict[str, float]]:
    """The cost and the other amounts of so many of each part."""
    names = dict.fromkeys(name for part, _ in parts for name in part.uses)
    uses = {name: math.fsum(n * part.uses.get(name, 0) for part, n in parts) for name in names}
    return rounding.total(n * part.cost for part, n in parts), uses


def _parallel_risk(parts: Sequence[tuple[float, int]]) -> float:
    """−ln(1 − Π (1 − r)ⁿ), keeping its digits at both ends."""
    log_q = math.fsum(n * math.log1p(-r) if r < 1 else -math.inf for r, n in parts)
    return -math.log1p(-math.exp(log_q)) if log_q < -1 else -math.log(-math.expm1(log_q))


def _is_uncapped(member: Member) -> TypeGuard[Subsystem]:
    return isinstance(member, Subsystem) and member._layout.capped


def _all_sizes(member: Member) -> Sequence[int]:
    return member.admissible_k if isinstance(member, Subsystem) else [o.k for o in member.options()]


def _block_name(block: Block) -> str:
    labels = {option.label or option.type for option in block.options()}
    return labels.pop() if len(labels) == 1 else type(block).__name__


def _described(member: Member) -> list[str]:
    if isinstance(member, Subsystem):
        return member._summary()
    return [type(member).__name__, "", "", ""]


def _summary(name: str, member: Member, sizes: Sequence[int]) -> list[str]:
    return [name, *_described(member), describe_sizes(tuple(sorted(set(sizes))))]
