"""A source's need for capacity over all of the drivers' states: a mixture of its levels in each."""

import math
from collections.abc import Sequence

import numpy as np

from lsd.engines.structured.sums import Level
from lsd.support.arrays import Floats

_MOST_LISTED = 2**18
_CELLS = 2**14, 2**16


def scaled(level: Level, factor: float) -> Level:
    if factor == 1:
        return level
    amounts = (level.top, level.step, level.noise, level.drift)
    return Level(level.values * factor, level.probabilities, *(amount * factor for amount in amounts))


def mixture(levels: Sequence[Level], weights: Floats) -> Level:
    """Exact while the levels are listed and few. Otherwise each value is split between two cells of one grid."""
    if len(levels) == 1:
        return levels[0]
    values = np.concatenate([level.values for level in levels])
    chances = np.concatenate([w * level.probabilities for w, level in zip(weights, levels, strict=True)])
    top, drift = max(level.top for level in levels), max(level.drift for level in levels)
    variance, finest = (
        float(weights @ [level.noise**2 for level in levels]),
        max(level.step for level in levels),
    )
    low, width = float(values.min()), float(np.ptp(values))
    if width == 0 or (not finest and len(values) <= _MOST_LISTED):
        order = values.argsort(kind="stable")
        return Level(values[order], chances[order], top, 0.0, math.sqrt(variance), drift)
    step = width / int(np.clip(width / finest if finest else math.inf, *_CELLS))
    share, cell = np.modf((values - low) / step)
    cells = cell.astype(np.int64)
    count = int(cells.max()) + 2
    mass = np.bincount(cells, chances * (1 - share), count) + np.bincount(cells + 1, chances * share, count)
    variance += step**2 * float(chances @ (share * (1 - share)))
    return Level(low + step * np.arange(count), mass.astype(float), top, step, math.sqrt(variance), drift)
