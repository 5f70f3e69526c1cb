"""How teams are told of a calendar, in plainer words than the planner's pages use. Without one, each text is empty."""

import math

from lsd.model import Calendar, Model, arrays_of
from lsd.model.calendar import Timeline
from lsd.support.formatting import number, rate_text

# The payment by which discounting is explained, and the digits to which its worth is told.
_PAYMENT = 100
_WORTH_DIGITS = 2


def each_year(model: Model) -> str:
    """Words to follow a running cost or an import price."""
    return " each year" if model.calendar else ""


def from_later(model: Model) -> str:
    """Words to follow something that holds only from the later decision on, such as ' from 2034'."""
    return f" from {model.calendar.later}" if model.calendar else ""


def in_todays_money(model: Model) -> str:
    """Words to follow a present value."""
    return " in today's money" if model.calendar else ""


def totals_note(model: Model) -> str:
    """A sentence to stand beside bills and expected costs."""
    if (calendar := model.calendar) is None:
        return ""
    return (
        f"Totals are in today's money, and cover {calendar.today} until {calendar.until} at a discount rate of "
        f"{rate_text(calendar.discount_rate)}."
    )


def how_costs_count(model: Model) -> list[str]:
    """What is paid when, and how that becomes one bill. It speaks only of the kinds of cost that the model has."""
    if (calendar := model.calendar) is None:
        return []
    arrays = arrays_of(model)
    lines = [f"You pay for building in cash: in {calendar.today}, or in {calendar.later}."]
    if model.budget is not None:
        lines[0] += f" The budget limits only what you pay in {calendar.today}."
    lines.append("You pay for running and for imports every year, on what you use.")
    if arrays.upkeep.any():
        lines.append("You pay upkeep every year on all that you have, old or new, used or not.")
    if (arrays.lifetime < math.inf).any():
        lines.append(
            "What you build is bought again when it wears out. "
            f"Any life that it has left in {calendar.until} comes off your bill."
        )
    return [*lines, _discounting(calendar)]


def _discounting(calendar: Calendar) -> str:
    opening = (
        f"Your bill adds up every payment from {calendar.today} until {calendar.until}, in today's money."
    )
    if calendar.discount_rate == 0:
        return f"{opening} The discount rate is 0 %, so a later payment counts in full."
    timeline = Timeline.of(calendar)
    worth = number(_PAYMENT * float(timeline.worth[timeline.later]), _WORTH_DIGITS)
    return (
        f"{opening} A later payment counts for less: at a discount rate of {rate_text(calendar.discount_rate)} "
        f"a year, {_PAYMENT} paid in {calendar.later} counts as {worth}."
    )
