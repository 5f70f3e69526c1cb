"""Solves a nonlinear MatrixForm with Ipopt, called through cyipopt with exact derivatives.

Pyomo's own cyipopt interface needs the ASL library, which no wheel carries.
"""

import numpy as np
from numpy.typing import NDArray

from lsd.solvers.deadline import Deadline
from lsd.solvers.from_pyomo.matrix_form import Answer, MatrixForm
from lsd.support import progress
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import Infeasible, SolveError

_CONVERGED, _INFEASIBLE, _STOPPED, _OUT_OF_STEPS = (0, 1), 2, 5, -1
# Ways to lower the barrier, each tried if the one before fails.
_ATTEMPTS = ({"mu_init": 1.0}, {"mu_init": 1e-3}, {"mu_strategy": "adaptive"})


def solve_nonlinear(program: MatrixForm, deadline: Deadline) -> Answer:
    """A local optimum near the program's start, or the point where time ran out."""
    try:
        import cyipopt
    except ImportError as error:
        raise SolveError(
            "Nonlinear models need Ipopt on the extensive engine, and it is not installed. Get it with "
            "'conda install -c conda-forge cyipopt', or set every scale exponent to 1. The structured engine "
            "needs no Ipopt, but takes no choices in Stage 2."
        ) from error
    callbacks = _Callbacks(program, deadline)
    scales = callbacks.scales[:-1]
    problem = cyipopt.Problem(
        n=len(program.start),
        m=len(scales),
        problem_obj=callbacks,
        lb=program.lower,
        ub=program.upper,
        cl=program.row_lower * scales,
        cu=program.row_upper * scales,
    )
    # Bounds are never relaxed: a power of a slightly negative amount is not a number.
    options = {"print_level": 0, "sb": "yes", "tol": 1e-9, "bound_relax_factor": 0.0, "max_iter": 3000}
    options |= {"nlp_scaling_method": "none", "acceptable_constr_viol_tol": 1e-8}
    for attempt in _ATTEMPTS:
        for option, value in (*options.items(), *attempt.items()):
            problem.add_option(option, value)
        x, outcome = problem.solve(program.start)
        if outcome["status"] in (*_CONVERGED, _STOPPED, _OUT_OF_STEPS):
            break
    if outcome["status"] not in (*_CONVERGED, _STOPPED):
        raise (Infeasible if outcome["status"] == _INFEASIBLE else SolveError)(
            f"Ipopt found no plan: {outcome['status_msg'].decode()} Check that every scenario can be served. "
            "Exponents nearer to 1 are easier, and so are subsystems of your own whose variables are of order 1."
        )
    duals = -outcome["mult_g"] * scales / callbacks.scales[-1]
    return Answer(x, duals, "time limit" if outcome["status"] == _STOPPED else "local optimum", None)


class _Callbacks:
    """The scaled problem, under the method names that cyipopt looks for."""

    def __init__(self, program: MatrixForm, deadline: Deadline) -> None:
        self.program, self.deadline = program, deadline
        # Each scenario's share of the cost should be of order 1, however many there are.
        cost = abs(np.nan_to_num(program.rows(program.start)[-1])) or 1.0
        self.scales = np.append(1 / program.row_sizes(), len(program.start) / cost)
        linear = program.matrix.tocoo()
        self.linear = linear.data
        terms = program.terms
        self.rows = np.concatenate([linear.row, *(np.tile(t.rows, len(t.columns)) for t in terms)])
        self.columns = np.concatenate([linear.col, *(t.columns.ravel() for t in terms)])
        self.in_cost: NDArray[np.bool_] = self.rows == len(self.scales) - 1
        self.pair_rows = np.concatenate([np.repeat(t.columns, len(t.columns), axis=0).ravel() for t in terms])
        self.pair_columns = np.concatenate([np.tile(t.columns.ravel(), len(t.columns)) for t in terms])
        self.lower_half = self.pair_rows >= self.pair_columns

    def objective(self, x: Floats) -> float:
        return float(self.program.rows(x)[-1] * self.scales[-1])

    def constraints(self, x: Floats) -> Floats:
        return np.asarray(self.program.rows(x) * self.scales, dtype=float)[:-1]

    def _slopes(self, x: Floats) -> Floats:
        slopes = np.concatenate([self.linear, *(terms.slopes(x).ravel() for terms in self.program.terms)])
        return np.asarray(slopes * self.scales[self.rows], dtype=float)

    def gradient(self, x: Floats) -> Floats:
        return np.bincount(self.columns[self.in_cost], self._slopes(x)[self.in_cost], len(x)).astype(float)

    def jacobianstructure(self) -> tuple[Ints, Ints]:
        return self.rows[~self.in_cost], self.columns[~self.in_cost]

    def jacobian(self, x: Floats) -> Floats:
        return self._slopes(x)[~self.in_cost]

    def hessianstructure(self) -> tuple[Ints, Ints]:
        return self.pair_rows[self.lower_half], self.pair_columns[self.lower_half]

    def hessian(self, x: Floats, multipliers: Floats, cost_factor: float) -> Floats:
        weights = np.append(multipliers, cost_factor) * self.scales
        parts = [(terms.curvatures(x) * weights[terms.rows]).ravel() for terms in self.program.terms]
        return np.asarray(np.concatenate(parts)[self.lower_half], dtype=float)

    def intermediate(self, _mode: int, iteration: int, *_: float) -> bool:
        progress.report(0.75, f"Ipopt, step {iteration}")
        return not self.deadline.passed
