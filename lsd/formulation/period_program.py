"""The linear program of one period under a given plan, in the units of a `LinearProblem`."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lsd.formulation.costs import adding_prices, import_prices, running_prices, upkeep_in
from lsd.model.period import Period
from lsd.solvers.highs import Matrix
from lsd.support.arrays import Floats, Ints

if TYPE_CHECKING:
    from lsd.formulation.linear import LinearProblem

# A bound of this many times a subsystem's size never binds, and HiGHS does better without it.
ENDLESS = 1e14


@dataclass(frozen=True, eq=False)
class Links:
    """Ties a period's columns z to a plan that is still open: matrix @ (steps built, z) >= lower, with z <= upper."""

    upper: Floats
    matrix: sparse.csr_array
    lower: Floats


class Columns(NamedTuple):
    """Where one condition's own columns lie.

    They are what each source runs `within` its capacity, what it runs `beyond` that on an addition, and each
    subsystem's `imports` and `surplus`.
    """

    within: slice
    beyond: slice
    imports: slice
    surplus: slice


class _Entries(NamedTuple):
    """Some entries of a sparse matrix, in order of their rows and then of their columns."""

    rows: Ints
    columns: Ints
    values: Floats


class PeriodProgram:
    """One period's program: minimise cost @ z, with matrix @ z = rhs(demands) and 0 <= z <= upper(capacity).

    Each condition has a row for each subsystem, and `Columns` of its own, which `by_condition` finds among all. A plan
    moves only bounds, and demand only the right-hand side.

    With one condition, running beyond the capacity pays for the addition. Several conditions share one addition. So a
    source that can be added to is then `shared`: it runs in its `within` column alone, and that has a row in place of a
    bound: availability * (built + added) = within + slack. Those rows come last, and so do their columns, of which
    `built` is bounded by the plan.

    `capacity` is the plan, if it is known, and only decides the step over which a curved cost is made straight.
    """

    def __init__(self, problem: "LinearProblem", period: Period, capacity: Floats | None = None) -> None:
        self.problem = problem
        self.period = period
        arrays = problem.arrays
        self.within, self.beyond, self.imports, self.surplus = problem.columns
        self.width = self.surplus.stop
        self.conditions = len(period.conditions)
        self._available = period.availability_by_condition
        can_add = period.can_add & arrays.can_expand & (self._available > 0).any(axis=0)
        self._runs_beyond = can_add & (self.conditions == 1)
        self.shared: Ints = np.flatnonzero(can_add & (self.conditions > 1))
        first_shared = self.conditions * self.width
        self._built = first_shared + np.arange(len(self.shared))
        self._added = self._built + len(self.shared)
        self.cost = self._costs(arrays.existing if capacity is None else capacity)

    def by_condition(self, columns: NDArray[Any]) -> NDArray[Any]:
        """A view of the conditions' own columns, in which the last axis has become two: conditions and columns."""
        own = columns[..., : self.conditions * self.width]
        return own.reshape(*columns.shape[:-1], self.conditions, self.width)

    @property
    def additions(self) -> tuple[Ints, Ints, Floats]:
        """The sources that can be added to, the column that pays for each, and the capacity that one unit of it adds."""
        if len(self.shared):
            return self.shared, self._added, self.problem.units[self.shared]
        sources = np.flatnonzero(self._runs_beyond)
        return sources, self.beyond.start + sources, self.problem.units[sources] / self._available[0, sources]

    def blocks(self, conditions: Ints | slice) -> Floats:
        """The part of the matrix that is each of these conditions' own."""
        net = self.problem.net(self.period.rates_by_condition[conditions])
        subsystems = len(self.problem.sizes)
        identity = np.broadcast_to(np.eye(subsystems), (len(net), subsystems, subsystems))
        return np.concatenate((net, net, identity, -identity), axis=-1)

    @cached_property
    def matrix(self) -> Matrix:
        """It is sparse if there are several conditions."""
        blocks = self.blocks(slice(None))
        if self.conditions == 1:
            return np.asarray(blocks[0])
        condition, row, column = blocks.nonzero()
        subsystems = blocks.shape[1]
        balances = _Entries(
            rows=condition * subsystems + row,
            columns=condition * self.width + column,
            values=blocks[condition, row, column],
        )
        sharing = self._sharing_entries(first_row=self.conditions * subsystems)
        # The entries come in order, so SciPy need not sort or stack them, which would take longer than a solve.
        rows, columns, values = map(np.concatenate, zip(balances, sharing, strict=True))
        height = self.conditions * (subsystems + len(self.shared))
        starts = rows.searchsorted(np.arange(height + 1))
        return sparse.csr_array((values, columns, starts), (height, len(self.cost)))

    def _sharing_entries(self, first_row: int) -> _Entries:
        """For each condition and each source in `shared`: availability * (built + added) - within - slack = 0."""
        count = self.conditions * len(self.shared)
        places = np.arange(len(self.cost))
        available = self._available[:, self.shared]
        terms: list[tuple[Floats | float, Ints]] = [
            (-1.0, self.by_condition(places)[:, self.shared]),
            (available, self._built),
            (available, self._added),
            (-1.0, places[len(places) - count :].reshape(available.shape)),
        ]
        columns = np.empty((*available.shape, len(terms)), dtype=np.int64)
        values = np.empty(columns.shape)
        for at, (value, column) in enumerate(terms):
            values[..., at] = value
            columns[..., at] = column
        rows = first_row + np.arange(count).repeat(len(terms))
        return _Entries(rows, columns.ravel(), values.ravel())

    def rhs(self, demands: Floats) -> Floats:
        """The right-hand side for the period's usual demands, or one for each row of them."""
        balances = self.period.conditions.demands(demands) / self.problem.sizes
        rhs = balances.reshape(*demands.shape[:-1], -1)
        if not len(self.shared):
            return rhs
        sharing = np.zeros((*demands.shape[:-1], self.conditions * len(self.shared)))
        return np.concatenate((rhs, sharing), axis=-1)

    def _costs(self, capacity: Floats) -> Floats:
        arrays = self.problem.arrays
        units = self.problem.units
        typical_addition = np.maximum(units - capacity, units / 100)
        chord = adding_prices(self.period) * typical_addition ** (arrays.exponent - 1)
        chord += upkeep_in(arrays, self.period)
        # To run one more unit takes more than one unit of a source that is not fully available.
        adding = chord / np.where(self._runs_beyond, self._available[0], 1)
        running = running_prices(self.period)
        cost = np.zeros(self.conditions * (self.width + len(self.shared)) + 2 * len(self.shared))
        own = self.by_condition(cost)
        own[:, self.within] = running * units
        own[:, self.beyond] = (running + adding) * units * self._runs_beyond
        own[:, self.imports] = import_prices(self.period) * self.problem.sizes
        cost[self._added] = (chord * units)[self.shared]
        return cost

    def upper(self, capacity: Floats, lowest_demand: Floats | None = None) -> Floats:
        """The columns' upper bounds under a plan. `lowest_demand` is the period's own unless it is given."""
        ceiling = self.problem.arrays.ceiling
        units = self.problem.units
        built = np.minimum(capacity, ceiling)
        room = ceiling - built
        if lowest_demand is None:
            lowest_demand = self.period.lowest
        upper = np.full(len(self.cost), np.inf)
        own = self.by_condition(upper)
        own[:, self.within] = self._available * built / units
        own[:, self.beyond] = self._available * np.where(self._runs_beyond, room, 0) / units
        own[:, self.imports] = np.where(self.period.can_import, np.inf, 0)
        # Only a negative demand needs a surplus, and without one nothing runs idle.
        own[:, self.surplus] = np.where(self.period.conditions.is_ever_negative(lowest_demand), np.inf, 0)
        if len(self.shared):
            own[:, self.shared] = np.inf
            upper[self._built] = (built / units)[self.shared]
            upper[self._added] = (room / units)[self.shared]
        return without_endless(upper)

    @cached_property
    def moves(self) -> Floats:
        """How one more step of building moves each column's upper bound. Under a ceiling, it leaves less to add."""
        per_step = self.problem.steps / self.problem.units
        moves = np.zeros(len(self.cost))
        own = self.by_condition(moves)
        own[:, self.within] = self._available * per_step
        own[:, self.beyond] = -own[:, self.within] * self._runs_beyond
        own[:, self.shared] = 0
        moves[self._built] = per_step[self.shared]
        moves[self._added] = -per_step[self.shared]
        is_unbounded = np.isinf(self.upper(self.problem.arrays.existing))
        return np.where(is_unbounded, 0, moves)

    def slopes(self, gains: Floats) -> Floats:
        """How the cost moves with each step of building, given rows of what more of each upper bound would save."""
        by_column = gains * self.moves
        own = self.by_condition(by_column)
        savings: Floats = (own[..., self.within] + own[..., self.beyond]).sum(axis=-2)
        if len(self.shared):
            savings[:, self.shared] = by_column[:, self._built] + by_column[:, self._added]
        return -savings

    @cached_property
    def links(self) -> Links:
        """Each bound that building moves becomes a row: (its move for one step) * (steps built) - z >= -(the bound)."""
        sources = len(self.problem.units)
        upper = self.upper(self.problem.arrays.existing)
        moved = np.flatnonzero(self.moves)
        lower = -upper[moved]
        upper[moved] = np.inf
        entries = np.column_stack((self.moves[moved], -np.ones(len(moved)))).ravel()
        source_of = np.arange(len(upper)) % self.width % sources
        source_of[self._built] = self.shared
        source_of[self._added] = self.shared
        places = np.column_stack((source_of[moved], sources + moved)).ravel()
        starts = np.arange(0, len(entries) + 1, 2)
        matrix = sparse.csr_array((entries, places, starts), (len(moved), sources + len(upper)))
        return Links(upper, matrix, lower)


def without_endless(bounds: Floats) -> Floats:
    return np.where(bounds < ENDLESS, bounds, np.inf)
