"""How the best plan and its cost respond to the inputs: a sweep of one, and a tornado over all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import evaluate
from lsd.analysis.inputs import Input, inputs_of
from lsd.methods import plan_among_many
from lsd.model import Model, arrays_of
from lsd.support import progress
from lsd.support.errors import ModelError
from lsd.support.formatting import number, quantity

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

    `status` is the fully flexible plan's, or 'lsd'.
    """

    value: float
    cost: float = math.nan
    capacity: dict[str, float] | None = None
    problem: str = ""
    status: str = ""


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


def sweep_range(model: Model, varied: Input) -> tuple[float, float]:
    """A first range to try."""
    if varied.field == "scale_exponent":
        return max(varied.value - 0.2, varied.value / 2), min(varied.value + 0.2, 2)
    if varied.field == "probabilities":
        return 0.0, 1.0
    if varied.value == 0:
        is_amount = varied.path[0] == "subsystems" and not varied.field.endswith(("cost", "price"))
        return 0.0, float(arrays_of(model).sizes[_place(model, varied.about)]) if is_amount else 1.0
    return min(0.5 * varied.value, 1.5 * varied.value), max(0.5 * varied.value, 1.5 * varied.value)


def evenly(low: float, high: float, count: int) -> tuple[float, ...]:
    return tuple(np.linspace(low, high, count).tolist())


def tornado_inputs(model: Model) -> list[Input]:
    """Exponents are left out: their effect depends on the unit of capacity, so it does not compare."""
    return [item for item in inputs_of(model) if item.value and item.field != "scale_exponent"]


def tornado(model: Model, change: float = 0.1) -> Tornado:
    """Re-solve with each input lower and higher by the share `change`."""
    candidates = tornado_inputs(model)
    chosen = sorted(candidates, key=lambda item: -_weight(model, item))[:TORNADO_INPUTS]
    trials = [(item, item.value + sign * change * abs(item.value)) for item in chosen for sign in (-1, 1)]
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
    costs = [point.cost for point in points if not point.problem]
    sentences = [f"It is {number(varied.value)} now."]
    if costs:
        span = (
            "stays at"
            if number(min(costs)) == number(max(costs))
            else f"lies between {number(min(costs))} and"
        )
        sentences.append(f"Over this range the expected cost {span} {quantity(max(costs), model.currency)}.")
    if failed := len(points) - len(costs):
        sentences.append(f"{failed} of the {len(points)} points are infeasible; the table says why.")
    return " ".join(sentences)


def _points(model: Model, trials: Sequence[tuple[Input, float]]) -> list[Point]:
    points = []
    for done, (varied, value) in enumerate(trials):
        with progress.step(done, len(trials), f"Solving {done + 1} of {len(trials)}"):
            try:
                points.append(_solved(varied.set_to(model, value), value, len(trials)))
            except ModelError as error:
                points.append(Point(value, problem=error.problems[0]))
    return points


def _solved(model: Model, value: float, solves: int) -> Point:
    plan = plan_among_many(model, solves)
    if plan.method == "fully-flexible":
        return Point(value, plan.objective, plan.stage1_capacity, status=plan.status)
    return Point(
        value, evaluate(model, plan.stage1_capacity).expected_cost, plan.stage1_capacity, status="lsd"
    )


def _weight(model: Model, item: Input) -> float:
    """Roughly how much money hangs on an input, to choose among the thousands of a large model."""
    if item.path[0] not in ("subsystems", "couplings"):
        return math.inf if item.value != 1 else 0.0  # A budget or a driver bears on everything.
    arrays, at = arrays_of(model), _place(model, item.about)
    sizes = arrays.sizes[arrays.owner]
    by_source = arrays.stage1_cost * sizes ** (arrays.exponent - 1) + arrays.states[0].running_cost
    unit_costs = arrays.by_subsystem(by_source) / np.bincount(arrays.owner)
    if item.field.endswith(("cost", "price")):
        return float(unit_costs[at] * arrays.sizes[at])
    amount = abs(item.value)
    if item.field == "rate":
        at, amount = _place(model, model.couplings[int(item.path[1])].supplier), amount * arrays.sizes[at]
    return float(amount * (unit_costs @ arrays.leontief[:, at]))


def _place(model: Model, name: str) -> int:
    return model.names.index(model.subsystem(name).name)
