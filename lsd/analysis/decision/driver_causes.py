"""The states of the drivers that best separate large amounts from small ones, found as a regression tree finds a split."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from lsd.analysis.uncertainty.states import DriverStates, choices_of
from lsd.model import Model, arrays_of
from lsd.model.driver import has_many_states
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Flags, Floats, Ints

# The share of an amount's variance that the first driver must explain, and that each further one must add.
_FIRST_GAIN = 0.1
_FURTHER_GAIN = 0.08
# A trigger with more drivers than this is too hard to read.
_MOST_DRIVERS = 3
# An amount whose variance is below this share of its squared mean is the same throughout, but for rounding.
_NEGLIGIBLE_VARIANCE = 1e-14
# Keeps a divisor above 0.
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Occasions:
    """The occasions on which a step may be taken: each future, or each condition of each future.

    Each has one of `chances`. `own_states` has, for each driver by its place in the model, its state on each occasion.
    """

    chances: Floats
    own_states: Mapping[int, Ints]

    @classmethod
    def of(cls, model: Model, futures: Futures) -> Self:
        """The futures, with the drivers that settle."""
        places = [at for at, driver in enumerate(model.drivers) if not driver.recurs]
        choices = choices_of(model)
        own_states = {at: choices[futures.states, column] for column, at in enumerate(places)}
        return cls(futures.probabilities, own_states)

    @classmethod
    def certain(cls) -> Self:
        """The one occasion on which nothing has settled yet."""
        return cls(np.ones(1), {})

    def in_each_condition(self, model: Model) -> Self:
        """Each occasion split by the drivers that recur. One with very many states, such as hours, names no cause."""
        conditions = arrays_of(model).conditions
        own_states = {at: np.repeat(states, len(conditions)) for at, states in self.own_states.items()}
        names = [driver.name for driver in model.drivers]
        for driver, states in zip(conditions.drivers, conditions.choices.T, strict=True):
            if not has_many_states(driver):
                own_states[names.index(driver.name)] = np.tile(states, len(self.chances))
        return type(self)(np.outer(self.chances, conditions.shares).ravel(), own_states)

    def matching(self, states: DriverStates) -> Flags:
        """For each occasion, whether the drivers are in these states."""
        matches = np.ones(len(self.chances), dtype=bool)
        for driver, allowed in states.items():
            matches &= np.isin(self.own_states[driver], allowed)
        return matches


class _Split(NamedTuple):
    """Some of one driver's `states`, and the variance that is explained by setting them against all else."""

    explained: float
    states: list[int]


def states_with_large_amounts(occasions: Occasions, amounts: Floats) -> DriverStates:
    """Narrow the occasions down by one driver after another, while each explains enough more of the variance.

    The result is empty if the drivers say little about the amounts.
    """
    chances = occasions.chances
    mean = float(chances @ amounts)
    variance = float(chances @ (amounts - mean) ** 2)
    if variance <= _NEGLIGIBLE_VARIANCE * mean**2:
        return {}

    surplus = chances * (amounts - mean)
    chosen: dict[int, list[int]] = {}
    share_needed = _FIRST_GAIN
    while len(chosen) < min(_MOST_DRIVERS, len(occasions.own_states)):
        inside = occasions.matching(chosen)
        splits = {
            driver: _best_split(states, surplus * inside, chances * inside)
            for driver, states in occasions.own_states.items()
            if driver not in chosen
        }
        best = max(splits, key=lambda driver: splits[driver].explained)
        share_explained = splits[best].explained / variance
        if share_explained < share_needed:
            break
        chosen[best] = splits[best].states
        share_needed = share_explained + _FURTHER_GAIN
    return chosen


def _best_split(own_states: Ints, surpluses: Floats, weights: Floats) -> _Split:
    """The states of one driver that explain most variance. They are its first few, in the order of their mean amounts.

    `own_states` is its state on each occasion, and `weights` their chances. A surplus is a chance times
    how far the amount then exceeds its mean.
    """
    surplus = np.bincount(own_states, surpluses)
    chances = np.bincount(own_states, weights)
    possible = np.flatnonzero(chances)
    largest_first = possible[np.argsort(-surplus[possible] / chances[possible], kind="stable")]
    candidates = largest_first[:-1]  # To take every state would split nothing.
    if not len(candidates):
        return _Split(0.0, [])

    chance_inside = np.cumsum(chances[candidates])
    surplus_inside = np.maximum(np.cumsum(surplus[candidates]), 0)
    explained = surplus_inside**2 / np.maximum(chance_inside * (1 - chance_inside), _TINY)
    count = int(explained.argmax()) + 1
    return _Split(float(explained.max()), sorted(candidates[:count].tolist()))
