"""What things cost: building now, and adding, running and importing in a period.

Each cost is worked out here and nowhere else. The linear programs, the Pyomo blocks and the cost curves take their
coefficients from these functions. Amounts have a source or a subsystem along their last axis, and so do the costs.

With a calendar, a cost is a present value, and that of capacity takes in its renewals, its credit and its upkeep. Only
`cost_now` and what is called `spending` are cash, as it is paid. Without a calendar the two are the same.
"""

import numpy as np

from lsd.formulation.tolerances import excess
from lsd.model.arrays import Arrays
from lsd.model.period import Period
from lsd.support.arrays import Floats

# Cash


def cost_now(arrays: Arrays, capacity: Floats) -> Floats:
    """What a plan spends now on each source, to take it from what is already built to this `capacity`."""
    return spending_now(arrays, excess(capacity, arrays.existing))


def spending_now(arrays: Arrays, amounts: Floats) -> Floats:
    """What is paid for so much more of each source now: c1 x^a."""
    return arrays.stage1_cost * _to_scale(arrays, amounts)


def spending_later(arrays: Arrays, period: Period, amounts: Floats) -> Floats:
    """What is paid for so much more of each source when the period begins: c2 z^a."""
    return period.stage2_cost * _to_scale(arrays, amounts)


# Capacity


def cost_of_owning(arrays: Arrays, capacity: Floats) -> Floats:
    """What a plan's `capacity` of each source costs over all the years, whether or not it runs."""
    return cost_of_building(arrays, excess(capacity, arrays.existing)) + cost_of_existing(arrays)


def saving_from_trimming(arrays: Arrays, capacity: Floats, trimmed: Floats) -> float:
    """How much less a plan costs once capacity that nothing uses has been `trimmed` from it."""
    savings = cost_of_owning(arrays, capacity) - cost_of_owning(arrays, np.minimum(trimmed, capacity))
    return float(savings.sum())


def cost_of_existing(arrays: Arrays) -> Floats:
    """The upkeep of what is already built, which every plan pays."""
    return upkeep_from_now(arrays) * arrays.existing


def cost_of_building(arrays: Arrays, amounts: Floats) -> Floats:
    """The cost of building so much more of each source now: F(0) c1 x^a + (B + A) u x."""
    return _cost_of_capacity(arrays, building_prices(arrays), upkeep_from_now(arrays), amounts)


def cost_of_adding(arrays: Arrays, period: Period, amounts: Floats) -> Floats:
    """The cost of adding so much to each source when the period begins: F(L) c2 z^a + A u z."""
    return _cost_of_capacity(arrays, adding_prices(period), upkeep_in(arrays, period), amounts)


def building_prices(arrays: Arrays) -> Floats:
    """F(0) c1."""
    return arrays.today.purchase_weights * arrays.stage1_cost


def adding_prices(period: Period) -> Floats:
    """F(L) c2."""
    return period.purchase_weights * period.stage2_cost


def upkeep_from_now(arrays: Arrays) -> Floats:
    """The upkeep of one unit of each source over all the years: (B + A) u."""
    return sum(period.weight for period in (*arrays.before, arrays.states[0])) * arrays.upkeep


def upkeep_in(arrays: Arrays, period: Period) -> Floats:
    """The upkeep of one unit of each source throughout the period."""
    return period.weight * arrays.upkeep


def _cost_of_capacity(arrays: Arrays, prices: Floats, upkeep: Floats, amounts: Floats) -> Floats:
    if arrays.is_linear:
        return (prices + upkeep) * amounts
    return prices * amounts**arrays.exponent + upkeep * amounts


def _to_scale(arrays: Arrays, amounts: Floats) -> Floats:
    # A power is slow over many futures, and most models do not need it.
    return amounts if arrays.is_linear else amounts**arrays.exponent


# Running and importing


def running_prices(period: Period) -> Floats:
    """The cost of running one unit of each source, with a row for each condition, for as long as that lasts."""
    return _time_in(period) * period.conditions.moved("running_cost", period.running_cost)


def import_prices(period: Period) -> Floats:
    """The same for importing one unit of each subsystem. It is 0 for one that cannot import."""
    usual = np.where(period.can_import, period.import_price, 0)
    return _time_in(period) * period.conditions.moved("import_price", usual)


def cost_of_running(period: Period, runs: Floats) -> Floats:
    """The cost of running each source at this level throughout the period."""
    return np.asarray(running_prices(period).sum(axis=0) * runs)


def cost_of_importing(period: Period, imports: Floats) -> Floats:
    """The cost of each subsystem's importing so much throughout the period."""
    return np.asarray(import_prices(period).sum(axis=0) * imports)


def _time_in(period: Period) -> Floats:
    """How much each of the period's conditions counts in a plan's cost, as a column."""
    return period.weight * period.conditions.shares[:, None]
