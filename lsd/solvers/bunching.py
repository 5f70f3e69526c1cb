"""Solves one small linear program for many right-hand sides, and again when its bounds have moved.

A vertex of the dual problem depends on neither the right-hand side nor the bounds, so each one found is kept. It gives
a lower bound on the cost for every right-hand side, and one matrix product finds the best known vertex for all of them.
An optimal basis stays optimal wherever it stays feasible. So the right-hand sides that share a best vertex are checked
against its basis together, and only those that fail go to HiGHS. This is Wets's "bunching".

Below, a *case* is one right-hand side, by its row in `rhs`. Cases may differ in their upper bounds too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE, LinearProgram, Matrix
from lsd.support import progress
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import Infeasible

# Beyond this many vertices, the half that has gone unused for longest is forgotten.
_MOST_VERTICES = 2_000
# A large program keeps fewer, which have about so many entries in all.
_MOST_VERTEX_ENTRIES = 10_000_000
_FEWEST_VERTICES = 20
# So many entries of a matrix product stay in the processor's cache.
_CHUNK_ENTRIES = 100_000
_LEAST_CHUNK = 50
# The inverse of a larger basis takes too much memory to keep.
_MOST_ROWS_INVERTED = 40
# A sparse matrix with more rows stays sparse, and its bases are factorised.
_MOST_DENSE_ROWS = 100
# A plan that was rounded may fall short by a hair, so a case is tried with each of these taken off its demands.
_ALLOWANCES = (0, 1e-8, 1e-6, 1e-5)
# Duals that differ by less than this share of the largest belong to one vertex.
_SAME_VERTEX = 1e-12
# Costs within this ratio of each other need no price to be capped.
_EASY_COST_RANGE = 1e5
_NO_VERTEX = -1
# Stands for no bound wherever a number is needed, as in a column that other cases do bound.
_HUGE = 1e15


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
    """Each case's optimal vertex, and for each row of upper bounds, each column's largest value in any of its cases.

    `points` has each case's optimal point if those were kept, and is empty otherwise.
    """

    winners: Ints
    peaks: Floats
    points: Floats


class _UpperBounds:
    """The columns' upper bounds, in `rows` that the cases take in turn."""

    def __init__(self, upper: Floats, slacks: int) -> None:
        is_ever_bounded = np.isfinite(upper).any(axis=0)
        self.rows = np.where(is_ever_bounded, np.minimum(upper, _HUGE), np.inf)
        # No column rests on an infinite bound, and 0 keeps that bound out of sums.
        self.finite = np.where(is_ever_bounded, self.rows, 0)
        # A slack is held at zero.
        self._by_column = np.vstack((np.minimum(self.rows.T, _HUGE), np.zeros((slacks, len(upper)))))

    def rows_of(self, cases: Ints) -> Ints | slice:
        """An index that gives each case's row, or the only one."""
        return cases % len(self.rows) if len(self.rows) > 1 else slice(None)

    def on(self, columns: Ints, cases: Ints) -> Floats:
        """The bounds on these columns, which may be slacks. There is a row for each, with one entry or one a case."""
        bounds = self._by_column.take(columns, axis=0)
        return bounds.take(cases % len(self.rows), axis=1) if len(self.rows) > 1 else bounds


class _Bunch(NamedTuple):
    """The `cases` that one basis solves. The values of its basic columns, and of those at a bound, are as in `on`."""

    cases: Ints
    basic_values: Floats
    upper_values: Floats


class _Answers:
    """The optimal points of the cases, as they come in. They have the program's columns and then the rows' slacks."""

    def __init__(self, cases: int, columns: int, keeps_points: bool) -> None:
        self.winners = np.full(cases, _NO_VERTEX)
        self._peaks = np.zeros(columns)
        self._points = np.zeros((columns, cases)) if keeps_points else None

    def add_one(self, case: int, place: int, point: Floats) -> None:
        """Record a case that HiGHS has solved. Its point has no slacks."""
        self.winners[case] = place
        self._record(np.array([case]), np.arange(len(point)), point[:, None])

    def add_bunch(self, place: int, vertex: _Vertex, bunch: _Bunch) -> None:
        """Record the cases that the vertex's basis solves."""
        self.winners[bunch.cases] = place
        self._record(bunch.cases, vertex.basic, bunch.basic_values)
        self._record(bunch.cases, vertex.at_upper, bunch.upper_values)

    def _record(self, cases: Ints, columns: Ints, values: Floats) -> None:
        if self._points is None:
            self._peaks[columns] = np.maximum(self._peaks[columns], values.max(axis=1))
        else:
            self._points[columns[:, None], cases] = values

    def solved(self, upper: Floats) -> Solved:
        """The answers without the slacks, and with values that lie within rounding of a bound put on it."""
        columns = upper.shape[1]
        if self._points is None:
            return Solved(self.winners, self._peaks[None, :columns], np.zeros(0))
        points = self._points[:columns].T.reshape(-1, *upper.shape)
        points = np.where(points < TOLERANCE, 0.0, np.minimum(points, upper))
        return Solved(self.winners, points.max(axis=0), points.reshape(-1, columns))


class Bunching:
    """Minimises cost @ z, with matrix @ z = a right-hand side and 0 <= z <= upper. The caller scales it to order 1.

    `duals` and `gains` have a row for each vertex known.
    """

    def __init__(self, cost: Floats, matrix: Matrix) -> None:
        rows = matrix.shape[0]
        self._program = LinearProgram()
        self._columns = self._program.add_columns(cost)
        self._program.add_equalities(matrix, self._columns, np.zeros(rows))
        self._matrix = _with_slacks(matrix)
        self._vertices: list[_Vertex] = []
        self._place_by_duals: dict[bytes, int] = {}
        self._calls = 0
        self.duals = np.zeros((0, rows))
        self.gains = np.zeros((0, len(cost)))

    def solve(
        self, upper: Floats, rhs: Floats, deadline: Deadline | None = None, points: bool = False
    ) -> Solved:
        """Solve for each row of `rhs`. Raises Infeasible if one has no solution.

        `upper` is the same for all cases, or has several rows, which the cases take in turn.
        """
        self._calls += 1
        self._forget_unused()
        self._upper = _UpperBounds(np.atleast_2d(upper), slacks=rhs.shape[1])
        self._upper_in_highs = -1
        count = len(rhs)
        answers = _Answers(count, self._matrix.shape[1], keeps_points=points or len(self._upper.rows) > 1)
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
                    place, point = self._solve_one(case, rhs[case], deadline)
                    answers.add_one(case, place, point)
                    group = np.delete(group, len(group) // 2)
                    if not len(group):
                        continue
                else:
                    tried.add(place)
                vertex = self._vertices[place]
                bunch = self._bunch(vertex, rhs_by_column, group)
                if len(bunch.cases):
                    vertex.last_used = self._calls
                    answers.add_bunch(place, vertex, bunch)
            waiting = waiting[answers.winners[waiting] == _NO_VERTEX]
            self._list_new_vertices()
        return answers.solved(self._upper.rows)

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
        savings = self._upper.finite @ self.gains[first:].T
        if not savings.size:
            return
        length = max(_CHUNK_ENTRIES // savings.shape[1], _LEAST_CHUNK)
        for start in range(0, len(cases), length):
            chunk = cases[start : start + length]
            bounds = rhs.take(chunk, axis=0) @ duals
            bounds -= savings[self._upper.rows_of(chunk)]
            yield chunk, bounds

    def _bunch(self, vertex: _Vertex, rhs_by_column: Floats, cases: Ints) -> _Bunch:
        """Those of the cases in which the vertex's basis is feasible, and so optimal."""
        upper_values = self._upper.on(vertex.at_upper, cases)
        supplied = self._matrix[:, vertex.at_upper] @ upper_values
        values = self._basic_values(vertex, rhs_by_column.take(cases, axis=1) - supplied)
        is_within = (values >= -TOLERANCE) & (values <= self._upper.on(vertex.basic, cases) + TOLERANCE)
        fits = is_within.all(axis=0)
        if len(self._upper.rows) > 1:
            upper_values = upper_values.compress(fits, axis=1)
        return _Bunch(cases[fits], values.compress(fits, axis=1), upper_values)

    def _basic_values(self, vertex: _Vertex, wanted: Floats) -> Floats:
        """The values at which the vertex's basic columns make each column of `wanted`."""
        if vertex.inverse is not None:
            return np.asarray(vertex.inverse @ wanted)
        basis = self._matrix[:, vertex.basic]
        if not isinstance(basis, np.ndarray):
            return np.asarray(splu(basis).solve(wanted))
        inverse = np.asarray(np.linalg.inv(basis), dtype=float)
        if len(inverse) <= _MOST_ROWS_INVERTED:
            vertex.inverse = inverse
        return np.asarray(inverse @ wanted)

    def _solve_one(self, case: int, rhs: Floats, deadline: Deadline | None) -> tuple[int, Floats]:
        """Solve one case in HiGHS, and keep its vertex. Returns that vertex's place, and the optimal point."""
        row = case % len(self._upper.rows)
        upper = self._upper.rows[row]
        if row != self._upper_in_highs:
            self._program.set_bounds(self._columns, np.zeros(len(upper)), upper)
            self._upper_in_highs = row
        # An allowance does no harm to the vertex, which is a true one whatever the right-hand side.
        for allowance in _ALLOWANCES:
            self._program.set_rhs(rhs - allowance * (rhs > _ALLOWANCES[-1]) if allowance else rhs)
            if self._program.solve(deadline):
                vertex, point = self._read_optimum(upper)
                return self._keep(vertex), point
        raise Infeasible(
            "These demands cannot be served. Lower them, build more, raise a ceiling or allow imports."
        )

    def _read_optimum(self, upper: Floats) -> tuple[_Vertex, Floats]:
        """The vertex and the point at which HiGHS has just stopped."""
        count = len(self._columns)
        solution = self._program.highs.getSolution()
        point = np.array(solution.col_value)
        gains = -np.array(solution.col_dual)
        # HiGHS numbers the slack of row r as -1 - r. Here the slacks follow the columns.
        basic = self._program.highs.getBasicVariables()[1].astype(np.int64)
        basic = np.where(basic < 0, count - 1 - basic, basic)
        is_at_upper = (point >= upper) & ((gains > 0) | (point > 0))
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
        that_fit = max(_MOST_VERTEX_ENTRIES // self._matrix.shape[1], _FEWEST_VERTICES)
        most = min(_MOST_VERTICES, that_fit)
        if len(self._vertices) <= most:
            return
        oldest_kept = sorted(vertex.last_used for vertex in self._vertices)[-most // 2]
        kept = [at for at, vertex in enumerate(self._vertices) if vertex.last_used >= oldest_kept]
        self._vertices = [self._vertices[at] for at in kept]
        self.duals = self.duals[kept]
        self.gains = self.gains[kept]
        self._place_by_duals = {_key_of(duals): at for at, duals in enumerate(self.duals)}


def scaled_costs(cost: Floats, matrix: Matrix, upper: Floats, rhs: Floats) -> Floats:
    """The costs in a unit that suits HiGHS. A prohibitive price is capped if even the highest case does not pay it."""
    prices = cost[cost > 0]
    if not len(prices):
        return cost
    if prices.max() < _EASY_COST_RANGE * prices.min():
        return np.asarray(cost / np.sqrt(prices.min() * prices.max()))
    highest = rhs.sum(axis=1).argmax()
    bounds = np.atleast_2d(upper)
    program = LinearProgram()
    program.add_equalities(matrix, program.add_columns(cost, bounds[highest % len(bounds)]), rhs[highest])
    scale = program.solve_rescaling()
    return scale.capped / scale.unit if scale else cost / prices.max()


def _with_slacks(matrix: Matrix) -> Floats | sparse.csc_array:
    """The matrix with a column for each row's own slack, which can be basic too."""
    rows = matrix.shape[0]
    if isinstance(matrix, np.ndarray):
        return np.hstack((matrix, np.eye(rows)))
    if rows <= _MOST_DENSE_ROWS:
        return _with_slacks(matrix.toarray())
    return sparse.csc_array(sparse.hstack((matrix, sparse.eye_array(rows)), format="csc"))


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
