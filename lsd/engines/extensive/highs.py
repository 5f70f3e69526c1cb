"""Solves a linear Program with HiGHS."""

import numpy as np
from highspy import HighsModelStatus
from scipy import sparse

from lsd.engines.extensive.program import Answer, Program
from lsd.engines.linear.highs import run_priced
from lsd.engines.solution import Deadline
from lsd.support.errors import Infeasible, SolveError


def solve_linear(program: Program, deadline: Deadline) -> Answer:
    """The optimum with its duality gap, or the point where time ran out."""
    sizes, units = program.row_sizes(), program.units
    cost = program.matrix[[-1]].toarray().ravel().astype(np.float64) * units
    bounds = program.lower / units, program.upper / units
    row_lower, row_upper = (
        (side - program.offset[:-1]) / sizes for side in (program.row_lower, program.row_upper)
    )
    matrix = sparse.csr_array(sparse.diags_array(1 / sizes) @ program.matrix[:-1] @ sparse.diags_array(units))
    highs, seen, unit = run_priced(cost, bounds, matrix, (row_lower, row_upper), deadline)
    status, solution = highs.getModelStatus(), highs.getSolution()
    x, duals = np.array(solution.col_value), np.array(solution.row_dual)
    if status == HighsModelStatus.kTimeLimit:
        return Answer(x * units if len(x) == len(units) else x, duals, "time limit", None)
    if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kModelEmpty):
        raise (Infeasible if status == HighsModelStatus.kInfeasible else SolveError)(
            f"HiGHS found no plan: it reports '{highs.modelStatusToString(status)}'. Check that every scenario "
            "can be served, that no cost can fall without end, and that the numbers are of similar size."
        )
    # The duality gap: each multiplier times the distance to the bound that it belongs to. A multiplier without
    # one has the wrong sign, within tolerance, and counts for a step of the size that variables have.
    gap, cut = 0.0, seen < cost
    for value, multiplier, lower, upper in (
        (x, np.array(solution.col_dual), *bounds),
        (matrix @ x, duals, row_lower, row_upper),
    ):
        distance = np.abs(value - np.where(multiplier > 0, lower, upper))
        gap += unit * float(np.abs(multiplier) @ np.where(np.isfinite(distance), distance, 1 + np.abs(value)))
    gap += float((cost - seen)[cut] @ np.abs(x - bounds[0])[cut]) + 1e-8 * float(np.abs(cost) @ np.abs(x))
    return Answer(x * units, duals * unit / sizes, "optimal", gap)
