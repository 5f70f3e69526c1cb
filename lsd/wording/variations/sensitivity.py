"""What a sweep or a tornado shows, and how its points were solved."""

import math
from collections.abc import Sequence

from lsd.analysis.effort import is_long
from lsd.analysis.optimum import Optimum, least_certain
from lsd.analysis.variations.flips import Flip
from lsd.analysis.variations.inputs import WHOLE_KINDS, Input, Kind
from lsd.analysis.variations.sensitivity import Point, Tornado, moving_sources
from lsd.model import Model
from lsd.support.formatting import counted, listing, named, number, percent, quantity, rate_text

_BY_STATUS = {
    "time limit": "Each point is the best fully flexible plan found; some stopped at the time limit.",
    "local optimum": "Each point is a fully flexible plan; some are local optima, not proven best.",
    "sampled": "Each point is a fully flexible plan fitted to a sample of futures, and its cost is a sample's mean.",
    "optimal": "Each point is a proven fully flexible optimum.",
}
# A flip's rates are given to this step. One that is within the second share of a step of a round rate is that rate.
_RATE_STEP = 1e-4
_ROUNDING = 1e-6


def question(model: Model, optimum: Optimum, solves: int) -> str:
    """What to tell the user before so many solves; nothing where they need not be asked."""
    return f"This re-solves the model {solves} times." if is_long(model, optimum, solves) else ""


def unit_of(model: Model, item: Input) -> str:
    """An input's unit. It is empty for a pure number, and for a rate, whose two units would not fit beside it."""
    if item.kind is Kind.MONEY:
        return model.currency
    if item.kind is Kind.YEARS:
        return "years"
    if item.kind is Kind.AMOUNT:
        return model.subsystem(item.about).unit
    if item.kind is Kind.PRICE and model.currency:
        return f"{model.currency} per {model.subsystem(item.about).unit or 'unit'}"
    return ""


def value_text(item: Input, value: float) -> str:
    """One value of an input as people write it: a rate in percent, and a year without a separator."""
    if item.kind is Kind.DISCOUNT_RATE:
        return rate_text(value)
    return f"{value:.0f}" if item.kind is Kind.YEAR else number(value)


def flip_lines(model: Model, found: Sequence[Flip]) -> list[str]:
    """A sentence for each flip of the decision along a sweep of the discount rate."""
    lines = []
    for flip in found:
        changes = [
            f"{quantity(flip.above.added[name], model.subsystem(name).unit)} of {named(name)} (in place of "
            f"{number(flip.below.added[name])})"
            for name in flip.changed
        ]
        # Rounded outwards, so that the flip does lie between them.
        low = math.floor(flip.below.value / _RATE_STEP + _ROUNDING) * _RATE_STEP
        high = math.ceil(flip.above.value / _RATE_STEP - _ROUNDING) * _RATE_STEP
        lines.append(
            f"The decision flips between {rate_text(low)} and {rate_text(high)}. Above that, add "
            f"{listing(changes, 3)}."
        )
    return lines


def points_basis(points: Sequence[Point]) -> str:
    """How the points were solved, as a sentence about the least certain of them. It is empty if none has a plan."""
    if any(point.is_by_lsd for point in points):
        return (
            "Each point is planned by LSD with the aligned mapping, a heuristic, so it may cost a little more than the "
            "optimum. It is costed on the fully flexible scenarios, or on a seeded sample where they are too many."
        )
    statuses = [point.status for point in points if point.status]
    return _BY_STATUS[least_certain(statuses)] if statuses else ""


def failures(varied: Input, points: Sequence[Point], is_one_of_many: bool = False) -> list[str]:
    """Why there is no plan, for each point that has none. An input that `is_one_of_many` is named."""
    opening = f"With “{varied.label}” at" if is_one_of_many else "At"
    return [
        f"{opening} {value_text(varied, point.value)}: {point.problem}" for point in points if point.problem
    ]


def sweep_headline(model: Model, varied: Input, points: Sequence[Point]) -> str:
    """The input's present value, and what happens to the cost and the plan over the sweep."""
    present = f"{value_text(varied, varied.value)} {unit_of(model, varied)}".rstrip()
    sentences = [f"It is {present} now."]
    solved = [point for point in points if not point.problem]
    failed = len(points) - len(solved)
    if len(solved) == 1:
        cost = quantity(solved[0].cost, model.currency)
        sentences.append(
            f"There is a plan only at {value_text(varied, solved[0].value)}, with an expected cost of {cost}."
        )
    elif solved:
        where = "Where there is a plan," if failed else "Over this range"
        sentences.append(f"{where} {_how_it_moves(solved, model.currency)}.")
    if failed:
        why = "the reason is" if failed == 1 else "the reasons are"
        sentences.append(f"There is no plan at {failed} of the {counted(len(points), 'point')}; {why} below.")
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
    if any(swing.input.kind in WHOLE_KINDS for swing in swings):
        sentences.append(
            "The wait until the later year, and each lifetime, moves by whole years, and by at least one."
        )
    sentences.append(
        "Scale exponents are left out, because their effect depends on the unit; sweep them instead."
    )
    return " ".join(sentences)


def _how_it_moves(solved: Sequence[Point], currency: str) -> str:
    low = min(point.cost for point in solved)
    high = max(point.cost for point in solved)
    looks_flat = number(low) == number(high)
    span = "stays at" if looks_flat else f"lies between {number(low)} and"
    moving = [named(name) for name in moving_sources(solved)]
    plan = f"changes for {listing(moving, 3)}" if moving else "stays the same"
    return f"the expected cost {span} {quantity(high, currency)}, and what to add now {plan}"
