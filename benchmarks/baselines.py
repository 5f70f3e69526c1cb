"""The fully flexible problem of a linear model as anyone would write it, sharing nothing with the engines."""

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
    cost_now: Floats
    cost_later: Floats
    today: Floats
    ceilings: list[float | None]
    prices: list[float | None]
    rates: Floats
    futures: Floats
    chances: Floats


def _data(model: lsd.Model) -> _Data:
    demands = [subsystem.stage2_demand.discretize() for subsystem in model.subsystems]
    rates = np.zeros((len(demands), len(demands)))
    for coupling in model.couplings:
        rates[model.names.index(coupling.supplier), model.names.index(coupling.consumer)] = coupling.rate
    now, later, today = np.array(
        [(s.stage1_cost, s.stage2_cost, s.stage1_demand) for s in model.subsystems]
    ).T
    futures = np.array(list(itertools.product(*(demand.values for demand in demands))))
    chances = np.prod(list(itertools.product(*(demand.probabilities for demand in demands))), axis=1)
    ceilings, prices = (
        [getattr(s, key) for s in model.subsystems] for key in ("max_capacity", "import_price")
    )
    return _Data(now, later, today, ceilings, prices, rates, futures, chances)


def with_pyomo(model: lsd.Model) -> float:
    data = _data(model)
    d, futures, chances = data.rates.tolist(), data.futures.tolist(), data.chances.tolist()
    parts, scenarios = range(len(d)), range(len(futures))
    m = pyo.ConcreteModel()
    m.x = pyo.Var(parts, bounds=lambda m, i: (0, data.ceilings[i]))
    m.y = pyo.Var(scenarios, parts, bounds=lambda m, s, i: (0, data.ceilings[i]))
    prices = {i: price for i, price in enumerate(data.prices) if price is not None}
    m.bought = pyo.Var(scenarios, list(prices), bounds=(0, None))
    m.z = pyo.Var(scenarios, parts, bounds=(0, None))
    m.now = pyo.Constraint(
        parts, rule=lambda m, i: m.x[i] >= data.today[i] + sum(d[i][j] * m.x[j] for j in parts if d[i][j])
    )
    m.later = pyo.Constraint(
        scenarios,
        parts,
        rule=lambda m, s, i: (
            m.y[s, i] + (m.bought[s, i] if i in prices else 0)
            >= futures[s][i] + sum(d[i][j] * m.y[s, j] for j in parts if d[i][j])
        ),
    )
    m.expand = pyo.Constraint(scenarios, parts, rule=lambda m, s, i: m.z[s, i] >= m.y[s, i] - m.x[i])
    now, later = data.cost_now.tolist(), data.cost_later.tolist()
    m.cost = pyo.Objective(
        expr=sum(now[i] * m.x[i] for i in parts)
        + sum(chances[s] * later[i] * m.z[s, i] for s in scenarios for i in parts)
        + sum(chances[s] * price * m.bought[s, i] for s in scenarios for i, price in prices.items())
    )
    pyo.assert_optimal_termination(pyo.SolverFactory("appsi_highs").solve(m))
    return float(pyo.value(m.cost))


def with_highspy(model: lsd.Model) -> float:
    """The same rows and columns, as one sparse matrix."""
    data = _data(model)
    count, size = data.futures.shape
    net, each = sparse.csr_array(np.eye(size) - data.rates), sparse.eye_array(count * size)
    prices = np.kron(data.chances, np.array(data.prices, dtype=float))
    importing = np.flatnonzero(~np.isnan(prices))
    blocks: list[list[Any]] = [
        [net, None, None, None],
        [None, sparse.kron(sparse.eye_array(count), net), None, sparse.csc_array(each)[:, importing]],
        [sparse.kron(np.ones((count, 1)), sparse.eye_array(size)), -each, each, None],
    ]
    matrix = sparse.csr_array(sparse.block_array(blocks))
    matrix.eliminate_zeros()
    cost = np.concatenate(
        [data.cost_now, np.zeros(count * size), np.kron(data.chances, data.cost_later), prices[importing]]
    )
    lower = np.concatenate([data.today, data.futures.ravel(), np.zeros(count * size)])
    highs, unbounded = highspy.Highs(), np.full(len(cost), np.inf)
    highs.setOptionValue("output_flag", False)
    upper = unbounded.copy()
    upper[: (count + 1) * size] = np.tile(
        [np.inf if top is None else top for top in data.ceilings], count + 1
    )
    highs.addVars(len(cost), np.zeros(len(cost)), upper)
    highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
    highs.addRows(len(lower), lower, unbounded, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    return float(highs.getObjectiveValue())
