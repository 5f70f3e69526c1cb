"""What each subsystem has to make, today and at worst, for its own demand and for the others'."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lsd.formulation.plans import capacity_needed
from lsd.methods import source_shares
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays, Period
from lsd.model.network import damped_inverse, least_levels
from lsd.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Needs:
    """What each subsystem has to make `today`, and in the `worst` future, if nothing is imported.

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
        today = _levels(arrays, arrays.today, arrays.chances @ shares)
        by_state = [_levels(arrays, state, shares[at]) for at, state in enumerate(arrays.states)]
    else:
        today = least_levels(arrays.today.rates, arrays.stage1_demand, np.zeros(len(arrays.names)))
        by_state = [capacity_needed(state) for state in arrays.states]
    return Needs(today, worst=np.max(by_state, axis=0))


def _levels(arrays: Arrays, period: Period, shares: Floats) -> Floats:
    """What each subsystem makes to serve the period's highest demands, if its sources have these `shares` of it."""
    mixed_rates = arrays.by_subsystem(period.rates * shares)
    return np.maximum(damped_inverse(mixed_rates) @ period.highest, 0)
