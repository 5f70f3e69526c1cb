"""Hands a linear programme in matrix form to HiGHS."""

import highspy
import numpy as np
from scipy import sparse

from lsd.schema import Floats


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


def typical(cost: Floats) -> float:
    """A unit for costs that puts the smallest and the largest equally far from 1, within reason."""
    used = np.abs(cost[cost != 0])
    return float(np.sqrt(used.min() * used.max()).clip(used.max() * 1e-6)) if len(used) else 1.0
