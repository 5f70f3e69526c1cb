"""One subsystem's expected cost as a function of its capacity: f(x) = c1 (x - e)^a + c2 E[(y - x)+^a]."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev

from lsd.engines.structured.mixtures import mixture, scaled
from lsd.engines.structured.sums import TAIL_MASS, Level, fft_convolve
from lsd.formulation.costs import cost_of_adding, cost_of_building
from lsd.formulation.tolerances import ROUNDING, excess
from lsd.model.arrays import Arrays
from lsd.support.arrays import Floats


class Curve(ABC):
    """f, and its minimum at a price. A subclass for each shape that the exponent gives it."""

    def __init__(self, now: float, later: float, exponent: float, existing: float, level: Level) -> None:
        self.now, self.later, self.exponent, self.existing, self.level = now, later, exponent, existing, level

    def cost(self, x: float) -> float:
        return self.cost_now(x) + self.cost_later(x)

    def cost_now(self, x: float) -> float:
        built = x - self.existing
        return float(self.now * built**self.exponent) if built > ROUNDING * self.existing else 0.0

    def cost_later(self, x: float) -> float:
        return self.later * self.shortfall(x, self.exponent)

    def shortfall(self, x: float, power: float) -> float:
        """E[(y - x)^power] over the scenarios that exceed x: power 0 gives their probability."""
        first = self.level.values.searchsorted(x * (1 + ROUNDING), side="right")
        return float(self.level.probabilities[first:] @ (self.level.values[first:] - x) ** power)

    @cached_property
    def error(self) -> float:
        """How far `cost` can be from the cost on the exact levels, at any capacity. See docs/method.md."""
        level, a = self.level, self.exponent
        noise = (level.noise / 2) ** a if a <= 1 else level.noise**a
        drift = level.drift if level.drift > ROUNDING * level.top / 10 else 0.0
        moved = drift**a if a <= 1 else a * (abs(level.top) + drift) ** (a - 1) * drift
        tails = 100 * TAIL_MASS * abs(level.top) ** a if level.step else 0.0
        return float(self.later * (noise + moved + tails))

    @abstractmethod
    def cheapest(self, price: float, low: float, high: float) -> float:
        """The smallest x in [low, high] that minimises f(x) - price x."""

    def window(self, price: float, low: float, high: float, slack: float) -> tuple[float, float]:
        """A part of [low, high] outside which f(x) - price x exceeds its minimum by more than `slack`."""
        return low, high


class Linear(Curve):
    """a = 1: convex and piecewise linear, with its minimum at a quantile."""

    @cached_property
    def _chance(self) -> Floats:
        """P(y >= the k-th value), and a final 0."""
        return np.append(np.cumsum(self.level.probabilities[::-1])[::-1], 0.0)

    @cached_property
    def _expected(self) -> Floats:
        """E[(y - the k-th value)+]."""
        return np.append(np.cumsum((np.diff(self.level.values) * self._chance[1:-1])[::-1])[::-1], 0.0)

    @cached_property
    def _slopes(self) -> Floats:
        return self.now - self.later * self._chance

    def cost_later(self, x: float) -> float:
        values = self.level.values
        k = values.searchsorted(x)
        return (
            0.0
            if k == len(values)
            else float(self.later * (self._expected[k] + (values[k] - x) * self._chance[k]))
        )

    def cheapest(self, price: float, low: float, high: float) -> float:
        k = self._slopes.searchsorted(price - 1e-11 * (self.now + abs(price)))
        if k == 0:
            return low
        return high if k == len(self._slopes) else min(max(float(self.level.values[k - 1]), low), high)


class Convex(Curve):
    """a > 1: smooth and convex, with its minimum where the slope is zero."""

    def cheapest(self, price: float, low: float, high: float) -> float:
        from scipy.optimize import brentq  # Slow to import, and only this shape needs it.

        a = self.exponent

        def slope(x: float) -> float:
            now = self.now * max(x - self.existing, 0) ** (a - 1)
            return float(a * (now - self.later * self.shortfall(x, a - 1)) - price)

        if slope(low) >= 0:
            return low
        if slope(high) < 0:
            return high
        if self.now == 0 and price == 0:  # Flat from the largest level on.
            return min(high, float(self.level.values[-1]))
        return float(brentq(slope, low, high, xtol=1e-14 * high, maxiter=200, disp=False))


class Concave(Curve):
    """a < 1: concave between neighbouring levels, so every minimum is at a level or an end."""

    @cached_property
    def _table(self) -> Floats:
        """f at each level."""
        values, chances, a = self.level.values, self.level.probabilities, self.exponent
        if self.level.step:
            powers = (self.level.step * np.arange(len(values))) ** a
            later = np.maximum(fft_convolve(chances[::-1], powers)[: len(values)][::-1], 0)
        else:
            later = _shortfalls(values, values, chances, a)
        return self.now * excess(values, np.array(self.existing)) ** a + self.later * later

    def _priced(self, price: float, low: float, high: float) -> tuple[Floats, Floats]:
        values = self.level.values
        inside = slice(values.searchsorted(low, side="right"), values.searchsorted(high))
        points = np.concatenate(([low], values[inside], [high]))
        costs = np.concatenate(([self.cost(low)], self._table[inside], [self.cost(high)]))
        return points, costs - price * (points - low)

    def cheapest(self, price: float, low: float, high: float) -> float:
        points, costs = self._priced(price, low, high)
        least = costs.min()
        return float(points[(costs <= least + 1e-12 * abs(least)).argmax()])

    def window(self, price: float, low: float, high: float, slack: float) -> tuple[float, float]:
        points, costs = self._priced(price, low, high)
        limit = costs.min() + slack
        within = np.flatnonzero(costs <= limit)

        def crossing(inner: int, outer: int) -> float:
            if not 0 <= outer < len(points):
                return float(points[inner])
            # f lies above its chord, so it is over the limit wherever the chord is.
            return float(np.interp(limit, costs[[inner, outer]], points[[inner, outer]]))

        return crossing(within[0], within[0] - 1), crossing(within[-1], within[-1] + 1)


def curves_for(arrays: Arrays, levels: Sequence[Sequence[Level]]) -> list[Curve]:
    """Each subsystem's cost curve, from its level in each state. A state weighs by its chance and its later cost."""
    one = np.ones(len(arrays.owner))
    prices = arrays.chances[:, None] * [cost_of_adding(arrays, state, one) for state in arrays.states]
    curves: list[Curve] = []
    for at, (now, exponent, existing) in enumerate(
        np.transpose((cost_of_building(arrays, one), arrays.exponent, arrays.existing)).tolist()
    ):
        later = float(prices[:, at].sum())
        needs = [
            scaled(own[at], 1 / s.availability[at]) for s, own in zip(arrays.states, levels, strict=True)
        ]
        need = mixture(needs, prices[:, at] / later if later else arrays.chances)
        shape = Linear if exponent == 1 else Concave if exponent < 1 else Convex
        curves.append(shape(now, later, exponent, existing, need))
    return curves


def _shortfalls(points: Floats, values: Floats, chances: Floats, power: float) -> Floats:
    """sum(chances (values - x)+^power) at each x of ascending `points`, in M log M time rather than M^2.

    Values at least one width beyond the points add a function so smooth that a Chebyshev interpolant of
    degree 18 matches it to rounding (the error falls 5.8-fold a degree). The rest is split and repeated.
    """
    low, high = points[0], points[-1]
    ahead = values.searchsorted(low, side="right")
    values, chances = values[ahead:], chances[ahead:]

    def direct(xs: Floats, part: slice) -> Floats:
        return excess(values[part], xs[:, None]) ** power @ chances[part]

    if len(points) * len(values) <= 20_000 or len(points) <= 20:
        return direct(points, slice(None))
    if high - low <= 1e-9 * abs(high):  # Too close together to interpolate between.
        distinct, index = np.unique(points, return_inverse=True)
        return np.array([direct(x, slice(None))[0] for x in distinct[:, None]])[index]
    far = values.searchsorted(2 * high - low)
    halves = [_shortfalls(half, values[:far], chances[:far], power) for half in np.array_split(points, 2)]
    smooth = Chebyshev.interpolate(direct, 18, domain=(low, high), args=(slice(far, None),))
    return np.asarray(np.concatenate(halves) + smooth(points), dtype=float)
