"""Where along a sweep the decision flips.

A linear model's best plan stays as it is over a range of the discount rate, and then jumps, often several times in a row.
Neighbouring steps of a sweep over which much money moves are taken as one flip. Each of its ends is then moved inwards,
by bisection, for as long as the plan there stays all but the same.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from lsd.analysis.decision.additions import additions
from lsd.analysis.variations.inputs import Input
from lsd.analysis.variations.sensitivity import Point, sweep
from lsd.model import Model
from lsd.support import progress

_MOST_FLIPS = 3
# Each halves the distance between two points, so that with steps of 1 % an end is found to a sixteenth of that.
BISECTIONS = 4
# Two plans are all but the same unless this share of the most that any point spends now moves between them.
_LEAST_MOVE = 0.03
# A source is not named if less than this share of the largest move is its own.
_LEAST_NAMED = 0.01

_Step = tuple[Point, Point]


@dataclass(frozen=True)
class Flip:
    """The plans just `below` and just `above` a flip. `changed` has the sources that differ, by the money that moves."""

    below: Point
    above: Point
    changed: list[str]


def flips(model: Model, varied: Input, points: Sequence[Point], bisections: int = BISECTIONS) -> list[Flip]:
    """The largest few flips along a sweep, from the lowest value up. Each end takes `bisections` solves."""
    solved = sorted((point for point in points if not point.problem), key=lambda point: point.value)
    most_spent = max((sum(_spent(model, point).values()) for point in solved), default=0.0)
    least_move = _LEAST_MOVE * most_spent

    def money_moved(steps: Sequence[_Step]) -> float:
        return _money_moved(model, steps[0][0], steps[-1][1])

    grouped = groupby(pairwise(solved), key=lambda step: money_moved([step]) > least_move)
    runs = [list(steps) for is_large, steps in grouped if is_large]
    runs.sort(key=money_moved, reverse=True)
    found = []
    for run in progress.track(runs[:_MOST_FLIPS], "Finding where the decision flips"):
        lowest, next_up = run[0]
        next_down, highest = run[-1]
        below = _last_alike(model, varied, lowest, next_up.value, least_move, bisections)
        above = _last_alike(model, varied, highest, max(next_down.value, below.value), least_move, bisections)
        # A slow drift has no such ends, and is no flip.
        if _money_moved(model, below, above) > least_move:
            found.append(Flip(below, above, _changed(model, below, above)))
    return sorted(found, key=lambda flip: flip.below.value)


def _last_alike(
    model: Model, varied: Input, start: Point, towards: float, least_move: float, bisections: int
) -> Point:
    """The furthest point found on the way `towards` another value whose plan is all but that at the `start`."""
    last = start
    for _ in range(bisections):
        with progress.listen(None):
            (middle,) = sweep(model, varied, [(last.value + towards) / 2])
        if not middle.problem and _money_moved(model, start, middle) <= least_move:
            last = middle
        else:
            towards = middle.value
    return last


def _changed(model: Model, below: Point, above: Point) -> list[str]:
    moves = _moves(model, below, above)
    named = [name for name in moves if moves[name] > _LEAST_NAMED * max(moves.values())]
    return sorted(named, key=lambda name: -moves[name])


def _money_moved(model: Model, first: Point, second: Point) -> float:
    return sum(_moves(model, first, second).values())


def _moves(model: Model, first: Point, second: Point) -> dict[str, float]:
    """For each source, how much more or less the one plan spends on it now than the other."""
    spent = _spent(model, second)
    return {name: abs(cost - spent[name]) for name, cost in _spent(model, first).items()}


def _spent(model: Model, point: Point) -> dict[str, float]:
    assert point.capacity
    return {name: addition.cost for name, addition in additions(model, point.capacity).items()}
