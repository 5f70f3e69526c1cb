"""What it would be worth to ease the budget, a ceiling or a cap.

The budget, and each ceiling that the plan reaches, is raised by a small round step, and the model is solved again. The
result keeps that step, since with whole plants a saving does not grow in proportion to it. Only proven optima are
compared: the difference between two unproven plans says more about the solver than about the limit.
"""

import math
from dataclasses import dataclass, replace

from lsd.analysis.effort import is_long
from lsd.analysis.optimum import Optimum
from lsd.analysis.roles import caps
from lsd.analysis.sources import SourceFacts, source_facts, typical_amounts
from lsd.formulation.costs import cost_now
from lsd.formulation.tolerances import PLAN_TOLERANCE
from lsd.methods import optimise
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.support import progress

# Each ceiling takes a solve, so a model that is slow to solve tries only the first.
MOST_CEILINGS = 5
# The budget is taken away, and then raised.
_SOLVES_FOR_BUDGET = 2
# An unproven plan may stop this share short of a budget that holds it back.
_BUDGET_SLACK = 1e-4
# Two objectives that differ by less than this share, beyond their error bounds, are equal but for rounding.
_ROUNDING = 1e-9
# Proofs that are rougher than this share of the cost cannot show that easing a limit saves nothing.
_TOO_ROUGH = 1e-5


@dataclass(frozen=True)
class Gain:
    """What comes of easing a limit: the fall in expected cost, and all that the new plan spends now.

    The `saving` is what is left after paying for any extra capacity. It is 0 if it is lost in the solver's tolerance.
    """

    saving: float
    spent_now: float


@dataclass(frozen=True)
class BudgetWorth:
    """The gains from having no budget, and from one that is larger by `step`. A gain is None if it is not proven."""

    unlimited: Gain | None
    step: float
    raised: Gain | None
    has_whole_plants: bool

    @property
    def is_large_enough(self) -> bool:
        return self.unlimited is not None and not self.unlimited.saving


@dataclass(frozen=True)
class ReachedCeiling:
    """A source runs at its ceiling later with this `chance`. If that is 0, there is no room to build more now.

    Where drivers recur, the chance `is_share_of_time`.
    """

    source: SourceFacts
    is_cap: bool
    chance: float
    is_share_of_time: bool


@dataclass(frozen=True)
class CeilingWorth:
    """The gain from raising a ceiling by `step`. It is None if it is not proven."""

    ceiling: ReachedCeiling
    step: float
    gain: Gain | None


@dataclass(frozen=True)
class LimitsReached:
    """The limits that a plan runs into. Ceilings come in the order of how often they are reached.

    Unless the plan `is_proven`, no limit is eased: `budget` is then None, and the first few ceilings are `not_eased`.
    """

    is_proven: bool
    is_budget_spent: bool
    budget: BudgetWorth | None
    eased: list[CeilingWorth]
    not_eased: list[ReachedCeiling]


def worth_of_limits(model: Model, optimum: Optimum) -> LimitsReached:
    """Solve again with a higher budget, and with each of the first few ceilings that are reached raised."""
    reached = _reached_ceilings(model, optimum)
    budget = model.budget
    is_spent = budget is not None and optimum.evaluation.cost_now >= budget * (1 - _BUDGET_SLACK)
    if not optimum.is_proven:
        return LimitsReached(False, is_spent, budget=None, eased=[], not_eased=reached[:MOST_CEILINGS])

    most = 1 if is_long(model, optimum, MOST_CEILINGS + _SOLVES_FOR_BUDGET) else MOST_CEILINGS
    with progress.step(0, 2, "Solving with a higher budget"):
        budget_worth = None if budget is None else _worth_of_budget(model, optimum, budget)
    with progress.step(1, 2, "Solving with higher ceilings"):
        tried = progress.track(reached[:most], "Solving with higher ceilings")
        eased = [_worth_of_ceiling(model, optimum, ceiling) for ceiling in tried]
    return LimitsReached(True, is_spent, budget_worth, eased, not_eased=reached[most:])


def small_step(amount: float) -> float:
    """The power of ten that is between a fiftieth and a five-hundredth of the amount.

    >>> small_step(240), small_step(16)
    (1.0, 0.1)
    """
    if amount <= 0:
        return 1.0
    return float(10.0 ** math.floor(math.log10(amount / 50)))


def _reached_ceilings(model: Model, optimum: Optimum) -> list[ReachedCeiling]:
    """The sources that run at their ceiling in some future, or of which no more could be built now."""
    amounts = typical_amounts(model)
    capped = set(caps(model))
    reached = []
    for name, source in source_facts(model).items():
        room = source.ceiling - optimum.capacity[name]
        nearly_a_plant = (source.one_plant or 0) * (1 - PLAN_TOLERANCE)
        nearly_nothing = PLAN_TOLERANCE * amounts[model.names[source.owner]]
        chance = optimum.evaluation.outlook[name].ceiling_chance
        if chance or room < max(nearly_a_plant, nearly_nothing):
            reached.append(ReachedCeiling(source, name in capped, chance, arrays_of(model).has_conditions))
    return sorted(reached, key=lambda ceiling: -ceiling.chance)


def _worth_of_budget(model: Model, optimum: Optimum, budget: float) -> BudgetWorth:
    arrays = arrays_of(model)
    step = small_step(budget or optimum.cost)
    unlimited = _gain(replace(arrays, budgets=()), optimum)
    if unlimited is not None and not unlimited.saving:
        raised: Gain | None = unlimited  # If no amount of money helps, neither does a step.
    else:
        larger = tuple(replace(limit, amount=limit.amount + step) for limit in arrays.budgets)
        raised = _gain(replace(arrays, budgets=larger), optimum)
    return BudgetWorth(unlimited, step, raised, arrays.has_whole_plants)


def _worth_of_ceiling(model: Model, optimum: Optimum, reached: ReachedCeiling) -> CeilingWorth:
    arrays = arrays_of(model)
    source = reached.source
    step = source.one_plant or small_step(source.ceiling or arrays.sizes[source.owner])
    ceilings = arrays.ceiling.copy()
    ceilings[model.source_names.index(source.name)] += step
    return CeilingWorth(reached, step, _gain(replace(arrays, ceiling=ceilings), optimum))


def _gain(eased: Arrays, optimum: Optimum) -> Gain | None:
    """What the eased model's optimum gains on the given one, or None if it is not proven."""
    assert optimum.plan
    solution = optimise(eased)
    if solution.status != "optimal":
        return None
    saving = optimum.plan.objective - solution.objective
    error_bounds = (optimum.plan.error_bound or 0) + (solution.error_bound or 0)
    is_measurable = saving > error_bounds + _ROUNDING * optimum.cost
    if not is_measurable and error_bounds > _TOO_ROUGH * optimum.cost:
        return None
    spent_now = float(cost_now(eased, solution.capacity).sum())
    return Gain(saving if is_measurable else 0.0, spent_now)
