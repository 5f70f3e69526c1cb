"""Searches a linear program for whole numbers in some columns, and never loses the best point that it has found.

Branch and bound on all of them at once may find no point at all for minutes. So the columns come in small groups. The
first point is found by relax-and-fix: each group in turn is made whole, with those before it fixed and those after it
still free. Fix-and-optimise then searches each group again with all the others fixed (both in Pochet and Wolsey). Only
then does HiGHS try for a proof. Every step is limited by a count, so only a deadline makes the answer depend on speed.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE, CostScale, LinearProgram, OutOfTime
from lsd.support import limits, progress
from lsd.support.arrays import Floats, Ints

_LARGEST_GROUP = 4
# The programs that are solved in searching one group.
_NODES_IN_A_GROUP = 60
# On average, a group is rounded at most so many times, and then improved at most so many.
_ROUNDINGS_OF_A_GROUP = 4
_MOST_PASSES = 2
# A point has to be cheaper by this share to count as better.
_LEAST_GAIN = 1e-7
# The nodes that HiGHS gets where nobody waits for a proof.
_NODES_FOR_A_QUICK_PROOF = 500
# The nodes times the columns that it gets to find any point at all, where rounding has found none.
_WORK_FOR_ANY_POINT = 200_000
_PROOF_GAP = TOLERANCE / 10


class WholeSearch:
    """`values` is the best point so far, or None. It costs `objective`, and no point costs less than `bound`.

    Both are in the unit of the costs that the program holds. `groups` has the columns that must be whole.
    """

    def __init__(self, program: LinearProgram, groups: Sequence[Ints]) -> None:
        self.program = program
        self.groups = groups
        self.whole = np.concatenate([np.zeros(0, dtype=np.int64), *groups])
        self.values: Floats | None = None
        self.objective = math.inf
        self.bound = -math.inf
        self.is_out_of_time = False
        self._lower, self._upper = program.bounds(self.whole)
        ends = np.cumsum([len(group) for group in groups], dtype=np.int64)
        self._places = [np.arange(end - len(group), end) for group, end in zip(groups, ends, strict=True)]

    @property
    def is_proven(self) -> bool:
        """Whether the point is the best, or else that there is none."""
        if self.values is None:
            return self.bound == math.inf
        return self.bound >= _to_beat(self.objective)

    def run(self, deadline: Deadline | None = None, wants_proof: bool = False) -> Floats | None:
        """Search afresh, at the costs that the program holds now. The first point is found even after the deadline.

        Unless the caller `wants_proof`, one is tried only briefly, and only among few whole numbers.
        """
        self.values = None
        self.objective = math.inf
        self.bound = -math.inf
        deadline = deadline or Deadline()
        is_few = len(self.whole) <= limits.FEW_PLANT_SOURCES
        if is_few and deadline.seconds is None and not wants_proof:
            self._prove(deadline, _NODES_FOR_A_QUICK_PROOF)
            if self.is_proven:
                return self.values
        self._round(deadline)
        if self.values is None and not self.is_proven:
            nodes = math.ceil(_WORK_FOR_ANY_POINT / len(self.program.cost))
            self._prove(Deadline(), nodes, gap=math.inf)
        try:
            if not is_few:
                self._improve(deadline)
            if wants_proof and not self.is_proven:
                self._prove(deadline, nodes=None)
        except OutOfTime:
            self.is_out_of_time = True
        self.program.set_bounds(self.whole, self._lower, self._upper)
        return self.values

    def run_rescaling(self, deadline: Deadline | None = None, wants_proof: bool = False) -> CostScale | None:
        """As `run`, for costs of any size. Returns how they were scaled, or None if no point was found."""
        return self.program.rescaling(lambda: self.run(deadline, wants_proof))

    def _round(self, deadline: Deadline) -> None:
        """Relax-and-fix. After the deadline, each group takes the first whole numbers that fit."""
        lower = self._lower.copy()
        upper = self._upper.copy()
        if self._relaxed(lower, upper, Deadline()) is None:
            self.bound = math.inf
            return
        self.bound = max(self.bound, self.program.objective)
        cost = self.program.objective
        values = self.program.values
        fixed: deque[Ints] = deque()
        for done in range(_ROUNDINGS_OF_A_GROUP * len(self._places) + 1):
            amounts = values[self.whole]
            is_part = np.abs(amounts - amounts.round()) > TOLERANCE
            places = next((places for places in self._places if is_part[places].any()), None)
            if places is None:
                self._keep(cost, values)
                return
            progress.report(min(done / len(self._places), 1), "Rounding to whole plants")
            for _ in self._loosening(lower, upper, fixed):
                if found := self._search_group(places, lower, upper, math.inf, Deadline(), deadline.passed):
                    break
            else:
                return
            cost, values = found
            lower[places] = upper[places] = values[self.whole[places]]
            fixed.append(places)

    def _loosening(self, lower: Floats, upper: Floats, fixed: deque[Ints]) -> Iterator[None]:
        """Yields for each try at a group, and widens the bounds in between. A group that then moves is rounded again."""
        yield
        # The groups that were fixed may be too small to supply this one.
        upper[:] = self._upper
        yield
        # Or they have used up a budget.
        while fixed:
            oldest = fixed.popleft()
            lower[oldest] = self._lower[oldest]
            yield

    def _improve(self, deadline: Deadline) -> None:
        """Fix-and-optimise, until a pass over the groups gains nothing."""
        for _ in range(_MOST_PASSES):
            before = self.objective
            for places in progress.track(self._places, "Improving the choice of plants"):
                if self.values is None or self.is_proven:
                    return
                lower = self.values[self.whole]
                upper = lower.copy()
                lower[places] = self._lower[places]
                upper[places] = self._upper[places]
                if best := self._search_group(places, lower, upper, _to_beat(self.objective), deadline):
                    self._keep(*best)
            if self.objective == before:
                return

    def _search_group(
        self,
        places: Ints,
        lower: Floats,
        upper: Floats,
        cutoff: float,
        deadline: Deadline,
        is_hurried: bool = False,
    ) -> tuple[float, Floats] | None:
        """The cost and the values of the best point below `cutoff` that is whole at these places, by depth first."""
        best = None
        branches = [(-math.inf, lower, upper)]
        for _ in range(_NODES_IN_A_GROUP):
            branches = [branch for branch in branches if branch[0] < cutoff]
            if not branches or (best and is_hurried):
                break
            _, fewest, most = branches.pop()
            values = self._relaxed(fewest, most, deadline)
            cost = self.program.objective
            if values is None or cost >= cutoff:
                continue
            amounts = values[self.whole[places]]
            fractions = np.abs(amounts - amounts.round())
            if fractions.max() <= TOLERANCE:
                values[self.whole[places]] = amounts.round()
                best = (cost, values)
                cutoff = _to_beat(cost)
            else:
                at = int(fractions.argmax())
                branches += [(cost, *bounds) for bounds in split(fewest, most, places[at], amounts[at])]
        return best

    def _relaxed(self, lower: Floats, upper: Floats, deadline: Deadline) -> Floats | None:
        """The optimum with any amounts between these bounds, or None if there is none."""
        self.program.set_bounds(self.whole, lower, upper)
        return self.program.values if self.program.solve(deadline) else None

    def _prove(self, deadline: Deadline, nodes: int | None, gap: float = _PROOF_GAP) -> None:
        """HiGHS's own branch and cut, from the best point so far."""
        if deadline.passed:
            raise OutOfTime
        program = self.program
        program.set_bounds(self.whole, self._lower, self._upper)
        program.set_whole(self.whole)
        program.limit_search(gap, nodes, start=self.values)
        with suppress(OutOfTime):
            program.solve(deadline)
        self.bound = max(self.bound, program.bound)
        if program.has_point:
            self._keep(program.objective, program.values)
        program.set_whole(self.whole, is_whole=False)
        if deadline.passed and not self.is_proven:
            raise OutOfTime

    def _keep(self, objective: float, values: Floats) -> None:
        if objective < self.objective:
            values[self.whole] = values[self.whole].round()
            self.values = values
            self.objective = objective


def seeks_proof(whole_numbers: int, deadline: Deadline) -> bool:
    """Whether a solve should use its time on a proof. Among very many whole numbers, only if it was given a limit."""
    return whole_numbers <= limits.PROVABLE_PLANT_SOURCES or deadline.seconds is not None


def in_small_groups(columns: Ints) -> list[Ints]:
    """The columns in order, in groups that are small enough to search."""
    return np.array_split(columns, math.ceil(len(columns) / _LARGEST_GROUP)) if len(columns) else []


def split(fewest: Floats, most: Floats, at: int, amount: float) -> list[tuple[Floats, Floats]]:
    """The bounds of the branches below and above this amount at one place. The nearer comes last, to be taken first."""
    lowered = most.copy()
    lowered[at] = math.floor(amount)
    raised = fewest.copy()
    raised[at] = math.ceil(amount)
    below = (fewest, lowered)
    above = (raised, most)
    return [below, above] if amount % 1 > 0.5 else [above, below]


def _to_beat(cost: float) -> float:
    return cost - _LEAST_GAIN * abs(cost)
