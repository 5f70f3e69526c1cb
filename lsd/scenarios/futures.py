"""Futures, each a state of the settling drivers and a scenario of every demand: all of them, or a seeded sample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.special import stdtrit

from lsd.model.arrays import Arrays
from lsd.model.period import Demands
from lsd.model.system import System
from lsd.scenarios.grids import Grid
from lsd.support import limits
from lsd.support.arrays import Floats, Ints
from lsd.support.formatting import counted
from lsd.support.limits import FutureLimit

# If none of n draws fell in a region, its chance is below so many in n, with 95 % confidence: the rule of three.
_UNSEEN_DRAWS = 3
# The highest demands lie about sqrt(N) times as far from the mean as the furthest draw does, for N demands. A value at
# them that is so many times further off again is one that no draw came near.
_FAR_OFF = 10


@dataclass(frozen=True, eq=False)
class Futures:
    """Each future has a place in `states`, and a row of `demands` with that state's effects already in it.

    A sample may hold *probes*: futures that were not drawn, and have a probability of 0.
    """

    states: Ints
    demands: Floats
    probabilities: Floats
    is_sample: bool = False

    @classmethod
    def every(cls, states: Sequence[Demands]) -> Self:
        """Every combination of the demands' scenarios, in every state."""
        demands = states[0].demands
        grid = Grid.of(demands, np.array([len(demand) for demand in demands]))
        positions = [grid.positions(i) for i in range(len(demands))]
        return cls(
            np.repeat(np.arange(len(states)), grid.size),
            np.concatenate([_values(state, positions) for state in states]),
            np.concatenate([state.chance * grid.probabilities for state in states]),
        )

    @classmethod
    def at(cls, states: Sequence[Demands], positions: Ints, probabilities: Floats) -> Self:
        """A sample. `positions` has a row for the place of each demand's scenario, and a last one for the state's."""
        drawn_states = positions[-1]
        demands = np.empty((len(probabilities), len(positions) - 1))
        for state in np.unique(drawn_states).tolist():
            rows = drawn_states == state
            demands[rows] = _values(states[state], list(positions[:-1, rows]))
        return cls(drawn_states, demands, probabilities, is_sample=True)

    @classmethod
    def one(cls, state: int, demand: Floats) -> Self:
        """One certain future."""
        return cls(np.array([state]), demand[None], np.ones(1))

    @cached_property
    def by_state(self) -> list[tuple[int, Ints | slice]]:
        """Each state that occurs, with the rows that lie in it."""
        is_sorted = bool((self.states[1:] >= self.states[:-1]).all())
        order = None if is_sorted else self.states.argsort(kind="stable")
        ends = np.cumsum(np.bincount(self.states)).tolist()
        found: list[tuple[int, Ints | slice]] = []
        for state, (start, end) in enumerate(pairwise([0, *ends])):
            if start < end:
                # A slice takes no copy, but only rows that are in order have one.
                found.append((state, slice(start, end) if order is None else order[start:end]))
        return found

    @property
    def samples(self) -> int | None:
        """How many were drawn; None if they are no sample."""
        return int(np.count_nonzero(self.probabilities)) if self.is_sample else None

    def mean(self, values: Floats) -> float:
        return float(self.probabilities @ values)

    def margin(self, values: Floats) -> float:
        """Half the width of the mean's 95 % confidence interval, with what is `unseen`; 0 where nothing was sampled."""
        if not self.is_sample:
            return 0.0
        is_drawn = self.probabilities > 0
        deviations = (self.probabilities * (values - self.mean(values)))[is_drawn]
        return margin_of_mean(len(deviations) * deviations) + self.unseen(values)

    def unseen(self, values: Floats) -> float:
        """How far the mean may be off because of futures beyond all draws. It is 0 unless a probe shows any."""
        is_drawn = self.probabilities > 0
        if not self.is_sample or is_drawn.all():
            return 0.0
        chances = self.probabilities[is_drawn]
        distances = np.abs(values - self.mean(values) / chances.sum())
        # Of draws that are equally far off, the least likely has gone furthest into the tail.
        furthest = np.lexsort((-chances, distances[is_drawn]))[-1]
        drawn_distance = distances[is_drawn][furthest]
        probed_distance = distances[~is_drawn].max()
        if probed_distance <= _FAR_OFF * math.sqrt(self.demands.shape[1]) * drawn_distance:
            return 0.0
        return float(_UNSEEN_DRAWS * chances[furthest] * probed_distance)


def count_futures(states: Sequence[Demands]) -> int:
    return len(states) * math.prod(map(len, states[0].demands))


def count_conditions(problem: Arrays | System) -> int:
    """How many conditions each future passes through. Subsystems of your own have one."""
    return len(problem.conditions) if isinstance(problem, Arrays) else 1


def runs_in_a_future(problem: Arrays | System) -> int:
    """The size of one future: it has a run for each source in each condition."""
    return len(problem.source_names) * count_conditions(problem)


def most_futures_listed(limit: FutureLimit, problem: Arrays | System) -> int:
    """Up to how many futures the limit lists for a problem of this size."""
    size = runs_in_a_future(problem)
    return max(limit.listed // size, min(limit.listed_anyway, limits.RUNS_HELD // size))


def _values(state: Demands, positions: Sequence[Ints]) -> Floats:
    """The state's demands at these positions among each one's scenarios, with a row for each future."""
    return np.column_stack([demand.values[at] for demand, at in zip(state.demands, positions, strict=True)])


def margin_of_mean(values: Floats, chance_of_error: float = 0.05) -> float:
    """Half the width of a confidence interval, of 95 % by default, for the mean of independent values."""
    if len(values) < 2:
        return math.nan
    t_quantile = stdtrit(len(values) - 1, 1 - chance_of_error / 2)
    return float(t_quantile * values.std(ddof=1) / math.sqrt(len(values)))


def coverage(samples: int | None) -> str:
    """What a figure was worked out on, to follow 'on'."""
    if samples is None:
        return "every future"
    return f"a seeded sample of {counted(samples, 'future')} (± gives the 95 % confidence interval)"
