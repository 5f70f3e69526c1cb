"""The most of each source that a best plan can have a use for. A straight line lies below a curve only over a range.

No cost falls with an amount, so some optimum makes no more than is taken. What is taken is largest if every subsystem
draws as much as the hungriest of its sources would. Where that makes a loop run away, the bound is infinite.
"""

import numpy as np

from lsd.model.arrays import Arrays
from lsd.model.network import least_levels, leontief_inverse
from lsd.model.period import Period
from lsd.support.arrays import Floats


def useful_in(arrays: Arrays, period: Period, demands: Floats) -> Floats:
    """The most capacity of each source that the period can use, with a row for each row of its usual `demands`."""
    inverse = leontief_inverse(arrays.highest_by_subsystem(period.rates_by_condition.max(axis=0)))
    if inverse is None:
        return np.tile(arrays.ceiling, (len(demands), 1))
    levels = np.maximum(period.conditions.demands(demands), 0) @ inverse.T
    return np.minimum(period.capacity_for(levels[..., arrays.owner]), arrays.ceiling)


def useful_now(arrays: Arrays) -> Floats:
    """The most capacity of each source that is worth having after Stage 1."""
    periods = (*arrays.before, *arrays.states)
    if arrays.draws_on_use:
        periods += (arrays.today,)
    used = np.max([useful_in(arrays, period, period.highest[None])[0] for period in periods], axis=0)
    used = np.maximum(used, arrays.existing)
    if arrays.draws_on_use:
        return np.asarray(used)
    # All that is built draws on its suppliers today, and any one of their sources may have to supply it.
    rates = arrays.today.rates[arrays.owner]
    if np.isinf(used).any() or leontief_inverse(rates) is None:
        return arrays.ceiling
    return np.minimum(least_levels(rates, arrays.stage1_demand[arrays.owner], used), arrays.ceiling)
