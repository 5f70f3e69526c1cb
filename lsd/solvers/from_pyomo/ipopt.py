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

# Ipopt's statuses. It has converged when it reaches either its tolerance or its "acceptable" one.
_CONVERGED = (0, 1)
_INFEASIBLE = 2
_STOPPED = 5
_OUT_OF_STEPS = -1
_OPTIONS = {
    "print_level": 0,
    "sb": "yes",  # No banner.
    "tol": 1e-9,
    # Bounds are never relaxed: a power of a slightly negative amount is not a number.
    "bound_relax_factor": 0.0,
    "max_iter": 3000,
    "nlp_scaling_method": "none",
    "acceptable_constr_viol_tol": 1e-8,
}
# Ways to lower the barrier, each tried if the one before fails.
_ATTEMPTS = ({"mu_init": 1.0}, {"mu_init": 1e-3}, {"mu_strategy": "adaptive"})


def solve_nonlinear(form: MatrixForm, deadline: Deadline) -> Answer:
    """A local optimum near the variables' starting values, or the point where time ran out."""
    try:
        import cyipopt
    except ImportError as error:
        raise SolveError(
            "Nonlinear models need Ipopt on the extensive engine, and it is not installed. Get it with "
            "'conda install -c conda-forge cyipopt', or set every scale exponent to 1. The structured engine "
            "needs no Ipopt, but takes no choices in Stage 2."
        ) from error
    callbacks = _Callbacks(form, deadline)
    scales = callbacks.scales[:-1]
    problem = cyipopt.Problem(
        n=len(form.start),
        m=len(scales),
        problem_obj=callbacks,
        lb=form.lower,
        ub=form.upper,
        cl=form.row_lower * scales,
        cu=form.row_upper * scales,
    )
    for attempt in _ATTEMPTS:
        for option, value in (*_OPTIONS.items(), *attempt.items()):
            problem.add_option(option, value)
        x, outcome = problem.solve(form.start)
        status = outcome["status"]
        if status in (*_CONVERGED, _STOPPED, _OUT_OF_STEPS):
            break
    if status not in (*_CONVERGED, _STOPPED):
        kind = Infeasible if status == _INFEASIBLE else SolveError
        raise kind(
            f"Ipopt found no plan: {outcome['status_msg'].decode()} Check that every scenario can be served. "
            "Exponents nearer to 1 are easier, and so are subsystems of your own whose variables are of order 1."
        )
    duals = -outcome["mult_g"] * scales / callbacks.scales[-1]
    return Answer(x, duals, "time limit" if status == _STOPPED else "local optimum", None)


class _Callbacks:
    """The scaled problem, under the method names that cyipopt looks for.

    `scales` has a factor for each constraint, and last for the objective.
    """

    def __init__(self, form: MatrixForm, deadline: Deadline) -> None:
        self.form = form
        self.deadline = deadline
        # Each scenario's share of the cost should be of order 1, however many there are.
        cost = abs(np.nan_to_num(form.rows(form.start)[-1])) or 1.0
        self.scales = np.append(1 / form.row_sizes(), len(form.start) / cost)
        # Where each first derivative lies: those of the linear part, then those of the terms.
        linear = form.matrix.tocoo()
        self.linear = linear.data
        terms = form.terms
        self.rows = np.concatenate([linear.row, *(np.tile(t.rows, len(t.columns)) for t in terms)])
        self.columns = np.concatenate([linear.col, *(t.columns.ravel() for t in terms)])
        self.in_cost: NDArray[np.bool_] = self.rows == len(self.scales) - 1
        # Where each second derivative lies: one for each ordered pair of a term's variables.
        self.pair_rows = np.concatenate([np.repeat(t.columns, len(t.columns), axis=0).ravel() for t in terms])
        self.pair_columns = np.concatenate([np.tile(t.columns.ravel(), len(t.columns)) for t in terms])
        self.lower_half = self.pair_rows >= self.pair_columns

    def objective(self, x: Floats) -> float:
        return float(self.form.rows(x)[-1] * self.scales[-1])

    def constraints(self, x: Floats) -> Floats:
        return np.asarray(self.form.rows(x) * self.scales, dtype=float)[:-1]

    def _slopes(self, x: Floats) -> Floats:
        slopes = np.concatenate([self.linear, *(terms.slopes(x).ravel() for terms in self.form.terms)])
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
        parts = [(terms.curvatures(x) * weights[terms.rows]).ravel() for terms in self.form.terms]
        return np.asarray(np.concatenate(parts)[self.lower_half], dtype=float)

    def intermediate(self, _mode: int, iteration: int, *_: float) -> bool:
        """Called after each of Ipopt's steps. Returning False stops it."""
        progress.report(0.75, f"Ipopt, step {iteration}")
        return not self.deadline.passed
