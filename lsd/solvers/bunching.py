"""Solves one small linear program for many right-hand sides, and again when its bounds have moved.

A vertex of the dual problem depends on neither the right-hand side nor the bounds, so each one found is kept. It gives
a lower bound on the cost for every right-hand side, and one matrix product finds the best known vertex for all of them.
An optimal basis stays optimal wherever it stays feasible. So the right-hand sides that share a best vertex are checked
against its basis together, and only those that fail go to HiGHS. This is Wets's "bunching".

Below, a *case* is one right-hand side, by its row in `rhs`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE, LinearProgram
from lsd.support import progress
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import Infeasible

# Beyond this many vertices, the half that has gone unused for longest is forgotten.
_MOST_VERTICES = 2_000
# So many entries of a matrix product stay in the processor's cache.
_CHUNK_ENTRIES = 100_000
_LEAST_CHUNK = 50
# The inverse of a larger basis takes too much memory to keep.
_MOST_ROWS_INVERTED = 40
# A plan that was rounded may fall short by a hair, so a case is tried with each of these taken off its demands.
_ALLOWANCES = (0, 1e-8, 1e-6, 1e-5)
# Duals that differ by less than this share of the largest belong to one vertex.
_SAME_VERTEX = 1e-12
# Costs within this ratio of each other need no price to be capped.
_EASY_COST_RANGE = 1e5
_NO_VERTEX = -1


@dataclass(eq=False)
class _Vertex:
    """A vertex of the dual problem, with the last optimal basis that was met at it.

    `gains` is what one more unit of each column's upper bound saves. The basis is given by the columns that are `basic`,
    and those others that are `at_upper` bound.
    """

    duals: Floats
    gains: Floats
    basic: Ints
    at_upper: Ints
    last_used: int
    inverse: Floats | None = None


@dataclass(frozen=True, eq=False)
class Solved:
    """Each case's optimal vertex, and each column's largest value in any case.

    `points` has each case's optimal point if those were asked for, and is empty otherwise.
    """

    winners: Ints
    peaks: Floats
    points: Floats


class _Answers:
    """The optimal points of the cases, as they come in. They have the program's columns and then the rows' slacks."""

    def __init__(self, cases: int, upper: Floats, keeps_points: bool) -> None:
        self.winners = np.full(cases, _NO_VERTEX)
        self._upper = upper
        self._peaks = np.zeros(len(upper))
        self._points = np.zeros((cases, len(upper))) if keeps_points else None

    def add_one(self, case: int, place: int, point: Floats) -> None:
        """Record a case that HiGHS has solved. Its point has no slacks."""
        columns = slice(len(point))
        self.winners[case] = place
        self._peaks[columns] = np.maximum(self._peaks[columns], point)
        if self._points is not None:
            self._points[case, columns] = point

    def add_bunch(self, cases: Ints, place: int, vertex: _Vertex, basic_values: Floats) -> None:
        """Record the cases that one basis solves. `basic_values` has a column for each."""
        self.winners[cases] = place
        self._peaks[vertex.basic] = np.maximum(self._peaks[vertex.basic], basic_values.max(axis=1))
        self._peaks[vertex.at_upper] = self._upper[vertex.at_upper]
        if self._points is not None:
            nonbasic = np.zeros(len(self._upper))
            nonbasic[vertex.at_upper] = self._upper[vertex.at_upper]
            self._points[cases] = nonbasic
            self._points[cases[:, None], vertex.basic] = basic_values.T

    def solved(self, columns: int) -> Solved:
        """The answers without the slacks, and with values that lie within rounding of a bound put on it."""
        if self._points is None:
            return Solved(self.winners, self._peaks[:columns], np.zeros(0))
        points = self._points[:, :columns]
        points = np.where(points < TOLERANCE, 0.0, np.minimum(points, self._upper[:columns]))
        return Solved(self.winners, self._peaks[:columns], points)


class Bunching:
    """Minimises cost @ z, with matrix @ z = a right-hand side and 0 <= z <= upper. The caller scales it to order 1.

    `duals` and `gains` have a row for each vertex known.
    """

    def __init__(self, cost: Floats, matrix: Floats) -> None:
        self._program = LinearProgram()
        self._columns = self._program.add_columns(cost)
        self._program.add_equalities(matrix, self._columns, np.zeros(len(matrix)))
        # A row's own slack can be basic too. It is held at zero.
        self._matrix = np.hstack((matrix, np.eye(len(matrix))))
        self._vertices: list[_Vertex] = []
        self._place_by_duals: dict[bytes, int] = {}
        self._calls = 0
        self.duals = np.zeros((0, len(matrix)))
        self.gains = np.zeros((0, len(cost)))

    def solve(
        self, upper: Floats, rhs: Floats, deadline: Deadline | None = None, points: bool = False
    ) -> Solved:
        """Solve for each row of `rhs`. Raises Infeasible if one has no solution."""
        self._calls += 1
        self._forget_unused()
        self._set_upper(upper)
        count = len(rhs)
        answers = _Answers(count, self._upper, keeps_points=points)
        rhs_by_column = np.ascontiguousarray(rhs.T)
        best_bounds = np.full(count, -np.inf)
        likeliest = np.full(count, _NO_VERTEX)
        waiting = np.arange(count)
        compared = 0
        tried = {_NO_VERTEX}
        while len(waiting):
            progress.report(1 - len(waiting) / count, "Deciding Stage 2 in each future")
            self._update_likeliest(rhs, waiting, compared, best_bounds, likeliest)
            compared = len(self._vertices)
            for group in _groups(waiting, likeliest[waiting]):
                place = int(likeliest[group[0]])
                if place in tried:
                    # The best known basis has failed these cases, so HiGHS finds a new one from one of them.
                    case = int(group[len(group) // 2])
                    place, point = self._solve_one(rhs[case], deadline)
                    answers.add_one(case, place, point)
                    if len(group) == 1:
                        continue
                else:
                    tried.add(place)
                vertex = self._vertices[place]
                fitting, basic_values = self._bunch(vertex, rhs_by_column, group)
                if len(fitting):
                    vertex.last_used = self._calls
                    answers.add_bunch(fitting, place, vertex, basic_values)
            waiting = waiting[answers.winners[waiting] == _NO_VERTEX]
            self._list_new_vertices()
        return answers.solved(len(self._columns))

    def leaders(self, rhs: Floats, winners: Ints, ranks: int) -> tuple[Ints, Floats]:
        """After `solve`: each case's optimal vertex and the next best ones, and the costs that they give.

        Both arrays have a row for each rank and a column for each case.
        """
        places = np.empty((ranks, len(rhs)), dtype=np.int64)
        costs = np.empty((ranks, len(rhs)))
        for chunk, bounds in self._lower_bounds(rhs, np.arange(len(rhs)), 0):
            rows = np.arange(len(chunk))
            cases = slice(chunk[0], chunk[-1] + 1)
            for rank in range(ranks):
                leading = bounds.argmax(axis=1) if rank else winners[cases]
                places[rank, cases] = leading
                costs[rank, cases] = bounds[rows, leading]
                bounds[rows, leading] = -np.inf
        return places, costs

    def _set_upper(self, upper: Floats) -> None:
        self._program.set_bounds(self._columns, np.zeros(len(upper)), upper)
        self._upper = np.append(upper, np.zeros(len(self._matrix)))
        # No column rests on an infinite bound, and 0 keeps that bound out of sums.
        self._finite_upper = np.where(np.isfinite(upper), upper, 0)

    def _update_likeliest(
        self, rhs: Floats, cases: Ints, first: int, best_bounds: Floats, likeliest: Ints
    ) -> None:
        """Change the last two arrays wherever a vertex from the `first` on gives one of the cases a higher bound."""
        for chunk, bounds in self._lower_bounds(rhs, cases, first):
            leading = bounds.argmax(axis=1)
            highest = bounds[np.arange(len(leading)), leading]
            is_higher = highest > best_bounds[chunk]
            raised = chunk[is_higher]
            best_bounds[raised] = highest[is_higher]
            likeliest[raised] = first + leading[is_higher]

    def _lower_bounds(self, rhs: Floats, cases: Ints, first: int) -> Iterator[tuple[Ints, Floats]]:
        """A chunk of the cases at a time, with the lower bound that each vertex from the `first` on gives each."""
        duals = self.duals[first:].T
        savings = self.gains[first:] @ self._finite_upper
        if not len(savings):
            return
        length = max(_CHUNK_ENTRIES // len(savings), _LEAST_CHUNK)
        for start in range(0, len(cases), length):
            chunk = cases[start : start + length]
            bounds = rhs.take(chunk, axis=0) @ duals
            bounds -= savings
            yield chunk, bounds

    def _bunch(self, vertex: _Vertex, rhs_by_column: Floats, cases: Ints) -> tuple[Ints, Floats]:
        """Those of the cases in which the vertex's basis is feasible, and so optimal, with their basic values."""
        inverse = vertex.inverse
        if inverse is None:
            inverse = np.asarray(np.linalg.inv(self._matrix[:, vertex.basic]), dtype=float)
            if len(inverse) <= _MOST_ROWS_INVERTED:
                vertex.inverse = inverse
        supplied = self._matrix[:, vertex.at_upper] @ self._finite_upper[vertex.at_upper]
        values = inverse @ (rhs_by_column.take(cases, axis=1) - supplied[:, None])
        is_within = (values >= -TOLERANCE) & (values <= self._upper[vertex.basic, None] + TOLERANCE)
        fits = is_within.all(axis=0)
        return cases[fits], values.compress(fits, axis=1)

    def _solve_one(self, rhs: Floats, deadline: Deadline | None) -> tuple[int, Floats]:
        """Solve one case in HiGHS, and keep its vertex. Returns that vertex's place, and the optimal point."""
        # An allowance does no harm to the vertex, which is a true one whatever the right-hand side.
        for allowance in _ALLOWANCES:
            self._program.set_rhs(rhs - allowance * (rhs > _ALLOWANCES[-1]) if allowance else rhs)
            if self._program.solve(deadline):
                vertex, point = self._read_optimum()
                return self._keep(vertex), point
        raise Infeasible(
            "These demands cannot be served. Lower them, build more, raise a ceiling or allow imports."
        )

    def _read_optimum(self) -> tuple[_Vertex, Floats]:
        """The vertex and the point at which HiGHS has just stopped."""
        count = len(self._columns)
        solution = self._program.highs.getSolution()
        point = np.array(solution.col_value)
        gains = -np.array(solution.col_dual)
        # HiGHS numbers the slack of row r as -1 - r. Here the slacks follow the columns.
        basic = self._program.highs.getBasicVariables()[1].astype(np.int64)
        basic = np.where(basic < 0, count - 1 - basic, basic)
        is_at_upper = (point >= self._upper[:count]) & ((gains > 0) | (point > 0))
        is_at_upper[basic[basic < count]] = False
        vertex = _Vertex(
            duals=np.array(solution.row_dual),
            gains=np.maximum(gains, 0) * is_at_upper,
            basic=basic,
            at_upper=is_at_upper.nonzero()[0],
            last_used=self._calls,
        )
        return vertex, point

    def _keep(self, vertex: _Vertex) -> int:
        """Store the vertex, in place of the same one with an older basis if there is one, and return its place."""
        end = len(self._vertices)
        place = self._place_by_duals.setdefault(_key_of(vertex.duals), end)
        if place < end:
            difference = np.abs(self._vertices[place].duals - vertex.duals).max()
            if difference <= _SAME_VERTEX * np.abs(vertex.duals).max():
                self._vertices[place] = vertex
                return place
        self._vertices.append(vertex)
        return end

    def _list_new_vertices(self) -> None:
        if new := self._vertices[len(self.duals) :]:
            self.duals = np.concatenate((self.duals, [vertex.duals for vertex in new]))
            self.gains = np.concatenate((self.gains, [vertex.gains for vertex in new]))

    def _forget_unused(self) -> None:
        if len(self._vertices) <= _MOST_VERTICES:
            return
        oldest_kept = sorted(vertex.last_used for vertex in self._vertices)[-_MOST_VERTICES // 2]
        kept = [at for at, vertex in enumerate(self._vertices) if vertex.last_used >= oldest_kept]
        self._vertices = [self._vertices[at] for at in kept]
        self.duals = self.duals[kept]
        self.gains = self.gains[kept]
        self._place_by_duals = {_key_of(duals): at for at, duals in enumerate(self.duals)}


def scaled_costs(cost: Floats, matrix: Floats, upper: Floats, rhs: Floats) -> Floats:
    """The costs in a unit that suits HiGHS. A prohibitive price is capped if even the highest case does not pay it."""
    prices = cost[cost > 0]
    if not len(prices):
        return cost
    if prices.max() < _EASY_COST_RANGE * prices.min():
        return np.asarray(cost / np.sqrt(prices.min() * prices.max()))
    highest = rhs[rhs.sum(axis=1).argmax()]
    program = LinearProgram()
    program.add_equalities(matrix, program.add_columns(cost, upper), highest)
    scale = program.solve_rescaling()
    return scale.capped / scale.unit if scale else cost / prices.max()


def _key_of(duals: Floats) -> bytes:
    """Single precision gives duals that differ only by rounding the same key."""
    return duals.astype(np.float32).tobytes()


def _groups(members: Ints, labels: Ints) -> list[Ints]:
    """The members, split into groups that share a label."""
    # NumPy sorts 16-bit keys by radix, in linear time.
    keys = labels.astype(np.int16) if labels.max() < 2**15 else labels
    order = keys.argsort(kind="stable")
    members = members[order]
    labels = labels[order]
    starts = (labels[1:] != labels[:-1]).nonzero()[0] + 1
    return [members[start:end] for start, end in pairwise([0, *starts.tolist(), len(members)])]
