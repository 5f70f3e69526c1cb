"""The figure of the spread of costs."""

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.uncertainty.risk import cost_distributions
from lsd.charts.colours import BEST, CHOSEN
from lsd.charts.what_if.risk import risk_curves
from lsd.wording.optimum import SIMPLE_PLAN_NAMES


def test_a_curves_look_follows_the_kind_of_plan():
    model = lsd.example()
    optimum = find_optimum(model)
    own = {name: 1.1 * capacity for name, capacity in optimum.capacity.items()}
    curves = risk_curves(cost_distributions(model, optimum, own), optimum, model.currency).data
    lines = {curve.name: curve.line for curve in curves}
    assert curves[0].line.color == BEST
    assert lines["Your plan"].color == CHOSEN
    assert lines[SIMPLE_PLAN_NAMES[SimplePlan.WORST_CASE]].dash == "dash"
    assert lines[SIMPLE_PLAN_NAMES[SimplePlan.TODAY_ONLY]].dash == "dot"
    assert len({line.color for line in lines.values()}) == 5
