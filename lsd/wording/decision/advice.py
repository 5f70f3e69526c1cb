"""A plan as a decision: what to add, what that costs now, and what to expect later."""

import math

from lsd.analysis.decision.additions import Addition, additions
from lsd.analysis.decision.later import (
    CapUse,
    Expense,
    ImportNeed,
    cost_later,
    expenses,
    import_needs,
    use_of_caps,
)
from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.optimum import Optimum
from lsd.formulation.tolerances import PLAN_TOLERANCE
from lsd.model import Model
from lsd.model.driver import recurring
from lsd.support.formatting import counted, listing, named, number, quantity, roughly
from lsd.wording.futures import how_much_of_the_time, how_often
from lsd.wording.uncertainty.operation import nothing_is_stored
from lsd.wording.uncertainty.states import when

_EXPENSES = {Expense.RUNNING: "running costs", Expense.ADDITIONS: "additions", Expense.IMPORTS: "shortfalls"}


def advice_for(model: Model, optimum: Optimum) -> str:
    """What to add and what that costs now, short enough to follow every edit."""
    doubt = "" if optimum.is_proven else " This is the best plan found; a better one may exist."
    return f"{decision(model, optimum.capacity)}{doubt}"


def decision(model: Model, capacities: Capacities, most: int = 4) -> str:
    """What the plan adds and what that costs now. Of more than `most` additions, the costliest are named."""
    added = [addition for addition in additions(model, capacities).values() if addition.amount]
    if not added:
        return "Add nothing now."
    if len(added) > most:
        added.sort(key=lambda addition: -addition.cost)
        items = [_addition(addition) for addition in added[: most - 1]]
        items.append(f"{len(added) - len(items)} smaller additions")
    else:
        items = [_addition(addition) for addition in added]
    spent = sum(addition.cost for addition in added)
    return f"Add now: {listing(items, most)}. That costs {against_budget(model, spent)}."


def against_budget(model: Model, spent: float) -> str:
    """An amount of money and what it leaves, such as '230 EUR, which leaves 10 of the budget of 240'."""
    money = quantity(spent, model.currency)
    budget = model.budget
    if budget is None:
        return money
    if math.isclose(spent, budget, rel_tol=PLAN_TOLERANCE):
        return f"{money}, the whole budget"
    if spent > budget:
        return f"{money}, which is {number(spent - budget)} over the budget of {number(budget)}"
    return f"{money}, which leaves {number(budget - spent)} of the budget of {number(budget)}"


def expectation(model: Model, evaluation: Evaluation) -> str:
    """What is paid later, and for what."""
    later = cost_later(evaluation)
    if math.isinf(later):
        return "Some futures could not be served at any price."
    if not later:
        futures = "any of the futures that were tried" if evaluation.samples else "any future"
        return f"Nothing more has to be paid later, in {futures}."
    paid_for = listing([_EXPENSES[expense] for expense in expenses(model, evaluation)])
    about = "about " if evaluation.samples else ""
    return f"Later, expect to pay {about}{quantity(later, model.currency)} on average, for {paid_for}."


def later_remarks(model: Model, evaluation: Evaluation) -> list[str]:
    """A sentence for each shortage and each cap. There is nothing to say of a plan that leaves a future unserved."""
    if math.isinf(evaluation.expected_cost):
        return []
    needs = import_needs(model, evaluation)
    uses = [_use_of_cap(use) for use in use_of_caps(model, evaluation)]
    if not recurring(model.drivers):
        return [_shortage(need, evaluation) for need in needs] + uses
    lines = [_time_short(model, need, evaluation) for need in needs]
    if any(not need.is_cap for need in needs):
        lines.append("What is short is imported or gone without, at its import price.")
    return [*lines, *uses, nothing_is_stored(model)] if uses else lines


def _addition(addition: Addition) -> str:
    """Such as '4 m3 of Desalination (2 plants)'."""
    plants = f" ({counted(round(addition.plants), 'plant')})" if addition.plants else ""
    return f"{quantity(addition.amount, addition.unit)} of {named(addition.name)}{plants}"


def _shortage(need: ImportNeed, evaluation: Evaluation) -> str:
    name = named(need.name)
    what_happens = f"The cap on {name} is exceeded" if need.is_cap else f"Imports or shortages of {name} come"
    usual = quantity(roughly(need.usual), need.unit)
    return (
        f"{what_happens} {how_often(need.chance)}: {usual} on average when that happens, and "
        f"{number(need.largest, 3)} {_at_most(evaluation)}."
    )


def _time_short(model: Model, need: ImportNeed, evaluation: Evaluation) -> str:
    """Such as 'The supply of Water is short 5 % of the time, when Rainfall is “Dry”, by 2 on average and 3 at most.'"""
    name = named(need.name)
    what_happens = f"The cap on {name} is exceeded" if need.is_cap else f"The supply of {name} is short"
    states = ""
    if need.when:
        # A sample cannot show that it never comes in other states.
        mostly = "" if need.when.is_strict and not evaluation.samples else "mostly "
        states = f", {mostly}when {when(model, need.when.states, verb='is')}"
    usual = quantity(roughly(need.usual), need.unit)
    return (
        f"{what_happens} {how_much_of_the_time(need.chance)}{states}, by {usual} on average and "
        f"{number(need.largest, 3)} {_at_most(evaluation)}."
    )


def _at_most(evaluation: Evaluation) -> str:
    return "at most in the futures that were tried" if evaluation.samples else "at most"


def _use_of_cap(use: CapUse) -> str:
    mean = quantity(roughly(use.mean), use.unit)
    return f"Later, {named(use.name)} averages {mean}, against a cap of {number(use.cap)}."
