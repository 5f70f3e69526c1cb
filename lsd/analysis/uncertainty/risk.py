"""How a plan's total cost is spread over the futures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import Capacities
from lsd.analysis.optimum import Optimum
from lsd.analysis.simple_plans import WORST_CASE, rules_of_thumb
from lsd.analysis.uncertainty.playout import Future, future_name, play_out, response_in_words
from lsd.methods import evaluator_of, model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import Futures, margin_of_mean
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.formatting import number, percent, quantity

MEASURES = ("Mean", "P10", "P50", "P90", "CVaR 90")
RISK_TERMS = (
    "P10, P50 and P90 are the costs that are not exceeded in 10, 50 and 90 % of futures. CVaR 90 is the mean "
    "cost of the worst tenth."
)
_BATCHES = 10
_CURVE_POINTS = 400
_MOST_NAMED = 100


@dataclass(frozen=True, eq=False)
class CostDistribution:
    """`measures` and their 95 % `margins`, which are 0 unless they come from `samples` futures.

    CVaR 90 is the mean of the costliest tenth. The cumulative curve is thinned for drawing.
    """

    measures: dict[str, float]
    margins: dict[str, float]
    samples: int | None
    costs: Floats
    cumulative: Floats


@dataclass(frozen=True)
class NamedFuture:
    """`chance` is that of this future or a costlier one. `response` is what the plan then has to do."""

    name: str
    future: Future
    cost: float
    chance: float
    response: str

    @property
    def chance_text(self) -> str:
        """A sample can give a real future no chance at all."""
        return percent(self.chance) if self.chance >= 1e-9 else "very small"

    def sentence(self, currency: str) -> str:
        return (
            f"{self.name}. Then {self.response}. The total cost is {quantity(self.cost, currency)}, and the chance of "
            f"this or worse is {self.chance_text}."
        )


def cost_distributions(
    model: Model, optimum: Optimum, own: Capacities | None = None
) -> dict[str, CostDistribution]:
    """For the optimum, each rule of thumb, and the user's own plan if there is one."""
    plans = {
        optimum.title.capitalize(): optimum.capacity,
        **rules_of_thumb(model),
        **({"Your plan": own} if own else {}),
    }
    return {
        name: cost_distribution(model, plans[name]) for name in progress.track(plans, "Costing each future")
    }


def cost_distribution(model: Model, capacities: Capacities) -> CostDistribution:
    judge = evaluator_of(model)
    costs, futures = judge.costs(capacities), judge.futures
    order = costs.argsort()
    ascending, chances = costs[order], futures.probabilities[order]
    margins = [0.0] * len(MEASURES)
    if futures.is_sample:  # Quantiles have no simple standard error, so take it from independent batches.
        batches = (order % _BATCHES == batch for batch in range(_BATCHES))
        spread = np.array([_measures(ascending[at], chances[at] / chances[at].sum()) for at in batches])
        margins = [futures.margin(costs), *map(margin_of_mean, spread.T[1:])]
    cumulative = np.cumsum(chances)
    kept = np.unique(cumulative.searchsorted(np.linspace(0, cumulative[-1], _CURVE_POINTS)))
    return CostDistribution(
        dict(zip(MEASURES, _measures(ascending, chances), strict=True)),
        dict(zip(MEASURES, margins, strict=True)),
        futures.samples,
        ascending[kept],
        cumulative[kept],
    )


def worst_futures(model: Model, capacities: Capacities, count: int = 5) -> list[NamedFuture]:
    """The plan's costliest futures, worst first. No two share a name, or a joint state of the drivers."""
    judge = model_evaluator(model)
    futures = judge.futures
    if (
        futures.is_sample
    ):  # A sample all but surely misses the very worst. These weigh nothing in the chances.
        futures = _with_highest(model, futures)
    costs = judge.costs(capacities, futures)
    order = np.argsort(-costs, kind="stable")
    if len(arrays_of(model).states) > 1:
        order = order[np.sort(np.unique(futures.states[order], return_index=True)[1])]
    worst: dict[str, NamedFuture] = {}
    for row in order[:_MOST_NAMED].tolist():
        demands = dict(zip(model.names, futures.demands[row].tolist(), strict=True))
        future, cost = Future(int(futures.states[row]), demands), float(costs[row])
        if (name := future_name(model, future)) not in worst:
            chance = float(futures.probabilities[costs >= cost * (1 - 1e-10)].sum())
            response = response_in_words(model, play_out(model, capacities, future))
            worst[name] = NamedFuture(name, future, cost, chance, response)
        if len(worst) == count:
            break
    return list(worst.values())


def _with_highest(model: Model, futures: Futures) -> Futures:
    highest = np.array([state.highest for state in arrays_of(model).states])
    return Futures(
        np.append(np.arange(len(highest)), futures.states),
        np.vstack((highest, futures.demands)),
        np.append(np.zeros(len(highest)), futures.probabilities),
        is_sample=True,
    )


def headline(model: Model, spreads: Mapping[str, CostDistribution]) -> str:
    """The first plan's range, against the certainty of building for the worst case."""
    name, best = next(iter(spreads.items()))
    low, high = number(best.measures["P10"]), quantity(best.measures["P90"], model.currency)
    cautious = quantity(spreads[WORST_CASE].measures["Mean"], model.currency)
    return (
        f"In eight futures out of ten the {name.lower()} costs between {low} and {high}. Building for the worst case "
        f"costs {cautious} on average."
    )


def _measures(ascending: Floats, chances: Floats) -> list[float]:
    cumulative = np.cumsum(chances)
    p10, p50, p90 = ascending[cumulative.searchsorted(np.array([0.1, 0.5, 0.9]) - 1e-10)].tolist()
    return [
        float(chances @ ascending),
        p10,
        p50,
        p90,
        p90 + float(chances @ np.maximum(ascending - p90, 0)) / 0.1,
    ]
