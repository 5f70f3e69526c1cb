"""What comes of playing a plan: its additions, runs and imports in each future, and their costs."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from lsd.formulation.costs import cost_of_adding, import_prices, running_prices
from lsd.formulation.tolerances import SOLVER_NOISE, excess
from lsd.model.arrays import Arrays
from lsd.model.network import least_levels, leontief_inverse
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What Stage 2 does, with a row for each future. `is_local`: a cheaper answer may exist.

    Imports and their costs have a column for each subsystem, and the others one for each source. What is called
    `..._by_condition` has an axis between those, for the conditions. They last for these `shares` of the time.
    """

    additions: Floats
    runs_by_condition: Floats
    imports_by_condition: Floats
    shares: Floats
    addition_costs: Floats
    running_costs: Floats
    import_costs: Floats
    is_local: bool = False

    @cached_property
    def runs(self) -> Floats:
        """What each source runs, on average over the time."""
        return self.over_time(self.runs_by_condition)

    @cached_property
    def imports(self) -> Floats:
        """What each subsystem imports, on average over the time."""
        return self.over_time(self.imports_by_condition)

    @property
    def time_short(self) -> Floats:
        """The share of the time for which each subsystem imports, in each future."""
        return self.over_time(self.imports_by_condition > 0)

    def over_time(self, by_condition: Floats | Flags) -> Floats:
        """The mean over each future's conditions. Of flags, that is the share of the time for which they are set."""
        if len(self.shares) == 1:
            return np.asarray(by_condition[:, 0], dtype=float)
        return np.asarray(self.shares @ by_condition)

    @property
    def source_costs(self) -> Floats:
        """What each source costs to add to and to run."""
        return self.addition_costs + self.running_costs

    @cached_property
    def cost(self) -> Floats:
        """Stage 2's whole cost in each future."""
        return np.asarray(self.source_costs.sum(axis=1) + self.import_costs.sum(axis=1), dtype=float)


def outcomes_of(
    arrays: Arrays, capacity: Floats, futures: Futures, runs: Floats, imports: Floats
) -> Outcomes:
    """The least additions that let the plan run so much, and what everything costs by the true costs, curved or not.

    `runs` and `imports` are by future and condition.
    """
    additions = np.empty_like(runs[:, 0])
    addition_costs = np.empty_like(additions)
    running_costs = np.empty_like(additions)
    import_costs = np.empty_like(imports[:, 0])
    for at, rows in futures.by_state:
        period = arrays.states[at]
        added = excess(period.capacity_for(runs[rows]), capacity) * arrays.can_expand
        additions[rows] = added
        addition_costs[rows] = cost_of_adding(arrays, period, added)
        running_costs[rows] = (running_prices(period) * runs[rows]).sum(axis=1)
        import_costs[rows] = (import_prices(period) * imports[rows]).sum(axis=1)
    shares = arrays.conditions.shares
    return Outcomes(additions, runs, imports, shares, addition_costs, running_costs, import_costs)


def outcomes_of_solver(
    arrays: Arrays, capacity: Floats, futures: Futures, runs: Floats, imports: Floats
) -> Outcomes:
    """As `outcomes_of`, but what lies within a solver's tolerance of a capacity is no addition. A curve makes it dear."""
    runs = without_idling(arrays, futures, runs, imports)
    full = availability_in(arrays, futures) * capacity
    is_within = runs < full + SOLVER_NOISE * arrays.sizes[arrays.owner]
    return outcomes_of(arrays, capacity, futures, np.where(is_within, np.minimum(runs, full), runs), imports)


def cheaper_of(first: Outcomes, second: Outcomes) -> Outcomes:
    """In each future, the cheaper of two ways to serve it. The first wins a tie."""
    is_cheaper = second.cost < first.cost
    chosen = {}
    for field in fields(Outcomes):
        if field.name not in ("shares", "is_local"):
            chosen[field.name] = getattr(first, field.name).copy()
            chosen[field.name][is_cheaper] = getattr(second, field.name)[is_cheaper]
    return replace(first, **chosen)


def availability_in(arrays: Arrays, futures: Futures) -> Floats:
    """Each source's availability, by future and condition."""
    return np.array([state.availability_by_condition for state in arrays.states])[futures.states]


def without_idling(arrays: Arrays, futures: Futures, runs: Floats, imports: Floats) -> Floats:
    """The least runs that serve each future and condition with the same imports and the same mix of sources.

    Where running is free, a solver may leave a source making more than anyone takes.
    """
    runs = runs.copy()
    for at, span in futures.by_state:
        period = arrays.states[at]
        rates = period.rates_by_condition
        rows = np.arange(len(runs))[span]
        made = arrays.by_subsystem(runs[rows])
        wanted = period.conditions.demands(futures.demands[rows]) - imports[rows]
        surplus = made - period.draws(runs[rows]) - wanted
        is_idle = (np.minimum(surplus, made) > SOLVER_NOISE * arrays.sizes).any(axis=-1)
        for future, condition in np.argwhere(is_idle):
            case = rows[future], condition
            runs[case] = _least_runs(arrays, rates[condition], runs[case], wanted[future, condition])
    return runs


def _least_runs(arrays: Arrays, rates: Floats, runs: Floats, demand: Floats) -> Floats:
    """One condition's runs, with each subsystem's sources scaled down together as far as the demand allows."""
    made = arrays.by_subsystem(runs)
    shares = runs / np.where(made > 0, made, np.inf)[arrays.owner]
    mixed_rates = arrays.by_subsystem(rates * shares)
    if leontief_inverse(mixed_rates) is None:
        return runs
    least = least_levels(mixed_rates, demand, np.zeros(len(demand)))
    return np.asarray(shares * np.minimum(least, made)[arrays.owner])
