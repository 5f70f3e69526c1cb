"""The joint scenarios on which plans are judged: all of them where they can be listed, else a seeded sample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import stdtrit

from lsd.model.demand import Scenarios
from lsd.model.schema import Floats
from lsd.scenarios.layout import every_combination
from lsd.support.formatting import counted


@dataclass(frozen=True, eq=False)
class Futures:
    """`demands` has a row for each future and a column for each subsystem."""

    demands: Floats
    probabilities: Floats
    is_sample: bool

    @classmethod
    def of(cls, demands: Sequence[Scenarios], most_listed: int, samples: int, seed: int = 0) -> Self:
        if math.prod(map(len, demands)) <= max(most_listed, samples):
            return cls(*every_combination(demands), is_sample=False)
        random, weights, columns = np.random.default_rng(seed), np.ones(samples), []
        for demand, chances in zip(demands, _chances_of_drawing(demands, samples), strict=True):
            drawn = random.choice(len(demand), samples, p=chances)
            columns.append(demand.values[drawn])
            weights *= (demand.probabilities / chances)[drawn]
        return cls(np.column_stack(columns), weights / weights.sum(), is_sample=True)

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


def _chances_of_drawing(demands: Sequence[Scenarios], samples: int) -> list[Floats]:
    """A sample that missed a rare scenario would be confidently wrong, so those are drawn more often and weigh less.

    Each is aimed at 30 times, but together they take at most half of the draws.
    """
    aims = [min(30 / samples, 0.5 / len(demand)) for demand in demands]
    rare = sum(int((d.probabilities < aim).sum()) for d, aim in zip(demands, aims, strict=True))
    raised = [
        np.maximum(d.probabilities, min(aim, 0.5 / max(rare, 1)))
        for d, aim in zip(demands, aims, strict=True)
    ]
    return [chances / chances.sum() for chances in raised]


def draw(demands: Sequence[Scenarios], count: int, seed: int) -> Floats:
    """Independent futures, one a row."""
    random = np.random.default_rng(seed)
    return np.column_stack([random.choice(d.values, count, p=d.probabilities) for d in demands])


def margin_of_mean(values: Floats) -> float:
    """Half the width of a 95 % confidence interval for the mean of independent values."""
    if len(values) < 2:
        return math.nan
    return float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values)))


def coverage(samples: int | None) -> str:
    """What a figure was worked out on, to follow 'on'."""
    if samples is None:
        return "every combination of demands"
    return f"a seeded sample of {counted(samples, 'future')} (± gives the 95 % confidence interval)"
