"""One subsystem's expected cost as a function of its capacity x: f(x) = c1 (x - e)^a + c2 E[(y - x)+^a].

Here e is what is already built, a the scale exponent, and y the capacity that the subsystem turns out to need.

With a calendar, c1 and c2 are present values, and upkeep adds a curve of the same form whose exponent is 1.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev

from lsd.engines.structured.mixtures import mixture, scaled
from lsd.engines.structured.sums import TAIL_MASS, Level, fft_convolve
from lsd.formulation.costs import adding_prices, building_prices, upkeep_from_now, upkeep_in
from lsd.formulation.tolerances import ROUNDING, excess
from lsd.model.arrays import Arrays
from lsd.support.arrays import Floats

# A slope within this share of the price counts as equal to it, so that ties go to the smaller capacity.
_SLOPE_TIE = 1e-11
# A root is found to within this share of the interval's upper end.
_ROOT_PRECISION = 1e-14
# `_shortfalls` sums directly up to so many products, or for so few points.
_MOST_PRODUCTS = 20_000
_FEW_POINTS = 20
# Points that span less than this share of their size are too close together to interpolate between.
_NARROWEST = 1e-9
_DEGREE = 18


class Curve(ABC):
    """The curve f, and its minimum at a price. There is a subclass for each shape that the exponent gives it.

    `price_now` is c1 and `price_later` c2. `level` is the distribution of y. `upkeep` is a straight curve that is
    added to one which is not. Its level has the same values, though perhaps with other probabilities.
    """

    def __init__(
        self,
        price_now: float,
        price_later: float,
        exponent: float,
        existing: float,
        level: Level,
        upkeep: "Linear | None" = None,
    ) -> None:
        self.upkeep = upkeep
        self.price_now = price_now
        self.price_later = price_later
        self.exponent = exponent
        self.existing = existing
        self.level = level

    def cost(self, x: float) -> float:
        return self.cost_now(x) + self.cost_later(x)

    def cost_now(self, x: float) -> float:
        built = x - self.existing
        if built <= ROUNDING * self.existing:
            return 0.0
        return float(self.price_now * built**self.exponent) + (self.upkeep.cost_now(x) if self.upkeep else 0)

    def cost_later(self, x: float) -> float:
        return self.price_later * self.shortfall(x, self.exponent) + (
            self.upkeep.cost_later(x) if self.upkeep else 0
        )

    def shortfall(self, x: float, power: float) -> float:
        """E[(y - x)^power] over the scenarios that exceed x: power 0 gives their probability."""
        first = self.level.values.searchsorted(x * (1 + ROUNDING), side="right")
        return float(self.level.probabilities[first:] @ (self.level.values[first:] - x) ** power)

    @cached_property
    def error(self) -> float:
        """How far `cost` can be from the cost on the exact levels, at any capacity. See docs/method.md."""
        level = self.level
        a = self.exponent
        drift = level.drift if level.drift > ROUNDING * level.top / 10 else 0.0
        if a <= 1:
            from_noise = (level.noise / 2) ** a
            from_drift = drift**a
        else:
            from_noise = level.noise**a
            from_drift = a * (abs(level.top) + drift) ** (a - 1) * drift
        from_tails = 100 * TAIL_MASS * abs(level.top) ** a if level.step else 0.0
        from_upkeep = self.upkeep.error if self.upkeep else 0.0
        return float(self.price_later * (from_noise + from_drift + from_tails)) + from_upkeep

    @abstractmethod
    def cheapest(self, price: float, low: float, high: float) -> float:
        """The smallest x in [low, high] that minimises f(x) - price x."""

    def window(self, price: float, low: float, high: float, slack: float) -> tuple[float, float]:
        """A part of [low, high] outside which f(x) - price x exceeds its minimum by more than `slack`."""
        return low, high


class Linear(Curve):
    """a = 1: convex and piecewise linear, with its minimum at a quantile."""

    @cached_property
    def _chances_from(self) -> Floats:
        """For each value, the chance that y is at least that; and a final 0."""
        return np.append(_sums_from(self.level.probabilities), 0.0)

    @cached_property
    def _shortfalls_at(self) -> Floats:
        """For each value, E[(y - that value)+]."""
        strips = np.diff(self.level.values) * self._chances_from[1:-1]
        return np.append(_sums_from(strips), 0.0)

    @cached_property
    def _slopes(self) -> Floats:
        """The slope of f just below each value, and last beyond them all."""
        return self.price_now - self.price_later * self._chances_from

    @property
    def table(self) -> Floats:
        """f at each level."""
        built = excess(self.level.values, np.array(self.existing))
        return self.price_now * built + self.price_later * self._shortfalls_at

    def slope(self, x: float) -> float:
        """The slope of f just above x."""
        return float(self._slopes[self.level.values.searchsorted(x, side="right")])

    def cost_later(self, x: float) -> float:
        values = self.level.values
        above = values.searchsorted(x)
        if above == len(values):
            return 0.0
        shortfall = self._shortfalls_at[above] + (values[above] - x) * self._chances_from[above]
        return float(self.price_later * shortfall)

    def cheapest(self, price: float, low: float, high: float) -> float:
        first_rising = self._slopes.searchsorted(price - _SLOPE_TIE * (self.price_now + abs(price)))
        if first_rising == 0:
            return low
        if first_rising == len(self._slopes):
            return high
        return min(max(float(self.level.values[first_rising - 1]), low), high)


class Convex(Curve):
    """a > 1: convex, with its minimum where the slope passes zero."""

    def cheapest(self, price: float, low: float, high: float) -> float:
        from scipy.optimize import brentq  # Slow to import, and only this shape needs it.

        a = self.exponent

        def slope(x: float) -> float:
            now = self.price_now * max(x - self.existing, 0) ** (a - 1)
            upkeep = self.upkeep.slope(x) if self.upkeep else 0.0
            return float(a * (now - self.price_later * self.shortfall(x, a - 1)) + upkeep - price)

        if slope(low) >= 0:
            return low
        if slope(high) < 0:
            return high
        if self.price_now == 0 and price == 0 and not self.upkeep:  # Flat from the largest level on.
            return min(high, float(self.level.values[-1]))
        return float(brentq(slope, low, high, xtol=_ROOT_PRECISION * high, maxiter=200, disp=False))


class Concave(Curve):
    """a < 1: concave between neighbouring levels, so every minimum is at a level or an end."""

    @cached_property
    def _table(self) -> Floats:
        """f at each level."""
        values = self.level.values
        chances = self.level.probabilities
        a = self.exponent
        if self.level.step:  # On a grid, the expected shortfalls are one convolution.
            powers = (self.level.step * np.arange(len(values))) ** a
            later = np.maximum(fft_convolve(chances[::-1], powers)[: len(values)][::-1], 0)
        else:
            later = _shortfalls(values, values, chances, a)
        table = self.price_now * excess(values, np.array(self.existing)) ** a + self.price_later * later
        return table + self.upkeep.table if self.upkeep else table

    @cached_property
    def _costs_between_levels(self) -> dict[float, float]:
        return {}

    def cost(self, x: float) -> float:
        """A search keeps asking for the same levels and ends, and to work one out takes a power of every level."""
        values = self.level.values
        at = values.searchsorted(x)
        if at < len(values) and values[at] == x:
            return float(self._table[at])
        if x not in self._costs_between_levels:
            self._costs_between_levels[x] = super().cost(x)
        return self._costs_between_levels[x]

    def _priced(self, price: float, low: float, high: float) -> tuple[Floats, Floats]:
        """The two ends and the levels between them, with f(x) - price (x - low) at each."""
        values = self.level.values
        inside = slice(values.searchsorted(low, side="right"), values.searchsorted(high))
        points = np.concatenate(([low], values[inside], [high]))
        costs = np.concatenate(([self.cost(low)], self._table[inside], [self.cost(high)]))
        return points, costs - price * (points - low)

    def cheapest(self, price: float, low: float, high: float) -> float:
        points, costs = self._priced(price, low, high)
        least = costs.min()
        is_least = costs <= least + ROUNDING * abs(least)
        return float(points[is_least.argmax()])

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
    """Each subsystem's cost curve, from its level in each state. It leaves out the upkeep of what is already built."""
    prices_now = building_prices(arrays).tolist()
    upkeep_now = upkeep_from_now(arrays).tolist()
    prices_later = np.array([adding_prices(state) for state in arrays.states])
    upkeep_later = np.array([upkeep_in(arrays, state) for state in arrays.states])
    curves: list[Curve] = []
    for at, exponent in enumerate(arrays.exponent.tolist()):
        needs = [
            scaled(own[at], 1 / state.availability[at])
            for state, own in zip(arrays.states, levels, strict=True)
        ]
        existing = float(arrays.existing[at])
        if exponent == 1:
            price_later, need = _weighted(needs, arrays.chances, prices_later[:, at] + upkeep_later[:, at])
            curves.append(Linear(prices_now[at] + upkeep_now[at], price_later, 1, existing, need))
            continue
        upkeep = None
        if upkeep_now[at]:
            price_later, need = _weighted(needs, arrays.chances, upkeep_later[:, at])
            upkeep = Linear(upkeep_now[at], price_later, 1, existing, need)
        price_later, need = _weighted(needs, arrays.chances, prices_later[:, at])
        shape = Concave if exponent < 1 else Convex
        curves.append(shape(prices_now[at], price_later, exponent, existing, need, upkeep))
    return curves


def _weighted(needs: Sequence[Level], chances: Floats, prices: Floats) -> tuple[float, Level]:
    """The mean of the states' prices, and the need over all states, each of which weighs by its chance and its price."""
    weights = chances * prices
    mean_price = float(weights.sum())
    return mean_price, mixture(needs, weights / mean_price if mean_price else chances)


def _sums_from(values: Floats) -> Floats:
    """Each value plus all that follow it."""
    return np.cumsum(values[::-1])[::-1]


def _shortfalls(points: Floats, values: Floats, chances: Floats, power: float) -> Floats:
    """sum(chances (values - x)+^power) at each x of ascending `points`, in M log M time rather than M^2.

    Values at least one width beyond the points add a function so smooth that a Chebyshev interpolant of
    degree 18 matches it to rounding (the error falls 5.8-fold a degree). The rest is split and repeated.
    """
    low = points[0]
    high = points[-1]
    ahead = values.searchsorted(low, side="right")
    values = values[ahead:]
    chances = chances[ahead:]

    def direct(xs: Floats, part: slice) -> Floats:
        return excess(values[part], xs[:, None]) ** power @ chances[part]

    if len(points) * len(values) <= _MOST_PRODUCTS or len(points) <= _FEW_POINTS:
        return direct(points, slice(None))
    if high - low <= _NARROWEST * abs(high):
        distinct, index = np.unique(points, return_inverse=True)
        return np.array([direct(x, slice(None))[0] for x in distinct[:, None]])[index]
    far = values.searchsorted(2 * high - low)
    halves = [_shortfalls(half, values[:far], chances[:far], power) for half in np.array_split(points, 2)]
    smooth = Chebyshev.interpolate(direct, _DEGREE, domain=(low, high), args=(slice(far, None),))
    return np.asarray(np.concatenate(halves) + smooth(points), dtype=float)
