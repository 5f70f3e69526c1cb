"""What Stage 2 does in given futures once the Stage-1 capacities are fixed."""

from dataclasses import dataclass, replace

import numpy as np

from lsd.engines.linear.parametric import solve_each
from lsd.engines.structured.curves import excess
from lsd.model import Arrays, Model, arrays_of
from lsd.model.network import least_levels
from lsd.model.schema import Floats
from lsd.support import progress
from lsd.support.errors import SolveError


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A row for each future and a column for each subsystem. `is_local`: a cheaper answer may exist."""

    levels: Floats
    expansion: Floats
    imports: Floats
    cost: Floats
    is_local: bool


def respond(model: Model, capacity: Floats, demands: Floats) -> Outcomes:
    """The cheapest way to serve each row of `demands`."""
    arrays = arrays_of(model)
    if not model.has_imports:
        return _outcomes(arrays, capacity, demands, np.zeros_like(demands), is_local=False)
    linear = respond_linearly(arrays, capacity, demands)
    if model.is_linear:
        return linear
    progress.slow_step()
    from lsd.engines import extensive

    # Ipopt finds only a local optimum, so each future keeps the cheaper of its answer and the linear one.
    within = np.clip(capacity, arrays.existing, arrays.ceiling)
    try:
        local = extensive.respond(model, within, demands).imports
    except SolveError:
        return replace(linear, is_local=True)
    cheaper = _outcomes(arrays, capacity, demands, local, True).cost.sum(axis=1) < linear.cost.sum(axis=1)
    return _outcomes(
        arrays, capacity, demands, np.where(cheaper[:, None], local, linear.imports), is_local=True
    )


def respond_linearly(arrays: Arrays, capacity: Floats, demands: Floats) -> Outcomes:
    """A way to serve each row of `demands` that is the cheapest if every exponent is 1."""
    return _outcomes(arrays, capacity, demands, _linear_imports(arrays, capacity, demands), is_local=False)


def foresight_costs(arrays: Arrays, demands: Floats) -> Floats:
    """A linear model's least total cost in each future, were it known before anything is built."""
    size, (net, imports_cost, imports_top) = arrays.sizes, _scaled(arrays)
    eye, nothing = np.eye(len(size)), np.zeros_like(net)
    # Columns: built now, level, expansion, imports, and a slack for each kind of row.
    matrix = np.block(
        [
            [nothing, net, nothing, eye, -eye, nothing, nothing],
            [net, nothing, nothing, nothing, nothing, -eye, nothing],
            [eye, -eye, eye, nothing, nothing, nothing, -eye],
        ]
    )
    free, endless = np.zeros(len(size)), np.full(len(size), np.inf)
    cost = np.concatenate(
        (arrays.stage1_cost * size, free, arrays.stage2_cost * size, imports_cost, *[free] * 3)
    )
    room, top = (arrays.ceiling - arrays.existing) / size, arrays.ceiling / size
    upper = np.concatenate((room, top, endless, imports_top, *[endless] * 3))
    existing = arrays.existing / size
    fixed = np.concatenate((arrays.stage1_demand / size - net @ existing, -existing))
    return solve_each(cost, upper, matrix, demands / size, fixed) @ cost


def _scaled(arrays: Arrays) -> tuple[Floats, Floats, Floats]:
    """I - d, the cost of imports and their upper bound, counting each subsystem in multiples of its size."""
    size, allowed = arrays.sizes, np.isfinite(arrays.import_price)
    net = np.eye(len(size)) - arrays.rates * size / size[:, None]
    return net, np.where(allowed, arrays.import_price, 0) * size, np.where(allowed, np.inf, 0)


def _linear_imports(arrays: Arrays, capacity: Floats, demands: Floats) -> Floats:
    """The best imports if each expansion's cost were proportional to its size."""
    size, (net, imports_cost, imports_top) = arrays.sizes, _scaled(arrays)
    built, eye = np.minimum(capacity, arrays.ceiling), np.eye(len(size))
    typical_step = np.maximum(size - built, size / 100)
    price = arrays.stage2_cost * typical_step ** (arrays.exponent - 1) * size
    # Columns: level within capacity, expansion, imports, surplus. Only a negative demand needs a surplus.
    cost = np.concatenate((np.zeros(len(size)), price, imports_cost, np.zeros(len(size))))
    surplus_top = np.where(demands.min(axis=0) < 0, np.inf, 0)
    upper = np.concatenate((built / size, (arrays.ceiling - built) / size, imports_top, surplus_top))
    answers = solve_each(cost, upper, np.hstack((net, net, eye, -eye)), demands / size, np.zeros(0))
    return answers[:, 2 * len(size) : 3 * len(size)] * size


def _outcomes(arrays: Arrays, capacity: Floats, demands: Floats, imports: Floats, is_local: bool) -> Outcomes:
    levels = _least_levels(arrays, demands - imports)
    expansion = excess(levels, capacity)
    if imports.any():  # Imports come from a solver, whose tolerance would show as tiny expansions.
        expansion[expansion < 1e-8 * arrays.sizes] = 0
    grown = expansion if (arrays.exponent == 1).all() else expansion**arrays.exponent
    cost = (
        arrays.stage2_cost * grown
        + np.where(np.isfinite(arrays.import_price), arrays.import_price, 0) * imports
    )
    return Outcomes(levels, expansion, imports, cost, is_local)


def _least_levels(arrays: Arrays, demands: Floats) -> Floats:
    """The least y >= 0 with y >= demand + d y, for each row. That is L demand, unless some of it is negative."""
    levels = demands @ arrays.leontief.T
    for row in np.flatnonzero((levels < -1e-7 * arrays.sizes).any(axis=1)):
        levels[row] = least_levels(arrays.rates, demands[row], np.zeros(len(arrays.rates)))
    return np.maximum(levels, 0)
