"""Solves a linear Program with HiGHS."""

import numpy as np
from highspy import HighsModelStatus
from scipy import sparse

from lsd.engines.extensive.program import Answer, Program
from lsd.engines.linear import run_highs, typical
from lsd.engines.solution import Deadline
from lsd.errors import Infeasible, SolveError


def solve_linear(program: Program, deadline: Deadline) -> Answer:
    """The optimum with its duality gap, or the point where time ran out."""
    sizes, cost = program.row_sizes(), program.matrix[[-1]].toarray().ravel().astype(np.float64)
    unit = typical(cost)
    row_lower, row_upper = (
        (side - program.offset[:-1]) / sizes for side in (program.row_lower, program.row_upper)
    )
    matrix = sparse.csr_array(sparse.diags_array(1 / sizes) @ program.matrix[:-1])
    highs = run_highs(
        cost / unit, (program.lower, program.upper), matrix, (row_lower, row_upper), deadline.remaining
    )
    status, solution = highs.getModelStatus(), highs.getSolution()
    x, duals = np.array(solution.col_value), np.array(solution.row_dual)
    if status == HighsModelStatus.kTimeLimit:
        return Answer(x, duals, "time limit", None)
    if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kModelEmpty):
        raise (Infeasible if status == HighsModelStatus.kInfeasible else SolveError)(
            f"HiGHS found no plan: it reports '{highs.modelStatusToString(status)}'. Check that every scenario "
            "can be served, that no cost can fall without end, and that the numbers are of similar size."
        )
    # The duality gap: each multiplier times the distance to the bound that it belongs to.
    gap = 0.0
    for value, multiplier, lower, upper in (
        (x, np.array(solution.col_dual), program.lower, program.upper),
        (matrix @ x, duals, row_lower, row_upper),
    ):
        bound = np.where(multiplier > 0, lower, upper)
        gap += float(np.abs(multiplier * (value - np.where(np.isfinite(bound), bound, 0))).sum())
    return Answer(x, duals * unit / sizes, "optimal", gap * unit + 1e-8 * float(np.abs(cost) @ np.abs(x)))
