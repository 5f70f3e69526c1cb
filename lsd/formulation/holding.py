"""Holds some capacities at given totals, so that an engine finds the best of the rest.

A held amount is treated as if it were already built, and paid for out of the budget beforehand.
"""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real

import numpy as np

from lsd.formulation.costs import cost_now, cost_of_owning
from lsd.formulation.faults import faults_of
from lsd.formulation.limits_on_building import is_within_limits
from lsd.formulation.linear import LinearProblem
from lsd.formulation.plans import cheapest_plan, nearest
from lsd.formulation.tolerances import PLAN_TOLERANCE
from lsd.model.arrays import Arrays
from lsd.support import limits
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import listing, named, number

# Enough digits to tell an amount from the one that it should be.
_DIGITS = 7


def holding(arrays: Arrays, hold: Mapping[str, float]) -> Arrays:
    """The problem of the other capacities. Raises ModelError unless some feasible plan has these totals."""
    if not hasattr(hold, "items"):
        raise ModelError("hold goes by name, with total capacities: {'Desalination': 4}.")
    problems = [_problem_with(arrays, name, total) for name, total in hold.items()]
    if any(problems):
        raise ModelError(*filter(None, problems))

    held = tuple(sorted(map(arrays.source_names.index, hold)))
    totals = np.array(
        [hold.get(*built) for built in zip(arrays.source_names, arrays.existing, strict=True)], float
    )
    # What lies within rounding of a limit or of a whole plant lands on it.
    problem = LinearProblem(arrays)
    in_plants = problem.capacity(problem.in_whole_plants(problem.built(totals)))
    totals = np.clip(np.where(arrays.in_whole_plants, in_plants, totals), arrays.existing, arrays.ceiling)

    spent = cost_now(arrays, totals)
    budgets = []
    for budget in arrays.budgets:
        taken = float(spent[budget.sources].sum())
        if taken > budget.amount * (1 + PLAN_TOLERANCE):
            raise ModelError(
                f"The held amounts alone cost {number(taken)} now, and the budget is {number(budget.amount)}. "
                "Hold less, or raise the budget."
            )
        budgets.append(replace(budget, amount=max(budget.amount - taken, 0.0)))
    rest = replace(arrays, existing=totals, budgets=tuple(budgets), held=held)
    _check_feasible(arrays, rest)
    return rest


def cost_of_holding(arrays: Arrays, rest: Arrays) -> float:
    """What every plan costs in the whole problem beyond what it costs in that of the `rest`."""
    return float((cost_of_owning(arrays, rest.existing) - cost_of_owning(rest, rest.existing)).sum())


def _problem_with(arrays: Arrays, name: str, total: object) -> str:
    """What is wrong with one held amount by itself; empty if nothing."""
    if name not in arrays.source_names:
        cure = suggest(str(name), arrays.source_names)
        return f"'{name}' cannot be held: it is no subsystem or source with a capacity. {cure}"
    if isinstance(total, bool) or not isinstance(total, Real) or not 0 <= float(total) <= limits.MAGNITUDE:
        return f"{name}: it is held at {str(total)[:40]}. Enter a finite number, 0 or more."
    at = arrays.source_names.index(name)
    amount = float(total)
    existing = arrays.existing[at]
    held_at = f"{name}: it is held at {number(amount, _DIGITS)}"
    if amount < existing * (1 - PLAN_TOLERANCE):
        built = number(existing, _DIGITS)
        return f"{held_at}, but {built} is already built. Give the total that you want, {built} or more."
    if amount > arrays.ceiling[at] * (1 + PLAN_TOLERANCE):
        return f"{held_at}, but its ceiling is {number(arrays.ceiling[at], _DIGITS)}. Hold less, or raise the ceiling."
    if plant := arrays.plant_size[at]:
        fewer = existing + plant * max((amount - existing) // plant, 0)
        if min(abs(amount - fewer), abs(fewer + plant - amount)) > PLAN_TOLERANCE * amount:
            return (
                f"{held_at}, but it comes in whole plants of {number(plant, _DIGITS)}. "
                f"Give {number(fewer, _DIGITS)} or {number(fewer + plant, _DIGITS)}."
            )
    return ""


def _check_feasible(arrays: Arrays, rest: Arrays) -> None:
    """Raise ModelError with the fault of the plan that comes nearest, if the `rest` cannot be made feasible."""
    cheapest = cheapest_plan(LinearProblem(rest))
    # Among curved costs a cheaper plan may exist, so the solver gets its chance.
    if cheapest and (is_within_limits(rest, cheapest.capacity) or not rest.is_linear):
        return
    is_held = np.isin(np.arange(len(rest.owner)), rest.held)
    best_try = cheapest.capacity if cheapest else nearest(arrays, rest.existing, is_held)
    fault = faults_of(arrays, np.where(is_held, rest.existing, best_try))
    amounts = [f"{named(rest.source_names[at])} at {number(rest.existing[at], _DIGITS)}" for at in rest.held]
    why = f": {fault}" if fault else ""
    raise ModelError(f"No plan works with {listing(amounts)}{why}. Hold other amounts, or fewer sources.")
