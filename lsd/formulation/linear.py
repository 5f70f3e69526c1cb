"""The linear problem, stated once as arrays. `lsd.custom.CapacitySubsystem` states it again, in Pyomo.

Each subsystem and its sources count in multiples of its size, so that every amount is of order 1. A curved cost
is replaced by its chord over a typical step; such a problem serves for feasibility, and as a first guess.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from lsd.formulation.costs import (
    cost_of_adding,
    cost_of_building,
    cost_of_importing,
    cost_of_running,
)
from lsd.formulation.scales import check_scales
from lsd.model.arrays import Arrays, Period
from lsd.solvers.highs import LinearProgram
from lsd.support.arrays import Floats, Ints

# A bound of this many times a subsystem's size never binds, and HiGHS does better without it.
_ENDLESS = 1e14


@dataclass(frozen=True, eq=False)
class Rows:
    """matrix @ z >= lower, for columns 0 <= z <= upper."""

    cost: Floats
    upper: Floats
    matrix: Floats
    lower: Floats


class PeriodProgram:
    """One state's program: minimise cost @ z, with matrix @ z = demand / sizes and 0 <= z <= upper(capacity).

    Its columns are what each source runs within its capacity, what it runs on an expansion, and each subsystem's
    imports and surplus. So a plan moves only bounds, and demand only the right-hand side.
    """

    def __init__(self, problem: "LinearProblem", state: Period, built: Floats | None = None) -> None:
        arrays, sizes, units = problem.arrays, problem.sizes, problem.units
        self.problem, self.state = problem, state
        count, size = len(units), len(sizes)
        self.within, self.beyond = slice(0, count), slice(count, 2 * count)
        self.imports = slice(2 * count, 2 * count + size)
        net, eye = problem.net(state.rates), np.eye(size)
        self.matrix = np.hstack((net, net, eye, -eye))

        self._can_add = state.can_add & arrays.can_expand & (state.availability > 0)
        step = np.maximum(units - (arrays.existing if built is None else built), units / 100)
        one = np.ones(count)
        chord = cost_of_adding(arrays, state, one) * step ** (arrays.exponent - 1)
        adding = chord / np.where(self._can_add, state.availability, 1)
        running = cost_of_running(state, one)
        self._can_import = state.can_import
        self.cost = np.concatenate(
            (
                running * units,
                (running + adding) * units * self._can_add,
                cost_of_importing(state, sizes),
                np.zeros(size),
            )
        )
        # How the two bounds of each source move with one step of building.
        self.growth = state.availability * problem.steps / units
        self.shrinkage = self.growth * (self._can_add & np.isfinite(self.upper(arrays.existing)[self.beyond]))

    def upper(self, capacity: Floats, demand: Floats | None = None) -> Floats:
        """Only a negative demand needs a surplus, and without one nothing runs idle. `demand` is the lowest."""
        arrays, available = self.problem.arrays, self.state.availability
        built = np.minimum(capacity, arrays.ceiling)
        room = np.where(self._can_add, arrays.ceiling - built, 0)
        is_negative = (self.state.lowest if demand is None else demand) < 0
        bounds = np.concatenate(
            (
                available * built / self.problem.units,
                available * room / self.problem.units,
                np.where(np.concatenate((self._can_import, is_negative)), np.inf, 0),
            )
        )
        return np.where(bounds < _ENDLESS, bounds, np.inf)

    def slopes(self, gains: Floats) -> Floats:
        """How the cost moves with each step of building, given what more of each upper bound would save."""
        return gains[:, self.beyond] * self.shrinkage - gains[:, self.within] * self.growth

    def runs(self, points: Floats) -> Floats:
        """What each source makes at these values of the columns, in the model's own units."""
        return (points[..., self.within] + points[..., self.beyond]) * self.problem.units

    @cached_property
    def links(self) -> tuple[Floats, sparse.csr_array, Floats]:
        """For a program in which the plan is open too: upper bounds, and rows @ (steps built, z) >= lower."""
        upper = self.upper(self.problem.arrays.existing)
        moves = np.concatenate((self.growth, -self.shrinkage))
        moving = np.flatnonzero((moves != 0) & np.isfinite(upper[: len(moves)]))
        count, lower = len(self.growth), -upper[moving]
        upper[moving] = np.inf
        entries = np.column_stack((moves[moving], -np.ones(len(moving)))).ravel()
        places = np.column_stack((moving % count, count + moving)).ravel()
        starts = np.arange(0, len(entries) + 1, 2)
        return upper, sparse.csr_array((entries, places, starts), (len(moving), count + len(upper))), lower


class LinearProblem:
    """A plan is counted in `steps` built: whole plants where there are any, else the subsystem's size."""

    def __init__(self, arrays: Arrays, sizes: Floats | None = None) -> None:
        if sizes is None:
            check_scales(arrays)
            sizes = arrays.sizes
        self.arrays, self.sizes = arrays, sizes
        self.units = self.sizes[arrays.owner]
        self.steps = np.where(arrays.in_whole_plants, arrays.plant_size, self.units)
        self.whole: Ints = np.flatnonzero(arrays.plant_size)
        self.cost_now = cost_of_building(arrays, self.steps)
        room = (arrays.ceiling - arrays.existing) / self.steps
        room[self.whole] = np.floor(room[self.whole] + 1e-9)
        self.room = np.where(room < _ENDLESS, room, np.inf)

    @classmethod
    def for_today(cls, arrays: Arrays) -> Self:
        """Counted in the sizes of today's needs, which may be far from those of later."""
        return cls(arrays, arrays.sizes_for([arrays.today]))

    def net(self, rates: Floats) -> Floats:
        return self.arrays.net(rates) * self.units / self.sizes[:, None]

    def capacity(self, built: Floats) -> Floats:
        """The plan with this many steps built. What lies within rounding of a bound lands on it."""
        arrays = self.arrays
        capacity = arrays.existing + np.where(built > 1e-11, built, 0) * self.steps
        return np.where(capacity < arrays.ceiling * (1 - 1e-13), capacity, arrays.ceiling)

    def in_whole_plants(self, built: Floats) -> Floats:
        return np.where(self.arrays.in_whole_plants, built.round(), built)

    def built(self, capacity: Floats) -> Floats:
        return (capacity - self.arrays.existing) / self.steps

    def stage1(self, budgets: bool = True) -> Rows:
        """The columns are the steps built, then today's use if that is what draws. The first rows are today's demands."""
        arrays, count = self.arrays, len(self.units)
        net, demand, per_step = (
            self.net(arrays.today.rates),
            arrays.stage1_demand / self.sizes,
            self.steps / self.units,
        )
        existing = arrays.existing / self.units
        if arrays.draws_on_use:
            cost, upper = (
                np.append(self.cost_now, np.zeros(count)),
                np.append(self.room, np.full(count, np.inf)),
            )
            matrix = np.block([[0 * net, net], [np.diag(per_step), -np.eye(count)]])
            lower = np.append(demand, -existing)
        else:
            cost, upper, matrix, lower = (
                self.cost_now,
                self.room.copy(),
                net * per_step,
                demand - net @ existing,
            )
        # A curved cost's chord says nothing sure about a budget.
        for budget in arrays.budgets if budgets and arrays.is_linear else ():
            prices = np.zeros(len(cost))
            prices[budget.sources] = self.cost_now[budget.sources]
            is_too_dear = prices > 1e12 * budget.amount
            upper[is_too_dear], prices[is_too_dear] = 0, 0
            matrix, lower = np.vstack((matrix, -prices / (budget.amount or 1))), np.append(lower, -1)
        return Rows(cost, upper, matrix, np.maximum(lower, -_ENDLESS))

    def plans(self, budgets: bool = True, futures: bool = True) -> LinearProgram:
        """The feasible plans, at their cost now, in any amounts. Its first columns are the steps built."""
        program, rows = LinearProgram(), self.stage1(budgets)
        columns = program.add_columns(rows.cost, rows.upper)
        program.add_rows(rows.matrix, columns, rows.lower, np.full(len(rows.lower), np.inf))
        # Where every source can expand, what is built now does not decide whether a future can be served.
        if futures and not self.arrays.can_expand.all():
            for state in self.hardest_states:
                self.add_future(program, PeriodProgram(self, state), state.highest, 0)
        return program

    @property
    def hardest_states(self) -> list[Period]:
        return [self.arrays.states[at] for at in self.arrays.hardest_states]

    def add_future(
        self, program: LinearProgram, stage2: PeriodProgram, demand: Floats, weight: float
    ) -> Ints:
        """Add one future's Stage 2 to `plans`, and return its columns. Its demands are the last rows."""
        upper, links, lower = stage2.links
        columns, sides = program.add_columns(weight * stage2.cost, upper), demand / self.sizes
        program.add_rows(
            links, np.append(np.arange(len(self.units)), columns), lower, np.full(len(lower), np.inf)
        )
        program.add_rows(stage2.matrix, columns, sides, sides)
        return columns
