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

# A rare scenario is aimed at so many times in a sample, but rare ones together take at most this share of the draws.
_DRAWS_OF_RARE = 30
_SHARE_FOR_RARE = 0.5


@dataclass(frozen=True, eq=False)
class Futures:
    """Each future has a place in `states`, and a row of `demands` with that state's effects already in it."""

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
    def of(cls, states: Sequence[Demands], most_listed: int, samples: int, seed: int = 0) -> Self:
        """All of them if they are few enough, or else `samples` that are drawn independently."""
        if count_futures(states) <= max(most_listed, samples):
            return cls.every(states)
        shares = np.random.default_rng(seed).random((len(states[0].demands) + 1, samples))
        chosen, demands, weights = _drawn(states, shares, _chances_of_drawing(states, samples))
        return cls(chosen, demands, weights / weights.sum(), is_sample=True)

    @classmethod
    def within(cls, limit: FutureLimit, problem: Arrays | System) -> Self:
        """As many futures as the limit allows a problem of this size."""
        samples = max(limit.sampled // runs_in_a_future(problem), limit.fewest)
        return cls.of(problem.states, most_futures_listed(limit, problem), samples)

    @classmethod
    def stratified(cls, states: Sequence[Demands], samples: int, seed: Sequence[int]) -> Self:
        """A Latin hypercube. Its means are unbiased, and so its probabilities sum to 1 only on average."""
        random = np.random.default_rng([1, *seed])
        shape = (len(states[0].demands) + 1, samples)
        one_in_each_stratum = (np.arange(samples) + random.random(shape)) / samples
        shares = random.permuted(one_in_each_stratum, axis=1)
        chosen, demands, weights = _drawn(states, shares, _chances_of_drawing(states, samples))
        return cls(chosen, demands, weights / samples, is_sample=True)

    @classmethod
    def one(cls, state: int, demand: Floats) -> Self:
        """One certain future."""
        return cls(np.array([state]), demand[None], np.ones(1))

    @classmethod
    def drawn(cls, states: Sequence[Demands], seed: int) -> Self:
        """One future, by its true chances."""
        shares = np.random.default_rng(seed).random((len(states[0].demands) + 1, 1))
        return cls(*_drawn(states, shares, _true_chances(states)))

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
        return len(self.demands) if self.is_sample else None

    def mean(self, values: Floats) -> float:
        return float(self.probabilities @ values)

    def margin(self, values: Floats) -> float:
        """Half the width of the mean's 95 % confidence interval; 0 where nothing was sampled."""
        if not self.is_sample:
            return 0.0
        return margin_of_mean(len(values) * self.probabilities * (values - self.mean(values)))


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


def _true_chances(states: Sequence[Demands]) -> list[Floats]:
    """The chances of each demand's scenarios, which are the same in every state, and last those of the states."""
    return [
        *(demand.probabilities for demand in states[0].demands),
        np.array([state.chance for state in states]),
    ]


def _chances_of_drawing(states: Sequence[Demands], samples: int) -> list[Floats]:
    """The chances by which a sample is drawn, in the order of `_true_chances`.

    A sample that missed a rare scenario would be confidently wrong, so those are drawn more often and weigh less.
    """
    true = _true_chances(states)
    aims = [min(_DRAWS_OF_RARE / samples, _SHARE_FOR_RARE / len(chances)) for chances in true]
    rare = sum(int((chances < aim).sum()) for chances, aim in zip(true, aims, strict=True))
    highest_aim = _SHARE_FOR_RARE / max(rare, 1)
    raised = [np.maximum(chances, min(aim, highest_aim)) for chances, aim in zip(true, aims, strict=True)]
    return [chances / chances.sum() for chances in raised]


def _drawn(
    states: Sequence[Demands], shares: Floats, chances: Sequence[Floats]
) -> tuple[Ints, Floats, Floats]:
    """The states, demands and weights of the futures that lie at the quantiles `shares` of the `chances` of drawing.

    `shares` has a row for each demand and a last one for the state. A weight is the true chance over that of drawing.
    """
    weights = np.ones(shares.shape[1])
    positions = []
    for share, drawing, true in zip(shares, chances, _true_chances(states), strict=True):
        position = np.minimum(np.cumsum(drawing).searchsorted(share, side="right"), len(true) - 1)
        positions.append(position)
        weights *= (true / drawing)[position]
    drawn_states = positions.pop()
    demands = np.empty((len(weights), len(positions)))
    for state in np.unique(drawn_states).tolist():
        rows = drawn_states == state
        demands[rows] = _values(states[state], [position[rows] for position in positions])
    return drawn_states, demands, weights


def margin_of_mean(values: Floats) -> float:
    """Half the width of a 95 % confidence interval for the mean of independent values."""
    if len(values) < 2:
        return math.nan
    return float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values)))


def coverage(samples: int | None) -> str:
    """What a figure was worked out on, to follow 'on'."""
    if samples is None:
        return "every future"
    return f"a seeded sample of {counted(samples, 'future')} (± gives the 95 % confidence interval)"
