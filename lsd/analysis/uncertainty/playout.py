"""One future: how to choose it, and what a plan does in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.needs import needs_of
from lsd.analysis.uncertainty.operation import Operation, operation_in
from lsd.formulation.outcomes import Outcomes
from lsd.formulation.samples import one_future
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.model.driver import recurring
from lsd.model.period import Period
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats


@dataclass(frozen=True)
class Future:
    """A joint state of the settling drivers, by its place, and each subsystem's demand in that state.

    The `demands` already include those drivers' effects. A demand that is left out is at its mean.
    """

    state: int = 0
    demands: Mapping[str, float] = field(default_factory=dict)


class DemandRange(NamedTuple):
    """A demand's lowest scenario, its mean, and its highest scenario."""

    low: float
    mean: float
    high: float


class Amount(NamedTuple):
    """So much of the source or the subsystem `name`. Where drivers recur, an import has its `share` of the time."""

    name: str
    amount: float
    unit: str
    share: float | None = None


@dataclass(frozen=True, eq=False)
class Playout:
    """What a plan does in one future. For each subsystem, demand + own_use + drawn = level + imports.

    Where drivers recur, rates are means over the time, and `operation` has each condition's own.
    """

    state: str
    cost_now: float
    is_local: bool  # A cheaper way to serve this future may exist.

    # By subsystem
    capacity: Floats
    usable: Floats  # The part of `capacity` that is available.
    demand: Floats
    own_use: Floats
    drawn: Floats  # By the other subsystems.
    level: Floats  # What its sources make together.
    imports: Floats
    time_short: Floats  # The share of the time for which it imports.
    expansion: Floats
    from_own: Floats  # The part of `expansion` that is due to growth in its own demand.
    from_others: Floats  # The rest of `expansion`.
    cost: Floats  # All that is not paid now. With a calendar, that is a present value over all the years.

    # By source
    built: Floats
    availability: Floats
    runs: Floats
    runs_on_built: Floats  # The part of `runs` that needs no addition.
    added: Floats
    added_cost: Floats

    # What each source (a column) draws of each subsystem (a row)
    flows: Floats

    operation: Operation
    imported_before: list[Amount]  # In the years before the later decision.

    @property
    def total_cost(self) -> float:
        return self.cost_now + float(self.cost.sum())


@dataclass(frozen=True)
class Recourse:
    """What has to be added and imported in one future, each with the costliest first."""

    added: list[Amount]
    imported: list[Amount]


def demand_ranges(model: Model, state: int = 0) -> dict[str, DemandRange]:
    """The range of each subsystem's demand in one joint state of the drivers."""
    demands = arrays_of(model).states[state].demands
    return {
        name: DemandRange(float(demand.values[0]), demand.mean, float(demand.values[-1]))
        for name, demand in zip(model.names, demands, strict=True)
    }


def typical_future(model: Model, state: int = 0) -> Future:
    """Every demand at its mean in that state."""
    return Future(state, {name: span.mean for name, span in demand_ranges(model, state).items()})


def in_state(model: Model, future: Future, state: int) -> Future:
    """The future in another state of the drivers, each demand keeping its place in its range."""
    old_ranges = demand_ranges(model, future.state)
    demands = {}
    for name, new in demand_ranges(model, state).items():
        old = old_ranges[name]
        if old.high > old.low:
            above_low = future.demands.get(name, old.mean) - old.low
            demands[name] = new.low + (new.high - new.low) * above_low / (old.high - old.low)
        else:
            demands[name] = new.mean
    return Future(state, demands)


def draw_future(model: Model, seed: int) -> Future:
    """A future drawn by its chance. The same seed gives the same future."""
    drawn = one_future(arrays_of(model), seed)
    demands = dict(zip(model.names, drawn.demands[0].tolist(), strict=True))
    return Future(int(drawn.states[0]), demands)


def play_out(model: Model, capacities: Capacities, future: Future) -> Playout:
    """What happens under the plan in that future. Raises ModelError if it cannot be served."""
    arrays = arrays_of(model)
    capacity = capacity_array(model.source_names, capacities)
    state = arrays.states[future.state]
    usual_demand = state.mean.copy()
    for name, value in future.demands.items():
        usual_demand[model.names.index(model.subsystem(name).name)] = value
    futures = Futures.one(future.state, usual_demand)
    outcomes = model_evaluator(model).play(capacity, futures)

    commitment = model_evaluator(model).commitment(capacity)
    source_costs = outcomes.source_costs[0] + (commitment.source_costs - commitment.spent)

    shares = state.conditions.shares
    (runs_by_condition,) = outcomes.runs_by_condition
    demand = shares @ state.conditions.demands(usual_demand)
    availability = shares @ state.availability_by_condition
    runs = outcomes.runs[0]
    level = arrays.by_subsystem(runs)
    flows = np.einsum("c,cis,cs->is", shares, state.rates_by_condition, runs_by_condition)
    between_subsystems = arrays.by_subsystem(flows)
    own_use = np.diag(between_subsystems)
    drawn_by_others = between_subsystems - np.diag(own_use)
    expansion = arrays.by_subsystem(outcomes.additions[0])
    from_own = expansion * _own_share_of_additions(model, state, usual_demand, outcomes)
    return Playout(
        state=state.name,
        cost_now=float(commitment.spent.sum()),
        is_local=outcomes.is_local,
        capacity=arrays.by_subsystem(capacity),
        usable=arrays.by_subsystem(capacity * availability),
        demand=demand,
        own_use=own_use,
        drawn=drawn_by_others.sum(axis=1),
        level=level,
        imports=outcomes.imports[0],
        time_short=outcomes.time_short[0],
        expansion=expansion,
        from_own=from_own,
        from_others=expansion - from_own,
        cost=arrays.by_subsystem(source_costs) + outcomes.import_costs[0] + commitment.import_costs,
        built=capacity,
        availability=availability,
        runs=runs,
        runs_on_built=shares @ np.minimum(runs_by_condition, capacity * state.availability_by_condition),
        added=outcomes.additions[0],
        added_cost=outcomes.addition_costs[0],
        flows=flows,
        operation=operation_in(arrays, futures, outcomes),
        imported_before=_imported_before(model, commitment.before),
    )


def recourse_in(model: Model, playout: Playout) -> Recourse:
    """What the plan adds and imports. An addition that is free needs no decision, and is left out."""
    paid_for = playout.added * (playout.added_cost > 0)
    added = [
        Amount(model.source_names[at], float(paid_for[at]), model.subsystem(model.source_names[at]).unit)
        for at in _costliest_first(paid_for, playout.added_cost)
    ]
    return Recourse(added, _while_short(model, playout.imports, playout.time_short, playout.cost))


def _imported_before(model: Model, before: Outcomes | None) -> list[Amount]:
    if before is None:
        return []
    return _while_short(model, before.imports[0], before.time_short[0], before.import_costs[0])


def _while_short(model: Model, mean_imports: Floats, time_short: Floats, costs: Floats) -> list[Amount]:
    """What each subsystem imports for as long as it lacks anything, the costliest first."""
    imported = []
    for at in _costliest_first(mean_imports, costs):
        share = float(time_short[at])
        while_short = Amount(model.names[at], float(mean_imports[at]) / share, model.subsystems[at].unit)
        imported.append(while_short._replace(share=share) if recurring(model.drivers) else while_short)
    return imported


def _costliest_first(amounts: Floats, costs: Floats) -> list[int]:
    """The places of the amounts that are not 0."""
    return [at for at in np.argsort(-costs, kind="stable").tolist() if amounts[at]]


def _own_share_of_additions(model: Model, state: Period, usual_demand: Floats, outcomes: Outcomes) -> Floats:
    """For each subsystem, its own demand's share of the growth, in the condition that its additions are made for."""
    arrays = arrays_of(model)
    (runs,) = outcomes.runs_by_condition
    available = state.availability_by_condition
    in_use = runs / np.where(available > 0, available, np.inf) * (outcomes.additions[0] > 0)
    deciding = arrays.by_subsystem(in_use).argmax(axis=0)
    demands = state.conditions.demands(usual_demand)
    shares = np.empty(len(usual_demand))
    for condition in np.unique(deciding):
        level = arrays.by_subsystem(runs[condition])
        drawn = arrays.by_subsystem(state.rates_by_condition[condition] * runs[condition])
        np.fill_diagonal(drawn, 0)
        by_subsystem = _own_share_of_growth(model, demands[condition], level, drawn)
        shares[deciding == condition] = by_subsystem[deciding == condition]
    return shares


def _own_share_of_growth(model: Model, demand: Floats, level: Floats, drawn_by_others: Floats) -> Floats:
    """For each subsystem, how much of the growth in its need since today is in its own demand, and not in others'."""
    rise = level - needs_of(model).today
    share_that_is_new = np.divide(rise, level, out=np.zeros_like(level), where=level > 0)
    own_growth = np.maximum(demand - arrays_of(model).stage1_demand, 0)
    others_growth = np.maximum(drawn_by_others @ share_that_is_new, 0)
    growth = own_growth + others_growth
    return np.asarray(np.divide(own_growth, growth, out=np.ones_like(growth), where=growth > 0))
