"""A plan's cost as one capacity moves."""

from pytest import approx

import lsd
from lsd.analysis.decision.cost_curve import Obstacle, cost_curve
from tests.analysis.towns import WELLS, water
from tests.models import reference

NEXUS = lsd.example("nexus")


def test_a_cost_curve_is_lowest_at_the_optimum():
    for model in (NEXUS, reference("imports")):
        plan = lsd.solve(model, "fully-flexible")
        curve = cost_curve(model, plan.stage1_capacity, model.names[0])
        assert (curve.now + curve.later)[curve.feasible].min() == approx(plan.objective)
        assert not all(curve.feasible)


def test_the_cost_curve_is_shaded_from_where_the_budget_ends():
    curve = cost_curve(water(WELLS, budget=150), {"Wells": 20}, "Wells")
    (span,) = curve.blocked
    assert span.obstacle is Obstacle.OVER_BUDGET and 150 <= span.low < 150.2
