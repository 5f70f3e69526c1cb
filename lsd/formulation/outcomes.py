"""What comes of playing a plan: its additions, runs and imports in each future, and their costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lsd.formulation.costs import cost_of_adding, cost_of_importing, cost_of_running
from lsd.formulation.tolerances import SOLVER_NOISE, excess
from lsd.model.arrays import Arrays
from lsd.model.network import least_levels, leontief_inverse
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What Stage 2 does, with a row for each future. `is_local`: a cheaper answer may exist.

    `imports` and `import_costs` have a column for each subsystem, and the others one for each source.
    """

    additions: Floats
    runs: Floats
    imports: Floats
    addition_costs: Floats
    running_costs: Floats
    import_costs: Floats
    is_local: bool = False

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
    """The least additions that let the plan run so much, and what everything costs by the true costs, curved or not."""
    additions = np.empty_like(runs)
    addition_costs = np.empty_like(runs)
    running_costs = np.empty_like(runs)
    import_costs = np.empty_like(imports)
    for at, rows in futures.by_state:
        period = arrays.states[at]
        added = excess(period.capacity_for(runs[rows]), capacity) * arrays.can_expand
        additions[rows] = added
        addition_costs[rows] = cost_of_adding(arrays, period, added)
        running_costs[rows] = cost_of_running(period, runs[rows])
        import_costs[rows] = cost_of_importing(period, imports[rows])
    return Outcomes(additions, runs, imports, addition_costs, running_costs, import_costs)


def without_idling(arrays: Arrays, futures: Futures, runs: Floats, imports: Floats) -> Floats:
    """The least runs that serve each future with the same imports and the same mix of sources.

    Where running is free, a solver may leave a source making more than anyone takes.
    """
    runs = runs.copy()
    for at, span in futures.by_state:
        rates = arrays.states[at].rates
        rows = np.arange(len(runs))[span]
        made = arrays.by_subsystem(runs[rows])
        wanted = futures.demands[rows] - imports[rows]
        surplus = made - runs[rows] @ rates.T - wanted
        is_idle = (np.minimum(surplus, made) > SOLVER_NOISE * arrays.sizes).any(axis=1)
        for row, demand in zip(rows[is_idle], wanted[is_idle], strict=True):
            runs[row] = _least_runs(arrays, rates, runs[row], demand)
    return runs


def _least_runs(arrays: Arrays, rates: Floats, runs: Floats, demand: Floats) -> Floats:
    """One future's runs, with each subsystem's sources scaled down together as far as the demand allows."""
    made = arrays.by_subsystem(runs)
    shares = runs / np.where(made > 0, made, np.inf)[arrays.owner]
    mixed_rates = arrays.by_subsystem(rates * shares)
    if leontief_inverse(mixed_rates) is None:
        return runs
    least = least_levels(mixed_rates, demand, np.zeros(len(demand)))
    return np.asarray(shares * np.minimum(least, made)[arrays.owner])
