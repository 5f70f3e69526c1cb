"""One linear program that chooses the plan together with what it does in each of some futures."""

from dataclasses import dataclass

import numpy as np

from lsd.formulation.caution import Caution
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.plans import representative
from lsd.model.period import Period
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Bill:
    """A cost: the values of these `columns` times their `prices`."""

    columns: Ints
    prices: Floats

    def __add__(self, other: "Bill") -> "Bill":
        return Bill(np.append(self.columns, other.columns), np.append(self.prices, other.prices))


class WrittenOut:
    """The `program` begins as one of `LinearProblem.plans`, and has no objective until `minimise` gives it one.

    `now` is the cost that all futures share. Each future has its `later` cost, and one of the `periods`, whose columns
    are those of that bill. With `is_thinned`, a few conditions stand for many.
    """

    def __init__(self, problem: LinearProblem, futures: Futures, is_thinned: bool = False) -> None:
        arrays = problem.arrays
        self.program = problem.plans()
        self.chances = futures.probabilities / futures.probabilities.sum()

        def program_of(period: Period) -> PeriodProgram:
            return PeriodProgram(problem, representative(arrays, period) if is_thinned else period)

        def bill_for(stage2: PeriodProgram, demand: Floats) -> Bill:
            return Bill(problem.add_future(self.program, stage2, demand, weight=0), stage2.cost)

        self.now = Bill(np.arange(len(problem.units)), problem.step_cost)
        for period in arrays.before:
            self.now += bill_for(program_of(period), period.highest)
        by_state = {state: program_of(arrays.states[state]) for state, _ in futures.by_state}
        self.periods = [by_state[state] for state in futures.states.tolist()]
        self.later = list(map(bill_for, self.periods, futures.demands))

    def minimise(self, caution: Caution, unit: float, price_cap: float) -> None:
        """Set the objective, in multiples of `unit`. No price counts for more than `price_cap` of those."""
        program = self.program

        def prices_of(bill: Bill) -> Floats:
            return np.minimum(bill.prices / unit, price_cap)

        program.cost[:] = 0
        program.cost[self.now.columns] = prices_of(self.now)
        for chance, bill in zip(self.chances, self.later, strict=True):
            program.cost[bill.columns] = (1 - caution.weight) * chance * prices_of(bill)
        if caution.weight:
            # CVaR as Rockafellar and Uryasev write it: a threshold, and how far each future's cost lies beyond it.
            (threshold,) = program.add_columns(np.array([caution.weight], dtype=float))
            beyond = program.add_columns(caution.weight / caution.tail * self.chances)
            for own, bill in zip(beyond, self.later, strict=True):
                row = np.append([1, 1], -prices_of(bill))
                program.add_at_least(row[None], np.append([threshold, own], bill.columns), np.zeros(1))
        program.set_cost(program.cost)
