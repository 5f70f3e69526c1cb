"""The distribution of a sum of independent terms: listed when it is small, convolved when it is not."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import fft

from lsd.model.demand import Scenarios
from lsd.support.arrays import Floats

# Probability dropped from each tail of a convolution. Curves add its cost to their error.
TAIL_MASS = 1e-13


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
            values[row, : len(term)], probabilities[row, : len(term)] = term.values, term.probabilities
        return cls(values, probabilities)

    def scaled(self, factors: Floats) -> "Terms":
        return Terms(self.values * factors[:, None], self.probabilities)


def total(terms: Terms, most_listed: int, cells: int) -> Level:
    """The sum's distribution: exact up to `most_listed` combinations, else on a grid of `cells`."""
    lows = terms.values.min(axis=1)
    offsets = terms.values - lows[:, None]
    varying = offsets.max(axis=1) > 0
    offsets, probabilities = offsets[varying], terms.probabilities[varying]
    if math.prod((probabilities > 0).sum(axis=1).tolist()) <= max(most_listed, 1):
        return _listed(float(lows.sum()), offsets, probabilities)
    return _convolved(float(lows.sum()), offsets, probabilities, cells)


def _listed(base: float, offsets: Floats, probabilities: Floats) -> Level:
    values, weights = np.array([base]), np.ones(1)
    for row, chances in zip(offsets, probabilities, strict=True):
        used = chances > 0
        values = np.add.outer(row[used], values).ravel()
        weights = np.multiply.outer(chances[used], weights).ravel()
    if weights.min() == weights.max():
        values.sort()
    else:
        order = values.argsort()
        values, weights = values[order], weights[order]
    return Level(values, weights, top=float(values[-1]))


def _convolved(base: float, offsets: Floats, probabilities: Floats, cells: int) -> Level:
    """Split each value between its two grid neighbours, keeping the mean, then convolve narrow terms first."""
    widths = offsets.max(axis=1)
    step = float(widths.sum()) / cells
    share, cell = np.modf(offsets / step)
    ends = np.cumsum(cell.max(axis=1).astype(np.int64) + 2)
    starts = np.concatenate(([0], ends[:-1]))
    index = (cell.astype(np.int64) + starts[:, None]).ravel()
    mass = np.bincount(index, (probabilities * (1 - share)).ravel(), ends[-1]).astype(float)
    mass += np.bincount(index + 1, (probabilities * share).ravel(), ends[-1])

    queue = [
        (end - start, start, mass[start:end])
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
    ]
    heapq.heapify(queue)
    while len(queue) > 1:
        (_, tag, first), (_, _, second) = heapq.heappop(queue), heapq.heappop(queue)
        merged = _convolve(first, second)
        heapq.heappush(queue, (len(merged), tag, merged))

    weights = np.maximum(queue[0][2], 0)
    below, above = np.cumsum(weights), np.cumsum(weights[::-1])
    first_kept, last_kept = (
        int(below.searchsorted(TAIL_MASS)),
        len(weights) - int(above.searchsorted(TAIL_MASS)),
    )
    kept = weights[first_kept:last_kept]
    return Level(
        values=base + step * np.arange(first_kept, last_kept),
        probabilities=kept / kept.sum(),
        top=base + float(widths.sum()),
        step=step,
        noise=step * math.sqrt((probabilities * share * (1 - share)).sum()),
    )


def _convolve(first: Floats, second: Floats) -> Floats:
    if len(first) <= 200:  # `first` is the shorter; below this, direct sums beat the FFT.
        return np.convolve(first, second)
    return fft_convolve(first, second)


def fft_convolve(first: Floats, second: Floats) -> Floats:
    """Full convolution. scipy.signal has one too, but importing it doubles the start-up time."""
    length = len(first) + len(second) - 1
    padded = fft.next_fast_len(length, real=True)
    return np.asarray(
        fft.irfft(fft.rfft(first, padded) * fft.rfft(second, padded), padded)[:length], dtype=float
    )
