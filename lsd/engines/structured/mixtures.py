"""A source's need for capacity over all of the drivers' states: a mixture of its levels in each."""

import math
from collections.abc import Sequence

import numpy as np

from lsd.engines.structured.sums import Level
from lsd.support.arrays import Floats

# Up to so many values are kept as they are. Beyond that they go on a grid with between so many cells.
_MOST_LISTED = 2**18
_FEWEST_CELLS = 2**14
_MOST_CELLS = 2**16


def scaled(level: Level, factor: float) -> Level:
    """The distribution of the level times a factor above 0."""
    if factor == 1:
        return level
    return Level(
        values=level.values * factor,
        probabilities=level.probabilities,
        top=level.top * factor,
        step=level.step * factor,
        noise=level.noise * factor,
        drift=level.drift * factor,
    )


def mixture(levels: Sequence[Level], weights: Floats) -> Level:
    """The distribution that follows each of the levels with its weight.

    It is exact while the levels are listed and few. Otherwise each value is split between two cells of one grid.
    """
    if len(levels) == 1:
        return levels[0]
    values = np.concatenate([level.values for level in levels])
    chances = np.concatenate(
        [weight * level.probabilities for weight, level in zip(weights, levels, strict=True)]
    )
    top = max(level.top for level in levels)
    drift = max(level.drift for level in levels)
    variance = float(weights @ [level.noise**2 for level in levels])
    coarsest_step = max(level.step for level in levels)
    width = float(np.ptp(values))
    if width == 0 or (not coarsest_step and len(values) <= _MOST_LISTED):
        order = values.argsort(kind="stable")
        return Level(values[order], chances[order], top, noise=math.sqrt(variance), drift=drift)

    wanted_cells = width / coarsest_step if coarsest_step else math.inf
    step = width / int(np.clip(wanted_cells, _FEWEST_CELLS, _MOST_CELLS))
    low = float(values.min())
    # Each value lies a `share` of the way from its cell to the next, which gets that share of its chance.
    share, cell = np.modf((values - low) / step)
    cells = cell.astype(np.int64)
    count = int(cells.max()) + 2
    mass = np.bincount(cells, chances * (1 - share), count) + np.bincount(cells + 1, chances * share, count)
    variance += step**2 * float(chances @ (share * (1 - share)))
    return Level(low + step * np.arange(count), mass.astype(float), top, step, math.sqrt(variance), drift)
