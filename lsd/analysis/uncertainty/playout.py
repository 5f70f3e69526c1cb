"""One future, and what a plan does in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.needs import needs_of
from lsd.formulation.costs import cost_now
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, named, quantity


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
