"""Bounds the optimum from below: each power is replaced by a broken line under it, in a mixed-integer program.

The lines begin as single chords. A break is added wherever an answer's amount lies below its power, so that the next
answer is costed exactly there. A segment is filled only once the one before it is full, which takes one binary variable
for each break: the incremental model.
"""

import math
from typing import NamedTuple

import numpy as np

from lsd.engines.concave.program import CurvedProgram
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import LinearProgram, OutOfTime
from lsd.support.arrays import Flags, Floats

# Two breaks are at least this share of their line's range apart.
_LEAST_SEGMENT = 1e-7


class Relaxed(NamedTuple):
    """No plan costs less than `bound`. `values` are those of the powers' columns in the best answer, if there is one."""

    bound: float
    capacity: Floats | None = None
    values: Floats | None = None


class BrokenLines:
    """`breaks` has the amounts at which each line meets its power, in ascending order, from 0 to the `most`."""

    def __init__(self, most: Floats) -> None:
        self.breaks = [np.unique([0, highest]) for highest in most]

    def solve(
        self,
        curved: CurvedProgram,
        gap: float,
        nodes: int | None,
        deadline: Deadline,
        cutoff: float = math.inf,
    ) -> Relaxed:
        """Tie a fresh program's heights to the lines, and search it to within the share `gap`, or for so many nodes.

        Answers that cost `cutoff` or more are not looked for.
        """
        program = curved.program
        powers = curved.powers
        for breaks, column, height, exponent in zip(
            self.breaks, powers.columns, curved.heights, powers.exponents, strict=True
        ):
            _tie_to_line(program, column, height, breaks, breaks**exponent)
        if program.is_whole:
            program.limit_search(gap, nodes, cutoff=curved.objective_of(cutoff))
        try:
            program.solve(deadline)
        except OutOfTime:
            if not (program.is_whole and program.has_point):
                raise
        bound = min(curved.cost_of(program.bound), cutoff)
        if not program.has_point:
            return Relaxed(bound)
        point = program.values
        return Relaxed(bound, curved.capacity_at(point), np.maximum(point[powers.columns], 0))

    def missed(self, values: Floats, exponents: Floats) -> Floats:
        """How far each line lies below its power at these values."""
        lines = zip(values, self.breaks, exponents, strict=True)
        heights = [np.interp(value, breaks, breaks**exponent) for value, breaks, exponent in lines]
        return np.asarray(values**exponents - heights)

    def add_breaks(self, values: Floats, is_wanted: Flags) -> bool:
        """Break the wanted lines at these values. Returns whether any was not broken there already."""
        has_changed = False
        for at in np.flatnonzero(is_wanted):
            breaks = self.breaks[at]
            is_new = np.abs(breaks - values[at]).min() > _LEAST_SEGMENT * breaks[-1]
            if is_new and values[at] < breaks[-1]:
                self.breaks[at] = np.sort(np.append(breaks, values[at]))
                has_changed = True
        return has_changed


def _tie_to_line(program: LinearProgram, amount: int, height: int, breaks: Floats, heights: Floats) -> None:
    """Each segment has a column for the share of it that is filled. Those add up to the amount, and to its height."""
    segments = len(breaks) - 1
    filled = program.add_columns(np.zeros(segments), 1.0)
    sums = np.array([[-1, 0, *np.diff(breaks)], [0, -1, *np.diff(heights)]], dtype=float)
    program.add_equalities(sums, np.append([amount, height], filled), np.zeros(2))
    if segments < 2:
        return
    is_past = program.add_columns(np.zeros(segments - 1), 1.0)
    program.set_whole(is_past)
    # filled[k] >= is_past[k] >= filled[k + 1]
    own = np.eye(segments - 1)
    order = np.block([[np.eye(segments - 1, segments), -own], [-np.eye(segments - 1, segments, 1), own]])
    program.add_at_least(order, np.append(filled, is_past), np.zeros(len(order)))
