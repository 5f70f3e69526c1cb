"""All futures in one linear program, with a column that stands for the value of each power.

What ties that column to its amount decides what the program is. Below the power, broken lines give a bound on the
optimum. Above it, tangents give a plan that is truly no dearer, and so a descent to a local optimum.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lsd.engines.concave.powers import Powers, straight_part
from lsd.engines.concave.useful import useful_in, useful_now
from lsd.formulation.caution import Caution
from lsd.formulation.costs import spending_now
from lsd.formulation.written_out import Bill, WrittenOut
from lsd.model.arrays import Arrays, Budget
from lsd.scenarios.futures import Futures
from lsd.solvers.deadline import Deadline
from lsd.support.arrays import Floats, Ints

# Costs are counted in a unit that makes a plan cost about so much, and no price is above so many of that unit.
_TYPICAL_COST = 100.0
_PRICE_CAP = 1e9
# A descent ends once a step gains less than this share, or after so many steps.
_LEAST_GAIN = 1e-10
_MOST_STEPS = 30
# Less than this of an amount is none, and has no tangent.
_NOTHING = 1e-10


class CurvedProgram:
    """The `powers` are those of building, then each future's. Each has one of the `heights`, and one of the `chances`."""

    def __init__(self, arrays: Arrays, futures: Futures, caution: Caution, typical_cost: float) -> None:
        self.arrays = arrays
        self.futures = futures
        self.problem = straight_part(arrays)
        self.unit = (typical_cost or 1.0) / _TYPICAL_COST
        written = WrittenOut(self.problem, futures)
        self.program = written.program

        self._building = Powers.of_building(arrays, self.problem)
        self._adding = []
        for state, stage2, bill in zip(futures.states, written.periods, written.later, strict=True):
            own = Powers.of_adding(arrays, state, stage2)
            self._adding.append(replace(own, columns=bill.columns[own.columns]))
        parts = [self._building, *self._adding]
        self.powers = Powers.joined(parts)
        self.chances = np.repeat([1, *written.chances], [len(part) for part in parts])
        self.is_built_now = np.arange(len(self.powers)) < len(self._building)

        bills = [Bill(self.program.add_columns(np.zeros(len(part))), part.prices) for part in parts]
        self.heights: Ints = np.concatenate([bill.columns for bill in bills])
        written.now += bills[0]
        written.later = [straight + curved for straight, curved in zip(written.later, bills[1:], strict=True)]
        written.minimise(caution, self.unit, _PRICE_CAP)
        for budget in arrays.budgets:
            self._keep_within(budget)

    def _keep_within(self, budget: Budget) -> None:
        sources = np.arange(len(self.problem.units))
        spending = spending_now(self.arrays, self.problem.units) * np.isin(sources, budget.sources)
        prices = np.append(spending * (self.arrays.exponent == 1), spending[self._building.sources])
        columns = np.append(sources, self.heights[self.is_built_now])
        scale = budget.amount or prices.max() or 1.0
        self.program.add_at_least(-prices[None] / scale, columns, np.array([-budget.amount / scale]))

    def most(self, affordable: float) -> Floats:
        """The highest value of each power's column in a best plan, which costs no more than is `affordable`."""
        arrays = self.arrays
        most = [self._building.most(useful_now(arrays) - arrays.existing, affordable)]
        useful = np.empty((len(self._adding), len(arrays.owner)))
        for state, rows in self.futures.by_state:
            useful[rows] = useful_in(arrays, arrays.states[state], self.futures.demands[rows])
        for own, amounts, chance in zip(self._adding, useful, self.futures.probabilities, strict=True):
            most.append(own.most(amounts - arrays.existing, affordable / chance))
        return np.concatenate(most)

    def values_for(self, capacity: Floats, additions: Floats) -> Floats:
        """The values of the powers' columns under a plan, with a row of `additions` for each future."""
        later = [own.values_for(added) for own, added in zip(self._adding, additions, strict=True)]
        return np.concatenate([self._building.values_for(capacity - self.arrays.existing), *later])

    def capacity_at(self, point: Floats) -> Floats:
        return self.problem.capacity(point[: len(self.problem.units)])

    def objective_of(self, cost: float) -> float:
        """A cost in the model's money as a value of the program's objective."""
        return (cost - self.problem.fixed_cost) / self.unit

    def cost_of(self, objective: float) -> float:
        """A value of the program's objective in the model's money."""
        return objective * self.unit + self.problem.fixed_cost


class Descent:
    """Successive linear programs, each with the tangents at the last one's answer. It takes the program over."""

    def __init__(self, curved: CurvedProgram) -> None:
        self.curved = curved
        count = len(curved.powers)
        self._rows = curved.program.rows + np.arange(count)
        _, self._upper = curved.program.bounds(curved.powers.columns)
        self._slopes = np.ones(count)
        # Each row is: height - slope * amount >= intercept.
        identity = sparse.eye_array(count, format="csr")
        columns = np.append(curved.heights, curved.powers.columns)
        matrix = sparse.csr_array(sparse.hstack((identity, -identity), format="csr"))
        curved.program.add_at_least(matrix, columns, np.zeros(count))

    def starting_at(self, values: Floats, deadline: Deadline) -> Floats | None:
        """The plan at the local optimum below these values of the powers' columns. None if they are far over budget."""
        program = self.curved.program
        capacity = None
        cost = np.inf
        for _ in range(_MOST_STEPS):
            self._touch_at(values)
            if not program.solve(deadline):
                break
            point = program.values
            capacity = self.curved.capacity_at(point)
            if program.objective >= cost * (1 - _LEAST_GAIN):
                break
            cost = program.objective
            values = point[self.curved.powers.columns]
        return capacity

    def _touch_at(self, values: Floats) -> None:
        """Set each line to the tangent. At 0 that is upright, so an amount that is 0 stays so."""
        powers = self.curved.powers
        program = self.curved.program
        is_used = values > _NOTHING
        touched = np.where(is_used, values, 1)
        slopes = powers.exponents * touched ** (powers.exponents - 1)
        for at in np.flatnonzero(slopes != self._slopes):
            program.set_entry(self._rows[at], powers.columns[at], -slopes[at])
        self._slopes = slopes
        intercepts = (touched**powers.exponents - slopes * touched) * is_used
        program.set_row_bounds(self._rows, intercepts, np.full(len(powers), np.inf))
        program.set_bounds(powers.columns, np.zeros(len(powers)), np.where(is_used, self._upper, 0))
