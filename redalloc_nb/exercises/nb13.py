"""Checks for notebook 13."""

from typing import Any

from ..paper.examples import example
from ..paper.results import printed_results
from ..paper.study import stored_study
from ..solvers.optimize import maximize_reliability, minimize_cost
from .verdicts import expect_number


def exercise_1(answer: Any) -> str:
    system = example("P3")
    budget = 3 * system.base_cost
    promised = maximize_reliability(system.with_scoring("published"), budget)
    real = system.evaluate(promised.k)
    best = maximize_reliability(system, budget)
    slips = [
        (promised.reliability, "That is its score under the published scoring."),
        (best.reliability, "That is the corrected optimum, which is another design."),
    ]
    advice = 'Evaluate its k on ra.example("P3"), and give at least four decimals.'
    expect_number(getattr(answer, "reliability", answer), real.reliability, advice, slips, 1e-4)
    return f"It fails {real.unreliability / promised.unreliability:.1f} times as often as promised."


def exercise_2(answer: Any) -> str:
    system = example("P3")
    budget = 3 * system.base_cost
    promise = printed_results().query("table == 12 and method == 'exact'").reliability.item()
    cost = minimize_cost(system, promise).cost
    as_published = minimize_cost(system.with_scoring("published"), promise).cost
    slips = [
        (cost, "That is the whole cost. Subtract the budget."),
        (as_published - budget, "That uses the published scoring. Use the formulas as derived."),
    ]
    expect_number(answer, cost - budget, "Ask ra.minimize_cost for that target.", slips, 1e-9)
    return f"That is {cost / budget - 1:.1%} over the budget."


def exercise_3(lead: Any, standard_error: Any) -> str:
    runs = stored_study().query("objective == 'reliability' and n == 100")
    efficiency = runs.pivot(index="seed", columns="method", values="efficiency")
    percent = 100 * efficiency.div(efficiency["exact"], axis=0)
    difference = percent["relive"] - percent["sea"]
    mean, error = difference.mean(), difference.sem()
    slips = [(-mean, "Subtract SEA's percentage from RELIVE's.")]
    expect_number(
        lead, mean, "The lead is the mean of RELIVE's percentage less SEA's.", slips, 0.01
    )
    slips = [
        (difference.std(), "That is the standard deviation. Divide it by the root of the count."),
        (difference.std() / len(difference), "Divide by the square root of the count."),
    ]
    advice = "For the standard error, use the spread of the differences, and give three digits."
    expect_number(standard_error, error, advice, slips, 0.006)
    return f"The lead is {mean / error:.0f} standard errors, far too many to be chance."
