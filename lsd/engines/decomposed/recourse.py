"""Stage 2 as the master sees it: for each future, a few planes that lie below its cost at every plan."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from lsd.engines.decomposed.pieces import Piece, Together, pieces_of
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.model.period import Period
from lsd.scenarios.futures import Futures
from lsd.solvers.bunching import Bunching
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE
from lsd.support import progress
from lsd.support.arrays import Floats, Ints

# Costs are counted in a unit that makes the optimum about this large, which suits HiGHS's tolerances.
TYPICAL_COST = 100.0
# From so many cases on, a loop over the ranks is quicker than NumPy's argmax across them.
_MANY_CASES = 2_000
# With up to so many conditions, the years before later are part of the master.
_MOST_WRITTEN_OUT = 24


class Underpriced(Exception):
    """The plan pays a price that was capped, so its cost is understated."""


class Touching(NamedTuple):
    """The planes that are highest at one plan: each future's cost by its own, and that one's place among `slopes`."""

    costs: Floats
    places: Ints
    slopes: Floats


@dataclass(frozen=True, eq=False)
class Planes:
    """Lower bounds on each future's later cost, as a function of the steps built b.

    That cost is a sum over the future's cases, which are its conditions where those come apart. Case c of future f
    costs at least heights[r, f, c] + slopes[places[r, f, c]] @ b, for each rank r.

    With a calendar, the years `before` later have planes of their own, as if they were one future.
    """

    heights: Floats
    places: Ints
    slopes: Floats
    before: "Planes | None" = None

    @property
    def has_several_cases(self) -> bool:
        return bool(self.heights.shape[-1] > 1)

    def highest(self, built: Floats) -> Touching:
        costs, places = self._highest_by_case(built)
        if not self.has_several_cases:
            return Touching(costs[:, 0], places[:, 0], self.slopes)
        futures, cases = costs.shape
        slopes = np.ones(cases) @ self.slopes.take(places, axis=0)
        return Touching(costs.sum(axis=1), np.arange(futures), slopes)

    def _highest_by_case(self, built: Floats) -> tuple[Floats, Ints]:
        """Each case's cost by its highest plane, and that plane's place among the slopes."""
        costs = (self.slopes @ built).take(self.places)
        costs += self.heights
        count = costs[0].size
        if count < _MANY_CASES:
            chosen = costs.argmax(axis=0) * count + np.arange(count).reshape(costs[0].shape)
            return costs.take(chosen), self.places.take(chosen)
        highest = costs[0]
        places = self.places[0].copy()
        for cost, place in zip(costs[1:], self.places[1:], strict=True):
            np.copyto(places, place, where=cost > highest)
            np.maximum(highest, cost, out=highest)
        return highest, places

    def first_rank(self) -> "Planes":
        """The futures' planes that touch. Those of the years before later are left out, since they are quick to make."""
        return Planes(self.heights[:1].copy(), self.places[:1].copy(), self.slopes)

    def joined(self, other: Self | None) -> "Planes":
        """These planes, with the other's as further ranks."""
        if other is None:
            return self
        return Planes(
            np.concatenate((self.heights, other.heights)),
            np.concatenate((self.places, other.places + len(self.slopes))),
            np.concatenate((self.slopes, other.slopes)),
            self.before,
        )


@dataclass(frozen=True, eq=False)
class Response:
    """Stage 2 solved at one plan. The first rank of `planes` touches each future's cost there.

    `peaks` is the most of each capacity that any period uses. `is_underpriced`: something was bought at a capped price.
    `cost_before` is that of the years before later.
    """

    planes: Planes
    costs: Floats
    peaks: Floats
    is_underpriced: bool
    cost_before: float = 0.0


class Recourse:
    """Solves Stage 2 in every future. Costs are in multiples of `unit`, and no price is above `price_cap` of those."""

    def __init__(self, problem: LinearProblem, unit: float, price_cap: float) -> None:
        self.problem = problem
        self.unit = unit
        self.price_cap = price_cap
        self._solvers: dict[Period, list[tuple[Piece, Bunching]]] = {}

    def prices(self, costs: Floats) -> Floats:
        """The costs in the unit, and capped."""
        return np.minimum(costs / self.unit, self.price_cap)

    def is_written_out(self, period: Period) -> bool:
        """Whether these are years before later with so few conditions that they are best kept as one program."""
        return period in self.problem.arrays.before and len(period.conditions) <= _MOST_WRITTEN_OUT

    def respond(self, built: Floats, futures: Futures, deadline: Deadline) -> Response:
        """Solve Stage 2, and any years before it, under a plan that is given in steps built."""
        arrays = self.problem.arrays
        later = self._respond_in(arrays.states, built, futures, deadline)
        if not arrays.before:
            return later
        before = self._respond_in(arrays.before, built, Futures.one(0, arrays.before[0].highest), deadline)
        return Response(
            planes=replace(later.planes, before=before.planes),
            costs=later.costs,
            peaks=np.maximum(later.peaks, before.peaks),
            is_underpriced=later.is_underpriced or before.is_underpriced,
            cost_before=float(before.costs[0]),
        )

    def _respond_in(
        self, periods: Sequence[Period], built: Floats, futures: Futures, deadline: Deadline
    ) -> Response:
        """The response in these futures, whose states are places among the `periods`."""
        capacity = self.problem.capacity(built)
        groups = _by_supply(periods, futures)
        first_state, _ = groups[0]
        cases = sum(len(piece.weights) for piece, _ in self._solvers_of(periods[first_state]))
        ranks = _ranks_for(len(futures.demands) * cases)
        costs = np.empty((ranks, len(futures.demands), cases))
        places = np.empty(costs.shape, dtype=np.int64)
        # Each piece's vertices give slopes, which follow those of the pieces before it.
        slopes_by_piece: list[Floats] = []
        slopes_known = 0
        peaks = np.zeros(len(built))
        is_underpriced = False
        for state, rows in groups:
            for piece, solver in self._solvers_of(periods[state]):
                rhs = piece.rhs(futures.demands[rows])
                with progress.listen(None):
                    solved = solver.solve(piece.upper(capacity), rhs, deadline)
                vertices, vertex_costs = solver.leaders(rhs, solved.winners, ranks)
                by_future = (ranks, -1, len(piece.weights))
                slopes, own_places = piece.slopes(solver.gains, vertices.reshape(by_future))
                costs[:, rows, piece.cases] = vertex_costs.reshape(by_future) * piece.weights
                places[:, rows, piece.cases] = slopes_known + own_places
                slopes_by_piece.append(slopes)
                slopes_known += len(slopes)
                peaks = np.maximum(peaks, piece.capacity_for(solved.peaks))
                is_capped = piece.cost > self.price_cap * self.unit
                is_underpriced |= bool((solved.peaks[:, is_capped] > TOLERANCE).any())
        slopes = np.concatenate(slopes_by_piece)
        heights = costs - (slopes @ built).take(places)
        return Response(Planes(heights, places, slopes), costs[0].sum(axis=1), peaks, is_underpriced)

    def _solvers_of(self, period: Period) -> list[tuple[Piece, Bunching]]:
        """A period's pieces and their solvers, which are kept because their vertices serve every plan."""
        if period not in self._solvers:
            program = PeriodProgram(self.problem, period)
            pieces = [Together(program)] if self.is_written_out(period) else pieces_of(program)
            self._solvers[period] = [
                (piece, Bunching(self.prices(piece.cost), piece.matrix)) for piece in pieces
            ]
        return self._solvers[period]


def _by_supply(periods: Sequence[Period], futures: Futures) -> list[tuple[int, Ints | slice]]:
    """As `Futures.by_state`, with the states that differ only in their demands taken as the first of them."""
    first_with: dict[Hashable, int] = {}
    stand_ins = [first_with.setdefault(period.supply_key, at) for at, period in enumerate(periods)]
    if len(first_with) == len(periods):
        return futures.by_state
    return replace(futures, states=np.take(stand_ins, futures.states)).by_state


def _ranks_for(cases: int) -> int:
    """How many planes each case gets: as many as are quick for the master to go through."""
    if cases <= 2_000:
        return 8
    return 5 if cases <= 10_000 else 3
