"""What a sweep or a tornado shows, and how its points were solved."""

from collections.abc import Sequence

from lsd.analysis.effort import is_long
from lsd.analysis.optimum import Optimum, least_certain
from lsd.analysis.variations.inputs import Input, Kind
from lsd.analysis.variations.sensitivity import Point, Tornado, moving_sources
from lsd.model import Model
from lsd.support.formatting import listing, named, number, percent, quantity

_BY_STATUS = {
    "time limit": "Each point is the best fully flexible plan found; some stopped at the time limit.",
    "local optimum": "Each point is a fully flexible plan; some are local optima, not proven best.",
    "sampled": "Each point is a fully flexible plan fitted to a sample of futures, and its cost is a sample's mean.",
    "optimal": "Each point is a proven fully flexible optimum.",
}


def question(model: Model, optimum: Optimum, solves: int) -> str:
    """What to tell the user before so many solves; nothing where they need not be asked."""
    return f"This re-solves the model {solves} times." if is_long(model, optimum, solves) else ""


def unit_of(model: Model, item: Input) -> str:
    """An input's unit. It is empty for a pure number, and for a rate, whose two units would not fit beside it."""
    if item.kind is Kind.MONEY:
        return model.currency
    if item.kind is Kind.AMOUNT:
        return model.subsystem(item.about).unit
    if item.kind is Kind.PRICE and model.currency:
        return f"{model.currency} per {model.subsystem(item.about).unit or 'unit'}"
    return ""


def points_basis(points: Sequence[Point]) -> str:
    """How the points were solved, as a sentence about the least certain of them. It is empty if none has a plan."""
    if any(point.is_by_lsd for point in points):
        return (
            "Each point is planned by LSD with the aligned mapping, a heuristic, so it may cost a little more than the "
            "optimum. It is costed on the fully flexible scenarios, or on a seeded sample where they are too many."
        )
    statuses = [point.status for point in points if point.status]
    return _BY_STATUS[least_certain(statuses)] if statuses else ""


def failures(points: Sequence[Point], label: str = "") -> list[str]:
    """Why there is no plan, for each point that has none. `label` names the input, where there are several."""
    opening = f"With “{label}” at" if label else "At"
    return [f"{opening} {number(point.value)}: {point.problem}" for point in points if point.problem]


def sweep_headline(model: Model, varied: Input, points: Sequence[Point]) -> str:
    """The input's present value, and what happens to the cost and the plan over the sweep."""
    sentences = [f"It is {quantity(varied.value, unit_of(model, varied))} now."]
    solved = [point for point in points if not point.problem]
    if solved:
        sentences.append(_over_the_range(solved, model.currency))
    failed = len(points) - len(solved)
    if failed:
        sentences.append(f"There is no plan at {failed} of the {len(points)} points; the reasons are below.")
    return " ".join(sentences)


def tornado_headline(tornado: Tornado, change: float) -> str:
    """The input that matters most, and those whose `change` leaves no plan."""
    if not tornado.swings:
        return "Every input is zero, so there is nothing to vary."
    headline = f"The expected cost depends most on “{tornado.swings[0].input.label}”."
    failing = [swing for swing in tornado.swings if swing.lower.problem or swing.higher.problem]
    if not failing:
        return headline
    labels = listing([f"“{swing.input.label}”" for swing in failing], 2)
    return f"{headline} A change of {percent(change)} leaves no plan for {labels}; the reasons are below."


def tornado_terms(tornado: Tornado) -> str:
    """Which inputs were tried, and how."""
    swings = tornado.swings
    sentences = []
    if tornado.candidates > len(swings):
        sentences.append(
            f"Of {tornado.candidates:,} inputs, the {len(swings)} on which most money seems to hang were tried."
        )
    points = [swing.lower for swing in swings] + [swing.higher for swing in swings]
    sentences.append(points_basis(points))
    if any(swing.input.kind is Kind.CHANCE for swing in swings):
        sentences.append("As one state's chance moves, the driver's other states share what is left.")
    sentences.append(
        "Scale exponents are left out, because their effect depends on the unit; sweep them instead."
    )
    return " ".join(sentences)


def _over_the_range(solved: Sequence[Point], currency: str) -> str:
    low = min(point.cost for point in solved)
    high = max(point.cost for point in solved)
    looks_flat = number(low) == number(high)
    span = "stays at" if looks_flat else f"lies between {number(low)} and"
    moving = [named(name) for name in moving_sources(solved)]
    plan = f"changes for {listing(moving, 3)}" if moving else "stays the same"
    return f"Over this range the expected cost {span} {quantity(high, currency)}, and what to add now {plan}."
