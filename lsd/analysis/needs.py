"""What each subsystem has to make, today and at worst, for its own demand and for the others'."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lsd.formulation.plans import capacity_needed
from lsd.methods import source_shares
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.model.network import damped_inverse, least_levels
from lsd.model.period import Period
from lsd.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Needs:
    """What each subsystem has to make `today`, and in the `worst` future and condition, if nothing is imported.

    Where every subsystem has one source, `worst` is the capacity that it takes, and so allows for availability.
    Several sources are mixed as the best plan for the highest demands runs them.
    """

    today: Floats
    worst: Floats


@lru_cache(maxsize=8)
def needs_of(model: Model) -> Needs:
    """The needs of every subsystem, in the model's order."""
    arrays = arrays_of(model)
    if arrays.has_several_sources:
        shares = source_shares(model)
        mean_shares = arrays.chances @ (arrays.conditions.shares @ shares)
        today = _levels(arrays, arrays.today, condition=0, shares=mean_shares)
        later = [
            _levels(arrays, state, condition, shares[at, condition])
            for at, state in enumerate(arrays.states)
            for condition in arrays.hardest_conditions(state)
        ]
    else:
        today = least_levels(arrays.today.rates, arrays.stage1_demand, np.zeros(len(arrays.names)))
        later = [capacity_needed(arrays, period) for period in (*arrays.before, *arrays.states)]
    return Needs(today, worst=np.max(later, axis=0))


def _levels(arrays: Arrays, period: Period, condition: int, shares: Floats) -> Floats:
    """What each subsystem makes to serve one condition's highest demands, if its sources have these `shares` of it."""
    mixed_rates = arrays.by_subsystem(period.rates_by_condition[condition] * shares)
    levels: Floats = damped_inverse(mixed_rates) @ period.highest_by_condition[condition]
    return np.maximum(levels, 0)
