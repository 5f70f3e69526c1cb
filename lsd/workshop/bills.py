"""A plan's bill in one future, with the sentences that explain it."""

import numpy as np

from lsd.analysis.evaluation import capacity_array
from lsd.analysis.uncertainty.playout import Amount, Future, Playout, Recourse, play_out, recourse_in
from lsd.formulation.payments import payments
from lsd.methods import model_evaluator
from lsd.model import Calendar, Model, arrays_of
from lsd.model.calendar import Timeline
from lsd.model.driver import recurring
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, quantity
from lsd.wording.uncertainty.playout import recourse_text, story
from lsd.workshop.records import Bill, Capacities

# The kinds of payment that fall due every year.
_YEARLY = ("upkeep", "running", "imports")


def bill_for(model: Model, capacities: Capacities, future: Future) -> Bill:
    """What the plan costs if that future comes. The future must give every subsystem's demand."""
    playout = play_out(model, capacities, future)
    if model.calendar:
        why = "\n".join(_through_the_years(model, model.calendar, capacities, future, playout))
    else:
        why = story(model, playout, "this plan")
    return Bill(now=playout.cost_now, later=float(playout.cost.sum()), why=why)


def _through_the_years(
    model: Model, calendar: Calendar, capacities: Capacities, future: Future, playout: Playout
) -> list[str]:
    """What is paid after the first building, in the order of time, and in cash."""
    evaluator = model_evaluator(model)
    capacity = capacity_array(model.source_names, capacities)
    commitment = evaluator.commitment(capacity)
    demands = np.array([future.demands[name] for name in model.names])
    later = evaluator.means_over(capacity, Futures.one(future.state, demands))
    timeline = Timeline.of(calendar)
    paid = payments(arrays_of(model), timeline, capacity, commitment, later)
    recourse = recourse_in(model, playout)

    before = _yearly_cost(model, paid, timeline.years_before.start)
    after = _yearly_cost(model, paid, timeline.years_after.start)
    lines = [
        f"Until {calendar.later}, {before}.{_shortages(playout.imported_before)}",
        f"In {calendar.later}, {_additions(model, recourse.added, paid['building'][timeline.later])}.",
        f"From then on, {after}.{_shortages(recourse.imported)}",
    ]
    if renewals := paid["renewal"].sum():
        lines.append(
            f"Buying again what wears out costs {quantity(renewals, model.currency)} over the years."
        )
    if credit := -paid["credit"].sum():
        lines.append(
            f"In {calendar.until}, {quantity(credit, model.currency)} comes back for the life that is left in "
            "what you built."
        )
    if calendar.discount_rate:
        lines.append("Those sums are cash. In the bill, the later a payment is, the less it counts.")
    if playout.is_local:
        lines.append("What is done later is a local optimum.")
    return lines


def _yearly_cost(model: Model, paid: dict[str, Floats], time: int) -> str:
    """Such as 'you pay 55 EUR a year for upkeep and running'."""
    kinds = [kind for kind in _YEARLY if paid[kind][time]]
    if not kinds:
        return "you have no yearly costs"
    amount = quantity(sum(paid[kind][time] for kind in kinds), model.currency)
    mean = " on average" if recurring(model.drivers) else ""
    return f"you pay {amount} a year{mean} for {listing(kinds)}"


def _additions(model: Model, added: list[Amount], cash: float) -> str:
    if not added:
        return "nothing has to be bought"
    return f"you {recourse_text(Recourse(added, imported=[]))}, for {quantity(cash, model.currency)}"


def _shortages(imported: list[Amount]) -> str:
    """A sentence to follow another, or nothing."""
    return f" You {recourse_text(Recourse([], imported))}." if imported else ""
