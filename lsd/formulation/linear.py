"""The problem as linear programs. `blocks.py` states it a second time, in Pyomo, and the tests compare the two.

Each subsystem and its sources count in multiples of its size, so that every amount is of order 1. A curved cost
is replaced by its chord over a typical step. Such a program still decides what is feasible, and gives a first guess.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Self

import numpy as np

from lsd.formulation.costs import cost_of_building, cost_of_existing, spending_now
from lsd.formulation.period_program import ENDLESS, Columns, PeriodProgram, without_endless
from lsd.formulation.scales import check_scales
from lsd.model.arrays import Arrays, Budget
from lsd.model.period import Period
from lsd.solvers.highs import LinearProgram
from lsd.solvers.whole import in_small_groups
from lsd.support.arrays import Floats, Ints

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


class LinearProblem:
    """A model in the solvers' units, from which its programs are made.

    `sizes` is the unit of each subsystem, and `units` that of each source's output. A plan is counted in `steps` built:
    plants for the sources listed in `whole`, and the unit for the others. One step costs `step_cost`, of which
    `step_spending` is paid now, and there is `room` for so many under the ceiling. No program holds `fixed_cost`, which
    every plan pays.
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
        self.step_spending = spending_now(arrays, self.steps)
        self.fixed_cost = float(cost_of_existing(arrays).sum())
        room = (arrays.ceiling_now - arrays.existing) / self.steps
        room[self.whole] = np.floor(room[self.whole] + _PLANT_ROUNDING)
        self.room = without_endless(room)
        ends = accumulate((0, len(self.units), len(self.units), len(sizes), len(sizes)))
        self.columns = Columns(*(slice(start, end) for start, end in pairwise(ends)))

    @classmethod
    def for_today(cls, arrays: Arrays) -> Self:
        """Counted in the sizes of today's needs, which may be far from those of later."""
        return cls(arrays, arrays.sizes_for([arrays.today]))

    @property
    def plant_groups(self) -> list[Ints]:
        """The sources in whole plants, a few of one subsystem at a time, as `WholeSearch` takes them."""
        owners = self.arrays.owner[self.whole]
        by_owner = [self.whole[owners == owner] for owner in np.unique(owners)]
        return [group for own in by_owner for group in in_small_groups(own)]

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
        return replace(stage1, lower=np.maximum(stage1.lower, -ENDLESS))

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
        prices[budget.sources] = self.step_spending[budget.sources]
        is_unaffordable = prices > _UNAFFORDABLE * budget.amount
        prices[is_unaffordable] = 0
        return Stage1(
            cost=stage1.cost,
            upper=np.where(is_unaffordable, 0, stage1.upper),
            matrix=np.vstack((stage1.matrix, -prices / (budget.amount or 1))),
            lower=np.append(stage1.lower, -1),
        )

    def plans(self, budgets: bool = True, serving: Sequence[Period] | None = None) -> LinearProgram:
        """A program over the feasible plans, at the cost of building. Its first columns are the steps built, in any amounts.

        The plans keep within the `budgets`, unless that is turned off. They serve today and every period, or else only
        today and those in `serving`.
        """
        stage1 = self.stage1(budgets)
        program = LinearProgram()
        program.add_at_least(stage1.matrix, program.add_columns(stage1.cost, stage1.upper), stage1.lower)
        for period in self.arrays.deciding_periods if serving is None else serving:
            self.add_future(program, PeriodProgram(self, period), period.highest, weight=0)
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
