"""Hands a linear programme in matrix form to HiGHS."""

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from lsd.engines.solution import Deadline
from lsd.model.schema import Floats


def run_highs(
    cost: Floats,
    bounds: tuple[Floats, Floats],
    matrix: sparse.csr_array,
    row_bounds: tuple[Floats, Floats],
    seconds: float = np.inf,
) -> highspy.Highs:
    """Minimise cost @ x. The caller reads the status, and scales the problem to order 1 beforehand."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
    nothing = np.zeros(0, dtype=np.int32)
    highs.addCols(len(cost), cost, *bounds, 0, nothing, nothing, np.zeros(0))
    starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    highs.addRows(matrix.shape[0], *row_bounds, matrix.nnz, starts, columns, matrix.data)
    highs.run()
    return highs


def run_priced(
    cost: Floats,
    bounds: tuple[Floats, Floats],
    matrix: sparse.csr_array,
    row_bounds: tuple[Floats, Floats],
    deadline: Deadline,
) -> tuple[highspy.Highs, Floats, float]:
    """As `run_highs`, for costs of any size. Also returns the costs that HiGHS saw, and the unit that it saw them in.

    Beside a prohibitive price that nobody pays, the real costs fall below HiGHS's tolerance. So such prices are cut
    to a million times what the answer costs, which can only lower the optimum, and the problem is solved again.
    """
    while True:
        unit = _typical(cost)
        highs = run_highs(cost / unit, bounds, matrix, row_bounds, deadline.remaining)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return highs, cost, unit
        paid = float(np.abs(cost) @ np.abs(highs.getSolution().col_value))
        cut = np.where(np.isfinite(bounds[0]), np.minimum(cost, 1e6 * paid), cost)
        if paid == 0 or _typical(cut) > unit / 10:
            return highs, cost, unit
        cost = cut


def column_sizes(matrix: sparse.csr_array, sides: Floats) -> Floats:
    """A unit for each variable in which the coefficients and the right-hand sides are nearest to 1 (Curtis and Reid)."""
    entries = sparse.coo_array(matrix)
    entries.eliminate_zeros()
    (rows, columns), sided = matrix.shape, np.flatnonzero(sides)
    logs = np.log2(np.abs(np.concatenate((entries.data, sides[sided]))))
    # One equation for each entry: its logarithm, plus its row's and its column's, should be 0.
    equations = np.concatenate((np.arange(len(logs)), np.arange(entries.nnz)), dtype=np.int64)
    unknowns = np.concatenate((columns + entries.row, columns + sided, entries.col), dtype=np.int64)
    system = sparse.coo_array((np.ones(len(equations)), (equations, unknowns)), (len(logs), columns + rows))
    exponents: Floats = lsqr(system, -logs)[0] if len(logs) else np.zeros(columns)
    return np.exp2(exponents[:columns].round())


def _typical(cost: Floats) -> float:
    """A unit for costs that puts the smallest and the largest equally far from 1, within reason."""
    used = np.abs(cost[cost != 0])
    return float(np.sqrt(used.min() * used.max()).clip(used.max() * 1e-6)) if len(used) else 1.0
