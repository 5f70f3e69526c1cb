"""The problem as linear programs. `blocks.py` states it a second time, in Pyomo, and the tests compare the two.

Each subsystem and its sources count in multiples of its size, so that every amount is of order 1. A curved cost
is replaced by its chord over a typical step. Such a program still decides what is feasible, and gives a first guess.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from lsd.formulation.costs import cost_of_adding, cost_of_building, cost_of_importing, cost_of_running
from lsd.formulation.scales import check_scales
from lsd.model.arrays import Arrays, Budget, Period
from lsd.solvers.highs import LinearProgram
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


class PeriodProgram:
    """One period's program: minimise cost @ z, with matrix @ z = demand / sizes and 0 <= z <= upper(capacity).

    Its columns are what each source runs `within` its capacity, what it runs `beyond` that on an addition, and each
    subsystem's `imports` and surplus. So a plan moves only bounds, and demand only the right-hand side.
    `capacity` is the plan, if it is known, and only decides the step over which a curved cost is made straight.
    """

    def __init__(self, problem: "LinearProblem", period: Period, capacity: Floats | None = None) -> None:
        self.problem = problem
        self.period = period
        arrays = problem.arrays
        sources = len(problem.units)
        subsystems = len(problem.sizes)
        self.within = slice(0, sources)
        self.beyond = slice(sources, 2 * sources)
        self.imports = slice(2 * sources, 2 * sources + subsystems)
        self._can_add = period.can_add & arrays.can_expand & (period.availability > 0)

        net = problem.net(period.rates)
        identity = np.eye(subsystems)
        self.matrix = np.hstack((net, net, identity, -identity))
        self.cost = self._costs(arrays.existing if capacity is None else capacity)

        # One more step of building raises the bound on `within`. Under a ceiling it lowers that on `beyond` as much.
        self._growth = period.availability * problem.steps / problem.units
        has_ceiling = np.isfinite(self.upper(arrays.existing)[self.beyond])
        self._shrinkage = self._growth * (self._can_add & has_ceiling)

    def _costs(self, capacity: Floats) -> Floats:
        arrays = self.problem.arrays
        units = self.problem.units
        one = np.ones(len(units))
        typical_addition = np.maximum(units - capacity, units / 100)
        chord = cost_of_adding(arrays, self.period, one) * typical_addition ** (arrays.exponent - 1)
        # To run one more unit takes more than one unit of a source that is not fully available.
        adding = chord / np.where(self._can_add, self.period.availability, 1)
        running = cost_of_running(self.period, one)
        within = running * units
        beyond = (running + adding) * units * self._can_add
        imports = cost_of_importing(self.period, self.problem.sizes)
        surplus = np.zeros(len(imports))
        return np.concatenate((within, beyond, imports, surplus))

    def upper(self, capacity: Floats, lowest_demand: Floats | None = None) -> Floats:
        """The columns' upper bounds under a plan. `lowest_demand` is the period's own unless it is given."""
        ceiling = self.problem.arrays.ceiling
        built = np.minimum(capacity, ceiling)
        room = np.where(self._can_add, ceiling - built, 0)
        within = self.period.availability * built / self.problem.units
        beyond = self.period.availability * room / self.problem.units
        imports = np.where(self.period.can_import, np.inf, 0)
        # Only a negative demand needs a surplus, and without one nothing runs idle.
        if lowest_demand is None:
            lowest_demand = self.period.lowest
        surplus = np.where(lowest_demand < 0, np.inf, 0)
        return _without_endless(np.concatenate((within, beyond, imports, surplus)))

    def slopes(self, gains: Floats) -> Floats:
        """How the cost moves with each step of building, given what more of each upper bound would save."""
        return gains[:, self.beyond] * self._shrinkage - gains[:, self.within] * self._growth

    def runs(self, points: Floats) -> Floats:
        """What each source makes at these values of the columns, in the model's own units."""
        return (points[..., self.within] + points[..., self.beyond]) * self.problem.units

    @cached_property
    def links(self) -> Links:
        """Each bound that building moves becomes a row: (its move for one step) * (steps built) - z >= -(the bound)."""
        sources = len(self._growth)
        upper = self.upper(self.problem.arrays.existing)
        moves = np.concatenate((self._growth, -self._shrinkage))
        moved = np.flatnonzero((moves != 0) & np.isfinite(upper[: len(moves)]))
        lower = -upper[moved]
        upper[moved] = np.inf
        entries = np.column_stack((moves[moved], -np.ones(len(moved)))).ravel()
        places = np.column_stack((moved % sources, sources + moved)).ravel()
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

    @classmethod
    def for_today(cls, arrays: Arrays) -> Self:
        """Counted in the sizes of today's needs, which may be far from those of later."""
        return cls(arrays, arrays.sizes_for([arrays.today]))

    @property
    def hardest_states(self) -> list[Period]:
        return [self.arrays.states[at] for at in self.arrays.hardest_states]

    def net(self, rates: Floats) -> Floats:
        """I - d, in the solvers' units."""
        return self.arrays.net(rates) * self.units / self.sizes[:, None]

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
            for state in self.hardest_states:
                self.add_future(program, PeriodProgram(self, state), state.highest, weight=0)
        return program

    def add_future(
        self, program: LinearProgram, stage2: PeriodProgram, demand: Floats, weight: float
    ) -> Ints:
        """Add one future's Stage 2 to a program of `plans`, and return its columns. Its demands are the last rows."""
        links = stage2.links
        plan_columns = np.arange(len(self.units))
        columns = program.add_columns(weight * stage2.cost, links.upper)
        program.add_at_least(links.matrix, np.append(plan_columns, columns), links.lower)
        program.add_equalities(stage2.matrix, columns, demand / self.sizes)
        return columns


def _without_endless(bounds: Floats) -> Floats:
    return np.where(bounds < _ENDLESS, bounds, np.inf)
