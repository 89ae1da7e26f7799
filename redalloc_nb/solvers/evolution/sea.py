"""SEA, the standard evolutionary algorithm of section 5.1."""

import numpy as np

from ...base import _checks as checks
from ..problem import Outcome, Problem
from ..progress import Progress
from ._operators import Evolution, Watch, generation_limit

GENERATIONS = 1000


def solve(
    problem: Problem,
    *,
    generations: int | None = None,
    max_evaluations: int | None = None,
    population: int = 50,
    crossover: float = 0.9,
    mutation: float = 0.2,
    mutation_per: str = "child",
    encoding: str = "real",
    k_max: int | None = None,
    repair: bool = True,
    repair_attempts: int = 10,
    watch: Watch | None = None,
) -> Outcome:
    """Each generation keeps its best individual and replaces the others with children.

    It runs for 1,000 generations unless `generations` or `max_evaluations` is given. `crossover`
    and `mutation` are chances for each child, and a mutation resets one gene. Genes run from 1 to
    `k_max`: by default 5 under a budget and 10 for a target, and further in a subsystem that gains
    from more. `repair_attempts` limits the repair for a target, and of RELIVE's neighbours.
    `watch` is called with each `Generation`. Scoring a repaired individual is one evaluation.
    """
    most = generation_limit(generations, GENERATIONS, max_evaluations)
    size = checks.whole("population", population, least=2)
    mutation = checks.fraction("mutation", mutation)
    checks.one_of("mutation_per", mutation_per, ("child", "gene"))
    expected = None if most is None else size + most * (size - 1)
    with Progress(problem, "SEA", max_evaluations, expected) as progress:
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
        run.require_room(size)
        living = run.strangers(size)
        run.show(0, living)
        for number in run.generations(most):
            genes = run.children(living, size - 1)
            if mutation_per == "gene":
                mutants, rows = np.nonzero(run.rng.random(genes.shape) < mutation)
            else:
                mutants = np.flatnonzero(run.rng.random(len(genes)) < mutation)
                rows = run.indices(len(run.genome), len(mutants))
            genes[mutants, rows] = run.fresh_genes(run.rng.random(len(rows)), run.genome.top[rows])
            living = living.elite + run.evaluate(genes)
            run.show(number, living)
    return progress.outcome()
