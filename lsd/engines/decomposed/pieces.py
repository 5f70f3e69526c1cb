"""Cuts a period's program into the small programs that bunching solves many cases of.

Conditions that share an addition have to be solved together, and a case is then a whole future. Where nothing can be
added they come apart, and a case is one condition of one future. Conditions that differ only in demand and
availability are then cases of one program, so that a year of hours takes a few matrix products.
"""

from abc import ABC, abstractmethod
from itertools import accumulate

import numpy as np

from lsd.formulation.period_program import PeriodProgram
from lsd.model.conditions import Conditions
from lsd.solvers.bunching import Bunching, scaled_costs
from lsd.solvers.highs import Matrix
from lsd.support.arrays import Floats, Ints

# Conditions stay together if they have more different costs and rates than this, since each takes a solver.
_MOST_PIECES = 50

# The solvers of one program, by the place of a piece and its scaled costs.
Solvers = dict[tuple[int, bytes], Bunching]


class Piece(ABC):
    """A program, `cost` and `matrix`, that serves the `conditions` at some places among a period's.

    A future is one or more cases of this program. `weights` says how much each counts in the future's cost, and `cases`
    where they lie among the cases of all pieces.
    """

    cost: Floats
    matrix: Matrix

    def __init__(self, stage2: PeriodProgram, conditions: Ints, weights: Floats, first_case: int) -> None:
        self.stage2 = stage2
        self.conditions = conditions
        self.weights = weights
        self.cases = slice(first_case, first_case + len(weights))
        self._period = stage2.period.among(conditions)

    def capacity_for(self, points: Floats) -> Floats:
        """The capacity that each source needs at the points of one future's cases."""
        return self._period.capacity_for(self.stage2.problem.runs(self.by_condition(points)[0]))

    @abstractmethod
    def upper(self, capacity: Floats, lowest_demand: Floats | None = None) -> Floats:
        """The upper bounds of a future's cases. The arguments are those of `PeriodProgram.upper`."""

    @abstractmethod
    def rhs(self, demands: Floats) -> Floats:
        """A right-hand side for each case of the futures that have these demands, future by future."""

    @abstractmethod
    def by_condition(self, points: Floats) -> Floats:
        """The cases' points, with an axis each for the futures, this piece's conditions and their own columns."""

    @abstractmethod
    def slopes(self, gains: Floats, vertices: Ints) -> tuple[Floats, Ints]:
        """The weighted slopes that the `vertices` give, and for each vertex the place of its slope among them.

        The last axis of `vertices` is that of a future's cases. `gains` has a row for each vertex that is known.
        """


class Together(Piece):
    """All conditions at once."""

    def __init__(self, stage2: PeriodProgram) -> None:
        super().__init__(stage2, np.arange(stage2.conditions), weights=np.ones(1), first_case=0)
        self.cost = stage2.cost
        self.matrix = stage2.matrix

    def upper(self, capacity: Floats, lowest_demand: Floats | None = None) -> Floats:
        return self.stage2.upper(capacity, lowest_demand)

    def rhs(self, demands: Floats) -> Floats:
        return self.stage2.rhs(demands)

    def by_condition(self, points: Floats) -> Floats:
        return self.stage2.by_condition(points)

    def slopes(self, gains: Floats, vertices: Ints) -> tuple[Floats, Ints]:
        return self.stage2.slopes(gains), vertices


class Apart(Piece):
    """Conditions with the same costs and rates, in a period that can add nothing."""

    def __init__(self, stage2: PeriodProgram, conditions: Ints, first_case: int) -> None:
        super().__init__(stage2, conditions, stage2.period.conditions.shares[conditions], first_case)
        self.cost = stage2.by_condition(stage2.cost)[conditions[0]] / self.weights[0]
        self.matrix = stage2.blocks(conditions[:1])[0]
        self._growth = stage2.by_condition(stage2.moves)[conditions, stage2.within] * self.weights[:, None]

    def upper(self, capacity: Floats, lowest_demand: Floats | None = None) -> Floats:
        return self.stage2.by_condition(self.stage2.upper(capacity, lowest_demand))[self.conditions]

    def rhs(self, demands: Floats) -> Floats:
        by_condition = self.stage2.rhs(demands).reshape(len(demands), self.stage2.conditions, -1)
        return by_condition[:, self.conditions].reshape(-1, demands.shape[1])

    def by_condition(self, points: Floats) -> Floats:
        return points.reshape(-1, len(self.conditions), self.stage2.width)

    def slopes(self, gains: Floats, vertices: Ints) -> tuple[Floats, Ints]:
        # A vertex has a slope of its own in each condition, so each pair of the two gets a number.
        count = len(self.conditions)
        pairs = vertices * count + np.arange(count)
        # Only the pairs that occur are worked out. This finds them as np.unique would, but without sorting.
        occurs = np.zeros(len(gains) * count, dtype=bool)
        occurs[pairs] = True
        place_of_pair = np.cumsum(occurs) - 1
        vertex, condition = np.divmod(np.flatnonzero(occurs), count)
        slopes = -gains[:, self.stage2.within].take(vertex, axis=0) * self._growth.take(condition, axis=0)
        return slopes, place_of_pair.take(pairs)


def pieces_of(stage2: PeriodProgram) -> list[Piece]:
    """The pieces that make up the period. Every state of one model has pieces of the same shapes."""
    period = stage2.period
    can_add = period.can_add and stage2.problem.arrays.can_expand.any()
    groups = [] if can_add else groups_apart(period.conditions)
    if not groups:
        return [Together(stage2)]
    first_cases = accumulate(map(len, groups), initial=0)
    return [Apart(stage2, group, first) for group, first in zip(groups, first_cases, strict=False)]


def groups_apart(conditions: Conditions) -> list[Ints]:
    """The places of the conditions that can be cases of one program, group by group. Empty if they stay together."""
    if len(conditions) == 1:
        return []
    groups = conditions.alike_in(
        *(key for key in conditions.factors if key not in ("demand", "availability"))
    )
    return groups if len(groups) <= _MOST_PIECES else []


def solve_period(
    stage2: PeriodProgram, capacity: Floats, demands: Floats, solvers: Solvers | None = None
) -> tuple[Floats, Ints]:
    """The optimal values of each condition's own columns, in the futures of one state that have these demands.

    Also returns a number for each future and condition. Within a piece, equal numbers mean the same dual vertex.
    The `solvers` from earlier calls with this program are used again, and new ones are added to them.
    """
    solvers = {} if solvers is None else solvers
    points = np.empty((len(demands), stage2.conditions, stage2.width))
    vertices = np.empty(points.shape[:-1], dtype=np.int64)
    for at, piece in enumerate(pieces_of(stage2)):
        upper = piece.upper(capacity, lowest_demand=demands.min(axis=0))
        rhs = piece.rhs(demands)
        cost = scaled_costs(piece.cost, piece.matrix, upper, rhs)
        key = (at, cost.tobytes())
        if key not in solvers:
            solvers[key] = Bunching(cost, piece.matrix)
        solved = solvers[key].solve(upper, rhs, points=True)
        points[:, piece.conditions] = piece.by_condition(solved.points)
        vertices[:, piece.conditions] = solved.winners.reshape(len(demands), -1)
    return points, vertices
