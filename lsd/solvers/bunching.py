"""Solves one small linear program for many right-hand sides, and again when its bounds have moved.

A dual vertex depends on neither the sides nor the bounds, so each one found is kept. It bounds the cost of every
side from below, and the best known one for all sides is one matrix product. An optimal basis stays optimal wherever
it stays feasible, so sides that share a best vertex are checked against its basis together, and only those that fail
go to HiGHS. This is Wets's "bunching".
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

_MOST_VERTICES = 2_000
_CHUNK = 100_000  # Entries of a matrix product that stay in the processor's cache.
_MOST_ROWS_INVERTED = 40


@dataclass(eq=False)
class _Vertex:
    """`gains` is what one more unit of each upper bound saves. The basis is the last one met at this vertex."""

    duals: Floats
    gains: Floats
    basic: Ints
    at_upper: Ints
    inverse: Floats | None = None
    last_used: int = 0


@dataclass(frozen=True, eq=False)
class Solved:
    """Each side's optimal vertex, each column's largest value, and, if they were asked for, the optimal points."""

    winners: Ints
    peaks: Floats
    points: Floats


class Bunching:
    """Minimises cost @ z, with matrix @ z = a side and 0 <= z <= upper. The caller scales it to order 1."""

    def __init__(self, cost: Floats, matrix: Floats) -> None:
        self._program, self._count = LinearProgram(), len(cost)
        self._columns, zeros = self._program.add_columns(cost), np.zeros(len(matrix))
        self._program.add_rows(matrix, self._columns, zeros, zeros)
        # A row's own slack can be basic too. It is held at zero.
        self._matrix = np.hstack((matrix, np.eye(len(matrix))))
        self._vertices: list[_Vertex] = []
        self._places: dict[bytes, int] = {}
        self._calls = 0
        self.duals, self.gains = np.zeros((0, len(matrix))), np.zeros((0, len(cost)))

    def solve(
        self, upper: Floats, sides: Floats, deadline: Deadline | None = None, points: bool = False
    ) -> Solved:
        """`sides` has one a row. Raises Infeasible if one has no solution."""
        self._forget_unused()
        self._program.set_bounds(self._columns, np.zeros(len(upper)), upper)
        self._upper, self._tops = (
            np.where(np.isfinite(upper), upper, 0),
            np.append(upper, np.zeros(sides.shape[1])),
        )
        count, columns = len(sides), np.ascontiguousarray(sides.T)
        winners, peaks = np.full(count, -1), np.zeros(len(self._tops))
        found = np.zeros((count, len(self._tops))) if points else None
        best, likeliest = np.full(count, -np.inf), np.full(count, -1)
        waiting, seen, tried = np.arange(count), 0, {-1}
        while len(waiting):
            progress.report(1 - len(waiting) / count, "Deciding Stage 2 in each future")
            for chunk, bounds in self._bounds(sides, waiting, seen):
                first = bounds.argmax(axis=1)
                highest = bounds[np.arange(len(first)), first]
                is_higher = highest > best[chunk]
                best[chunk[is_higher]], likeliest[chunk[is_higher]] = (
                    highest[is_higher],
                    seen + first[is_higher],
                )
            seen = len(self._vertices)
            for group in _groups(waiting, likeliest[waiting]):
                place = int(likeliest[group[0]])
                if place in tried:
                    one = group[len(group) // 2]
                    place, point = self._solve_one(sides[one], deadline)
                    winners[one], peaks[: self._count] = place, np.maximum(peaks[: self._count], point)
                    if found is not None:
                        found[one, : self._count] = point
                    if len(group) == 1:
                        continue
                else:
                    tried.add(place)
                vertex = self._vertices[place]
                values, fitting = self._bunch(vertex, columns, group)
                if len(fitting):
                    winners[fitting], vertex.last_used = place, self._calls
                    peaks[vertex.basic] = np.maximum(peaks[vertex.basic], values.max(axis=1))
                    peaks[vertex.at_upper] = self._upper[vertex.at_upper]
                    if found is not None:
                        point = np.zeros(len(self._tops))
                        point[vertex.at_upper] = self._upper[vertex.at_upper]
                        found[fitting] = point
                        found[fitting[:, None], vertex.basic] = values.T
            waiting = waiting[winners[waiting] < 0]
            self._list_vertices()
        if found is not None:
            found = np.where(
                found[:, : self._count] < TOLERANCE, 0.0, np.minimum(found[:, : self._count], upper)
            )
        return Solved(winners, peaks[: self._count], np.zeros(0) if found is None else found)

    def leaders(self, sides: Floats, winners: Ints, count: int) -> tuple[Ints, Floats]:
        """After `solve`: each side's optimal vertex and the next best, a row for each rank, and the costs that they give."""
        places, costs = np.empty((count, len(sides)), dtype=np.int64), np.empty((count, len(sides)))
        for chunk, bounds in self._bounds(sides, np.arange(len(sides)), 0):
            rows, span = np.arange(len(chunk)), slice(chunk[0], chunk[-1] + 1)
            for rank in range(count):
                places[rank, span] = place = bounds.argmax(axis=1) if rank else winners[span]
                costs[rank, span] = bounds[rows, place]
                bounds[rows, place] = -np.inf
        return places, costs

    def _bounds(self, sides: Floats, chosen: Ints, first: int) -> Iterator[tuple[Ints, Floats]]:
        """For a few of the chosen sides at a time, the cost that each vertex from `first` on gives."""
        duals, savings = self.duals[first:].T, self.gains[first:] @ self._upper
        if len(savings):
            length = max(_CHUNK // len(savings), 50)
            for start in range(0, len(chosen), length):
                chunk = chosen[start : start + length]
                bounds = sides.take(chunk, axis=0) @ duals
                bounds -= savings
                yield chunk, bounds

    def _bunch(self, vertex: _Vertex, columns: Floats, group: Ints) -> tuple[Floats, Ints]:
        """The basic values for those sides of the group that the vertex's basis solves, and those sides."""
        inverse = vertex.inverse
        if inverse is None:
            inverse = np.asarray(np.linalg.inv(self._matrix[:, vertex.basic]), dtype=float)
            vertex.inverse = inverse if len(inverse) <= _MOST_ROWS_INVERTED else None
        supplied = self._matrix[:, vertex.at_upper] @ self._upper[vertex.at_upper]
        values = inverse @ (columns.take(group, axis=1) - supplied[:, None])
        fits = ((values >= -TOLERANCE) & (values <= self._tops[vertex.basic, None] + TOLERANCE)).all(axis=0)
        return values.compress(fits, axis=1), group[fits]

    def _solve_one(self, side: Floats, deadline: Deadline | None) -> tuple[int, Floats]:
        # A plan that was rounded may fall short by a hair. The vertex is a true one whatever the side.
        for allowance in (0, 1e-8, 1e-6, 1e-5):
            self._program.set_rhs(side - allowance * (side > 1e-5) if allowance else side)
            if self._program.solve(deadline):
                break
        else:
            raise Infeasible(
                "These demands cannot be served. Lower them, build more, raise a ceiling or allow imports."
            )
        highs = self._program.highs
        solution, basic = highs.getSolution(), highs.getBasicVariables()[1].astype(np.int64)
        point, duals, gains = (
            np.array(solution.col_value),
            np.array(solution.row_dual),
            -np.array(solution.col_dual),
        )
        basic = np.where(basic < 0, self._count - 1 - basic, basic)
        is_full = (point >= self._tops[: self._count]) & ((gains > 0) | (point > 0))
        is_full[basic[basic < self._count]] = False
        place = self._places.setdefault(duals.astype(np.float32).tobytes(), len(self._vertices))
        if (
            place < len(self._vertices)
            and np.abs(self._vertices[place].duals - duals).max() > 1e-12 * abs(duals).max()
        ):
            place = len(self._vertices)
        vertex = _Vertex(
            duals, np.maximum(gains, 0) * is_full, basic, is_full.nonzero()[0], None, self._calls
        )
        self._vertices[place : place + 1] = [vertex]
        return place, point

    def _list_vertices(self) -> None:
        if fresh := self._vertices[len(self.duals) :]:
            self.duals = np.concatenate((self.duals, [vertex.duals for vertex in fresh]))
            self.gains = np.concatenate((self.gains, [vertex.gains for vertex in fresh]))

    def _forget_unused(self) -> None:
        self._calls += 1
        if len(self._vertices) > _MOST_VERTICES:
            oldest = sorted(vertex.last_used for vertex in self._vertices)[-_MOST_VERTICES // 2]
            kept = [at for at, vertex in enumerate(self._vertices) if vertex.last_used >= oldest]
            self._vertices, self.duals, self.gains = (
                [self._vertices[k] for k in kept],
                self.duals[kept],
                self.gains[kept],
            )
            self._places = {duals.tobytes(): at for at, duals in enumerate(self.duals.astype(np.float32))}


def scaled_costs(cost: Floats, matrix: Floats, upper: Floats, sides: Floats) -> Floats:
    """The costs in a unit that suits HiGHS, with any price cut that even the highest side does not pay."""
    used = cost[cost > 0]
    if not len(used) or used.max() < 1e5 * used.min():
        return cost / (np.sqrt(used.min() * used.max()) if len(used) else 1)
    program, highest = LinearProgram(), sides[sides.sum(axis=1).argmax()]
    program.add_rows(matrix, program.add_columns(cost, upper), highest, highest)
    seen, unit = program.solve_priced() or (cost, used.max())
    return seen / unit


def _groups(members: Ints, labels: Ints) -> list[Ints]:
    # NumPy sorts 16-bit keys by radix, in linear time.
    order = (labels.astype(np.int16) if labels.max() < 2**15 else labels).argsort(kind="stable")
    ordered, labels = members[order], labels[order]
    cuts = [0, *((labels[1:] != labels[:-1]).nonzero()[0] + 1).tolist(), len(order)]
    return [ordered[start:end] for start, end in pairwise(cuts)]
