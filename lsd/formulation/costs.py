"""What things cost: building now, and adding, running and importing in a period.

Each cost is worked out here and nowhere else. The linear programs, the Pyomo blocks and the cost curves take their
coefficients from these functions. Amounts have a source or a subsystem along their last axis, and so do the costs.
"""

import numpy as np

from lsd.formulation.tolerances import excess
from lsd.model.arrays import Arrays
from lsd.model.period import Period
from lsd.support.arrays import Floats


def cost_now(arrays: Arrays, capacity: Floats) -> Floats:
    """What a plan spends now on each source, to take it from what is already built to this `capacity`."""
    return cost_of_building(arrays, excess(capacity, arrays.existing))


def saving_now(arrays: Arrays, capacity: Floats, trimmed: Floats) -> float:
    """How much less a plan spends now once its `capacity` has been `trimmed`."""
    savings = cost_now(arrays, capacity) - cost_now(arrays, np.minimum(trimmed, capacity))
    return float(savings.sum())


def cost_of_building(arrays: Arrays, amounts: Floats) -> Floats:
    """The cost of building so much more of each source now: c1 x^a."""
    return arrays.stage1_cost * _to_scale(arrays, amounts)


def cost_of_adding(arrays: Arrays, period: Period, amounts: Floats) -> Floats:
    """The cost of adding so much to each source when the period begins: c2 z^a."""
    return period.stage2_cost * _to_scale(arrays, amounts)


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


def _to_scale(arrays: Arrays, amounts: Floats) -> Floats:
    # A power is slow over many futures, and most models do not need it.
    return amounts if arrays.is_linear else amounts**arrays.exponent
