"""How a plan's cost changes as one source's capacity moves and the others stay."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.needs import needs_of
from lsd.analysis.sources import SourceFacts, source_facts
from lsd.formulation.costs import cost_now
from lsd.formulation.faults import Faults, faults_of
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.support.arrays import Floats
from lsd.support.errors import check_choice

# A range of capacities runs from this multiple of today's need to this multiple of the worst case.
_BELOW_TODAY = 0.7
_ABOVE_WORST = 1.15
# A plant fits under a ceiling that it passes by less than this share of its size.
_ROUNDING = 1e-9
# An obstacle's edge is found to 1 / 128 of the distance between two points, which is finer than a chart shows.
_BISECTIONS = 7


class Obstacle(Enum):
    """Why a capacity makes a plan infeasible."""

    SHORT_TODAY = auto()
    UNSERVED = auto()
    OVER_BUDGET = auto()


@dataclass(frozen=True)
class Blocked:
    """The capacities from `low` to `high` that one obstacle rules out."""

    obstacle: Obstacle
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class CostCurve:
    """The whole system's cost `now` and `later` at each `capacity` of one source. `samples` is None if it is exact.

    `later` is NaN where a future cannot be served. Neither `feasible` nor `blocked` asks for whole plants.
    """

    capacity: Floats
    now: Floats
    later: Floats
    feasible: list[bool]
    blocked: list[Blocked]
    samples: int | None


def capacity_ranges(model: Model) -> dict[str, tuple[float, float]]:
    """For each source, the lowest and highest capacity worth trying: from below today's need to above the worst case."""
    arrays = arrays_of(model)
    needs = needs_of(model)
    largest_needs = np.maximum(needs.worst, needs.today)
    if arrays.has_several_sources:
        today = arrays.existing
        # Under another mix of sources, more would be drawn on some suppliers.
        largest_needs = np.maximum(largest_needs, arrays.sizes)
    else:
        today = arrays.least_plan(arrays.existing)

    lows = _BELOW_TODAY * today
    highs = _ABOVE_WORST * np.maximum(largest_needs[arrays.owner], today)
    return {
        source.name: _buildable_range(source, float(lows[at]), float(highs[at]))
        for at, source in enumerate(source_facts(model).values())
    }


def cost_curve(model: Model, capacities: Capacities, name: str) -> CostCurve:
    """The plan's cost over the whole range of the source `name`, which is widened to hold the plan itself."""
    check_choice("source", name, model.source_names)
    arrays = arrays_of(model)
    at = model.source_names.index(name)
    plan = capacity_array(model.source_names, capacities)
    low, high = capacity_ranges(model)[name]
    points, later, samples = model_evaluator(model).trace(plan, at, min(low, plan[at]), max(high, plan[at]))

    def plan_with(capacity: float) -> Floats:
        changed = plan.copy()
        changed[at] = capacity
        return changed

    def obstacle_at(capacity: float) -> Obstacle | None:
        return _obstacle(faults_of(arrays, plan_with(capacity)))

    obstacles = [obstacle_at(point) for point in points]
    plans = np.array([plan_with(point) for point in points])
    return CostCurve(
        capacity=points,
        now=cost_now(arrays, plans).sum(axis=1),
        later=later,
        feasible=[obstacle is None for obstacle in obstacles],
        blocked=_blocked(points.tolist(), obstacles, obstacle_at),
        samples=samples,
    )


def _buildable_range(source: SourceFacts, low: float, high: float) -> tuple[float, float]:
    """The range brought between what is already built and the ceiling, and to whole plants if the source has them."""
    if source.one_plant is None:
        low = max(low, source.existing)
        return low, max(min(high, source.ceiling), low)

    plants = math.ceil((high - source.existing) / source.one_plant)
    if math.isfinite(source.ceiling):
        plants_that_fit = math.floor((source.ceiling - source.existing) / source.one_plant + _ROUNDING)
        plants = min(plants, plants_that_fit)
    return source.existing, source.existing + max(plants, 0) * source.one_plant


def _obstacle(faults: Faults) -> Obstacle | None:
    if faults.shortfall:
        return Obstacle.SHORT_TODAY
    if faults.unserved:
        return Obstacle.UNSERVED
    if faults.over_budget:
        return Obstacle.OVER_BUDGET
    return None


def _blocked(
    points: list[float], obstacles: list[Obstacle | None], obstacle_at: Callable[[float], Obstacle | None]
) -> list[Blocked]:
    """Each run of points with one obstacle, extended to where that ends. An optimum often lies on that very edge."""

    def edge(row: int, neighbour: int) -> float:
        """How far the obstacle at one point reaches towards its neighbour, by bisection."""
        inside = points[row]
        if not 0 <= neighbour < len(points):
            return inside
        outside = points[neighbour]
        for _ in range(_BISECTIONS):
            middle = (inside + outside) / 2
            if obstacle_at(middle) is obstacles[row]:
                inside = middle
            else:
                outside = middle
        return inside

    blocked = []
    for obstacle, run in groupby(range(len(points)), key=lambda row: obstacles[row]):
        if obstacle is not None:
            rows = list(run)
            low = edge(rows[0], rows[0] - 1)
            high = edge(rows[-1], rows[-1] + 1)
            blocked.append(Blocked(obstacle, low, high))
    return blocked
