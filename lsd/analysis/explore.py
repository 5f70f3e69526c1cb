"""A closer look at one plan: a subsystem's cost curve, and one future played out."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array, judge_of
from lsd.analysis.recourse import respond
from lsd.engines.structured.curves import cost_now
from lsd.methods import unmet_today
from lsd.model import Model, arrays_of
from lsd.model.schema import Floats
from lsd.scenarios.futures import Futures, draw
from lsd.support import progress
from lsd.support.errors import ModelError
from lsd.support.formatting import listing, named, number, quantity


@dataclass(frozen=True, eq=False)
class CostCurve:
    """The whole system's cost as one capacity moves and the others stay. `samples` is None if it is exact."""

    capacity: Floats
    now: Floats
    later: Floats
    feasible: list[bool]
    samples: int | None


def capacity_ranges(model: Model) -> dict[str, tuple[float, float]]:
    """For each subsystem, the capacities worth trying: from below today's need to above the worst case."""
    arrays = arrays_of(model)
    high = np.minimum(1.15 * np.maximum(arrays.worst_levels, arrays.today), arrays.ceiling)
    low = np.maximum(0.7 * arrays.today, arrays.existing)
    return dict(zip(model.names, zip(low.tolist(), np.maximum(high, low).tolist(), strict=True), strict=True))


def cost_curve(model: Model, capacities: Capacities, name: str) -> CostCurve:
    judge, arrays = judge_of(model), arrays_of(model)
    at, base = model.names.index(model.subsystem(name).name), capacity_array(model.names, capacities)
    low, high = capacity_ranges(model)[name]
    steps = np.linspace(min(low, base[at]), max(high, base[at]), 120 if judge.is_closed_form else 16)
    points = np.unique(np.append(steps, base[at]))
    plans = np.tile(base, (len(points), 1))
    plans[:, at] = points
    samples = None
    if judge.is_closed_form:
        rest = sum(
            curve.cost_later(x)
            for i, (curve, x) in enumerate(zip(judge.curves, base, strict=True))
            if i != at
        )
        later = [rest + judge.curves[at].cost_later(x) for x in points.tolist()]
    else:
        count = (12_000 if model.is_linear else 300) // len(base)
        futures = Futures.of(arrays.scenarios, count, max(count // 2, 30))
        samples, later = futures.samples, []
        for done, plan in enumerate(plans):
            with progress.step(done, len(plans), "Tracing the cost curve"):
                later.append(futures.mean(respond(model, plan, futures.demands).cost.sum(axis=1)))
    now = np.array([cost_now(arrays, plan).sum() for plan in plans])
    return CostCurve(points, now, np.array(later), [not unmet_today(model, plan) for plan in plans], samples)


@dataclass(frozen=True, eq=False)
class Playout:
    """One future, by subsystem: demand + own_use + drawn = level + imports.

    An expansion is shared between `from_own` demand and `from_others` as each has grown since today.
    """

    capacity: Floats
    demand: Floats
    own_use: Floats
    drawn: Floats
    level: Floats
    imports: Floats
    expansion: Floats
    from_own: Floats
    from_others: Floats
    cost: Floats
    cost_now: float
    is_local: bool


def demand_ranges(model: Model) -> dict[str, tuple[float, float, float]]:
    """Each subsystem's lowest, mean and highest scenario."""
    pairs = zip(model.names, arrays_of(model).scenarios, strict=True)
    return {name: (float(demand.values[0]), demand.mean, float(demand.values[-1])) for name, demand in pairs}


def draw_future(model: Model, seed: int) -> dict[str, float]:
    return dict(zip(model.names, draw(arrays_of(model).scenarios, 1, seed)[0].tolist(), strict=True))


def play_out(model: Model, capacities: Capacities, demands: Mapping[str, float]) -> Playout:
    """What happens under the plan if Stage-2 demand turns out as `demands`; a demand left out is at its mean."""
    arrays, capacity = arrays_of(model), capacity_array(model.names, capacities)
    demand = arrays.mean_demand.copy()
    for name, value in demands.items():
        demand[model.names.index(model.subsystem(name).name)] = value
    outcomes = respond(model, capacity, demand[None])
    level, expansion = outcomes.levels[0], outcomes.expansion[0]
    if len(over := np.flatnonzero(level > arrays.ceiling * (1 + 1e-6))):
        raise ModelError(
            *(
                f"{model.names[at]}: this future needs {number(level[at] - arrays.ceiling[at])} more than its "
                "ceiling allows. Lower a demand, raise the ceiling or allow imports."
                for at in over
            )
        )
    own_rate = np.diag(arrays.rates)
    others = arrays.rates - np.diag(own_rate)
    own_growth = np.maximum(demand - arrays.stage1_demand, 0)
    growth = own_growth + np.maximum(others @ (level - arrays.needed_today), 0)
    from_own = expansion * np.divide(own_growth, growth, out=np.ones_like(growth), where=growth > 0)
    return Playout(
        capacity=capacity,
        demand=demand,
        own_use=own_rate * level,
        drawn=others @ level,
        level=level,
        imports=outcomes.imports[0],
        expansion=expansion,
        from_own=from_own,
        from_others=expansion - from_own,
        cost=outcomes.cost[0],
        cost_now=float(cost_now(arrays, capacity).sum()),
        is_local=outcomes.is_local,
    )


def story(model: Model, playout: Playout, whose: str) -> str:
    """The future in a sentence or two. `whose` names the plan."""

    def amounts(values: Floats) -> str:
        costliest = sorted(np.flatnonzero(values), key=lambda at: -playout.cost[at])
        return listing(
            [
                f"{named(model.names[at])} by {quantity(values[at], model.subsystems[at].unit)}"
                for at in costliest
            ],
            3,
        )

    grown = f"expand {amounts(playout.expansion)}" if playout.expansion.any() else "nothing has to expand"
    bought = f" Imports top up {amounts(playout.imports)}." if playout.imports.any() else ""
    total = quantity(playout.cost_now + float(playout.cost.sum()), model.currency)
    local = " (Stage 2 is a local optimum)" * playout.is_local
    return f"With {whose}, {grown}.{bought} The total cost is {total}{local}."
