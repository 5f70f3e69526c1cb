"""The value of flexibility: what simple plans cost against the optimum, and what foresight would save."""

from dataclasses import dataclass

from lsd.analysis.optimum import Optimum, Verdict, cheapest_of, compare_with_optimum, find_optimum, share
from lsd.analysis.roles import decisions
from lsd.analysis.simple_plans import SimplePlan, rules_of_thumb, simple_plans
from lsd.methods import evaluator_of, foresight
from lsd.model import Model
from lsd.support import progress

# Foresight that saves less than this share of a future's cost saves nothing, but for rounding.
_NEGLIGIBLE_SAVING = 1e-9
# A chance of adding or importing that is below this comes from the solver's tolerance.
_NEGLIGIBLE_CHANCE = 1e-6


@dataclass(frozen=True)
class Strategy:
    """A simple plan's capacities, and how it compares with the optimum."""

    capacity: dict[str, float]
    verdict: Verdict

    @property
    def cost(self) -> float:
        return self.verdict.evaluation.expected_cost

    @property
    def saving(self) -> float:
        """The share of this strategy's cost that the optimum saves."""
        return share(self.verdict.regret, self.cost)


@dataclass(frozen=True)
class Value:
    """The optimum against each simple plan, and against perfect foresight.

    `evpi` is the expected value of perfect information. It has a 95 % margin if it is from `samples` futures.
    Unless `is_foresight_proven`, better plans may exist for someone with foresight, and it may be higher.
    """

    optimum: Optimum
    strategies: dict[SimplePlan, Strategy]
    evpi: float
    evpi_margin: float
    samples: int | None
    is_foresight_proven: bool

    @property
    def foresight_cost(self) -> float:
        return self.optimum.cost - self.evpi

    @property
    def vss(self) -> float:
        """The value of the stochastic solution: what the optimal plan for mean demand loses."""
        return self.strategies[SimplePlan.BEST_FOR_MEAN].verdict.regret


@dataclass(frozen=True)
class WorstCase:
    """Building for the worst case. It `is_held_back` if the limits still leave it to add or import later."""

    strategy: Strategy
    is_held_back: bool


def value_of_flexibility(model: Model, optimum: Optimum | None = None) -> Value:
    """Each simple plan's expected cost on the fully flexible scenarios, and the cost with perfect foresight."""
    optimum = optimum or find_optimum(model)
    with progress.step(0, 2, "Costing the rules of thumb"):
        plans = simple_plans(model)
        if not optimum.is_proven:
            optimum = cheapest_of(model, optimum, plans)
        strategies = {kind: _strategy(model, plan, optimum) for kind, plan in plans.items()}
    with progress.step(1, 2, "Solving each future with foresight"):
        futures, foreseen_costs, is_proven = foresight(model)
        planned_costs = evaluator_of(model).costs(optimum.capacity, futures)
        savings = planned_costs - foreseen_costs
        # Someone with foresight could still choose this plan. So a saving below 0 only means that the solver stopped
        # at a local optimum, and it counts as 0.
        savings[savings < _NEGLIGIBLE_SAVING * planned_costs] = 0
    return Value(
        optimum, strategies, futures.mean(savings), futures.margin(savings), futures.samples, is_proven
    )


def building_for_the_worst(model: Model, optimum: Optimum) -> WorstCase:
    """That one rule of thumb against the optimum, which is far quicker than the whole value of flexibility."""
    with progress.step(0, 1, "Costing the worst case"):
        strategy = _strategy(model, rules_of_thumb(model)[SimplePlan.WORST_CASE], optimum)
    evaluation = strategy.verdict.evaluation
    chances = [evaluation.outlook[name].expansion_chance for name in decisions(model)]
    chances += [shortage.chance for shortage in evaluation.shortage.values()]
    return WorstCase(strategy, is_held_back=max(chances) > _NEGLIGIBLE_CHANCE)


def _strategy(model: Model, capacity: dict[str, float], optimum: Optimum) -> Strategy:
    return Strategy(capacity, compare_with_optimum(model, capacity, optimum))
