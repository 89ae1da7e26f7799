"""RELIVE (section 5.2): individuals live for several generations and climb hills meanwhile."""

import math
from statistics import NormalDist

import numpy as np

from ..errors import InputError
from ..model import checks
from ..model.numerics import Floats, Ints
from .evolution import Evolution, Watch, generation_limit
from .genome import Population, rounded
from .problem import Outcome, Problem
from .progress import Progress

GENERATIONS = 100
MAX_NEIGHBOURS = 2_000_000

# Normal deviates come from a table of quantiles, so that no seed depends on a CPU's logarithm.
_NORMAL = np.array([round(NormalDist().inv_cdf((i + 0.5) / 4096), 6) for i in range(4096)])


def solve(
    problem: Problem,
    *,
    generations: int | None = None,
    max_evaluations: int | None = None,
    population: int = 50,
    newcomers: float = 0.25,
    life_span: int = 4,
    neighbours: int = 20,
    climbing_steps: int = 20,
    crossover: float = 0.9,
    gaussian: float = 0.05,
    resetting: float = 0.05,
    pairwise: float = 0.1,
    deviation: float = 2.0,
    encoding: str = "real",
    k_max: int | None = None,
    repair: bool = True,
    repair_attempts: int = 10,
    watch: Watch | None = None,
) -> Outcome:
    """In each generation all climb and age; then the survivors, children and newcomers go on.

    It runs for 100 generations unless `generations` or `max_evaluations` is given. Each generation
    has `population` children and `newcomers` times as many random individuals. `gaussian`,
    `resetting` and `pairwise` are a child's chances of each mutation; a neighbour always gets one,
    in the same proportions. The other settings are those of SEA.
    """
    most = generation_limit(generations, GENERATIONS, max_evaluations)
    size = checks.whole("population", population, least=2)
    arrivals = int(size * checks.fraction("newcomers", newcomers))
    span = checks.whole("life_span", life_span, most=1000)
    steps = checks.whole("climbing_steps", climbing_steps, least=0)
    crowd = (size + arrivals) * (2 * span - 1)
    neighbours = checks.whole("neighbours", neighbours, most=max(20, MAX_NEIGHBOURS // crowd))
    # A child lives 4 to 7 generations at the paper's life span of 4, and a newcomer 3 to 5.
    newcomer_span = math.ceil(0.75 * span)
    usual_crowd = (size * (3 * span - 1) + arrivals * (3 * newcomer_span - 1)) // 2
    expected = None if most is None else most * (usual_crowd * steps * neighbours + size + arrivals)
    with Progress(problem, "RELIVE", max_evaluations, expected) as progress:
        run = Evolution(
            problem,
            progress,
            crossover=crossover,
            encoding=encoding,
            k_max=k_max,
            repair=repair,
            repair_attempts=repair_attempts,
            watch=watch,
        )
        run.require_room(crowd)
        mutations = _Mutations(run, gaussian, resetting, pairwise, deviation)
        living = run.strangers(size)
        life = span + run.indices(span, len(living))
        run.show(0, living)
        for number in run.generations(most):
            if mutations.chance:
                living = _climb(run, mutations, living.genes, steps, neighbours)
            genes = run.children(living, size - 1)
            mutants = np.flatnonzero(run.rng.random(len(genes)) < mutations.chance)
            rows, values = mutations.propose(genes, mutants)
            genes[mutants, rows] = values
            children, strangers = living.elite + run.evaluate(genes), run.strangers(arrivals)
            living = living[life > 1] + children + strangers
            life = np.r_[
                life[life > 1] - 1,
                span + run.indices(span, len(children)),
                newcomer_span + run.indices(newcomer_span, len(strangers)),
            ]
            run.show(number, living)
    return progress.outcome()


class _Mutations:
    """RELIVE's three ways to change an individual."""

    def __init__(
        self, run: Evolution, gaussian: float, resetting: float, pairwise: float, deviation: float
    ) -> None:
        self._run = run
        self._gaussian = checks.fraction("gaussian", gaussian)
        self._one_gene = self._gaussian + checks.fraction("resetting", resetting)
        self.chance = self._one_gene + checks.fraction("pairwise", pairwise)
        if round(self.chance, 12) > 1:
            raise InputError(
                f"gaussian, resetting and pairwise must add up to at most 1, not {self.chance:g}."
            )
        shifts = checks.positive("deviation", deviation) * _NORMAL
        self._shifts = np.floor(shifts + 0.5) if run.whole_genes else shifts

    def propose(self, genes: Floats, who: Ints) -> tuple[Ints, Floats]:
        """One mutation for each entry of `who`: two different genes, and their new values.

        Both arrays have a first axis of length 2. Only a pairwise mutation changes the second gene.
        """
        run, n = self._run, genes.shape[1]
        kind, first, draw = run.rng.random((3, *who.shape))
        kind *= self.chance
        pair = kind >= self._one_gene
        up = (first * n).astype(np.intp)
        down = up + 1 + (draw * (n - 1)).astype(np.intp)
        down -= n * (down >= n)
        top, flat = run.genome.top[up], genes.reshape(-1)
        old = flat[who * n + up]
        shifted = old + self._shifts[(draw * len(self._shifts)).astype(np.intp)]
        single = np.where(kind < self._gaussian, shifted, run.fresh_genes(draw, top))
        raised = np.minimum(np.where(pair, old + 1, single), top)
        if n == 1:  # there is no second gene
            return up[None], np.maximum(raised, 1)[None]
        return np.array([up, down]), np.maximum([raised, flat[who * n + down] - pair], 1)


def _climb(
    run: Evolution, mutations: _Mutations, genes: Floats, steps: int, neighbours: int
) -> Population:
    """In each step, move each individual to its best feasible neighbour unless that is worse.

    A neighbour differs in two genes at most, so it is scored by its change alone.
    """
    genome, progress = run.genome, run.progress
    everyone = np.arange(len(genes))
    who = np.repeat(everyone[:, None], neighbours, axis=1)
    loss, load = genome.totals(genes)
    for _ in range(steps):
        if not (allowed := progress.allowance(who.size)):
            break
        rows, values = mutations.propose(genes, who)
        start = genome.start[rows]
        old = start + rounded(genes.reshape(-1)[who * len(genome) + rows])
        new = start + rounded(values)
        more_loss = (genome.loss[new] - genome.loss[old]).sum(axis=0)
        new_load = (genome.load[new] - genome.load[old]).sum(axis=0) + load[:, None]
        more_loss[new_load > genome.capacity] = np.inf
        more_loss.reshape(-1)[allowed:] = np.inf
        progress.count(allowed)
        best = more_loss.argmin(axis=1)
        change = more_loss[everyone, best]
        movers = np.flatnonzero(np.where(load > genome.capacity, change < np.inf, change <= 0))
        best = best[movers]
        genes[movers, rows[:, movers, best]] = values[:, movers, best]
        loss[movers] += change[movers]
        load[movers] = new_load[movers, best]
        run.offer_best(Population(genes, np.where(load <= genome.capacity, loss, np.inf)))
    population = genome.scored(genes)  # afresh, since a sum of changes gathers rounding error
    run.offer_best(population)
    return population
