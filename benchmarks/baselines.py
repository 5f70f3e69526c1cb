"""The fully flexible problem of a linear model as anyone would write it, sharing nothing with the engines.

There is a capacity for each subsystem and, in each future, a level, an addition and perhaps an import. Today and
in each future, a subsystem must cover its demand and what the others draw on it. An addition is at least the level
less the capacity.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from scipy import sparse

import lsd
from lsd.support.arrays import Floats


@dataclass(frozen=True)
class _Data:
    """Values by subsystem. `rates` is by [supplier, consumer], `futures` by [future, subsystem], `chances` by future."""

    cost_now: Floats
    cost_later: Floats
    demand_today: Floats
    ceilings: list[float | None]
    import_prices: list[float | None]
    rates: Floats
    futures: Floats
    chances: Floats


def _data(model: lsd.Model) -> _Data:
    subsystems = model.subsystems
    demands = [subsystem.stage2_demand.discretize() for subsystem in subsystems]
    rates = np.zeros((len(subsystems), len(subsystems)))
    for coupling in model.couplings:
        rates[model.names.index(coupling.supplier), model.names.index(coupling.consumer)] = coupling.rate
    futures = itertools.product(*(demand.values for demand in demands))
    chances_of_parts = itertools.product(*(demand.probabilities for demand in demands))
    return _Data(
        cost_now=np.array([subsystem.stage1_cost for subsystem in subsystems]),
        cost_later=np.array([subsystem.stage2_cost for subsystem in subsystems]),
        demand_today=np.array([subsystem.stage1_demand for subsystem in subsystems]),
        ceilings=[subsystem.max_capacity for subsystem in subsystems],
        import_prices=[subsystem.import_price for subsystem in subsystems],
        rates=rates,
        futures=np.array(list(futures)),
        chances=np.prod(list(chances_of_parts), axis=1),
    )


def with_pyomo(model: lsd.Model) -> float:
    """The least expected cost, by Pyomo and HiGHS. `i` and `j` are subsystems, and `s` is a future."""
    data = _data(model)
    rates = data.rates.tolist()
    futures = data.futures.tolist()
    chances = data.chances.tolist()
    cost_now = data.cost_now.tolist()
    cost_later = data.cost_later.tolist()
    prices = {i: price for i, price in enumerate(data.import_prices) if price is not None}
    subsystems = range(len(rates))
    scenarios = range(len(futures))

    def serves_today(lp: Any, i: int) -> Any:
        drawn = sum(rates[i][j] * lp.capacity[j] for j in subsystems if rates[i][j])
        return lp.capacity[i] >= data.demand_today[i] + drawn

    def serves_later(lp: Any, s: int, i: int) -> Any:
        drawn = sum(rates[i][j] * lp.level[s, j] for j in subsystems if rates[i][j])
        imported = lp.imports[s, i] if i in prices else 0
        return lp.level[s, i] + imported >= futures[s][i] + drawn

    def adds_what_is_missing(lp: Any, s: int, i: int) -> Any:
        return lp.addition[s, i] >= lp.level[s, i] - lp.capacity[i]

    lp = pyo.ConcreteModel()
    lp.capacity = pyo.Var(subsystems, bounds=lambda lp, i: (0, data.ceilings[i]))
    lp.level = pyo.Var(scenarios, subsystems, bounds=lambda lp, s, i: (0, data.ceilings[i]))
    lp.imports = pyo.Var(scenarios, list(prices), bounds=(0, None))
    lp.addition = pyo.Var(scenarios, subsystems, bounds=(0, None))
    lp.today = pyo.Constraint(subsystems, rule=serves_today)
    lp.later = pyo.Constraint(scenarios, subsystems, rule=serves_later)
    lp.adding = pyo.Constraint(scenarios, subsystems, rule=adds_what_is_missing)
    lp.cost = pyo.Objective(
        expr=sum(cost_now[i] * lp.capacity[i] for i in subsystems)
        + sum(chances[s] * cost_later[i] * lp.addition[s, i] for s in scenarios for i in subsystems)
        + sum(chances[s] * price * lp.imports[s, i] for s in scenarios for i, price in prices.items())
    )
    pyo.assert_optimal_termination(pyo.SolverFactory("appsi_highs").solve(lp))
    return float(pyo.value(lp.cost))


def with_highspy(model: lsd.Model) -> float:
    """The least expected cost, from the same rows and columns handed to HiGHS as one sparse matrix."""
    data = _data(model)
    futures, subsystems = data.futures.shape
    pairs = futures * subsystems
    # What cannot be imported has NaN for a price, and gets no column.
    import_costs = np.kron(data.chances, np.array(data.import_prices, dtype=float))
    importing = np.flatnonzero(~np.isnan(import_costs))

    net_output = sparse.csr_array(np.eye(subsystems) - data.rates)
    net_output_later = sparse.kron(sparse.eye_array(futures), net_output)
    capacity_later = sparse.kron(np.ones((futures, 1)), sparse.eye_array(subsystems))
    identity = sparse.eye_array(pairs)
    # The columns are capacities, levels, additions and imports. The rows are today, later and adding.
    blocks: list[list[Any]] = [
        [net_output, None, None, None],
        [None, net_output_later, None, sparse.csc_array(identity)[:, importing]],
        [capacity_later, -identity, identity, None],
    ]
    matrix = sparse.csr_array(sparse.block_array(blocks))
    matrix.eliminate_zeros()
    row_lower = np.concatenate([data.demand_today, data.futures.ravel(), np.zeros(pairs)])

    addition_costs = np.kron(data.chances, data.cost_later)
    costs = np.concatenate([data.cost_now, np.zeros(pairs), addition_costs, import_costs[importing]])
    columns = len(costs)
    unbounded = np.full(columns, np.inf)
    ceilings = [np.inf if ceiling is None else ceiling for ceiling in data.ceilings]
    column_upper = unbounded.copy()
    column_upper[: subsystems + pairs] = np.tile(ceilings, 1 + futures)

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(columns, np.zeros(columns), column_upper)
    highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), costs)
    row_starts = matrix.indptr[:-1]
    highs.addRows(len(row_lower), row_lower, unbounded, matrix.nnz, row_starts, matrix.indices, matrix.data)
    highs.run()
    return float(highs.getObjectiveValue())
