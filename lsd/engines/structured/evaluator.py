"""Judges plans where Stage 2 has a closed form: the levels are y = L D, whatever was built."""

import math
from functools import cached_property

import numpy as np

from lsd.engines.evaluation import Evaluation, Outlook
from lsd.engines.evaluator import ModelEvaluator
from lsd.engines.structured.curves import Curve, curves_for
from lsd.engines.structured.levels import fully_flexible_levels
from lsd.formulation.outcomes import Outcomes, outcomes_of
from lsd.model.network import least_levels
from lsd.scenarios.futures import Futures
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible
from lsd.support.formatting import number


class StructuredEvaluator(ModelEvaluator):
    """Expected costs come from each state's cost curves, and so are proven however many futures there are."""

    sampled = limits.LISTED_DEMANDS // 10

    @cached_property
    def _curves(self) -> list[list[Curve]]:
        levels = fully_flexible_levels(self.arrays)
        pairs = zip(self.arrays.states, levels, strict=True)
        return [curves_for(self.arrays.with_states([state]), [own]) for state, own in pairs]

    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        arrays, runs = self.arrays, np.empty_like(futures.demands)
        most = np.where(arrays.can_expand, arrays.ceiling, capacity)
        for at, rows in futures.by_state:
            state, demands = arrays.states[at], futures.demands[rows]
            levels = demands @ state.leontief.T
            for row in np.flatnonzero((levels < -1e-7 * arrays.sizes).any(axis=1)):
                levels[row] = least_levels(state.rates, demands[row], np.zeros(len(most)))
            runs[rows] = np.maximum(levels, 0)
            lack = levels.max(axis=0) - state.availability * most
            if len(short := np.flatnonzero(lack > 1e-5 * arrays.sizes)):
                raise Infeasible(*(self._too_little(i, float(lack[i])) for i in short.tolist()))
        return outcomes_of(arrays, capacity, futures, runs, np.zeros_like(runs))

    def trace(self, capacity: Floats, at: int, low: float, high: float) -> tuple[Floats, Floats, int | None]:
        points = np.unique(np.append(np.linspace(low, high, 120), capacity[at]))
        rest = sum(self._outlook(i, x).cost_later for i, x in enumerate(capacity.tolist()))
        own = [
            [curves[at].cost_later(x) for x in (capacity[at], *points.tolist())] for curves in self._curves
        ]
        now, *moved = self.arrays.chances @ own
        later = rest - now + np.array(moved)
        if not self.arrays.can_expand[at]:
            later[points < max(curves[at].level.top for curves in self._curves) * (1 - 1e-6)] = np.nan
        return points, later, None

    def _expected(self, capacity: Floats) -> Evaluation:
        outlooks = [self._outlook(at, x) for at, x in enumerate(capacity.tolist())]
        total = sum(outlook.cost_now + outlook.cost_later for outlook in outlooks)
        error = float(self.arrays.chances @ [sum(curve.error for curve in curves) for curves in self._curves])
        outlook = dict(zip(self.arrays.source_names, outlooks, strict=True))
        return Evaluation(total, True, error + 1e-8 * total, outlook=outlook)

    def _outlook(self, at: int, x: float) -> Outlook:
        ceiling, rows = self.arrays.ceiling[at], []
        # A plan that cannot expand has been checked to cover every future, up to rounding.
        reach = x if self.arrays.can_expand[at] else math.inf
        for state, curves in zip(self.arrays.states, self._curves, strict=True):
            curve = curves[at]
            output = curve.level.mean * state.availability[at]
            later = curve.cost_later(reach) + state.running_cost[at] * output
            is_full = curve.shortfall(ceiling * (1 - 1e-6), 0) if math.isfinite(ceiling) else 0.0
            rows.append((later, curve.shortfall(reach, 0), curve.shortfall(reach, 1), 0.0, is_full, output))
        return Outlook(self._curves[0][at].cost_now(x), *(self.arrays.chances @ rows).tolist())

    def _too_little(self, at: int, lack: float) -> str:
        limit = "its ceiling allows" if self.arrays.can_expand[at] else "was built, and it cannot expand"
        return (
            f"{self.arrays.names[at]}: this future needs {number(lack)} more than {limit}. Lower a demand, raise "
            "the ceiling or allow imports."
        )
