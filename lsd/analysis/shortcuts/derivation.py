"""The figures from which one coupling's dynamic coupling and scenario count are worked out."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lsd.analysis.shortcuts.allocation import Couplings
from lsd.methods import source_shares
from lsd.model import Model, arrays_of


class SourceRate(NamedTuple):
    """One of a consumer's sources: its `share` of the consumer's output, and its mean `rate` on the supplier."""

    source: str
    share: float
    rate: float


@dataclass(frozen=True)
class Swings:
    """How far demands move the supplier, by one standard deviation: the `consumer`'s, and the `largest` of all."""

    consumer: float
    largest: float
    largest_from: str


@dataclass(frozen=True)
class Derivation:
    """delta = rate * consumer_level / supplier_size, and the scenarios that follow from it.

    `supplier_size` is the supplier's highest demand, or its highest level if it has no demand of its own.
    `mixed` has each source's part in the rate, and is None if that is simply one that was typed. `swings` is None unless
    the mapping is the aligned one.
    `count` is what a cap on scenarios leaves of those `wanted`, in each joint state of all the drivers: so many `states`.
    """

    supplier: str
    consumer: str
    rate: float
    mixed: list[SourceRate] | None
    consumer_level: float
    supplier_size: float
    supplier_has_demand: bool
    delta: float
    swings: Swings | None
    supplier_scenarios: int
    consumer_scenarios: int
    wanted: int
    count: int
    states: int


def derivation_of(model: Model, couplings: Couplings, supplier: int, consumer: int) -> Derivation:
    """How the supplier's count of scenarios for the consumer comes about. Both are given by their places."""
    dynamics = couplings.dynamics
    highest_demand = abs(float(dynamics.demands[supplier].values[-1]))
    return Derivation(
        supplier=model.names[supplier],
        consumer=model.names[consumer],
        rate=float(dynamics.rates[supplier, consumer]),
        mixed=mixed_rate(model, supplier, consumer),
        consumer_level=float(dynamics.levels[consumer]),
        supplier_size=highest_demand or float(dynamics.levels[supplier]),
        supplier_has_demand=highest_demand > 0,
        delta=float(dynamics.delta[supplier, consumer]),
        swings=_swings(couplings, supplier, consumer) if couplings.mapping == "aligned" else None,
        supplier_scenarios=len(dynamics.demands[supplier]),
        consumer_scenarios=len(dynamics.demands[consumer]),
        wanted=int(couplings.allocation.wanted[supplier, consumer]),
        count=int(couplings.allocation.counts[supplier, consumer]),
        states=dynamics.states * dynamics.conditions,
    )


def mixed_rate(model: Model, supplier: int, consumer: int) -> list[SourceRate] | None:
    """The parts of the consumer's mean rate on the supplier, or None if it is the same for each source and in each state."""
    arrays = arrays_of(model)
    places = np.flatnonzero(arrays.owner == consumer)
    # These have a row for each condition of each state.
    rates = np.vstack([state.rates_by_condition[:, supplier, places] for state in arrays.states])
    if rates.min() == rates.max():
        return None
    shares = np.vstack(list(source_shares(model)))[:, places]
    chances = np.outer(arrays.chances, arrays.conditions.shares).ravel()

    mean_shares = chances @ shares
    contributions = chances @ (rates * shares)
    # A source's rate is weighted by how much it runs in each state. One that never runs keeps the plain mean.
    mean_rates = np.divide(contributions, mean_shares, out=chances @ rates, where=mean_shares > 0)
    return [
        SourceRate(model.source_names[place], float(mean_shares[at]), float(mean_rates[at]))
        for at, place in enumerate(places)
    ]


def _swings(couplings: Couplings, supplier: int, consumer: int) -> Swings:
    swings = couplings.dynamics.swings[supplier]
    largest = int(swings.argmax())
    return Swings(float(swings[consumer]), float(swings[largest]), couplings.dynamics.names[largest])
