"""Draws futures so that none of those that matter is missed, and weights them so that means stay true.

This is importance sampling from a defensive mixture (Hesterberg). Some draws follow the plain law, in which only rare
single scenarios are raised. The others follow laws that lean towards a bottleneck's peak. A draw's weight is its true
chance over its chance under the whole mixture, so no weight is large, even where a leaning law is of no use.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import logsumexp

from lsd.model.period import Demands
from lsd.scenarios.leaning import Bottleneck, Law, leaning_laws
from lsd.support.arrays import Floats, Ints

# A rare scenario is aimed at so many times in a sample, but rare ones together take at most this share of the draws.
_DRAWS_OF_RARE = 30
_SHARE_FOR_RARE = 0.5
# The share of the draws that the leaning laws take together.
_SHARE_FOR_LEANING = 0.6
# A weight of 0 marks a future that was not drawn, so a drawn one has at least this.
_LEAST_WEIGHT = 1e-300

# Makes quantiles for a number of variables and a number of draws.
Quantiles = Callable[[np.random.Generator, int, int], Floats]


def independent(random: np.random.Generator, variables: int, draws: int) -> Floats:
    return random.random((variables, draws))


def stratified(random: np.random.Generator, variables: int, draws: int) -> Floats:
    """A Latin hypercube: each variable has one draw in each of as many equal strata."""
    one_in_each_stratum = (np.arange(draws) + random.random((variables, draws))) / draws
    return random.permuted(one_in_each_stratum, axis=1)


@dataclass(frozen=True, eq=False)
class Mixture:
    """The `true` law of the futures, and the `leaning` ones that are mixed with it."""

    true: Law
    leaning: Sequence[Law]

    @classmethod
    def of(cls, states: Sequence[Demands], bottlenecks: Sequence[Bottleneck] = ()) -> Self:
        # The chances of a demand's scenarios are the same in every state.
        true = [demand.probabilities for demand in states[0].demands]
        true.append(np.array([state.chance for state in states]))
        return cls(true, [law for bottleneck in bottlenecks for law in leaning_laws(true, bottleneck)])

    def draw(self, count: int, quantiles: Quantiles, random: np.random.Generator) -> tuple[Ints, Floats]:
        """The positions of so many draws, with a row for each variable of a law, and their weights. Those average 1."""
        laws = [self._plain(count), *self.leaning]
        used = [(law, draws) for law, draws in zip(laws, self._dealt(count, random), strict=True) if draws]
        positions = np.hstack([positions_at(law, quantiles(random, len(law), draws)) for law, draws in used])
        by_law = [np.log(draws / count) + _log_chances(law, positions) for law, draws in used]
        weights = np.exp(_log_chances(self.true, positions) - logsumexp(by_law, axis=0))
        return positions, np.maximum(weights, _LEAST_WEIGHT)

    def _dealt(self, count: int, random: np.random.Generator) -> list[int]:
        """How many draws the plain law gets, and each leaning one. Those that do not go round fall by lot."""
        if not self.leaning:
            return [count]
        leaning_draws = int(_SHARE_FOR_LEANING * count)
        turns = np.resize(random.permutation(len(self.leaning)), leaning_draws)
        return [count - leaning_draws, *np.bincount(turns, minlength=len(self.leaning)).tolist()]

    def _plain(self, count: int) -> Law:
        """The true law, with each scenario raised that a sample of this size might miss."""
        aims = [min(_DRAWS_OF_RARE / count, _SHARE_FOR_RARE / len(chances)) for chances in self.true]
        aimed = list(zip(self.true, aims, strict=True))
        rare = sum(int((chances < aim).sum()) for chances, aim in aimed)
        highest_aim = _SHARE_FOR_RARE / max(rare, 1)
        raised = [np.maximum(chances, min(aim, highest_aim)) for chances, aim in aimed]
        return [chances / chances.sum() for chances in raised]


def positions_at(law: Law, quantiles: Floats) -> Ints:
    """The place of the scenario, or the state, that lies at each quantile. Both have a row for each variable."""
    positions = [
        np.minimum(np.cumsum(chances).searchsorted(row, side="right"), len(chances) - 1)
        for chances, row in zip(law, quantiles, strict=True)
    ]
    return np.array(positions)


def _log_chances(law: Law, positions: Ints) -> Floats:
    """The logarithm of each draw's chance under the law. The chance itself would vanish among many demands."""
    with np.errstate(divide="ignore"):
        by_variable = [np.log(chances)[row] for chances, row in zip(law, positions, strict=True)]
    return np.asarray(np.sum(by_variable, axis=0))
