"""Where along a sweep the decision flips.

A linear model's best plan stays as it is over a range of the discount rate, and then jumps. Between two points of a
sweep that differ much, the largest jump is closed in on by bisection. What is told is always the two plans that were
found on either side, so it holds whether the change between them is sudden or not.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lsd.analysis.decision.additions import additions
from lsd.analysis.variations.inputs import Input
from lsd.analysis.variations.sensitivity import Point, sweep
from lsd.model import Model
from lsd.support import progress

MOST_FLIPS = 3
# Each halves the distance between two points, so that steps of 1 % end a sixteenth of that apart.
BISECTIONS = 4
# The decision flips where this share of the most that any point spends now moves.
_LEAST_MOVE = 0.03


@dataclass(frozen=True)
class Flip:
    """The plans just `below` and just `above` a flip. `changed` has the sources that differ, by the money that moves."""

    below: Point
    above: Point
    changed: list[str]


def flips(model: Model, varied: Input, points: Sequence[Point]) -> list[Flip]:
    """The largest few flips between the points of a sweep, from the lowest value up."""
    solved = sorted((point for point in points if not point.problem), key=lambda point: point.value)
    most_spent = max((sum(_spent(model, point).values()) for point in solved), default=0.0)
    least_move = _LEAST_MOVE * most_spent
    steps = [step for step in pairwise(solved) if _money_moved(model, *step) > least_move]
    steps.sort(key=lambda step: -_money_moved(model, *step))
    found = []
    for step in progress.track(steps[:MOST_FLIPS], "Finding where the decision flips"):
        below, above = _closed_in(model, varied, *step)
        moves = _moves(model, below, above)
        if sum(moves.values()) > least_move:
            changed = [name for name in moves if moves[name] > _LEAST_MOVE * max(moves.values())]
            found.append(Flip(below, above, sorted(changed, key=lambda name: -moves[name])))
    return sorted(found, key=lambda flip: flip.below.value)


def _closed_in(model: Model, varied: Input, below: Point, above: Point) -> tuple[Point, Point]:
    """Two nearer points between these, which keep the larger part of the change."""
    for _ in range(BISECTIONS):
        with progress.listen(None):
            (middle,) = sweep(model, varied, [(below.value + above.value) / 2])
        if middle.problem:
            break
        if _money_moved(model, below, middle) >= _money_moved(model, middle, above):
            above = middle
        else:
            below = middle
    return below, above


def _money_moved(model: Model, first: Point, second: Point) -> float:
    return sum(_moves(model, first, second).values())


def _moves(model: Model, first: Point, second: Point) -> dict[str, float]:
    """For each source, how much more or less the one plan spends on it now than the other."""
    spent = _spent(model, second)
    return {name: abs(cost - spent[name]) for name, cost in _spent(model, first).items()}


def _spent(model: Model, point: Point) -> dict[str, float]:
    assert point.capacity
    return {name: addition.cost for name, addition in additions(model, point.capacity).items()}
