"""What it would be worth to ease the budget, a ceiling or a cap.

Each limit that the plan runs into is raised by a small round step, and the model is solved again. The sentence names
that step, since with whole plants a saving does not grow in proportion to it. Only proven optima are compared: the
difference between two unproven plans says more about the solver than about the limit.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lsd.analysis.decision.additions import how_often
from lsd.analysis.effort import is_long
from lsd.analysis.evaluation import capacity_array
from lsd.analysis.optimum import Optimum
from lsd.formulation.costs import cost_now
from lsd.methods import optimise
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.support import progress
from lsd.support.formatting import listing, named, number, quantity

# Each takes a solve, so a model that is slow to solve tries only the first.
MOST_CEILINGS = 5


@dataclass(frozen=True)
class _Gain:
    """The fall in expected cost, net of any more that is built; 0 if it is lost in the solver's tolerance."""

    saving: float
    spent_now: float


def worth_of_limits(model: Model, optimum: Optimum) -> list[str]:
    """A sentence or two on the budget, and on each ceiling that is reached, most often reached first."""
    reached = _reached_ceilings(model, optimum)
    if not optimum.is_proven:
        is_spent = model.budget is not None and optimum.evaluation.cost_now >= model.budget * (1 - 1e-4)
        lines = ["The budget is used up."] if is_spent else []
        lines += [_reaching(model, optimum, at) for at in reached[:MOST_CEILINGS]]
        unknown = "What more room would be worth is not known, because this plan is not a proven optimum."
        return [*lines, unknown] if lines else []
    most = 1 if is_long(model, optimum, MOST_CEILINGS + 2) else MOST_CEILINGS
    with progress.step(0, 2, "Solving with a higher budget"):
        lines = [] if model.budget is None else [_budget(model, optimum, model.budget)]
    with progress.step(1, 2, "Solving with higher ceilings"):
        for at in progress.track(reached[:most], "Solving with higher ceilings"):
            lines.append(f"{_reaching(model, optimum, at)} {_more_room(model, optimum, at)}")
    if others := [named(model.source_names[at]) for at in reached[most:]]:
        lines.append(f"More room was not tried for {listing(others)}, whose ceilings are reached too.")
    return lines


def small_step(amount: float) -> float:
    """The power of ten that is between a fiftieth and a five-hundredth of the amount.

    >>> small_step(240), small_step(16)
    (1.0, 0.1)
    """
    return float(10.0 ** math.floor(math.log10(amount / 50))) if amount > 0 else 1.0


def _budget(model: Model, optimum: Optimum, budget: float) -> str:
    arrays = arrays_of(model)
    unlimited = _gain(replace(arrays, budgets=()), optimum)
    if unlimited and not unlimited.saving:
        return "The budget is large enough: more money would not change the plan's cost."
    step = small_step(budget or optimum.cost)
    raised = tuple(replace(limit, amount=limit.amount + step) for limit in arrays.budgets)
    gain = _gain(replace(arrays, budgets=raised), optimum)
    words = f"Another {quantity(step, model.currency)} in the budget {_would_save(model, gain)}"
    if gain and gain.saving:
        words += ", after paying for itself"
    elif gain and arrays.plant_size.any():
        words += ", as it buys no whole plant"
    if not unlimited:
        return f"{words}."
    return (
        f"The budget holds the plan back. {words}. With no budget, the plan would spend "
        f"{number(unlimited.spent_now)} now and cost {number(unlimited.saving, 3)} less in all."
    )


def _more_room(model: Model, optimum: Optimum, at: int) -> str:
    arrays = arrays_of(model)
    owner, plant, ceilings = arrays.owner[at], float(arrays.plant_size[at]), arrays.ceiling.copy()
    step = plant or small_step(ceilings[at] or arrays.sizes[owner])
    ceilings[at] += step
    more = "one more plant" if plant else f"{quantity(step, model.subsystems[owner].unit)} more"
    return f"Room for {more} {_would_save(model, _gain(replace(arrays, ceiling=ceilings), optimum))}."


def _gain(eased: Arrays, optimum: Optimum) -> _Gain | None:
    """None if the eased model's optimum is not proven."""
    assert optimum.plan
    solution = optimise(eased)
    if solution.status != "optimal":
        return None
    saving = optimum.plan.objective - solution.objective
    tolerance = (optimum.plan.error_bound or 0) + (solution.error_bound or 0) + 1e-9 * optimum.cost
    return _Gain(saving if saving > tolerance else 0.0, float(cost_now(eased, solution.capacity).sum()))


def _would_save(model: Model, gain: _Gain | None) -> str:
    if gain is None:
        return "has a worth that could not be proven"
    if not gain.saving:
        return "would save nothing measurable"
    return f"would save {number(gain.saving, 2)} {model.currency}".rstrip() + " on average"


def _reached_ceilings(model: Model, optimum: Optimum) -> list[int]:
    """The sources that run at their ceiling in some future, or of which no more could be built now."""
    arrays, outlooks = arrays_of(model), list(optimum.evaluation.outlook.values())
    room = arrays.ceiling - capacity_array(model.source_names, optimum.capacity)
    is_built_up = room < np.maximum(arrays.plant_size * (1 - 1e-6), 1e-6 * arrays.sizes[arrays.owner])
    reached = [at for at, outlook in enumerate(outlooks) if outlook.ceiling_chance or is_built_up[at]]
    return sorted(reached, key=lambda at: -outlooks[at].ceiling_chance)


def _reaching(model: Model, optimum: Optimum, at: int) -> str:
    arrays, name = arrays_of(model), model.source_names[at]
    outlook, limit = (
        optimum.evaluation.outlook[name],
        quantity(arrays.ceiling[at], model.subsystem(name).unit),
    )
    if arrays.is_cap[at]:
        reached = (
            f"reached {how_often(outlook.ceiling_chance)}" if outlook.ceiling_chance else "not reached later"
        )
        return f"The cap on {named(name)}, {limit}, is {reached}."
    if outlook.ceiling_chance:
        return f"The ceiling on {named(name)}, {limit}, is reached {how_often(outlook.ceiling_chance)}."
    return f"The ceiling on {named(name)}, {limit}, allows no more to be built."
