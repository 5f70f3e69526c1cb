"""Solves a linear MatrixForm with HiGHS."""

import numpy as np
from scipy import sparse

from lsd.solvers.deadline import Deadline
from lsd.solvers.from_pyomo.matrix_form import Answer, MatrixForm
from lsd.solvers.highs import CostScale, LinearProgram, OutOfTime
from lsd.solvers.whole import WholeSearch, in_small_groups, seeks_proof
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible

# The share of the cost that every error bound includes, for HiGHS's tolerances.
_LEAST_ERROR = 1e-8
_NO_PLAN = "HiGHS found no plan: it reports 'Infeasible'. Check that every scenario can be served."


def solve_linear(form: MatrixForm, deadline: Deadline) -> Answer:
    """The optimum with a bound on its error, or the point at which time ran out."""
    # HiGHS sees each variable in its own unit, and each row divided by its size.
    units = form.units
    row_sizes = form.row_sizes()
    cost = form.matrix[[-1]].toarray().ravel().astype(np.float64) * units
    lower = form.lower / units
    upper = form.upper / units
    row_lower = (form.row_lower - form.offset[:-1]) / row_sizes
    row_upper = (form.row_upper - form.offset[:-1]) / row_sizes
    matrix = sparse.csr_array(
        sparse.diags_array(1 / row_sizes) @ form.matrix[:-1] @ sparse.diags_array(units)
    )
    program = LinearProgram(presolve=True)
    program.add_rows(matrix, program.add_columns(cost, upper, lower), row_lower, row_upper)
    if len(form.whole):
        return _in_whole_numbers(program, form, deadline)

    try:
        scale = program.solve_rescaling(deadline)
    except OutOfTime:
        x = program.values
        has_point = len(x) == len(units)
        return Answer(x * units if has_point else x, np.zeros(len(row_sizes)), "time limit", None)
    if scale is None:
        raise Infeasible(_NO_PLAN)

    x = program.values
    error = _error_from_scaling(program, scale, x)
    solution = program.highs.getSolution()
    duals = np.array(solution.row_dual)
    error += scale.unit * _duality_gap(x, np.array(solution.col_dual), lower, upper)
    error += scale.unit * _duality_gap(matrix @ x, duals, row_lower, row_upper)
    return Answer(x * units, duals * scale.unit / row_sizes, "optimal", error)


def _in_whole_numbers(program: LinearProgram, form: MatrixForm, deadline: Deadline) -> Answer:
    """The best point that is found, with the gap that is proven. Whole numbers have no duals."""
    search = WholeSearch(program, in_small_groups(form.whole))
    scale = search.run_rescaling(deadline.for_search(), seeks_proof(len(form.whole), deadline))
    if scale is None or search.values is None:
        raise Infeasible(_NO_PLAN)
    error = _error_from_scaling(program, scale, search.values)
    error += scale.unit * max(search.objective - search.bound, 0)
    point = search.values * form.units
    no_duals = np.zeros(len(form.row_lower))
    if search.is_proven:
        return Answer(point, no_duals, "optimal", error)
    return Answer(point, no_duals, "time limit" if search.is_out_of_time else "local optimum", error)


def _error_from_scaling(program: LinearProgram, scale: CostScale, x: Floats) -> float:
    """What the point pays beyond any capped prices, and an allowance for HiGHS's tolerances."""
    is_capped = scale.capped < program.cost
    unpaid = float((program.cost - scale.capped)[is_capped] @ np.abs(x - program.lower)[is_capped])
    return unpaid + _LEAST_ERROR * float(np.abs(program.cost) @ np.abs(x))


def _duality_gap(values: Floats, multipliers: Floats, lower: Floats, upper: Floats) -> float:
    """Each multiplier times the distance to the bound that it belongs to, summed.

    A multiplier without such a bound has the wrong sign, within tolerance. It counts for a step of the size that
    the values have.
    """
    distances = np.abs(values - np.where(multipliers > 0, lower, upper))
    steps = np.where(np.isfinite(distances), distances, 1 + np.abs(values))
    return float(np.abs(multipliers) @ steps)
