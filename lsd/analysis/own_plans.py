"""Completes and mends the plans that people make by hand."""

from collections.abc import Collection

import numpy as np

from lsd.analysis.evaluation import Capacities, by_name, capacity_array, fault_of
from lsd.analysis.roles import caps, decisions, routes
from lsd.analysis.sources import source_facts
from lsd.analysis.typed_plans import without_rounding
from lsd.formulation.plans import nearest
from lsd.model import Model, arrays_of

# Capacities that differ by less than this share of their subsystem's size are the same.
_SAME_CAPACITY = 1e-7


def changed_plan(model: Model, plan: dict[str, float], changes: Capacities) -> dict[str, float]:
    """The plan with someone's own choices in place of some of its capacities.

    Where only their rounding makes it infeasible, they are moved by no more than that.
    """
    if not changes:
        return dict(plan)
    typed = with_free_capacity(model, plan | dict(changes))
    changed = without_rounding(model, typed, exact=typed.keys() - changes.keys()) or typed
    return dict(plan) if is_same_plan(model, changed, plan) else changed


def with_free_capacity(model: Model, capacities: Capacities) -> dict[str, float]:
    """The plan with each cap at its ceiling, and as much as it needs of each route.

    A source that `capacities` leaves out stays as it is built.
    """
    sources = source_facts(model)
    plan = {name: source.existing for name, source in sources.items()}
    plan.update(capacities)
    for name in caps(model):
        plan[name] = sources[name].ceiling
    if routes(model) and fault_of(model, plan):
        feasible = repaired(model, plan, held=decisions(model))
        for name in routes(model):
            plan[name] = feasible[name]
    return plan


def repaired(model: Model, capacities: Capacities, held: Collection[str] = ()) -> dict[str, float]:
    """The feasible plan nearest to this one. The `held` capacities move only if nothing else will do."""
    is_held = np.array([name in held for name in model.source_names]) if held else None
    capacity = capacity_array(model.source_names, capacities)
    return by_name(model, nearest(arrays_of(model), capacity, is_held))


def is_same_plan(model: Model, first: Capacities, second: Capacities) -> bool:
    """Whether they decide the same, but for a solver's rounding."""
    sources = source_facts(model)
    sizes = arrays_of(model).sizes
    return all(
        abs(first[name] - second[name]) <= _SAME_CAPACITY * sizes[sources[name].owner]
        for name in decisions(model)
    )
