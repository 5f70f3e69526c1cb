"""A plan as a decision: what to add, what that costs now, and what to expect later. Nothing here solves anything."""

import math
from dataclasses import dataclass

from lsd.analysis.evaluation import Capacities, Evaluation, capacity_array
from lsd.analysis.optimum import Optimum
from lsd.analysis.roles import caps, decisions
from lsd.formulation.costs import cost_now
from lsd.model import Model, arrays_of
from lsd.support.formatting import counted, likelihood, listing, named, number, quantity, roughly


@dataclass(frozen=True)
class Addition:
    """What a plan builds of one source, on top of what is there. `plants` is None where any amount can be built."""

    name: str
    unit: str
    existing: float
    amount: float
    plants: float | None
    cost: float

    def __str__(self) -> str:
        plants = f" ({counted(round(self.plants), 'plant')})" if self.plants else ""
        return f"{quantity(self.amount, self.unit)} of {named(self.name)}{plants}"


def additions(model: Model, capacities: Capacities) -> dict[str, Addition]:
    """One for each source that is a decision, even where the amount is 0."""
    arrays, capacity = arrays_of(model), capacity_array(model.source_names, capacities)
    costs, wanted, found = cost_now(arrays, capacity), set(decisions(model)), {}
    for at, name in enumerate(model.source_names):
        if name in wanted:
            existing, size = float(arrays.existing[at]), float(arrays.plant_size[at])
            amount = float(capacity[at]) - existing
            amount = amount if amount > 1e-9 * existing else 0.0
            unit = model.subsystems[arrays.owner[at]].unit
            found[name] = Addition(
                name, unit, existing, amount, amount / size if size else None, float(costs[at])
            )
    return found


def advice_for(model: Model, optimum: Optimum) -> str:
    """What to add and what that costs now, short enough to follow every edit."""
    doubt = "" if optimum.is_proven else " This is the best plan found; a better one may exist."
    return f"{decision(model, optimum.capacity)}{doubt}"


def assurance(optimum: Optimum) -> str:
    """How far the plan can be trusted to be the best, for a reader who knows no solver."""
    plan = optimum.plan
    if not (plan and optimum.is_proven):
        tried = " Its costs are estimates from a sample of futures." if optimum.evaluation.samples else ""
        return f"It is the best plan found, and a better one may exist.{tried}"
    if (plan.error_bound or 0) > 1e-6 * optimum.cost:
        return f"With these inputs, no other plan could save more than {number(plan.error_bound or 0, 2)} on average."
    return "With these inputs, no plan costs less on average."


def decision(model: Model, capacities: Capacities, most: int = 4) -> str:
    """What the plan adds and what that costs now. Of more than `most` additions, the costliest are named."""
    added = [addition for addition in additions(model, capacities).values() if addition.amount]
    if not added:
        return "Add nothing now."
    if len(added) > most:
        added.sort(key=lambda addition: -addition.cost)
        rest = f"{len(added) - most + 1} smaller additions"
        words = [*map(str, added[: most - 1]), rest]
    else:
        words = list(map(str, added))
    spent = sum(addition.cost for addition in added)
    return f"Add now: {listing(words, most)}. That costs {against_budget(model, spent)}."


def against_budget(model: Model, spent: float) -> str:
    """'230 EUR, which leaves 10 of the budget of 240'."""
    money, budget = quantity(spent, model.currency), model.budget
    if budget is None:
        return money
    if math.isclose(spent, budget, rel_tol=1e-6):
        return f"{money}, the whole budget"
    if spent > budget:
        return f"{money}, which is {number(spent - budget)} over the budget of {number(budget)}"
    return f"{money}, which leaves {number(budget - spent)} of the budget of {number(budget)}"


def cost_later(evaluation: Evaluation) -> float:
    """The mean of all that is paid once the future is known; infinite if a future cannot be served."""
    later = evaluation.expected_cost - evaluation.cost_now
    return later if later > 1e-9 * evaluation.cost_now else 0.0


def expectation(model: Model, evaluation: Evaluation) -> str:
    """What is paid later, and for what."""
    later = cost_later(evaluation)
    if math.isinf(later):
        return "Some futures could not be served at any price."
    if not later:
        return (
            "Nothing more has to be paid later, in any future."
            if not evaluation.samples
            else ("Nothing more has to be paid later, in any of the futures that were tried.")
        )
    outlooks, arrays = evaluation.outlook, arrays_of(model)
    running = arrays.chances @ [state.running_cost for state in arrays.states]
    purposes = {
        "running costs": any(cost * own.output for cost, own in zip(running, outlooks.values(), strict=True)),
        "additions": any(outlooks[name].expansion for name in decisions(model)),
        "shortfalls": any(shortage.cost for shortage in evaluation.shortage.values()),
    }
    paid_for = listing([purpose for purpose, is_paid in purposes.items() if is_paid])
    about = "about " if evaluation.samples else ""
    return f"Later, expect to pay {about}{quantity(later, model.currency)} on average, for {paid_for}."


def later_remarks(model: Model, evaluation: Evaluation) -> list[str]:
    """Shortages and caps. There is nothing to say of a plan that leaves a future unserved."""
    if math.isinf(evaluation.expected_cost):
        return []
    return _shortages(model, evaluation) + _use_of_caps(model, evaluation)


def _shortages(model: Model, evaluation: Evaluation) -> list[str]:
    """How often and by how much each subsystem with an import price falls short, the costliest first."""
    lines, capped = [], {model.subsystem(name).name for name in caps(model)}
    at_most = "at most in the futures that were tried" if evaluation.samples else "at most"
    for name, shortage in sorted(evaluation.shortage.items(), key=lambda item: -item[1].cost):
        if shortage.chance:
            what = (
                f"The cap on {named(name)} is exceeded"
                if name in capped
                else f"Imports or shortages of {named(name)} come"
            )
            usual = quantity(roughly(shortage.amount / shortage.chance), model.subsystem(name).unit)
            lines.append(
                f"{what} {how_often(shortage.chance)}: {usual} on average when that happens, and "
                f"{number(shortage.largest, 3)} {at_most}."
            )
    return lines


def _use_of_caps(model: Model, evaluation: Evaluation) -> list[str]:
    """How much of each cap the plan takes up later."""
    lines = []
    for name in caps(model):
        outlook, cap = evaluation.outlook[name], arrays_of(model).ceiling[model.source_names.index(name)]
        shortage = evaluation.shortage.get(model.subsystem(name).name)
        mean = quantity(
            roughly(outlook.output + (shortage.amount if shortage else 0)), model.subsystem(name).unit
        )
        lines.append(f"Later, {named(name)} averages {mean}, against a cap of {number(cap)}.")
    return lines


def how_often(chance: float) -> str:
    return "in every future" if chance > 1 - 1e-9 else f"in {likelihood(chance)} of futures"
