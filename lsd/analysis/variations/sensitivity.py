"""How the best plan and its cost respond to the inputs: a sweep of one, and a tornado over all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lsd.analysis.decision.additions import additions
from lsd.analysis.evaluation import evaluate
from lsd.analysis.sources import typical_amounts
from lsd.analysis.variations.inputs import WHOLE_KINDS, Input, Kind, inputs_of
from lsd.analysis.variations.stakes import stake_in, typical_costs
from lsd.editing.problems import on_screen
from lsd.engines.plan import Status
from lsd.methods import plan_among_many
from lsd.model import Model, sources_of
from lsd.support import limits, progress
from lsd.support.errors import ModelError

TORNADO_INPUTS = 40
# A first sweep of an exponent goes this far to either side, but not beyond the highest that a model allows.
_EXPONENT_REACH = 0.2
_HIGHEST_EXPONENT = 2
# A first sweep of the discount rate goes from 0 to twice its value, but at least to the first of these.
_USUAL_HIGH_RATE = 0.1
_HIGHEST_RATE = 0.99
# A first sweep of an upkeep of 0 goes up to this share of the cost of building.
_HIGH_UPKEEP = 0.05
# Additions that differ by less than this share are the same, within the solver's tolerance.
_SAME_AMOUNT = 1e-5


@dataclass(frozen=True)
class Point:
    """The re-solved plan at one `value` of an input. Where there is none, `problem` has the error's message.

    `added` is what it builds of each source that is a decision. The plan is the fully flexible one, with this
    `status`, unless that was too much work and it `is_by_lsd`.
    """

    value: float
    cost: float = math.nan
    capacity: dict[str, float] | None = None
    added: dict[str, float] = field(default_factory=dict)
    status: Status | None = None
    is_by_lsd: bool = False
    problem: str = ""


@dataclass(frozen=True)
class Swing:
    """One bar of a tornado: the plans with an input a little lower and a little higher."""

    input: Input
    lower: Point
    higher: Point


@dataclass(frozen=True)
class Tornado:
    """The plan for the model as it is, and the `swings`, widest first. Of `candidates` inputs, not all need be tried."""

    base: Point
    swings: list[Swing]
    candidates: int


def sweep(model: Model, varied: Input, values: Sequence[float]) -> list[Point]:
    """Re-solve at each value. A value that makes the model invalid is marked, and the sweep goes on."""
    return _points(model, [(varied, value) for value in values])


def first_to_sweep(model: Model, inputs: Sequence[Input], subsystem: str) -> int:
    """The place of an input that is likely to move the plan: the rate, the budget, or that subsystem's cost later."""
    setting = "discount_rate" if model.calendar else "budget"
    for at, item in enumerate(inputs):
        if item.field == setting:
            return at
        if item.field == "stage2_cost" and item.value and model.subsystem(item.about).name == subsystem:
            return at
    return 0


def sweep_range(model: Model, varied: Input) -> tuple[float, float]:
    """A first range to try: for most inputs, from a half to one and a half times their value."""
    value = varied.value
    if varied.kind is Kind.EXPONENT:
        return max(value - _EXPONENT_REACH, value / 2), min(value + _EXPONENT_REACH, _HIGHEST_EXPONENT)
    if varied.kind is Kind.CHANCE:
        return 0.0, 1.0
    if varied.kind is Kind.DISCOUNT_RATE:
        return 0.0, min(max(2 * value, _USUAL_HIGH_RATE), _HIGHEST_RATE)
    if varied.kind in WHOLE_KINDS:
        return _moved(model, varied, -0.5), _moved(model, varied, 0.5)
    if value == 0:
        return 0.0, _typical_value(model, varied)
    low, high = sorted([0.5 * value, 1.5 * value])
    return low, high


def values_between(varied: Input, low: float, high: float, count: int) -> tuple[float, ...]:
    """So many evenly spaced values, with both ends. Years are made whole, which may leave fewer."""
    values = np.linspace(low, high, count).tolist()
    return tuple(dict.fromkeys(map(round, values)) if varied.kind in WHOLE_KINDS else values)


def moving_sources(points: Sequence[Point]) -> list[str]:
    """The sources of which the points do not all add the same amount."""
    added: dict[str, list[float]] = {}
    for point in points:
        for name, amount in point.added.items():
            added.setdefault(name, []).append(amount)
    return [
        name for name, amounts in added.items() if max(amounts) - min(amounts) > _SAME_AMOUNT * max(amounts)
    ]


def tornado_inputs(model: Model) -> list[Input]:
    """The inputs for which a change by some share says something."""
    return [item for item in inputs_of(model) if item.value and _suits_a_tornado(model, item)]


def tornado(model: Model, change: float = 0.1, most: int = TORNADO_INPUTS) -> Tornado:
    """Re-solve with each input lower and higher by the share `change`, or the `most` on which most money hangs."""
    candidates = tornado_inputs(model)
    costs = typical_costs(model)
    chosen = sorted(candidates, key=lambda item: -stake_in(model, item, costs))[:most]
    trials = []
    for item in chosen:
        trials += [(item, _moved(model, item, -change)), (item, _moved(model, item, change))]
    points = _points(model, trials)
    base = _solved(model, 0.0, len(trials))

    swings = list(map(Swing, chosen, points[0::2], points[1::2]))
    swings.sort(key=lambda swing: -_width(swing, base))
    return Tornado(base, swings, len(candidates))


def _typical_value(model: Model, item: Input) -> float:
    """A value of the right order for an input that is 0 now."""
    if item.kind is Kind.MONEY:
        return float(typical_costs(model).sum()) or 1.0
    if item.kind is Kind.AMOUNT:
        return typical_amounts(model)[model.subsystem(item.about).name]
    if item.field == "upkeep":
        source = next(
            source for source in sources_of(model.subsystem(item.about)) if source.name == item.about
        )
        return _HIGH_UPKEEP * (source.stage1_cost or 0) or 1.0
    return 1.0


def _suits_a_tornado(model: Model, item: Input) -> bool:
    if item.kind is Kind.CHANCE:  # Of two states, the first one's chance only mirrors the other's.
        return item.state > 0 or len(model.drivers[item.part].states) > 2
    if item.kind is Kind.FACTOR:  # A factor of 1 stands for no effect.
        return item.value != 1
    if item.kind is Kind.YEAR:  # The other two only change which years are counted.
        return item.field == "later"
    return item.kind is not Kind.EXPONENT  # Its effect depends on the unit of capacity.


def _moved(model: Model, item: Input, change: float) -> float:
    """The input's value after a change by this share, as far as it can go."""
    if item.kind in WHOLE_KINDS:
        return _moved_by_years(model, item, change)
    highest = {Kind.CHANCE: 1.0, Kind.DISCOUNT_RATE: _HIGHEST_RATE}.get(item.kind, math.inf)
    return min(item.value + change * abs(item.value), highest)


def _moved_by_years(model: Model, item: Input, change: float) -> float:
    """The share is of the wait, of the horizon, or of a lifetime. The move is by at least one year."""
    calendar = model.calendar
    assert calendar
    wait = calendar.later - calendar.today
    length, lowest, highest = {
        "today": (wait, calendar.until - limits.HORIZON_YEARS, calendar.later - 1),
        "later": (wait, calendar.today + 1, calendar.until - 1),
        "until": (calendar.until - calendar.today, calendar.later + 1, calendar.today + limits.HORIZON_YEARS),
    }.get(item.field, (item.value, 1, limits.YEARS))
    step = math.copysign(max(round(abs(change) * length), 1), change)
    return min(max(item.value + step, lowest), highest)


def _width(swing: Swing, base: Point) -> float:
    """The length of a swing's two bars together. A side without a plan has none."""
    return sum(abs(point.cost - base.cost) for point in (swing.lower, swing.higher) if not point.problem)


def _points(model: Model, trials: Sequence[tuple[Input, float]]) -> list[Point]:
    """For each trial, the plan with that input at that value."""
    points = []
    for done, (varied, value) in enumerate(trials):
        with progress.step(done, len(trials), f"Solving {done + 1} of {len(trials)}"):
            try:
                changed = varied.set_to(model, value)
                points.append(_solved(changed, value, len(trials)))
            except ModelError as error:
                points.append(Point(value, problem=on_screen(error.problems)[0]))
    return points


def _solved(model: Model, value: float, solves: int) -> Point:
    """The point at `value`, for a model that already has it. It is one of so many `solves`."""
    plan = plan_among_many(model, solves)
    capacity = plan.stage1_capacity
    added = {name: addition.amount for name, addition in additions(model, capacity).items()}
    if plan.method == "fully-flexible":
        return Point(value, plan.objective, capacity, added, plan.status)
    return Point(value, evaluate(model, capacity).expected_cost, capacity, added, is_by_lsd=True)
