"""Builds a linear program, hands it to HiGHS, and reads every status that comes back."""

from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus
from scipy import sparse

from lsd.solvers.deadline import Deadline
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import SolveError

TOLERANCE = 1e-9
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


class LinearProgram:
    """Minimise cost @ z over bounded columns and rows. The caller scales it to order 1.

    It stays in HiGHS, so after a change the next solve starts from the last basis.
    """

    def __init__(self, presolve: bool = False) -> None:
        self.highs: Any = highspy.Highs()
        for option, value in _OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.highs.setOptionValue("presolve", "choose" if presolve else "off")
        self.cost = self.lower = np.zeros(0)
        self.is_whole = False

    def add_columns(self, cost: Floats, upper: Floats | float = np.inf, lower: Floats | float = 0.0) -> Ints:
        """Returns their places."""
        first, zeros = len(self.cost), np.zeros(len(cost))
        self.cost, self.lower = np.append(self.cost, cost), np.append(self.lower, lower + zeros)
        none = np.zeros(0, dtype=np.int32)
        _accepted(
            self.highs.addCols(len(cost), cost, lower + zeros, upper + zeros, 0, none, none, np.zeros(0))
        )
        return np.arange(first, len(self.cost))

    def add_rows(
        self, matrix: Floats | sparse.csr_array, columns: Ints, lower: Floats, upper: Floats
    ) -> None:
        """lower <= matrix @ z[columns] <= upper."""
        if isinstance(matrix, np.ndarray):
            rows, places = matrix.nonzero()
            starts, entries = rows.searchsorted(np.arange(len(matrix))), matrix[rows, places]
        else:
            starts, places, entries = matrix.indptr[:-1].astype(int), matrix.indices.astype(int), matrix.data
        indices = starts.astype(np.int32), columns[places].astype(np.int32)
        _accepted(self.highs.addRows(len(lower), lower, upper, len(entries), *indices, entries))

    def set_cost(self, cost: Floats) -> None:
        _accepted(self.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost))

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        _accepted(self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper))

    def set_rhs(self, sides: Floats) -> None:
        """Hold the first rows equal to `sides`."""
        _accepted(
            self.highs.changeRowsBounds(len(sides), np.arange(len(sides), dtype=np.int32), sides, sides)
        )

    def set_whole(self, columns: Ints, is_whole: bool = True) -> None:
        if len(columns):
            for option, value in _WHOLE_OPTIONS.items():
                self.highs.setOptionValue(option, value)
            kinds = np.full(len(columns), is_whole, dtype=np.uint8)
            _accepted(self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds))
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
        if (status := self.highs.getModelStatus()) not in _ANSWERS:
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

    def solve_priced(self, deadline: Deadline | None = None) -> tuple[Floats, float] | None:
        """As `solve`, for costs of any size. Returns the costs that HiGHS saw and their unit, or None if infeasible.

        Beside a prohibitive price that nobody pays, the real costs fall below HiGHS's tolerance. So such prices are
        cut to a million times what the answer costs, which can only lower the optimum, and it is solved again.
        """
        cost = self.cost
        while True:
            unit = _typical(cost)
            self.set_cost(cost / unit)
            if not self.solve(deadline):
                return None
            paid = float(np.abs(cost) @ np.abs(self.values))
            cut = np.where(np.isfinite(self.lower), np.minimum(cost, 1e6 * paid), cost)
            if paid == 0 or _typical(cut) > unit / 10:
                return cost, unit
            cost = cut

    @property
    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    @property
    def bound(self) -> float:
        """Nothing feasible costs less."""
        return float(self.highs.getInfo().mip_dual_bound) if self.is_whole else self.objective


def _accepted(status: HighsStatus) -> None:
    if status == HighsStatus.kError:
        raise SolveError(
            "HiGHS refused the problem, because some of its numbers are too far apart in size. Look for a capacity, "
            "a demand or a rate that is out by many powers of ten, and check its unit."
        )


def _typical(cost: Floats) -> float:
    """A unit for costs that puts the smallest and the largest equally far from 1, within reason."""
    used = np.abs(cost[cost != 0])
    return float(np.sqrt(used.min() * used.max()).clip(used.max() * 1e-6)) if len(used) else 1.0
