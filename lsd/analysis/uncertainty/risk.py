"""How a plan's total cost is spread over the futures."""

from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import Capacities
from lsd.analysis.optimum import Optimum
from lsd.analysis.simple_plans import SimplePlan, rules_of_thumb
from lsd.engines.intervals import margin_of_cost
from lsd.methods import evaluator_of
from lsd.model import Model
from lsd.scenarios.futures import margin_of_mean
from lsd.support import progress
from lsd.support.arrays import Floats, Ints

# The measures of risk: the mean, three percentiles, and the mean of the costliest share TAIL of futures.
MEAN = "Mean"
P10 = "P10"
P50 = "P50"
P90 = "P90"
CVAR_90 = "CVaR 90"
MEASURES = (MEAN, P10, P50, P90, CVAR_90)
TAIL = 0.1

# Quantiles have no simple standard error, so theirs is taken from so many independent batches of the sample.
_BATCHES = 10
# A chart shows no more than this.
_CURVE_POINTS = 400
# Chances that should add up to 0.1, say, may fall this far short of it.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class CostDistribution:
    """A plan's `measures` of risk, and their 95 % `margins`, which are 0 unless they come from `samples` futures.

    `cumulative` is the chance of paying no more than each of `costs`. That curve is thinned for drawing.
    """

    measures: dict[str, float]
    margins: dict[str, float]
    samples: int | None
    costs: Floats
    cumulative: Floats


@dataclass(frozen=True)
class Risks:
    """The distribution of cost under the optimum, each rule of thumb, and the user's `own` plan if there is one."""

    optimum: CostDistribution
    rules: dict[SimplePlan, CostDistribution]
    own: CostDistribution | None


def cost_distributions(model: Model, optimum: Optimum, own: Capacities | None = None) -> Risks:
    """Cost every future under the optimum, each rule of thumb, and the user's `own` plan if there is one."""
    rules = rules_of_thumb(model)
    plans: list[Capacities] = [optimum.capacity, *rules.values()]
    if own:
        plans.append(own)
    best, *others = [cost_distribution(model, plan) for plan in progress.track(plans, "Costing each future")]
    of_own = others.pop() if own else None
    return Risks(best, dict(zip(rules, others, strict=True)), of_own)


def cost_distribution(model: Model, capacities: Capacities) -> CostDistribution:
    """Cost every future under one plan."""
    evaluator = evaluator_of(model)
    futures = evaluator.futures
    costs = evaluator.costs(capacities)
    order = costs.argsort()
    ascending = costs[order]
    chances = futures.probabilities[order]

    margins = dict.fromkeys(MEASURES, 0.0)
    if futures.is_sample:
        margins = _margins_from_batches(ascending, chances, batches=order % _BATCHES)
        margins[MEAN] = margin_of_cost(futures, costs)
        # What no draw came near lies in the tail, where it weighs so much more.
        tail_margin = margins[CVAR_90] + futures.unseen(costs) / TAIL
        margins[CVAR_90] = max(tail_margin, margins[MEAN])

    cumulative = np.cumsum(chances)
    evenly_spaced = np.linspace(0, cumulative[-1], _CURVE_POINTS)
    kept = np.unique(cumulative.searchsorted(evenly_spaced))
    return CostDistribution(
        _measures(ascending, chances), margins, futures.samples, ascending[kept], cumulative[kept]
    )


def _measures(ascending: Floats, chances: Floats) -> dict[str, float]:
    """The measures of risk, from costs in ascending order and their chances."""
    rows = np.cumsum(chances).searchsorted(np.array([0.1, 0.5, 0.9]) - _ROUNDING)
    p10, p50, p90 = ascending[rows].tolist()
    mean_excess = float(chances @ np.maximum(ascending - p90, 0))
    return {MEAN: float(chances @ ascending), P10: p10, P50: p50, P90: p90, CVAR_90: p90 + mean_excess / TAIL}


def _margins_from_batches(ascending: Floats, chances: Floats, batches: Ints) -> dict[str, float]:
    """Each measure's 95 % margin, from how it differs between the `batches` that the futures are dealt into."""
    by_batch = []
    for batch in range(_BATCHES):
        rows = batches == batch
        by_batch.append(_measures(ascending[rows], chances[rows] / chances[rows].sum()))
    return {name: margin_of_mean(np.array([measures[name] for measures in by_batch])) for name in MEASURES}
