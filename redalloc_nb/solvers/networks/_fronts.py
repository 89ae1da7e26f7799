"""Solves modules on their own: each becomes one place, whose options are its undominated designs."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base._arrays import Floats, Ints
from ...errors import Infeasible
from ...model.logic._structure import Module
from ..exact._dominance import undominated

_AT_ONCE = 1_000_000
_KNOT_DESIGNS = 300_000
_GRID_CELLS = 65_536


@dataclass(frozen=True, eq=False)
class Options:
    """The ways to build a module, by rising cost. `use` has a column for cost and for each limit.

    Row j of `chosen` holds an option of each of the `parts`, or for a place its table column.
    """

    use: Floats
    risk: Floats
    chosen: Ints
    parts: Sequence["Options"] = ()
    place: int = -1

    def __len__(self) -> int:
        return len(self.risk)

    def __getitem__(self, rows: Ints) -> "Options":
        return replace(self, use=self.use[rows], risk=self.risk[rows], chosen=self.chosen[rows])


def unpacked(parts: Iterable[Options], chosen: Ints) -> Ints:
    """The picks of every place, from an option of each part. Designs may be stacked in rows."""
    picks, waiting = {}, list(zip(parts, chosen.T, strict=True))
    while waiting:
        options, rows = waiting.pop()
        if options.parts:
            waiting += zip(options.parts, options.chosen[rows].T, strict=True)
        else:
            picks[options.place] = options.chosen[rows]
    return np.array([picks[place] for place in sorted(picks)], np.intp).T


def worth_keeping(use: Floats, risk: Floats) -> Ints:
    """By rising cost, the rows that no other beats. With several resources a few more may stay."""
    if use.shape[1] == 1 or not len(risk):
        kept = undominated(use[:, 0], risk, 0.0) if len(risk) else np.arange(0)
        return kept[np.diff(use[kept, 0], append=np.inf) > 0]
    # A row is beaten if a better one, rounded up to a grid, uses no more than it, rounded down.
    rank = np.lexsort([*use.T[::-1], risk]).argsort()
    up, down, most = [], [], max(1, round(_GRID_CELLS ** (1 / use.shape[1])))
    for amounts in use.T:
        lines = np.unique(amounts)[::-1]
        lines = lines[:: math.ceil(len(lines) / most)][::-1]
        up.append(lines.searchsorted(amounts) + 1)
        down.append(lines.searchsorted(amounts, "right"))
    best = np.full([each.max() + 1 for each in up], len(rank))
    np.minimum.at(best, tuple(up), rank)
    for axis in range(best.ndim):
        np.minimum.accumulate(best, axis, out=best)
    kept = np.flatnonzero(best[tuple(down)] >= rank)
    return kept[use[kept, 0].argsort(kind="stable")]


class Reducer:
    """Replaces the modules of a structure by places, as far as that is quick.

    `options[i]` belongs to place i, new or old. `spare` is how much of each resource there is
    beyond the least that every place needs. `tick` is called between steps.
    """

    def __init__(self, places: Sequence[Options], spare: Floats, tick: Callable[[int], bool]):
        self.spare, self.tick = spare, tick
        self.most_pairs = 2_000_000 if len(spare) == 1 else 20_000
        self.least: list[Floats] = []
        self.options: list[Options] = []
        for options in places:
            self.added(options, options.use.min(axis=0))

    def reduced(self, module: Module) -> Module:
        """The module as one place if possible, and else with its parts reduced."""
        parts = [self.reduced(part) for part in module.parts]
        if module.kind != "knot":
            return self.merged(module.kind, parts) if parts else module
        module = replace(module, parts=tuple(parts))
        if all(part.kind == "place" for part in parts) and self._count(parts) <= _KNOT_DESIGNS:
            return self._listed(module)
        return module

    def merged(self, kind: str, parts: Sequence[Module]) -> Module:
        """A series or parallel group of reduced parts, merged two at a time."""
        done: list[Module] = []
        places = [part for part in parts if part.kind == "place"]
        for part in sorted(places, key=lambda part: self._count([part])):
            if done and self._count([done[-1], part]) <= self.most_pairs:
                part = self._listed(Module(kind, (part, done.pop())))
            done.append(part)
        done += [part for part in parts if part.kind != "place"]
        return Module(kind, tuple(done)) if len(done) > 1 else done[0]

    def added(self, options: Options, least: Floats) -> Module:
        """A new place with those of these options that fit and are not beaten."""
        self.least.append(least)
        self.options.append(self._useful(options, least))
        if not len(self.options[-1]):
            raise Infeasible
        return Module("place", place=len(self.options) - 1)

    def _count(self, places: Iterable[Module]) -> int:
        return math.prod(len(self.options[each.place]) for each in places)

    def _listed(self, module: Module) -> Module:
        """Try every combination of the parts' options."""
        parts = [self.options[place] for place in module.places]
        shape, found = [len(part) for part in parts], []
        width = max(1, _AT_ONCE // math.prod(shape[1:]))
        least = sum(self.least[place] for place in module.places)
        for start in range(0, shape[0], width):
            rows = np.ix_(np.arange(shape[0])[start : start + width], *map(np.arange, shape[1:]))
            use = sum(part.use[each] for part, each in zip(parts, rows, strict=True))
            risks = np.broadcast_arrays(
                *(p.risk[each] for p, each in zip(parts, rows, strict=True))
            )
            risk = module.joined_risk(np.array(risks))
            flat = np.arange(risk.size) + start * math.prod(shape[1:])
            found.append(
                self._useful(Options(use.reshape(-1, len(least)), risk.ravel(), flat), least)
            )
            self.tick(0)
        use, risk, flat = (
            np.concatenate([getattr(each, name) for each in found])
            for name in ("use", "risk", "chosen")
        )
        chosen = np.array(np.unravel_index(flat, shape), np.int32).T
        return self.added(Options(use, risk, chosen, parts), least)

    def _useful(self, options: Options, least: Floats) -> Options:
        fit = np.flatnonzero((options.use <= least + self.spare).all(axis=1))
        return options[fit[worth_keeping(options.use[fit], options.risk[fit])]]
