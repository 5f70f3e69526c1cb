"""Global minimum of a sum of cost curves under the Stage-1 constraints, with a proven gap.

This is spatial branch and bound. Within a box of capacities, column generation finds prices for the constraints. Any
prices give a Lagrangian lower bound, worked out from the curves themselves, so the proof does not rest on the LP
solver's tolerances. Convex curves close the gap at once; concave ones are split into smaller boxes, best bound first.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lsd.engines.structured.curves import Concave, Curve
from lsd.engines.structured.relaxation import Point, Relaxation
from lsd.formulation.tolerances import ROUNDING
from lsd.model import Arrays
from lsd.model.network import least_levels
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.arrays import Floats

# The gap that is aimed for, as a share of the cost.
_EXACT = 1e-9
# The last digits of a proof can cost exponential time. After _PATIENCE / N^2 boxes, this gap will do.
_GOOD_ENOUGH = 2e-4
_PATIENCE = 50_000
# Column generation in a box stops after so many rounds, or within this share of the gap that is aimed for.
_MOST_ROUNDS = 100
_CONVERGED = 0.01
# A split leaves each half at least this share of the box's width.
_THINNEST_HALF = 1e-3
_MOST_DESCENTS = 5


@dataclass(order=True)
class _Box:
    """The plans between `low` and `high`, none of which costs less than `bound`. `points` are known on the curves."""

    bound: float
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)
    points: list[Point] = field(compare=False)


@dataclass(frozen=True, eq=False)
class _Pricing:
    """Prices on the capacities, the `cheapest` capacities in a box at those prices, and the `bound` that they prove."""

    prices: Floats
    cheapest: Floats
    bound: float


class Search:
    """After `run`, the `incumbent` costs `incumbent_cost`, and no feasible plan costs more than `gap` less.

    `curve_error` is how far the curves may be from the true costs. There is little point in a gap far below it.
    """

    def __init__(
        self, curves: Sequence[Curve], arrays: Arrays, deadline: Deadline, curve_error: float
    ) -> None:
        self.curves = curves
        self.deadline = deadline.for_search()
        self.curve_error = curve_error
        self.low = arrays.least_plan(arrays.existing)
        # The constraints are net @ capacity >= demand.
        if arrays.draws_on_use:  # Today then only sets a floor under each capacity.
            self.rates = np.zeros_like(arrays.today.rates)
            self.demand = self.low
        else:
            self.rates = arrays.today.rates
            self.demand = arrays.stage1_demand
        self.net = np.eye(len(curves)) - self.rates
        # Nothing beyond the plan that covers every scenario can help.
        self.high = self._least_feasible(np.maximum(self.low, [curve.level.top for curve in curves]))
        self.incumbent = self.low
        self.incumbent_cost = np.inf
        self.gap = np.inf
        self._boxes_explored = 0

    def run(self) -> bool:
        """Search until the gap closes (True) or time runs out (False)."""
        unconstrained = self._cheapest(np.zeros(len(self.curves)), self.low, self.high)
        self._offer(unconstrained)
        points = self._points(unconstrained) + self._points(self.incumbent)
        queue = [_Box(float(self._costs(unconstrained).sum()), self.low, self.high, points)]
        lowest_closed = np.inf
        while queue and queue[0].bound < self._cutoff() and not self.deadline.passed:
            box = heapq.heappop(queue)
            self._boxes_explored += 1
            children = self._explore(box)
            if not children:
                lowest_closed = min(lowest_closed, box.bound)
            for child in children:
                heapq.heappush(queue, child)
        if self._boxes_explored or queue[0].bound < self._cutoff():
            self._descend()
        lower_bound = min(lowest_closed, queue[0].bound) if queue else lowest_closed
        self.gap = max(self.incumbent_cost - lower_bound, 0.0)
        return lower_bound >= self._cutoff() or not self.deadline.passed

    def _cutoff(self) -> float:
        """A box whose bound reaches this cannot hold a plan worth finding."""
        cost = self.incumbent_cost
        if self._boxes_explored * len(self.curves) ** 2 < _PATIENCE:
            return cost * (1 - _EXACT)
        return cost - max(_GOOD_ENOUGH * cost, min(self.curve_error, 10 * _GOOD_ENOUGH * cost))

    def _explore(self, box: _Box) -> list[_Box]:
        """Raise the box's bound, offer the plans met on the way, and split it if it is still open."""
        surplus = np.maximum(self.net @ box.low - self.demand, 0)
        relaxation = Relaxation(self.net, surplus, box.low, box.high, cost_unit=self.incumbent_cost / 1000)
        relaxation.add([*self._points(box.low), *self._points(box.high), *box.points])
        pricing = self._generate_columns(box, relaxation, surplus)
        if pricing is None:
            return []
        capacity, credited = relaxation.blend()
        improved = [self._offer(capacity), self._offer(pricing.cheapest)]
        if any(improved):
            self._descend()
        if box.bound >= self._cutoff():
            return []
        # Split where the relaxation, which joins points by straight lines, overlooks most of a concave cost.
        is_concave = [isinstance(curve, Concave) for curve in self.curves]
        overlooked = np.where(is_concave, self._costs(capacity) - credited, 0)
        at = int(overlooked.argmax())
        is_too_thin = box.high[at] - box.low[at] <= ROUNDING * box.high[at]
        if is_too_thin or overlooked[at] <= ROUNDING * self.incumbent_cost:
            return []
        children = [
            _Box(box.bound, low, high, relaxation.points)
            for low, high in self._halves(box, pricing, at, capacity[at])
        ]
        if not children:  # It holds nothing cheaper than the incumbent.
            box.bound = self.incumbent_cost
        return children

    def _generate_columns(self, box: _Box, relaxation: Relaxation, surplus: Floats) -> _Pricing | None:
        """Add each curve's cheapest point at the relaxation's prices, and solve again, raising `box.bound` on the way.

        Returns the last prices, or None if the solver fails.
        """
        for _ in range(_MOST_ROUNDS):
            progress.report(1.0, "Proving that no plan is cheaper")
            solved = relaxation.solve()
            if solved is None:
                return None
            relaxed_cost, duals = solved
            prices = duals @ self.net
            cheapest = self._cheapest(prices, box.low, box.high)
            points = self._points(cheapest)
            bound = float(
                sum(point.cost for point in points) - prices @ (cheapest - box.low) - duals @ surplus
            )
            box.bound = max(box.bound, bound)
            has_converged = relaxed_cost - box.bound <= _CONVERGED * (self.incumbent_cost - self._cutoff())
            if has_converged or box.bound >= self._cutoff() or self.deadline.passed:
                break
            has_new_points = relaxation.add(points)
            if not has_new_points:
                break
        return _Pricing(prices, cheapest, bound)

    def _halves(self, box: _Box, pricing: _Pricing, at: int, near: float) -> list[tuple[Floats, Floats]]:
        """The corners of the box's halves when capacity `at` is split `near` a value, less any half that is empty."""
        # First drop what the prices show to cost more than the incumbent.
        slack = self.incumbent_cost - pricing.bound
        ranges = zip(self.curves, pricing.prices.tolist(), box.low.tolist(), box.high.tolist(), strict=True)
        low, high = np.array(
            [curve.window(price, start, end, slack) for curve, price, start, end in ranges]
        ).T
        margin = _THINNEST_HALF * (high[at] - low[at])
        split = np.clip(near, low[at] + margin, high[at] - margin)
        top_of_lower = high.copy()
        top_of_lower[at] = split
        bottom_of_upper = low.copy()
        bottom_of_upper[at] = split
        halves = []
        for bottom, top in ((low, top_of_lower), (bottom_of_upper, high)):
            corner = self._least_feasible(bottom)
            if (corner <= top * (1 + ROUNDING)).all():
                halves.append((corner, np.maximum(corner, top)))
        return halves

    def _descend(self) -> None:
        """Move each of the incumbent's capacities in turn to its cheapest feasible value. Ties are broken downward."""
        capacity = self.incumbent.copy()
        for _ in range(_MOST_DESCENTS):
            before = capacity.copy()
            for at, curve in enumerate(self.curves):
                low, high = self._feasible_range(capacity, at)
                if high - low > ROUNDING * high:
                    capacity[at] = curve.cheapest(0, low, high)
            if np.allclose(before, capacity, rtol=ROUNDING, atol=0):
                break
        self._offer(capacity, tie_wins=True)

    def _feasible_range(self, capacity: Floats, at: int) -> tuple[float, float]:
        """How far one capacity can move while the others stay: down by its own spare, and up by its suppliers'."""
        spare = np.maximum(self.net @ capacity - self.demand, 0)
        is_supplier = self.net[:, at] < 0
        down = spare[at] / self.net[at, at]
        up = (spare[is_supplier] / -self.net[is_supplier, at]).min(initial=np.inf)
        return max(capacity[at] - down, self.low[at]), min(capacity[at] + up, self.high[at])

    def _offer(self, target: Floats, tie_wins: bool = False) -> bool:
        """Make the least feasible plan above `target` the incumbent if it is the best yet, and say whether it was."""
        capacity = self._least_feasible(target)
        cost = float(self._costs(capacity).sum())
        allowance = ROUNDING if tie_wins else -ROUNDING
        is_better = cost < self.incumbent_cost * (1 + allowance)
        if is_better:
            self.incumbent = capacity
            self.incumbent_cost = cost
        return is_better

    def _least_feasible(self, target: Floats) -> Floats:
        return least_levels(self.rates, self.demand, target)

    def _cheapest(self, prices: Floats, low: Floats, high: Floats) -> Floats:
        """Each curve's cheapest capacity within a box at its price, whatever the constraints."""
        ranges = zip(self.curves, prices.tolist(), low.tolist(), high.tolist(), strict=True)
        return np.array([curve.cheapest(price, start, end) for curve, price, start, end in ranges])

    def _costs(self, capacity: Floats) -> Floats:
        return np.array([curve.cost(x) for curve, x in zip(self.curves, capacity.tolist(), strict=True)])

    def _points(self, capacity: Floats) -> list[Point]:
        return [Point(at, x, self.curves[at].cost(x)) for at, x in enumerate(capacity.tolist())]
