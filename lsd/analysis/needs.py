"""What each subsystem has to make, today and at worst, for its own demand and for the others'."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lsd.formulation.plans import capacity_needed
from lsd.methods import source_shares
from lsd.model import Model, arrays_of
from lsd.model.network import damped_inverse, least_levels
from lsd.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Needs:
    """By subsystem, with nothing imported. Several sources are mixed as the reference plan runs them.

    Where every subsystem has one source, `worst` is the capacity that it takes, and so allows for availability.
    """

    today: Floats
    worst: Floats


@lru_cache(maxsize=8)
def needs_of(model: Model) -> Needs:
    arrays = arrays_of(model)
    if not arrays.has_several_sources:
        today = least_levels(arrays.today.rates, arrays.stage1_demand, np.zeros(len(arrays.names)))
        return Needs(today, np.max(list(map(capacity_needed, arrays.states)), axis=0))

    def levels(rates: Floats, shares: Floats, demand: Floats) -> Floats:
        return np.maximum(damped_inverse(arrays.by_subsystem(rates * shares)) @ demand, 0)

    shares = source_shares(model)
    worst = [
        levels(state.rates, own, state.highest) for state, own in zip(arrays.states, shares, strict=True)
    ]
    return Needs(
        levels(arrays.today.rates, arrays.chances @ shares, arrays.stage1_demand), np.max(worst, axis=0)
    )
