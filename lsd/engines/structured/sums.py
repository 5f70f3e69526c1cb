"""The distribution of a sum of independent terms: listed when it is small, convolved when it is not."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from lsd.model.demand import Scenarios
from lsd.support.arrays import Floats, Ints

# Probability dropped from each tail of a convolution. Curves add its cost to their error.
TAIL_MASS = 1e-13
# Up to this length, direct sums convolve faster than the FFT.
_SHORT = 200


@dataclass(frozen=True, eq=False)
class Level:
    """The distribution of a Stage-2 level, with `values` ascending.

    Where `step` is not 0 the values lie on a grid of that spacing, and are the true ones plus zero-mean
    noise of standard deviation `noise`. Each may also be off by `drift`. `top` is the true maximum.
    """

    values: Floats
    probabilities: Floats
    top: float
    step: float = 0.0
    noise: float = 0.0
    drift: float = 0.0

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.values)


@dataclass(frozen=True, eq=False)
class Terms:
    """Independent discrete variables, one a row. Short rows repeat their last value with probability 0."""

    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, terms: Sequence[Scenarios]) -> Self:
        values, probabilities = np.zeros((2, len(terms), max(map(len, terms))))
        for row, term in enumerate(terms):
            values[row] = term.values[-1]
            values[row, : len(term)] = term.values
            probabilities[row, : len(term)] = term.probabilities
        return cls(values, probabilities)

    def scaled(self, factors: Floats) -> "Terms":
        return Terms(self.values * factors[:, None], self.probabilities)


def total(terms: Terms, most_listed: int, cells: int) -> Level:
    """The sum's distribution: exact up to `most_listed` combinations, else on a grid of `cells`."""
    lows = terms.values.min(axis=1)
    offsets = terms.values - lows[:, None]
    varying = offsets.max(axis=1) > 0
    offsets = offsets[varying]
    probabilities = terms.probabilities[varying]
    combinations = math.prod((probabilities > 0).sum(axis=1).tolist())
    if combinations <= max(most_listed, 1):
        return _listed(float(lows.sum()), offsets, probabilities)
    return _convolved(float(lows.sum()), offsets, probabilities, cells)


def _listed(base: float, offsets: Floats, probabilities: Floats) -> Level:
    """Every combination of `base` plus one of each row's offsets."""
    values = np.array([base])
    weights = np.ones(1)
    for row, chances in zip(offsets, probabilities, strict=True):
        used = chances > 0
        values = np.add.outer(row[used], values).ravel()
        weights = np.multiply.outer(chances[used], weights).ravel()
    if weights.min() == weights.max():  # Sorting in place is far quicker.
        values.sort()
    else:
        order = values.argsort()
        values = values[order]
        weights = weights[order]
    return Level(values, weights, top=float(values[-1]))


def _convolved(base: float, offsets: Floats, probabilities: Floats, cells: int) -> Level:
    """The same sum on a grid. Each offset is split between its two neighbours on the grid, which keeps the mean."""
    width = float(offsets.max(axis=1).sum())
    step = width / cells
    share, cell = np.modf(offsets / step)
    masses = _masses_on_grid(cell.astype(np.int64), share, probabilities)
    weights = np.maximum(_convolve_all(masses), 0)
    first_kept = int(np.cumsum(weights).searchsorted(TAIL_MASS))
    end = len(weights) - int(np.cumsum(weights[::-1]).searchsorted(TAIL_MASS))
    kept = weights[first_kept:end]
    return Level(
        values=base + step * np.arange(first_kept, end),
        probabilities=kept / kept.sum(),
        top=base + width,
        step=step,
        noise=step * math.sqrt((probabilities * share * (1 - share)).sum()),
    )


def _masses_on_grid(cells: Ints, share: Floats, probabilities: Floats) -> list[Floats]:
    """Each row's probability in each cell, where a value lies a `share` of the way from its cell to the next."""
    # The rows are laid end to end, so that one count serves them all.
    ends = np.cumsum(cells.max(axis=1) + 2)
    starts = np.concatenate(([0], ends[:-1]))
    index = (cells + starts[:, None]).ravel()
    mass = np.bincount(index, (probabilities * (1 - share)).ravel(), ends[-1]).astype(float)
    mass += np.bincount(index + 1, (probabilities * share).ravel(), ends[-1])
    return [mass[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def _convolve_all(masses: Sequence[Floats]) -> Floats:
    """Always the two shortest first, which keeps the work small. Their places break ties."""
    queue = [(len(mass), place, mass) for place, mass in enumerate(masses)]
    heapq.heapify(queue)
    while len(queue) > 1:
        _, place, shorter = heapq.heappop(queue)
        _, _, longer = heapq.heappop(queue)
        merged = np.convolve(shorter, longer) if len(shorter) <= _SHORT else fft_convolve(shorter, longer)
        heapq.heappush(queue, (len(merged), place, merged))
    _, _, mass = queue[0]
    return mass


def fft_convolve(first: Floats, second: Floats) -> Floats:
    """Full convolution. scipy.signal has one too, but importing it doubles the start-up time."""
    length = len(first) + len(second) - 1
    padded = fft.next_fast_len(length, real=True)
    spectrum = fft.rfft(first, padded) * fft.rfft(second, padded)
    return np.asarray(fft.irfft(spectrum, padded)[:length], dtype=float)
