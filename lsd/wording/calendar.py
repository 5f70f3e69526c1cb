"""Words for when something happens, and for what a sum of money means, with a calendar and without."""

from lsd.model import Calendar, Model
from lsd.support.formatting import rate_text


def now(model: Model) -> str:
    """'now', or 'in 2026'."""
    return f"in {model.calendar.today}" if model.calendar else "now"


def later(model: Model) -> str:
    """'later', or 'in 2034'."""
    return f"in {model.calendar.later}" if model.calendar else "later"


def opened_with(when: str, sentence: str) -> str:
    """The sentence after an opening such as 'From 2034'. It must not begin with a name."""
    return f"{when}, {sentence[0].lower()}{sentence[1:]}"


def money_basis(model: Model) -> str:
    """What every total means. It is empty without a calendar."""
    if (calendar := model.calendar) is None:
        return ""
    return (
        f"Costs are present values in {calendar.today} of everything until {calendar.until}, at "
        f"{rate_text(calendar.discount_rate)} a year. What is spent now is cash."
    )


def cost_basis(model: Model) -> str:
    """The same in a few words, such as 'EUR, 2026 to 2056 at 5 %'."""
    if (calendar := model.calendar) is None:
        return model.currency
    years = f"{calendar.today} to {calendar.until} at {rate_text(calendar.discount_rate)}"
    return f"{model.currency}, {years}" if model.currency else years


def timing(calendar: Calendar) -> str:
    """How the years before the later decision differ from those after it."""
    return f"Demand is today's until {calendar.later}, and then steps to its later level. Prices are today's."
