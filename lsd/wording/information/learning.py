"""Which driver matters most, and what a forecast of each would be worth."""

from lsd.analysis.information.learning import Influence, Learning
from lsd.analysis.optimum import Optimum
from lsd.model import Model
from lsd.scenarios.futures import coverage
from lsd.support.formatting import listing, named, number, percent, plus_or_minus, quantity

_BY_STATUS = {
    "time limit": "Some solves stopped at their time limit, so these figures are estimates.",
    "local optimum": "Some plans are local optima, not proven best, so these figures are estimates.",
    "sampled": "The plans were fitted to samples of futures, so these figures are estimates.",
    "optimal": "Each plan is a proven optimum.",
}
# Two drivers whose spreads differ by less than this share matter equally.
_SAME_SPREAD = 1e-6


def influence_headline(model: Model, ranked: list[Influence]) -> str:
    """The driver that moves the cost most, with its dearest and its cheapest state."""
    first = ranked[0]
    if not first.spread:
        return "No driver changes what this plan costs on average."
    if len(ranked) == 1:
        matters = "matters"
    elif ranked[1].spread > first.spread * (1 - _SAME_SPREAD):
        matters = "matters as much as any"
    else:
        matters = "matters most"
    low = int(first.costs.argmin())
    high = int(first.costs.argmax())
    return (
        f"{named(first.driver)} {matters}: the plan costs {quantity(first.costs[high], model.currency)} on average "
        f"if it turns out “{first.states[high]}”, and {number(first.costs[low])} if “{first.states[low]}”."
    )


def learning_headline(model: Model, optimum: Optimum, learning: Learning) -> str:
    """What the most valuable forecast would save, and which would save nothing."""
    worthless = [named(forecast.driver) for forecast in learning.forecasts if not forecast.worth]
    if len(worthless) == len(learning.forecasts):
        return (
            "Learning a driver's state before building would save nothing: the same plan suits every state."
        )
    best = learning.forecasts[0]
    amount = f"{number(best.worth)}{plus_or_minus(best.margin)} {model.currency}".rstrip()
    headline = (
        f"Knowing {named(best.driver)} before building would save {amount} on average "
        f"({percent(best.worth / optimum.cost)}). No forecast of it is worth more."
    )
    if not worthless:
        return headline
    alone = ", each on its own," if len(worthless) > 1 else ""
    return f"{headline} Knowing {listing(worthless, 3)}{alone} would not change the plan."


def learning_basis(learning: Learning) -> str:
    """How far the worth of the forecasts can be trusted."""
    sampled = f" Savings are measured on {coverage(learning.samples)}." if learning.samples else ""
    return _BY_STATUS[learning.status] + sampled
