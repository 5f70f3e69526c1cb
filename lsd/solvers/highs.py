"""Builds a linear program, hands it to HiGHS, and reads every status that comes back."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus
from scipy import sparse

from lsd.solvers.deadline import Deadline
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
    "mip_rel_gap": TOLERANCE / 10,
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
)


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
        rows = np.arange(len(rhs), dtype=np.int32)
        _check(self.highs.changeRowsBounds(len(rhs), rows, rhs, rhs))

    def set_whole(self, columns: Ints, is_whole: bool = True) -> None:
        """Allow only whole numbers in these columns, or any number again."""
        if len(columns):
            for option, value in _WHOLE_OPTIONS.items():
                self.highs.setOptionValue(option, value)
            kinds = np.full(len(columns), is_whole, dtype=np.uint8)
            _check(self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds))
            self.is_whole = is_whole

    def solve(self, deadline: Deadline | None = None) -> bool:
        """Whether there is an optimum; False if the constraints cannot be met. Raises OutOfTime or SolveError."""
        if deadline and deadline.seconds is not None:
            if deadline.passed:
                raise OutOfTime
            # HiGHS counts a linear program's time over all of its runs.
            spent = 0 if self.is_whole else self.highs.getRunTime()
            self.highs.setOptionValue("time_limit", spent + deadline.remaining)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status not in _ANSWERS:
            # A caller may have started HiGHS with other threads, which 0 accepts. Or the old basis was bad.
            self.highs.setOptionValue("threads", 0)
            self.highs.clearSolver()
            self.highs.run()
            status = self.highs.getModelStatus()
        if status == HighsModelStatus.kTimeLimit:
            raise OutOfTime
        if status not in _ANSWERS:
            raise SolveError(
                f"HiGHS found no plan: it reports '{self.highs.modelStatusToString(status)}'. Check that every "
                "scenario can be served, that no cost can fall without end, and that the numbers are of similar size."
            )
        return bool(status != HighsModelStatus.kInfeasible)

    def solve_rescaling(self, deadline: Deadline | None = None) -> CostScale | None:
        """As `solve`, for costs of any size. Returns how they were scaled, or None if it is infeasible.

        Beside a prohibitive price that nobody pays, the real costs fall below HiGHS's tolerance. So such prices are
        cut to a million times what the answer costs, which can only lower the optimum, and it is solved again.
        """
        cost = self.cost
        while True:
            unit = _unit_for(cost)
            self.set_cost(cost / unit)
            if not self.solve(deadline):
                return None
            paid = float(np.abs(cost) @ np.abs(self.values))
            capped = np.where(np.isfinite(self.lower), np.minimum(cost, _COST_RANGE * paid), cost)
            if paid == 0 or _unit_for(capped) > unit / 10:
                return CostScale(cost, unit)
            cost = capped

    @property
    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    @property
    def bound(self) -> float:
        """A proven lower bound on the optimum."""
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
