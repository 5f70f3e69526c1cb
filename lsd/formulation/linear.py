"""The problem as linear programs. `blocks.py` states it a second time, in Pyomo, and the tests compare the two.

Each subsystem and its sources count in multiples of its size, so that every amount is of order 1. A curved cost
is replaced by its chord over a typical step. Such a program still decides what is feasible, and gives a first guess.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lsd.formulation.costs import cost_of_adding, cost_of_building, import_prices, running_prices
from lsd.formulation.scales import check_scales
from lsd.model.arrays import Arrays, Budget, Period
from lsd.solvers.highs import LinearProgram, Matrix
from lsd.support.arrays import Floats, Ints

# A bound of this many times a subsystem's size never binds, and HiGHS does better without it.
_ENDLESS = 1e14
# A source whose every step costs this many budgets cannot be built, and HiGHS does better without its price.
_UNAFFORDABLE = 1e12
# Room for 2.9999999999 plants is room for 3.
_PLANT_ROUNDING = 1e-9
# A solver that builds fewer steps than this has built nothing.
_NOTHING_BUILT = 1e-11
# A capacity within this share of its ceiling is at the ceiling.
_AT_CEILING = 1e-13


@dataclass(frozen=True, eq=False)
class Stage1:
    """The columns and rows of what is decided now: matrix @ z >= lower, with 0 <= z <= upper."""

    cost: Floats
    upper: Floats
    matrix: Floats
    lower: Floats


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
        places = (condition * blocks.shape[1] + row, condition * self.width + column)
        shape = (self.conditions * blocks.shape[1], len(self.cost))
        balances = sparse.csr_array((blocks[condition, row, column], places), shape)
        return sparse.csr_array(sparse.vstack((balances, self._sharing_rows()), format="csr"))

    def _sharing_rows(self) -> sparse.csr_array:
        """For each condition and each source in `shared`: availability * (built + added) - within - slack = 0."""
        count = self.conditions * len(self.shared)
        columns = np.arange(len(self.cost))
        available = self._available[:, self.shared].ravel()
        terms = [
            (available, np.tile(self._built, self.conditions)),
            (available, np.tile(self._added, self.conditions)),
            (-np.ones(count), self.by_condition(columns)[:, self.shared].ravel()),
            (-np.ones(count), columns[len(columns) - count :]),
        ]
        entries, places = map(np.concatenate, zip(*terms, strict=True))
        rows = np.tile(np.arange(count), len(terms))
        return sparse.csr_array((entries, (rows, places)), (count, len(columns)))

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
        price = cost_of_adding(arrays, self.period, np.ones(len(units)))
        chord = price * typical_addition ** (arrays.exponent - 1)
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
        is_ever_negative = (self.period.conditions.demands(lowest_demand) < 0).any(axis=0)
        own[:, self.surplus] = np.where(is_ever_negative, np.inf, 0)
        if len(self.shared):
            own[:, self.shared] = np.inf
            upper[self._built] = (built / units)[self.shared]
            upper[self._added] = (room / units)[self.shared]
        return _without_endless(upper)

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


class LinearProblem:
    """A model in the solvers' units, from which its programs are made.

    `sizes` is the unit of each subsystem, and `units` that of each source's output. A plan is counted in `steps` built:
    plants for the sources listed in `whole`, and the unit for the others. One step costs `step_cost`, and there is
    `room` for so many under the ceiling.
    """

    def __init__(self, arrays: Arrays, sizes: Floats | None = None) -> None:
        if sizes is None:
            check_scales(arrays)
            sizes = arrays.sizes
        self.arrays = arrays
        self.sizes = sizes
        self.units = sizes[arrays.owner]
        self.whole: Ints = np.flatnonzero(arrays.in_whole_plants)
        self.steps = np.where(arrays.in_whole_plants, arrays.plant_size, self.units)
        self.step_cost = cost_of_building(arrays, self.steps)
        room = (arrays.ceiling - arrays.existing) / self.steps
        room[self.whole] = np.floor(room[self.whole] + _PLANT_ROUNDING)
        self.room = _without_endless(room)
        ends = accumulate((0, len(self.units), len(self.units), len(sizes), len(sizes)))
        self.columns = Columns(*(slice(start, end) for start, end in pairwise(ends)))

    @classmethod
    def for_today(cls, arrays: Arrays) -> Self:
        """Counted in the sizes of today's needs, which may be far from those of later."""
        return cls(arrays, arrays.sizes_for([arrays.today]))

    def net(self, rates: Floats) -> Floats:
        """I - d, in the solvers' units."""
        return self.arrays.net(rates) * self.units / self.sizes[:, None]

    def runs(self, own: Floats) -> Floats:
        """What each source makes, in the model's units, where a condition's own columns have these values."""
        return (own[..., self.columns.within] + own[..., self.columns.beyond]) * self.units

    def imports(self, own: Floats) -> Floats:
        """Likewise, what each subsystem imports."""
        return own[..., self.columns.imports] * self.sizes

    def capacity(self, built: Floats) -> Floats:
        """The plan with this many steps built. What lies within rounding of a bound lands on it."""
        arrays = self.arrays
        capacity = arrays.existing + np.where(built > _NOTHING_BUILT, built, 0) * self.steps
        return np.where(capacity < arrays.ceiling * (1 - _AT_CEILING), capacity, arrays.ceiling)

    def built(self, capacity: Floats) -> Floats:
        """The steps that a plan builds."""
        return (capacity - self.arrays.existing) / self.steps

    def in_whole_plants(self, built: Floats) -> Floats:
        """The steps built, with each number of plants rounded to the nearest whole one."""
        return np.where(self.arrays.in_whole_plants, built.round(), built)

    def stage1(self, budgets: bool = True) -> Stage1:
        """The columns are the steps built, then today's use if that is what draws. The first rows are today's demands."""
        stage1 = self._serving_today()
        # A curved cost's chord says nothing sure about a budget.
        if budgets and self.arrays.is_linear:
            for budget in self.arrays.budgets:
                stage1 = self._with_budget(stage1, budget)
        return replace(stage1, lower=np.maximum(stage1.lower, -_ENDLESS))

    def _serving_today(self) -> Stage1:
        arrays = self.arrays
        net = self.net(arrays.today.rates)
        demand = arrays.stage1_demand / self.sizes
        per_step = self.steps / self.units
        existing = arrays.existing / self.units
        if not arrays.draws_on_use:
            return Stage1(self.step_cost, self.room, net * per_step, demand - net @ existing)
        sources = len(self.units)
        use_meets_demand = [0 * net, net]
        capacity_covers_use = [np.diag(per_step), -np.eye(sources)]
        return Stage1(
            cost=np.append(self.step_cost, np.zeros(sources)),
            upper=np.append(self.room, np.full(sources, np.inf)),
            matrix=np.block([use_meets_demand, capacity_covers_use]),
            lower=np.append(demand, -existing),
        )

    def _with_budget(self, stage1: Stage1, budget: Budget) -> Stage1:
        """One more row: -(the share of the budget that is spent) >= -1."""
        prices = np.zeros(len(stage1.cost))
        prices[budget.sources] = self.step_cost[budget.sources]
        is_unaffordable = prices > _UNAFFORDABLE * budget.amount
        prices[is_unaffordable] = 0
        return Stage1(
            cost=stage1.cost,
            upper=np.where(is_unaffordable, 0, stage1.upper),
            matrix=np.vstack((stage1.matrix, -prices / (budget.amount or 1))),
            lower=np.append(stage1.lower, -1),
        )

    def plans(self, budgets: bool = True, futures: bool = True) -> LinearProgram:
        """A program over the feasible plans, at their cost now. Its first columns are the steps built, in any amounts.

        The plans keep within the `budgets` and can serve all `futures`, unless those are turned off.
        """
        stage1 = self.stage1(budgets)
        program = LinearProgram()
        program.add_at_least(stage1.matrix, program.add_columns(stage1.cost, stage1.upper), stage1.lower)
        # Where every source can expand, what is built now does not decide whether a future can be served.
        if futures and not self.arrays.can_expand.all():
            for state in self.arrays.hardest_periods:
                self.add_future(program, PeriodProgram(self, state), state.highest, weight=0)
        return program

    def add_future(
        self, program: LinearProgram, stage2: PeriodProgram, demand: Floats, weight: float
    ) -> Ints:
        """Add one future's Stage 2 to a program of `plans`, and return its columns."""
        links = stage2.links
        plan_columns = np.arange(len(self.units))
        columns = program.add_columns(weight * stage2.cost, links.upper)
        program.add_at_least(links.matrix, np.append(plan_columns, columns), links.lower)
        program.add_equalities(stage2.matrix, columns, stage2.rhs(demand))
        return columns


def _without_endless(bounds: Floats) -> Floats:
    return np.where(bounds < _ENDLESS, bounds, np.inf)
