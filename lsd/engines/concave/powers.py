"""The curved costs, which a linear program has to do without: each is a price times a power of one of its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from lsd.formulation.costs import adding_prices, building_prices
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.model.arrays import Arrays
from lsd.support.arrays import Floats, Ints

# A bound on an amount has this share to spare, so that rounding in it never cuts off a plan that needs all of it.
_TO_SPARE = 1e-9


def straight_part(arrays: Arrays) -> LinearProblem:
    """The problem without its budgets, in which curved capacity costs only its upkeep."""
    is_straight = arrays.exponent == 1
    later = arrays.with_each_period(
        lambda period: replace(period, stage2_cost=period.stage2_cost * is_straight)
    )
    now = replace(later, stage1_cost=arrays.stage1_cost * is_straight, exponent=np.ones(len(is_straight)))
    return LinearProblem(replace(now, budgets=()), arrays.sizes)


@dataclass(frozen=True, eq=False)
class Powers:
    """Each costs `prices` * v ** `exponents`, where v is the value of one of the `columns`.

    One unit of v is `scales` of the capacity of one of the `sources`.
    """

    sources: Ints
    columns: Ints
    scales: Floats
    exponents: Floats
    prices: Floats

    @classmethod
    def of_building(cls, arrays: Arrays, problem: LinearProblem) -> Self:
        """For what is built now, in a program of `LinearProblem.plans`."""
        sources = np.arange(len(problem.units))
        return cls._curved(arrays, sources, sources, problem.units, building_prices(arrays))

    @classmethod
    def of_adding(cls, arrays: Arrays, state: int, stage2: PeriodProgram) -> Self:
        """For what is added in a future of this state. The columns are places among those of its `stage2`."""
        sources, columns, scales = stage2.additions
        return cls._curved(arrays, sources, columns, scales, adding_prices(arrays.states[state])[sources])

    @classmethod
    def _curved(cls, arrays: Arrays, sources: Ints, columns: Ints, scales: Floats, prices: Floats) -> Self:
        exponents = arrays.exponent[sources]
        is_curved = (exponents != 1) & (prices > 0)
        every = (sources, columns, scales, exponents, prices * scales**exponents)
        return cls(*(values[is_curved] for values in every))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.columns)

    def values_for(self, amounts: Floats) -> Floats:
        """The columns' values for these amounts of every source, along the last axis."""
        return np.maximum(amounts[..., self.sources], 0) / self.scales

    def most(self, useful: Floats, affordable: Floats | float) -> Floats:
        """The highest values: no more than the `useful` amounts, and none that alone costs more than is `affordable`."""
        with np.errstate(over="ignore"):
            within_cost = (affordable / self.prices) ** (1 / self.exponents)
        return np.asarray(np.minimum(self.values_for(useful), within_cost) * (1 + _TO_SPARE))

    def chords(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The slopes and the intercepts of the lines that meet each power at both ends, and lie below it between."""
        width = high - low
        slopes = (high**self.exponents - low**self.exponents) / np.where(width > 0, width, 1)
        return slopes, low**self.exponents - slopes * low
