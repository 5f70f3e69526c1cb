"""A closer look at one plan: a source's cost curve, and one future played out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.needs import needs_of
from lsd.formulation.costs import cost_now
from lsd.formulation.faults import faults_of
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats
from lsd.support.errors import check_choice
from lsd.support.formatting import listing, named, quantity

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


@dataclass(frozen=True)
class Future:
    """A joint state of the drivers, by its place, and demands with its effects in them. One left out is at its mean."""

    state: int = 0
    demands: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Playout:
    """One future, by subsystem: demand + own_use + drawn = level + imports.

    An expansion is shared between `from_own` demand and `from_others` as each has grown since today.
    From `built` to `added_cost` the arrays are by source, and `flows` is what each source draws of each subsystem.
    """

    state: str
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
    built: Floats
    availability: Floats
    runs: Floats
    added: Floats
    added_cost: Floats
    flows: Floats
    cost_now: float
    is_local: bool

    @property
    def total_cost(self) -> float:
        return self.cost_now + float(self.cost.sum())


def demand_ranges(model: Model, state: int = 0) -> dict[str, tuple[float, float, float]]:
    """Each subsystem's lowest, mean and highest scenario in one state."""
    pairs = zip(model.names, arrays_of(model).states[state].demands, strict=True)
    return {name: (float(demand.values[0]), demand.mean, float(demand.values[-1])) for name, demand in pairs}


def typical_future(model: Model, state: int = 0) -> Future:
    """Every demand at its mean in that state."""
    return Future(state, {name: mean for name, (_, mean, _) in demand_ranges(model, state).items()})


def in_state(model: Model, future: Future, state: int) -> Future:
    """The future in another state of the drivers, each demand keeping its place in its range."""
    before, demands = demand_ranges(model, future.state), {}
    for name, (low, mean, high) in demand_ranges(model, state).items():
        old_low, old_mean, old_high = before[name]
        old = future.demands.get(name, old_mean)
        is_placed = old_high > old_low
        demands[name] = low + (high - low) * (old - old_low) / (old_high - old_low) if is_placed else mean
    return Future(state, demands)


def draw_future(model: Model, seed: int) -> Future:
    drawn = Futures.drawn(arrays_of(model).states, seed)
    return Future(int(drawn.states[0]), dict(zip(model.names, drawn.demands[0].tolist(), strict=True)))


def play_out(model: Model, capacities: Capacities, future: Future) -> Playout:
    """What happens under the plan in that future. Raises ModelError if it cannot be served."""
    arrays, capacity = arrays_of(model), capacity_array(model.source_names, capacities)
    state = arrays.states[future.state]
    demand = state.mean.copy()
    for name, value in future.demands.items():
        demand[model.names.index(model.subsystem(name).name)] = value
    outcomes = model_evaluator(model).play(capacity, Futures.one(future.state, demand))
    runs, expansion = outcomes.runs[0], arrays.by_subsystem(outcomes.additions[0])
    level, flows = arrays.by_subsystem(runs), state.rates * runs
    between = arrays.by_subsystem(flows)
    own_use = np.diag(between)
    others = between - np.diag(own_use)
    grown = np.divide(level - needs_of(model).today, level, out=np.zeros_like(level), where=level > 0)
    own_growth = np.maximum(demand - arrays.stage1_demand, 0)
    growth = own_growth + np.maximum(others @ grown, 0)
    from_own = expansion * np.divide(own_growth, growth, out=np.ones_like(growth), where=growth > 0)
    return Playout(
        state=state.name,
        capacity=arrays.by_subsystem(capacity),
        demand=demand,
        own_use=own_use,
        drawn=others.sum(axis=1),
        level=level,
        imports=outcomes.imports[0],
        expansion=expansion,
        from_own=from_own,
        from_others=expansion - from_own,
        cost=arrays.by_subsystem(outcomes.source_costs[0]) + outcomes.import_costs[0],
        built=capacity,
        availability=state.availability,
        runs=runs,
        added=outcomes.additions[0],
        added_cost=outcomes.addition_costs[0],
        flows=flows,
        cost_now=float(cost_now(arrays, capacity).sum()),
        is_local=outcomes.is_local,
    )


def future_name(model: Model, future: Future) -> str:
    """Each driver's state, and where each uncertain demand lies in its range.

    >>> import lsd
    >>> future_name(lsd.example("nexus"), Future(demands={"Water": 1700, "Electricity": 3000, "Rice": 96}))
    'Demand is highest for Water; middling for Rice; low for Electricity'
    """
    groups: dict[str, list[str]] = {word: [] for word in ("highest", "high", "middling", "low", "lowest")}
    for name, (low, mean, high) in demand_ranges(model, future.state).items():
        if high > low:
            groups[_level_word((future.demands.get(name, mean) - low) / (high - low))].append(named(name))
    groups = {word: names for word, names in groups.items() if names}
    parts = [f"{word} for {listing(names, 3)}" for word, names in groups.items()]
    demands = f"Demand is {'; '.join(parts)}" if parts else ""
    if len(groups) == 1 and len(*groups.values()) > 1:
        (word,) = groups
        demands = f"Every demand is at its {word}" if word.endswith("est") else f"Every demand is {word}"
    return ". ".join(filter(None, [arrays_of(model).states[future.state].name, demands])) or "The only future"


def _level_word(share: float) -> str:
    if not 1e-9 < share < 1 - 1e-9:
        return "highest" if share > 0.5 else "lowest"
    return "high" if share > 2 / 3 else "low" if share < 1 / 3 else "middling"


def response_in_words(model: Model, playout: Playout) -> str:
    """What has to be added and imported, costliest first. An addition that is free needs no decision, and is left out."""

    def amounts(names: Sequence[str], values: Floats, costs: Floats) -> str:
        order = [at for at in np.argsort(-costs, kind="stable").tolist() if values[at]]
        units = [model.subsystem(names[at]).unit for at in order]
        pairs = zip(order, units, strict=True)
        return listing([f"{quantity(values[at], unit)} of {named(names[at])}" for at, unit in pairs], 3)

    added = amounts(model.source_names, playout.added * (playout.added_cost > 0), playout.added_cost)
    bought = amounts(model.names, playout.imports, playout.cost)
    steps = [f"{verb} {what}" for verb, what in (("add", added), ("import or go without", bought)) if what]
    return ", and ".join(steps) or "nothing has to be added"


def story(model: Model, playout: Playout, whose: str) -> str:
    """The future in two sentences. `whose` names the plan."""
    local = " (what is done later is a local optimum)" if playout.is_local else ""
    return (
        f"With {whose}, {response_in_words(model, playout)}. "
        f"The total cost is {quantity(playout.total_cost, model.currency)}{local}."
    )
