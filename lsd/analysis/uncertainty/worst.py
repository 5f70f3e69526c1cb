"""A plan's costliest futures, each of which differs from the others in a way that a reader can see."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lsd.analysis.evaluation import Capacities
from lsd.analysis.uncertainty.playout import Future, Recourse, demand_ranges, play_out, recourse_in
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats, Ints

# So many of the costliest futures are searched for different outlines.
_MOST_SEARCHED = 100
# An outline names so many of the subsystems at each level, and only counts the rest.
_MOST_NAMED = 3
# A demand within this share of its range from either end is at that end.
_AT_THE_END = 1e-9
# Two futures whose costs differ by less than this share are equally bad.
_SAME_COST = 1e-10


class Level(Enum):
    """Where a demand lies in its range: at an end, or in one of its thirds."""

    HIGHEST = auto()
    HIGH = auto()
    MIDDLING = auto()
    LOW = auto()
    LOWEST = auto()


@dataclass(frozen=True)
class DemandsAtLevel:
    """The demands of `count` subsystems are at this `level`. `names` has the first few of them."""

    level: Level
    names: tuple[str, ...]
    count: int


@dataclass(frozen=True)
class Outline:
    """A future in rough terms: the name of the drivers' joint `state`, and its uncertain demands, highest first."""

    state: str
    demands: tuple[DemandsAtLevel, ...]


@dataclass(frozen=True)
class CostlyFuture:
    """A future, the plan's total `cost` in it, and the `chance` of this future or a costlier one."""

    outline: Outline
    cost: float
    chance: float
    recourse: Recourse


def worst_futures(model: Model, capacities: Capacities, count: int = 5) -> list[CostlyFuture]:
    """The plan's costliest futures, worst first. No two share an outline, or a joint state of the drivers."""
    evaluator = model_evaluator(model)
    futures = evaluator.futures
    costs = evaluator.costs(capacities, futures)

    worst: dict[Outline, CostlyFuture] = {}
    for row in _candidates(model, futures, costs).tolist():
        demands = dict(zip(model.names, futures.demands[row].tolist(), strict=True))
        future = Future(int(futures.states[row]), demands)
        outline = outline_of(model, future)
        if outline in worst:
            continue
        cost = float(costs[row])
        is_as_bad = costs >= cost * (1 - _SAME_COST)
        recourse = recourse_in(model, play_out(model, capacities, future))
        worst[outline] = CostlyFuture(outline, cost, float(futures.probabilities[is_as_bad].sum()), recourse)
        if len(worst) == count:
            break
    return list(worst.values())


def outline_of(model: Model, future: Future) -> Outline:
    """Each driver's state, and where each uncertain demand lies in its range."""
    names_at: dict[Level, list[str]] = {level: [] for level in Level}
    for name, span in demand_ranges(model, future.state).items():
        if span.high > span.low:
            demand = future.demands.get(name, span.mean)
            names_at[_level((demand - span.low) / (span.high - span.low))].append(name)
    groups = [
        DemandsAtLevel(level, tuple(names[:_MOST_NAMED]), len(names))
        for level, names in names_at.items()
        if names
    ]
    return Outline(arrays_of(model).states[future.state].name, tuple(groups))


def _level(share_of_range: float) -> Level:
    if share_of_range >= 1 - _AT_THE_END:
        return Level.HIGHEST
    if share_of_range > 2 / 3:
        return Level.HIGH
    if share_of_range >= 1 / 3:
        return Level.MIDDLING
    if share_of_range > _AT_THE_END:
        return Level.LOW
    return Level.LOWEST


def _candidates(model: Model, futures: Futures, costs: Floats) -> Ints:
    """The rows of the costliest futures, worst first. With several joint states, only the worst of each counts."""
    rows = np.argsort(-costs, kind="stable")
    if len(arrays_of(model).states) > 1:
        _, first_of_each_state = np.unique(futures.states[rows], return_index=True)
        rows = rows[np.sort(first_of_each_state)]
    return rows[:_MOST_SEARCHED]
