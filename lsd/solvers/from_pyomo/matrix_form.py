"""A Pyomo model as arrays, which is what both solvers take."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy import sparse
from scipy.sparse.linalg import lsqr

from lsd.solvers.deadline import Deadline
from lsd.solvers.from_pyomo.terms import Terms, group_terms
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.pyomo_types import Block, Expression

# A value within this many of its units of a bound is on that bound.
_ON_BOUND = 1e-9
_ROWS_BETWEEN_CHECKS = 2_000


@dataclass(frozen=True, eq=False)
class Answer:
    """A solver's point. `duals` are the objective's rates of change with each constraint's bound."""

    x: Floats
    duals: Floats
    status: Literal["optimal", "local optimum", "time limit"]
    error_bound: float | None


class MatrixForm:
    """Rows of `matrix @ x + offset + terms(x)`: the constraints, then the objective.

    `units` are the variables' sizes: 1 if the model says that they are scaled, or if Ipopt is to solve it.
    """

    def __init__(self, model: Block, deadline: Deadline) -> None:
        self.variables: list[Any] = []
        self._is_built_in = model.is_scaled
        self._columns: dict[int, int] = {}
        self.constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        (objective,) = model.component_data_objects(pyo.Objective, active=True)
        bounded = [row.to_bounded_expression(evaluate_bounds=True) for row in self.constraints]
        bodies = [body for _, body, _ in bounded]
        self._read_rows([*bodies, objective.expr], deadline)
        self.row_lower, self.row_upper = _bounds([(low, high) for low, _, high in bounded])
        self.lower, self.upper = _bounds([variable.bounds for variable in self.variables])
        self.start = np.clip([variable.value or 0.0 for variable in self.variables], self.lower, self.upper)
        self.whole = np.flatnonzero([not variable.is_continuous() for variable in self.variables])
        self.units = np.ones(len(self.variables))
        if not (self.terms or model.is_scaled):
            rhs = np.where(np.isfinite(self.row_lower), self.row_lower, self.row_upper) - self.offset[:-1]
            self.units = _column_sizes(self.matrix[:-1], np.nan_to_num(rhs, posinf=0))

    def _read_rows(self, expressions: list[Expression], deadline: Deadline) -> None:
        """Split each expression into its linear part in `matrix`, its constant in `offset`, and nonlinear `terms`."""
        starts = [0]
        columns: list[int] = []
        entries: list[float] = []
        offsets: list[float] = []
        nonlinear: list[tuple[int, Expression]] = []
        for row, expression in enumerate(expressions):
            if row % _ROWS_BETWEEN_CHECKS == 0:
                deadline.check("while the problem was being written out")
                progress.report(0.5 + 0.2 * row / len(expressions), "Handing the problem to the solver")
            parts = generate_standard_repn(expression, quadratic=False)
            columns += map(self._column, parts.linear_vars)
            entries += parts.linear_coefs
            starts.append(len(columns))
            offsets.append(parts.constant)
            if parts.nonlinear_expr is not None:
                nonlinear.append((row, parts.nonlinear_expr))
        self.terms: list[Terms] = group_terms(nonlinear, self._column)
        compressed = (
            np.array(entries, dtype=np.float64),
            np.array(columns, dtype=np.int64),
            np.array(starts, dtype=np.int64),
        )
        self.matrix: sparse.csr_array = sparse.csr_array(compressed, (len(expressions), len(self.variables)))
        self.offset: Floats = np.array(offsets, dtype=float)

    def _column(self, variable: Any) -> int:
        """The variable's column, which it is given when it is first met."""
        column = self._columns.get(id(variable))
        if column is None:
            if not (variable.is_continuous() or self._is_built_in):
                raise ModelError(
                    f"The variable {variable.local_name} is not continuous. The method needs derivatives: "
                    "use continuous variables."
                )
            column = len(self.variables)
            self._columns[id(variable)] = column
            self.variables.append(variable)
        return column

    def rows(self, x: Floats) -> Floats:
        """The value of each constraint's body at `x`, and last of the objective."""
        values: Floats = self.matrix @ x + self.offset
        for terms in self.terms:
            values += np.bincount(terms.rows, terms.values(x), len(values))
        return values

    def row_sizes(self) -> Floats:
        """Each constraint's largest linear coefficient, or 1. Solvers see the rows divided by these."""
        if not self.variables:
            return np.ones(len(self.constraints))
        scaled = abs(self.matrix[:-1]) @ sparse.diags_array(self.units)
        largest = scaled.max(axis=1).toarray().ravel() if self.constraints else np.zeros(0)
        return np.where(largest > 0, largest, 1.0)

    def violation(self, x: Floats) -> float:
        """How far `x` is from feasible, relative to the size of what it breaks."""
        values = self.rows(x)[:-1]
        size = self.row_sizes() + abs(self.matrix[:-1]) @ np.abs(x)
        rows = np.maximum(self.row_lower - values, values - self.row_upper) / size
        bounds = np.maximum(self.lower - x, x - self.upper) / (self.units + np.abs(x))
        return float(np.nan_to_num(np.concatenate((rows, bounds)), nan=np.inf).max(initial=0))

    def load(self, x: Floats) -> None:
        """Put a point into the Pyomo variables. Values within rounding of a bound land on it."""
        x = np.clip(x, self.lower, self.upper)
        x = np.where(x - self.lower < _ON_BOUND * self.units, self.lower, x)
        for variable, value in zip(self.variables, x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)


def _bounds(pairs: list[tuple[float | None, float | None]]) -> tuple[Floats, Floats]:
    """Pyomo's pairs of bounds as two arrays, which are infinite where there is no bound."""
    lower = np.array([-np.inf if low is None else low for low, _ in pairs], dtype=float)
    upper = np.array([np.inf if high is None else high for _, high in pairs], dtype=float)
    return lower, upper


def _column_sizes(matrix: sparse.csr_array, rhs: Floats) -> Floats:
    """A unit for each variable in which the coefficients and the right-hand sides are nearest to 1 (Curtis and Reid)."""
    rows, columns = matrix.shape
    entries = sparse.coo_array(matrix)
    entries.eliminate_zeros()
    rows_with_rhs = np.flatnonzero(rhs)
    logs = np.log2(np.abs(np.concatenate((entries.data, rhs[rows_with_rhs]))))
    if not len(logs):
        return np.ones(columns)
    # The unknowns are the logarithms of a factor for each column, and then for each row. There is one equation for
    # each entry: its own logarithm, plus its row's and its column's, should be 0. A right-hand side has no column.
    equations = np.concatenate((np.arange(len(logs)), np.arange(entries.nnz)), dtype=np.int64)
    unknowns = np.concatenate((columns + entries.row, columns + rows_with_rhs, entries.col), dtype=np.int64)
    system = sparse.coo_array((np.ones(len(equations)), (equations, unknowns)), (len(logs), columns + rows))
    exponents: Floats = lsqr(system, -logs)[0]
    return np.exp2(exponents[:columns].round())
