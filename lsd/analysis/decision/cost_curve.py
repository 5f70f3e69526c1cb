"""How a plan's cost changes as one source's capacity moves."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.needs import needs_of
from lsd.formulation.costs import cost_now
from lsd.formulation.faults import faults_of
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.support.arrays import Floats
from lsd.support.errors import check_choice

SHORT_TODAY, UNSERVED, OVER_BUDGET = "Short today", "Fails a future", "Over the budget"


@dataclass(frozen=True)
class Blocked:
    """The capacities from `low` to `high` that one obstacle rules out."""

    obstacle: str
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class CostCurve:
    """The whole system's cost as one capacity moves and the others stay. `samples` is None if it is exact.

    `later` is NaN where a future cannot be served. Neither `feasible` nor `blocked` asks for whole plants.
    """

    capacity: Floats
    now: Floats
    later: Floats
    feasible: list[bool]
    blocked: list[Blocked]
    samples: int | None


def capacity_ranges(model: Model) -> dict[str, tuple[float, float]]:
    """For each source, the capacities worth trying: from below today's need to above the worst case."""
    arrays, needs = arrays_of(model), needs_of(model)
    today = arrays.existing if arrays.has_several_sources else arrays.least_plan(arrays.existing)
    most = np.maximum(needs.worst, needs.today)
    if arrays.has_several_sources:  # Under another mix of sources, more would be drawn on some suppliers.
        most = np.maximum(most, arrays.sizes)
    high = 1.15 * np.maximum(most[arrays.owner], today)
    low = np.where(arrays.plant_size > 0, arrays.existing, np.maximum(0.7 * today, arrays.existing))
    size = np.where(arrays.plant_size > 0, arrays.plant_size, 1)
    plants = np.minimum(np.ceil((high - low) / size), np.floor((arrays.ceiling - low) / size + 1e-9))
    high = np.where(arrays.plant_size > 0, low + plants * size, np.minimum(high, arrays.ceiling))
    spans = zip(low.tolist(), np.maximum(high, low).tolist(), strict=True)
    return dict(zip(model.source_names, spans, strict=True))


def cost_curve(model: Model, capacities: Capacities, name: str) -> CostCurve:
    check_choice("source", name, model.source_names)
    arrays, at = arrays_of(model), model.source_names.index(name)
    base, (low, high) = capacity_array(model.source_names, capacities), capacity_ranges(model)[name]
    points, later, samples = model_evaluator(model).trace(base, at, min(low, base[at]), max(high, base[at]))
    plans = np.tile(base, (len(points), 1))
    plans[:, at] = points

    def obstacle(capacity: float) -> str:
        faults = faults_of(arrays, np.where(np.arange(len(base)) == at, capacity, base))
        found = {SHORT_TODAY: faults.shortfall, UNSERVED: faults.unserved, OVER_BUDGET: faults.over_budget}
        return next((kind for kind, fault in found.items() if fault), "")

    obstacles = list(map(obstacle, points.tolist()))
    blocked = _blocked(points.tolist(), obstacles, obstacle)
    now = cost_now(arrays, plans).sum(axis=1)
    return CostCurve(points, now, later, [not found for found in obstacles], blocked, samples)


def _blocked(points: list[float], obstacles: list[str], obstacle: Callable[[float], str]) -> list[Blocked]:
    """Each run of points with one obstacle, extended to where that ends. An optimum often lies on that very edge."""

    def edge(kind: str, inside: float, outside: float) -> float:
        for _ in range(7):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if obstacle(middle) == kind else (inside, middle)
        return inside

    spans = []
    for kind, run in groupby(range(len(points)), key=obstacles.__getitem__):
        if kind:
            rows = list(run)
            first, last = rows[0], rows[-1]
            low = edge(kind, points[first], points[first - 1]) if first else points[0]
            high = edge(kind, points[last], points[last + 1]) if last + 1 < len(points) else points[-1]
            spans.append(Blocked(kind, low, high))
    return spans
