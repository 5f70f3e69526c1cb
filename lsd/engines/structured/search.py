"""Global minimum of a sum of cost curves under the Stage-1 constraints, with a proven gap.

Within a box, column generation finds prices for the constraints. Any prices give a lower bound, worked
out from the curves themselves, so the proof does not rest on the LP solver's tolerances. Convex curves
close the gap at once; concave ones are split into smaller boxes, best bound first.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lsd.engines.structured.curves import Concave, Curve
from lsd.engines.structured.relaxation import Point, Relaxation
from lsd.model import Arrays
from lsd.model.network import least_levels
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.arrays import Floats

_EXACT = 1e-9
# The last digits of a proof can cost exponential time. After _PATIENCE / N^2 boxes, this gap will do.
_GOOD_ENOUGH = 2e-4
_PATIENCE = 50_000
_MOST_ROUNDS = 100


@dataclass(order=True)
class _Box:
    bound: float
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)
    points: list[Point] = field(compare=False)


class Search:
    """After `run`, `best` costs `best_cost`, and no feasible plan costs less than `best_cost - gap`."""

    def __init__(self, curves: Sequence[Curve], arrays: Arrays, deadline: Deadline, noise: float) -> None:
        self.curves, self.deadline, self.noise = curves, deadline.for_search(), noise
        self.low = arrays.least_plan(arrays.existing)
        # Where today draws on use, it only sets a floor under each capacity.
        self.rates, self.demand = (
            (0 * arrays.today.rates, self.low)
            if arrays.draws_on_use
            else (arrays.today.rates, arrays.stage1_demand)
        )
        self.net = np.eye(len(curves)) - self.rates
        # Nothing beyond the plan that covers every scenario can help.
        self.high = self._lift(np.maximum(self.low, [curve.level.top for curve in curves]))
        self.best, self.best_cost, self.gap = self.low, np.inf, np.inf
        self._boxes = 0

    def run(self) -> bool:
        """Search until the gap closes (True) or time runs out (False)."""
        own = self._cheapest(np.zeros(len(self.curves)), self.low, self.high)
        self._offer(own)
        queue = [
            _Box(
                float(self._costs(own).sum()),
                self.low,
                self.high,
                self._points(own) + self._points(self.best),
            )
        ]
        settled = np.inf  # The lowest bound among boxes that were closed.
        while queue and queue[0].bound < self._target() and not self.deadline.passed:
            box = heapq.heappop(queue)
            self._boxes += 1
            children = self._explore(box)
            if not children:
                settled = min(settled, box.bound)
            for child in children:
                heapq.heappush(queue, child)
        if self._boxes or queue[0].bound < self._target():
            self._descend()
        bound = min([settled, *(box.bound for box in queue[:1])])
        self.gap = max(self.best_cost - bound, 0.0)
        return bound >= self._target() or not self.deadline.passed

    def _target(self) -> float:
        """A box whose bound reaches this cannot hold a plan worth finding."""
        if self._boxes * len(self.curves) ** 2 < _PATIENCE or self._boxes == 0:
            return self.best_cost * (1 - _EXACT)
        return self.best_cost - max(
            _GOOD_ENOUGH * self.best_cost, min(self.noise, 10 * _GOOD_ENOUGH * self.best_cost)
        )

    def _explore(self, box: _Box) -> list[_Box]:
        """Raise the box's bound, offer the plans met on the way, and split it if it is still open."""
        surplus = np.maximum(self.net @ box.low - self.demand, 0)
        relaxation = Relaxation(self.net, surplus, box.low, box.high, self.best_cost / 1000)
        relaxation.add([*self._points(box.low), *self._points(box.high), *box.points])
        priced = None
        for _ in range(_MOST_ROUNDS):
            progress.report(1.0, "Proving that no plan is cheaper")
            if (solved := relaxation.solve()) is None:
                break
            value, duals = solved
            prices = duals @ self.net
            cheapest = self._cheapest(prices, box.low, box.high)
            points = self._points(cheapest)
            bound = float(
                sum(cost for _, _, cost in points) - prices @ (cheapest - box.low) - duals @ surplus
            )
            priced, box.bound = (bound, prices, cheapest), max(box.bound, bound)
            converged = value - box.bound <= 0.01 * (self.best_cost - self._target())
            if converged or box.bound >= self._target() or self.deadline.passed or not relaxation.add(points):
                break
        if priced is None or solved is None:
            return []
        capacity, credited = relaxation.blend()
        if self._offer(capacity) | self._offer(priced[2]):
            self._descend()
        if box.bound >= self._target():
            return []
        return self._split(box, capacity, credited, priced[0], priced[1], relaxation.points)

    def _split(
        self, box: _Box, capacity: Floats, credited: Floats, bound: float, prices: Floats, points: list[Point]
    ) -> list[_Box]:
        concave = [isinstance(curve, Concave) for curve in self.curves]
        overlooked = np.where(concave, self._costs(capacity) - credited, 0)
        at = int(overlooked.argmax())
        if overlooked[at] <= 1e-12 * self.best_cost:
            return []
        # First drop what the prices show to cost more than the best plan.
        slack = self.best_cost - bound
        sides = zip(self.curves, prices.tolist(), box.low.tolist(), box.high.tolist(), strict=True)
        low, high = np.array([curve.window(price, a, b, slack) for curve, price, a, b in sides]).T
        margin = 1e-3 * (high[at] - low[at])
        cut = np.clip(capacity[at], low[at] + margin, high[at] - margin)
        if box.high[at] - box.low[at] <= 1e-12 * box.high[at]:
            return []
        lower_high, upper_low = high.copy(), low.copy()
        lower_high[at] = upper_low[at] = cut
        halves = [(self._lift(low), lower_high), (self._lift(upper_low), high)]
        children = [
            _Box(box.bound, a, np.maximum(a, b), points) for a, b in halves if (a <= b * (1 + 1e-12)).all()
        ]
        if not children:
            box.bound = self.best_cost
        return children

    def _descend(self) -> None:
        """Move each capacity in turn to its cheapest feasible value. This also breaks ties downward."""
        capacity = self.best.copy()
        for _ in range(5):
            before = capacity.copy()
            for i, curve in enumerate(self.curves):
                spare = np.maximum(self.net @ capacity - self.demand, 0)
                drawn = self.net[:, i] < 0
                low = max(capacity[i] - spare[i] / self.net[i, i], self.low[i])
                high = min(
                    capacity[i] + (spare[drawn] / -self.net[drawn, i]).min(initial=np.inf), self.high[i]
                )
                if high - low > 1e-12 * high:
                    capacity[i] = curve.cheapest(0, low, high)
            if np.allclose(before, capacity, rtol=1e-12, atol=0):
                break
        self._offer(capacity, tie_wins=True)

    def _offer(self, target: Floats, tie_wins: bool = False) -> bool:
        """Keep the least feasible plan above `target` if it is the best yet."""
        capacity = self._lift(target)
        cost = float(self._costs(capacity).sum())
        better = cost < self.best_cost * (1 + (1e-12 if tie_wins else -1e-12))
        if better:
            self.best, self.best_cost = capacity, cost
        return better

    def _lift(self, target: Floats) -> Floats:
        return least_levels(self.rates, self.demand, target)

    def _cheapest(self, prices: Floats, low: Floats, high: Floats) -> Floats:
        sides = zip(self.curves, prices.tolist(), low.tolist(), high.tolist(), strict=True)
        return np.array([curve.cheapest(price, a, b) for curve, price, a, b in sides])

    def _costs(self, capacity: Floats) -> Floats:
        return np.array([cost for _, _, cost in self._points(capacity)])

    def _points(self, capacity: Floats) -> list[Point]:
        return [(i, x, self.curves[i].cost(x)) for i, x in enumerate(capacity.tolist())]
