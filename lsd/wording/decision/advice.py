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
    import_needs_before,
    use_of_caps,
)
from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.optimum import Optimum
from lsd.formulation.tolerances import PLAN_TOLERANCE
from lsd.model import Calendar, Model
from lsd.model.driver import recurring
from lsd.support.formatting import counted, listing, named, number, quantity, rate_text, roughly
from lsd.wording.calendar import now, opened_with
from lsd.wording.futures import how_much_of_the_time, how_often
from lsd.wording.uncertainty.operation import nothing_is_stored
from lsd.wording.uncertainty.states import when

_EXPENSES = {
    Expense.RUNNING: "running costs",
    Expense.UPKEEP: "upkeep",
    Expense.RENEWALS: "renewals",
    Expense.ADDITIONS: "additions",
    Expense.IMPORTS: "shortfalls",
}


def advice_for(model: Model, optimum: Optimum) -> str:
    return advice(model, optimum.capacity, optimum.is_proven)


def advice(model: Model, capacities: Capacities, is_proven: bool) -> str:
    """What the best plan adds and what that costs now, short enough to follow every edit."""
    doubt = "" if is_proven else " This is the best plan found; a better one may exist."
    return f"{decision(model, capacities)}{doubt}"


def decision(model: Model, capacities: Capacities, most: int = 4) -> str:
    """What the plan adds and what that costs now. Of more than `most` additions, the costliest are named."""
    added = [addition for addition in additions(model, capacities).values() if addition.amount]
    if not added:
        return f"Add nothing {now(model)}."
    if len(added) > most:
        added.sort(key=lambda addition: -addition.cost)
        items = [_addition(addition) for addition in added[: most - 1]]
        items.append(f"{len(added) - len(items)} smaller additions")
    else:
        items = [_addition(addition) for addition in added]
    spent = sum(addition.cost for addition in added)
    return f"Add {now(model)}: {listing(items, most)}. That costs {against_budget(model, spent)}."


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
    if model.calendar:
        return _present_value(model, model.calendar, evaluation)
    later = cost_later(evaluation)
    if math.isinf(later):
        return "Some futures could not be served at any price."
    if not later:
        futures = "any of the futures that were tried" if evaluation.samples else "any future"
        return f"Nothing more has to be paid later, in {futures}."
    paid_for = listing([_EXPENSES[expense] for expense in expenses(model, evaluation)])
    about = "about " if evaluation.samples else ""
    return f"Later, expect to pay {about}{quantity(later, model.currency)} on average, for {paid_for}."


def _present_value(model: Model, calendar: Calendar, evaluation: Evaluation) -> str:
    """What everything comes to, and what that takes in besides what is built now."""
    if math.isinf(evaluation.expected_cost):
        is_later = evaluation.unserved and evaluation.unserved_before is None
        what = "Some futures" if is_later else f"The years before {calendar.later}"
        return f"{what} could not be served at any price."
    paid = expenses(model, evaluation)
    paid_for = listing([_EXPENSES[expense] for expense in paid if expense in _EXPENSES])
    whole = f"With {paid_for} until {calendar.until}" if paid_for else f"Until {calendar.until}"
    if Expense.CREDIT in paid:
        whole += ", and less the life that is left then"
    about = "about " if evaluation.samples else ""
    value = quantity(evaluation.expected_cost, model.currency)
    return f"{whole}, the expected present value is {about}{value} at {rate_text(calendar.discount_rate)}."


def later_remarks(model: Model, evaluation: Evaluation) -> list[str]:
    """A sentence for each shortage and each cap. There is nothing to say of a plan that leaves a future unserved."""
    if math.isinf(evaluation.expected_cost):
        return []
    needs_before = import_needs_before(model, evaluation)
    needs = import_needs(model, evaluation)
    is_sampled = bool(evaluation.samples)
    if recurring(model.drivers):
        lines = [_time_short(model, need, is_sampled) for need in needs]
    else:
        lines = [_shortage(need, is_sampled) for need in needs]
    if calendar := model.calendar:
        before = [_time_short(model, need, is_sampled=False) for need in needs_before]
        lines = [
            *(opened_with(f"Before {calendar.later}", line) for line in before),
            *(opened_with(f"From {calendar.later}", line) for line in lines),
        ]
    is_told_as_short = [*needs_before, *(needs if recurring(model.drivers) else ())]
    if any(not need.is_cap for need in is_told_as_short):
        lines.append("What is short is imported or gone without, at its import price.")
    uses = [_use_of_cap(use, model.calendar) for use in use_of_caps(model, evaluation)]
    if uses and recurring(model.drivers):
        uses.append(nothing_is_stored(model))
    return lines + uses


def supply_heading(model: Model) -> str:
    return "How demand is met" if model.calendar else "How demand is met later"


def _addition(addition: Addition) -> str:
    """Such as '4 m3 of Desalination (2 plants)'."""
    plants = f" ({counted(round(addition.plants), 'plant')})" if addition.plants else ""
    return f"{quantity(addition.amount, addition.unit)} of {named(addition.name)}{plants}"


def _shortage(need: ImportNeed, is_sampled: bool) -> str:
    name = named(need.name)
    what_happens = f"The cap on {name} is exceeded" if need.is_cap else f"Imports or shortages of {name} come"
    usual = quantity(roughly(need.usual), need.unit)
    return (
        f"{what_happens} {how_often(need.chance)}: {usual} on average when that happens, and "
        f"{number(need.largest, 3)} {_at_most(is_sampled)}."
    )


def _time_short(model: Model, need: ImportNeed, is_sampled: bool) -> str:
    """Such as 'The supply of Water is short 5 % of the time, when Rainfall is Dry, by 2 on average and 3 at most.'"""
    name = named(need.name)
    what_happens = f"The cap on {name} is exceeded" if need.is_cap else f"The supply of {name} is short"
    states = ""
    if need.when:
        # A sample cannot show that it never comes in other states.
        mostly = "" if need.when.is_strict and not is_sampled else "mostly "
        states = f", {mostly}when {when(model, need.when.states)}"
    usual = quantity(roughly(need.usual), need.unit)
    return (
        f"{what_happens} {how_much_of_the_time(need.chance)}{states}, by {usual} on average and "
        f"{number(need.largest, 3)} {_at_most(is_sampled)}."
    )


def _at_most(is_sampled: bool) -> str:
    return "at most in the futures that were tried" if is_sampled else "at most"


def _use_of_cap(use: CapUse, calendar: Calendar | None) -> str:
    against = f"against a cap of {number(use.cap)}"
    if calendar is None:
        return f"Later, {named(use.name)} averages {quantity(roughly(use.mean), use.unit)}, {against}."
    before = f"{quantity(roughly(use.mean_before), use.unit)} before {calendar.later}"
    return f"{named(use.name)} averages {before} and {number(roughly(use.mean))} from then on, {against}."
