"""Solves a linear MatrixForm with HiGHS."""

import numpy as np
from scipy import sparse

from lsd.solvers.deadline import Deadline
from lsd.solvers.from_pyomo.matrix_form import Answer, MatrixForm
from lsd.solvers.highs import LinearProgram, OutOfTime
from lsd.support.errors import Infeasible


def solve_linear(program: MatrixForm, deadline: Deadline) -> Answer:
    """The optimum with its duality gap, or the point where time ran out."""
    sizes, units = program.row_sizes(), program.units
    cost = program.matrix[[-1]].toarray().ravel().astype(np.float64) * units
    lowest, highest = program.lower / units, program.upper / units
    row_lower, row_upper = (
        (side - program.offset[:-1]) / sizes for side in (program.row_lower, program.row_upper)
    )
    matrix = sparse.csr_array(sparse.diags_array(1 / sizes) @ program.matrix[:-1] @ sparse.diags_array(units))
    solver = LinearProgram(presolve=True)
    solver.add_rows(matrix, solver.add_columns(cost, highest, lowest), row_lower, row_upper)
    solver.set_whole(program.whole)
    try:
        priced = solver.solve_priced(deadline)
    except OutOfTime:
        x = solver.values
        return Answer(x * units if len(x) == len(units) else x, np.zeros(len(sizes)), "time limit", None)
    if priced is None:
        raise Infeasible(
            "HiGHS found no plan: it reports 'Infeasible'. Check that every scenario can be served."
        )
    (seen, unit), x = priced, solver.values
    gap = float((cost - seen)[seen < cost] @ np.abs(x - lowest)[seen < cost]) + 1e-8 * float(
        np.abs(cost) @ np.abs(x)
    )
    if solver.is_whole:
        x[program.whole] = x[program.whole].round()
        return Answer(
            x * units, np.zeros(len(sizes)), "optimal", gap + unit * max(solver.objective - solver.bound, 0)
        )
    # The duality gap: each multiplier times the distance to the bound that it belongs to. A multiplier without
    # one has the wrong sign, within tolerance, and counts for a step of the size that variables have.
    solution = solver.highs.getSolution()
    duals = np.array(solution.row_dual)
    for value, multiplier, lower, upper in (
        (x, np.array(solution.col_dual), lowest, highest),
        (matrix @ x, duals, row_lower, row_upper),
    ):
        distance = np.abs(value - np.where(multiplier > 0, lower, upper))
        gap += unit * float(np.abs(multiplier) @ np.where(np.isfinite(distance), distance, 1 + np.abs(value)))
    return Answer(x * units, duals * unit / sizes, "optimal", gap)
