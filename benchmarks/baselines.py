"""The fully flexible problem of a linear model without sources or drivers, handed straight to HiGHS.

There is a capacity for each subsystem and, in each future, a level, an addition and perhaps an import. Today and
in each future, a subsystem must cover its demand and what the others draw on it. An addition is at least the level
less the capacity.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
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


def with_highspy(model: lsd.Model) -> float:
    """The least expected cost, from one sparse matrix that shares nothing with the engines."""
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
