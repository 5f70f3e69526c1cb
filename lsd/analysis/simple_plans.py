"""Plans that ignore part of the problem: rules of thumb, and optima of simpler models. All are feasible."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lsd.analysis.evaluation import Capacities, by_name, capacity_array, fault_of
from lsd.analysis.roles import decisions
from lsd.formulation.plans import covering, nearest
from lsd.methods import optimise
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.model.demand import Scenarios
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError

WORST_CASE, TODAY_ONLY, MEAN_DEMAND = (
    "Build for the worst case",
    "Build for today only",
    "Build for mean demand",
)
BEST_FOR_MEAN, UNCOUPLED = "Optimise for mean demand", "Ignore the couplings"


def simple_plans(model: Model) -> dict[str, dict[str, float]]:
    """The strategies that the optimum is set against."""
    arrays = arrays_of(model)
    return {
        **rules_of_thumb(model),
        BEST_FOR_MEAN: by_name(model, nearest(arrays, _optimum_or_nothing(arrays.at_mean()))),
        UNCOUPLED: by_name(model, nearest(arrays, _uncoupled(arrays))),
    }


def without_choices(model: Model) -> dict[str, float]:
    """The optimum if there were no imports, ceilings or budget, brought within them."""
    arrays = arrays_of(model)
    states = tuple(replace(state, import_price=np.full(len(arrays.names), np.inf)) for state in arrays.states)
    plain = replace(arrays, ceiling=np.full(len(arrays.owner), np.inf), budgets=(), states=states)
    return by_name(model, nearest(arrays, _optimum_or_nothing(plain, time_limit=5)))


def rules_of_thumb(model: Model) -> dict[str, dict[str, float]]:
    """For each rule, the least feasible capacities that reach its target, or come as near as the limits allow."""
    arrays = arrays_of(model)
    return {
        WORST_CASE: by_name(model, covering(arrays, [arrays.states[at] for at in arrays.hardest_states])),
        TODAY_ONLY: by_name(model, nearest(arrays, arrays.existing)),
        MEAN_DEMAND: by_name(model, covering(arrays, arrays.at_mean().states)),
    }


def repaired(model: Model, capacities: Capacities, held: Collection[str] = ()) -> dict[str, float]:
    """The feasible plan nearest to this one. The `held` capacities move only if nothing else will do."""
    fixed = np.array([name in held for name in model.source_names]) if held else None
    return by_name(model, nearest(arrays_of(model), capacity_array(model.source_names, capacities), fixed))


def changed_plan(model: Model, plan: dict[str, float], changes: Capacities) -> dict[str, float]:
    """The plan with someone's own choices in place of some of its capacities."""
    return with_free_capacity(model, plan | dict(changes)) if changes else dict(plan)


def with_free_capacity(model: Model, capacities: Capacities) -> dict[str, float]:
    """The plan with as much as it needs of the capacity that nobody decides on, which it may leave out."""
    arrays, decided = arrays_of(model), decisions(model)
    plan = by_name(model, arrays.existing) | dict(capacities)
    free = [at for at, name in enumerate(model.source_names) if name not in decided]
    plan |= {model.source_names[at]: float(arrays.ceiling[at]) for at in free if arrays.is_cap[at]}
    others = [model.source_names[at] for at in free if not arrays.is_cap[at]]
    if others and fault_of(model, plan):
        mended = repaired(model, plan, held=decided)
        plan |= {name: mended[name] for name in others}
    return plan


def _optimum_or_nothing(arrays: Arrays, time_limit: float | None = None) -> Floats:
    """A simpler model need not have a plan just because the whole has: a mean state is none of the real ones."""
    with suppress(SolveError):
        return optimise(arrays, time_limit).capacity
    return arrays.existing


def _uncoupled(arrays: Arrays) -> Floats:
    """Each subsystem planned on its own demand alone. Alone, a negative demand is simply no demand."""
    targets = []
    for at in range(len(arrays.names)):
        alone = arrays.only([at])
        states = tuple(
            replace(s, rates=0 * s.rates, demands=(Scenarios(np.maximum(own.values, 0), own.probabilities),))
            for s in alone.states
            for own in s.demands
        )
        # A sole source's ceiling only cuts its target, which `nearest` does.
        ceiling = alone.ceiling if alone.has_several_sources else np.full(1, np.inf)
        today = replace(alone.today, rates=0 * alone.today.rates)
        targets.append(_optimum_or_nothing(replace(alone, ceiling=ceiling, today=today, states=states)))
    return np.concatenate(targets)
