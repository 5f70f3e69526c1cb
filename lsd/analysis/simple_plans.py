"""Plans that ignore part of the problem: rules of thumb, and optima of simpler models. All are feasible."""

from dataclasses import replace
from enum import Enum, auto

import numpy as np

from lsd.analysis.evaluation import by_name
from lsd.formulation.plans import covering, nearest, without_limits
from lsd.methods import optimise
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.model.demand import Scenarios
from lsd.model.period import Period
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError


class SimplePlan(Enum):
    """A way to plan that ignores part of the problem."""

    # Rules of thumb, which build enough now for some demand.
    WORST_CASE = auto()
    TODAY_ONLY = auto()
    MEAN_DEMAND = auto()

    # Optima of simpler models.
    BEST_FOR_MEAN = auto()
    UNCOUPLED = auto()
    WITHOUT_CHOICES = auto()


def simple_plans(model: Model) -> dict[SimplePlan, dict[str, float]]:
    """The rules of thumb, the optimum for mean inputs, and the plan in which each subsystem ignores any couplings."""
    arrays = arrays_of(model)
    plans = rules_of_thumb(model)
    plans[SimplePlan.BEST_FOR_MEAN] = _made_feasible(model, _optimum_or_existing(arrays.at_mean()))
    if model.couplings:
        alone = [_optimum_or_existing(_alone(arrays, at)) for at in range(len(model.names))]
        plans[SimplePlan.UNCOUPLED] = _made_feasible(model, np.concatenate(alone))
    return plans


def rules_of_thumb(model: Model) -> dict[SimplePlan, dict[str, float]]:
    """For each rule, the least feasible capacities that reach its target, or come as near as the limits allow."""
    arrays = arrays_of(model)
    hardest = [arrays.states[at] for at in arrays.hardest_states]
    return {
        SimplePlan.WORST_CASE: by_name(model, covering(arrays, hardest)),
        SimplePlan.TODAY_ONLY: _made_feasible(model, arrays.existing),
        SimplePlan.MEAN_DEMAND: by_name(model, covering(arrays, arrays.at_mean().states)),
    }


def without_choices(model: Model) -> dict[str, float]:
    """The optimum if there were no imports, ceilings or budget, brought within them."""
    simpler = without_limits(arrays_of(model))
    return _made_feasible(model, _optimum_or_existing(simpler, limits.SIDE_SOLVE_SECONDS))


def _made_feasible(model: Model, capacity: Floats) -> dict[str, float]:
    return by_name(model, nearest(arrays_of(model), capacity))


def _optimum_or_existing(arrays: Arrays, time_limit: float | None = None) -> Floats:
    """A simpler model's optimum, or what is already built if it has none.

    It need not have a plan just because the whole has: a mean state is none of the real ones.
    """
    try:
        return optimise(arrays, time_limit).capacity
    except SolveError:
        return arrays.existing


def _alone(arrays: Arrays, subsystem: int) -> Arrays:
    """One subsystem with its own demand and no couplings, not even to itself."""
    alone = arrays.only([subsystem])
    # A sole source's ceiling only cuts its target, which is done when the whole plan is made feasible.
    ceiling = alone.ceiling if alone.has_several_sources else np.full(1, np.inf)
    return replace(alone.with_each_period(_uncoupled), ceiling=ceiling)


def _uncoupled(state: Period) -> Period:
    """A lone subsystem's period. With nobody to supply, a negative demand is simply no demand."""
    (demand,) = state.demands
    not_negative = Scenarios(np.maximum(demand.values, 0), demand.probabilities)
    return replace(state, rates=0 * state.rates, demands=(not_negative,))
