"""Builds a linear program, hands it to HiGHS, and reads every status that comes back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus, SolutionStatus
from scipy import sparse

from lsd.solvers.deadline import Deadline
from lsd.support import limits, progress
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import SolveError

Matrix = Floats | sparse.csr_array

# How far HiGHS may miss a constraint or optimality, on a program whose numbers are of order 1.
TOLERANCE = 1e-9
# The widest range of costs, as a ratio, in which HiGHS still weighs the smallest properly.
_COST_RANGE = 1e6
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    # A pool of threads outlives the short-lived thread that started it, which can hang on Windows.
    "threads": 1,
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
}
_WHOLE_OPTIONS: dict[str, Any] = {
    "mip_feasibility_tolerance": TOLERANCE,
    "mip_abs_gap": 0.0,
    # With a handful of whole numbers, these take longer than the search that they are meant to shorten.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
}
_ANSWERS = (
    HighsModelStatus.kOptimal,
    HighsModelStatus.kModelEmpty,
    HighsModelStatus.kInfeasible,
    HighsModelStatus.kTimeLimit,
    HighsModelStatus.kSolutionLimit,
)
# HiGHS's way to say that there is no limit on a count.
_ANY_NUMBER = 2**31 - 1


class OutOfTime(Exception):
    """The deadline passed inside a solve. The caller knows whether it has a plan to return."""


@dataclass(frozen=True, eq=False)
class CostScale:
    """How HiGHS was given a program's costs: `capped` where a price is prohibitive, and in multiples of `unit`."""

    capped: Floats
    unit: float


class LinearProgram:
    """Minimise cost @ z over bounded columns and rows. The caller scales it to order 1.

    It stays in HiGHS, so after a change the next solve starts from the last basis.
    """

    def __init__(self, presolve: bool = False) -> None:
        self.highs: Any = highspy.Highs()
        for option, value in _OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.highs.setOptionValue("presolve", "choose" if presolve else "off")
        self.cost = np.zeros(0)
        self.lower = np.zeros(0)
        self.is_whole = False

    def add_columns(self, cost: Floats, upper: Floats | float = np.inf, lower: Floats | float = 0.0) -> Ints:
        """Add a column for each cost, in no row as yet, and return their places."""
        first = len(self.cost)
        lower = np.full(len(cost), lower, dtype=float)
        upper = np.full(len(cost), upper, dtype=float)
        self.cost = np.append(self.cost, cost)
        self.lower = np.append(self.lower, lower)
        no_indices = np.zeros(0, dtype=np.int32)
        _check(self.highs.addCols(len(cost), cost, lower, upper, 0, no_indices, no_indices, np.zeros(0)))
        return np.arange(first, len(self.cost))

    def add_rows(self, matrix: Matrix, columns: Ints, lower: Floats, upper: Floats) -> None:
        """Add the constraints lower <= matrix @ z[columns] <= upper."""
        if isinstance(matrix, np.ndarray):
            rows, places = matrix.nonzero()
            starts = rows.searchsorted(np.arange(len(matrix))).astype(np.int32)
            indices = columns[places].astype(np.int32)
            entries = matrix[rows, places]
        else:
            starts = matrix.indptr[:-1].astype(np.int32)
            indices = columns[matrix.indices].astype(np.int32)
            entries = matrix.data
        _check(self.highs.addRows(len(lower), lower, upper, len(entries), starts, indices, entries))

    def add_equalities(self, matrix: Matrix, columns: Ints, rhs: Floats) -> None:
        """Add the constraints matrix @ z[columns] = rhs."""
        self.add_rows(matrix, columns, rhs, rhs)

    def add_at_least(self, matrix: Matrix, columns: Ints, lower: Floats) -> None:
        """Add the constraints matrix @ z[columns] >= lower."""
        self.add_rows(matrix, columns, lower, np.full(len(lower), np.inf))

    def set_cost(self, cost: Floats) -> None:
        _check(self.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost))

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        _check(self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper))

    def set_rhs(self, rhs: Floats) -> None:
        """Hold the first rows equal to these right-hand sides."""
        self.set_row_bounds(np.arange(len(rhs)), rhs, rhs)

    def set_entry(self, row: int, column: int, entry: float) -> None:
        _check(self.highs.changeCoeff(row, column, entry))

    def set_row_bounds(self, rows: Ints, lower: Floats, upper: Floats) -> None:
        _check(self.highs.changeRowsBounds(len(rows), rows.astype(np.int32), lower, upper))

    def bounds(self, columns: Ints) -> tuple[Floats, Floats]:
        """The lower and upper bounds that these columns have now."""
        program = self.highs.getLp()
        return np.array(program.col_lower_)[columns], np.array(program.col_upper_)[columns]

    def set_whole(self, columns: Ints, is_whole: bool = True) -> None:
        """Allow only whole numbers in these columns, or any number again."""
        if len(columns):
            kinds = np.full(len(columns), is_whole, dtype=np.uint8)
            _check(self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds))
            self.is_whole = is_whole

    def limit_search(
        self, gap: float, nodes: int | None, start: Floats | None = None, cutoff: float = math.inf
    ) -> None:
        """A search among whole numbers ends within the share `gap` of the optimum, or else after so many `nodes`.

        With an infinite gap it ends at its first point. `start` is a feasible point for it to beat.
        It leaves out whatever costs `cutoff` or more, so its bound says nothing beyond that.
        """
        options = _WHOLE_OPTIONS | {
            "mip_rel_gap": gap,
            "mip_max_nodes": nodes or _ANY_NUMBER,
            "objective_bound": cutoff,
        }
        for option, value in options.items():
            self.highs.setOptionValue(option, value)
        if start is not None:
            self.highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

    def solve(self, deadline: Deadline | None = None) -> bool:
        """Whether there is an optimum, or a point at which a limited search ended. Raises OutOfTime or SolveError."""
        has_deadline = deadline is not None and deadline.seconds is not None
        seconds = deadline.remaining if deadline and has_deadline else limits.SOLVER_SECONDS
        if not seconds:
            raise OutOfTime
        patience = progress.seconds_left()
        # HiGHS counts a linear program's time over all of its runs.
        spent = 0 if self.is_whole else self.highs.getRunTime()
        self.highs.setOptionValue("time_limit", spent + min(seconds, patience))
        self.highs.run()
        status = self.highs.getModelStatus()
        if status not in _ANSWERS:
            # A caller may have started HiGHS with other threads, which 0 accepts. Or the old basis was bad.
            self.highs.setOptionValue("threads", 0)
            self.highs.clearSolver()
            self.highs.run()
            status = self.highs.getModelStatus()
        if status == HighsModelStatus.kTimeLimit:
            if patience < seconds:
                raise progress.TooSlow
            if has_deadline:
                raise OutOfTime
            raise Deadline(seconds).error("in one call of HiGHS")
        if status not in _ANSWERS:
            raise SolveError(
                f"HiGHS found no plan: it reports '{self.highs.modelStatusToString(status)}'. Check that every "
                "scenario can be served, that no cost can fall without end, and that the numbers are of similar size."
            )
        if status == HighsModelStatus.kSolutionLimit:
            return self.has_point
        return bool(status != HighsModelStatus.kInfeasible)

    def solve_rescaling(self, deadline: Deadline | None = None) -> CostScale | None:
        """As `solve`, for costs of any size. Returns how they were scaled, or None if it is infeasible."""
        return self.rescaling(lambda: self.values if self.solve(deadline) else None)

    def rescaling(self, find_point: Callable[[], Floats | None]) -> CostScale | None:
        """Scale the costs, and call `find_point`, until they suit its answer. None if it finds none.

        Beside a prohibitive price that nobody pays, the real costs fall below HiGHS's tolerance. So such prices are
        cut to a million times what the answer costs, which can only lower the optimum, and it is solved again.
        """
        cost = self.cost
        while True:
            unit = _unit_for(cost)
            self.set_cost(cost / unit)
            point = find_point()
            if point is None:
                return None
            paid = float(np.abs(cost) @ np.abs(point))
            capped = np.where(np.isfinite(self.lower), np.minimum(cost, _COST_RANGE * paid), cost)
            if paid == 0 or _unit_for(capped) > unit / 10:
                return CostScale(cost, unit)
            cost = capped

    @property
    def rows(self) -> int:
        return int(self.highs.getNumRow())

    @property
    def has_point(self) -> bool:
        """Whether the last solve left a feasible point, even if it was cut short."""
        return bool(self.highs.getInfo().primal_solution_status == SolutionStatus.kSolutionStatusFeasible)

    @property
    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    @property
    def bound(self) -> float:
        """A proven lower bound on the optimum, which is infinite if there is no feasible point."""
        status = self.highs.getModelStatus()
        if status == HighsModelStatus.kInfeasible:
            return math.inf
        if status == HighsModelStatus.kNotset:
            return -math.inf
        return float(self.highs.getInfo().mip_dual_bound) if self.is_whole else self.objective


def _check(status: HighsStatus) -> None:
    """Raise SolveError if HiGHS did not accept a change to the program."""
    if status == HighsStatus.kError:
        raise SolveError(
            "HiGHS refused the problem, because some of its numbers are too far apart in size. Look for a capacity, "
            "a demand or a rate that is out by many powers of ten, and check its unit."
        )


def _unit_for(cost: Floats) -> float:
    """A unit for costs that puts the smallest and the largest equally far from 1, within reason."""
    used = np.abs(cost[cost != 0])
    if not len(used):
        return 1.0
    middle = np.sqrt(used.min() * used.max())
    return float(max(middle, used.max() * (1 / _COST_RANGE)))
