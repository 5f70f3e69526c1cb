"""How the best plan and its cost respond to the inputs: a sweep of one, and a tornado over all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lsd.analysis.decision.additions import additions
from lsd.analysis.evaluation import evaluate
from lsd.analysis.variations.inputs import Input, inputs_of, unit_of
from lsd.editing.problems import on_screen
from lsd.formulation.costs import cost_of_building, cost_of_running
from lsd.methods import plan_among_many
from lsd.model import Model, arrays_of
from lsd.model.driver import chances_of
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import listing, named, number, percent, quantity

TORNADO_INPUTS = 40
_STANDINGS = {
    "lsd": "Each point is planned by LSD with the aligned mapping, a heuristic, so it may cost a little more than the "
    "optimum. It is costed on the fully flexible scenarios, or on a seeded sample where they are too many.",
    "time limit": "Each point is the best fully flexible plan found; some stopped at the time limit.",
    "local optimum": "Each point is a fully flexible plan; some are local optima, not proven best.",
    "sampled": "Each point is a fully flexible plan fitted to a sample of futures, and its cost is a sample's mean.",
    "optimal": "Each point is a proven fully flexible optimum.",
}


@dataclass(frozen=True)
class Point:
    """The re-solved plan at one value of an input. Where there is none, `problem` says why.

    `status` is the fully flexible plan's, or 'lsd'. `added` is what it builds of each source that is a decision.
    """

    value: float
    cost: float = math.nan
    capacity: dict[str, float] | None = None
    problem: str = ""
    status: str = ""
    added: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Swing:
    input: Input
    lower: Point
    higher: Point


@dataclass(frozen=True)
class Tornado:
    """`swings`, widest first, for the weightiest of `candidates` inputs."""

    base: Point
    swings: list[Swing]
    candidates: int


def sweep(model: Model, varied: Input, values: Sequence[float]) -> list[Point]:
    """Re-solve at each value. A value that makes the model invalid is marked, and the sweep goes on."""
    return _points(model, [(varied, value) for value in values])


def first_to_sweep(model: Model, inputs: Sequence[Input], subsystem: str) -> int:
    """The place of an input that is likely to move the plan: the budget, or else that subsystem's cost later."""
    places = (
        at
        for at, item in enumerate(inputs)
        if item.field == "budget"
        or (item.field == "stage2_cost" and item.value and model.subsystem(item.about).name == subsystem)
    )
    return next(places, 0)


def sweep_range(model: Model, varied: Input) -> tuple[float, float]:
    """A first range to try."""
    if varied.field == "scale_exponent":
        return max(varied.value - 0.2, varied.value / 2), min(varied.value + 0.2, 2)
    if varied.field == "probabilities":
        return 0.0, 1.0
    if varied.value == 0:
        if varied.field == "budget":
            return 0.0, float(_money(model).sum()) or 1.0
        is_amount = varied.path[0] == "subsystems" and not varied.field.endswith(("cost", "price"))
        return 0.0, float(arrays_of(model).sizes[_place(model, varied.about)]) if is_amount else 1.0
    return min(0.5 * varied.value, 1.5 * varied.value), max(0.5 * varied.value, 1.5 * varied.value)


def evenly(low: float, high: float, count: int) -> tuple[float, ...]:
    return tuple(np.linspace(low, high, count).tolist())


def tornado_inputs(model: Model) -> list[Input]:
    return [item for item in inputs_of(model) if item.value and _is_comparable(model, item)]


def _is_comparable(model: Model, item: Input) -> bool:
    if item.field == "probabilities":  # Of two states, one's chance mirrors the other's.
        return item.path[-1] != 0 or len(model.drivers[int(item.path[1])].states) > 2
    # An exponent's effect depends on the unit of capacity, and a factor of 1 stands for no effect.
    return item.field != "scale_exponent" and (item.field, item.value) != ("factors", 1)


def tornado(model: Model, change: float = 0.1, most: int = TORNADO_INPUTS) -> Tornado:
    """Re-solve with each input lower and higher by the share `change`, or with the `most` weightiest."""
    candidates, money = tornado_inputs(model), _money(model)
    chosen = sorted(candidates, key=lambda item: -_weight(model, item, money))[:most]
    trials = [(item, _moved(item, sign * change)) for item in chosen for sign in (-1, 1)]
    points, base = _points(model, trials), _solved(model, 0.0, len(trials))
    swings = [Swing(item, points[2 * at], points[2 * at + 1]) for at, item in enumerate(chosen)]
    swings.sort(
        key=lambda swing: -np.nansum(np.abs(np.array([swing.lower.cost, swing.higher.cost]) - base.cost))
    )
    return Tornado(base, swings, len(candidates))


def standing(points: Sequence[Point]) -> str:
    """How the points were solved, as a sentence about the least certain of them."""
    statuses = {point.status for point in points}
    return next((sentence for status, sentence in _STANDINGS.items() if status in statuses), "")


def sweep_headline(model: Model, varied: Input, points: Sequence[Point]) -> str:
    solved = [point for point in points if not point.problem]
    sentences = [f"It is {quantity(varied.value, unit_of(model, varied))} now."]
    if solved:
        low, high = min(point.cost for point in solved), max(point.cost for point in solved)
        span = "stays at" if number(low) == number(high) else f"lies between {number(low)} and"
        moving = list(map(named, moving_sources(solved)))
        plan = (
            f"what to add now changes for {listing(moving, 3)}"
            if moving
            else "what to add now stays the same"
        )
        sentences.append(
            f"Over this range the expected cost {span} {quantity(high, model.currency)}, and {plan}."
        )
    if failed := len(points) - len(solved):
        sentences.append(f"There is no plan at {failed} of the {len(points)} points; the reasons are below.")
    return " ".join(sentences)


def failures(points: Sequence[Point], label: str = "") -> list[str]:
    """Why there is no plan, for each point that has none. `label` names the input, where there are several."""
    at = f"With “{label}” at" if label else "At"
    return [f"{at} {number(point.value)}: {point.problem}" for point in points if point.problem]


def moving_sources(points: Sequence[Point]) -> list[str]:
    """The sources of which the points do not all add the same amount."""
    amounts: dict[str, list[float]] = {}
    for point in points:
        for name, amount in point.added.items():
            amounts.setdefault(name, []).append(amount)
    return [name for name, own in amounts.items() if max(own) - min(own) > 1e-5 * max(own)]


def tornado_headline(result: Tornado, change: float) -> str:
    if not result.swings:
        return "Every input is zero, so there is nothing to vary."
    sentence = f"The expected cost depends most on “{result.swings[0].input.label}”."
    if failing := [f"“{s.input.label}”" for s in result.swings if s.lower.problem or s.higher.problem]:
        sentence += (
            f" A change of {percent(change)} leaves no plan for {listing(failing, 2)}; the reasons are below."
        )
    return sentence


def tornado_terms(result: Tornado) -> str:
    """Which inputs were tried, and how."""
    sentences = []
    if result.candidates > len(result.swings):
        sentences.append(
            f"Of {result.candidates:,} inputs, the {len(result.swings)} on which most money seems to hang were tried."
        )
    sentences.append(standing([point for swing in result.swings for point in (swing.lower, swing.higher)]))
    if any(swing.input.field == "probabilities" for swing in result.swings):
        sentences.append("As one state's chance moves, the driver's other states share what is left.")
    sentences.append(
        "Scale exponents are left out, because their effect depends on the unit; sweep them instead."
    )
    return " ".join(sentences)


def _moved(item: Input, change: float) -> float:
    value = item.value + change * abs(item.value)
    return min(value, 1.0) if item.field == "probabilities" else value


def _points(model: Model, trials: Sequence[tuple[Input, float]]) -> list[Point]:
    points = []
    for done, (varied, value) in enumerate(trials):
        with progress.step(done, len(trials), f"Solving {done + 1} of {len(trials)}"):
            try:
                points.append(_solved(varied.set_to(model, value), value, len(trials)))
            except ModelError as error:
                points.append(Point(value, problem=on_screen(error.problems)[0]))
    return points


def _solved(model: Model, value: float, solves: int) -> Point:
    plan = plan_among_many(model, solves)
    capacity = plan.stage1_capacity
    added = {name: addition.amount for name, addition in additions(model, capacity).items()}
    if plan.method == "fully-flexible":
        return Point(value, plan.objective, capacity, status=plan.status, added=added)
    return Point(value, evaluate(model, capacity).expected_cost, capacity, status="lsd", added=added)


def _weight(model: Model, item: Input, money: Floats) -> float:
    """Roughly how much hangs on an input, to choose among the thousands of a large model. `money` is by subsystem."""
    arrays = arrays_of(model)
    if item.field == "budget" or item.is_cap:
        return math.inf  # It may bear on everything.
    if item.field == "probabilities":
        return 0.2 * item.value * float(money.sum())
    at, unit_costs = _place(model, item.about), money / arrays.sizes
    if item.field == "factors":
        driver, state = model.drivers[int(item.path[1])], int(item.path[-1])
        return chances_of(driver).get(state, 0) * item.value * float(money[at])
    if item.field.endswith(("cost", "price")):
        return float(money[at])
    amount = abs(item.value)
    if item.field == "rate":
        at, amount = _place(model, model.couplings[int(item.path[1])].supplier), amount * arrays.sizes[at]
    if not unit_costs[at] and np.isfinite(arrays.ceiling[arrays.owner == at]).all():
        return math.inf  # It draws on a cap.
    return float(amount * (unit_costs @ arrays.leontief[:, at]))


def _money(model: Model) -> Floats:
    """Roughly what each subsystem costs to build and run."""
    arrays = arrays_of(model)
    sizes = arrays.sizes[arrays.owner]
    by_source = cost_of_building(arrays, sizes) + cost_of_running(arrays.states[0], sizes)
    return np.asarray(arrays.by_subsystem(by_source) / np.bincount(arrays.owner), dtype=float)


def _place(model: Model, name: str) -> int:
    return model.names.index(model.subsystem(name).name)
