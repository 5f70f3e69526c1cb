"""How a plan's cost is spread over the futures."""

from hypothesis import given
from pytest import approx

import lsd
from lsd.analysis import simple_plans
from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.uncertainty.risk import cost_distribution
from tests.models import ANY_EXPONENT, changed, model_of, models, reference, subsystem


@given(models(ANY_EXPONENT) | models(choices=True))
def test_the_distributions_mean_is_the_expected_cost(model):
    plan = simple_plans.rules_of_thumb(model)[SimplePlan.MEAN_DEMAND]
    spread = cost_distribution(model, plan)
    assert spread.samples is None
    assert spread.measures["Mean"] == approx(lsd.evaluate(model, plan).expected_cost, rel=1e-7)


def test_risk_measures_by_hand():
    model = model_of(subsystem(stage2_cost=1, stage2_demand=lsd.Uniform(low=1, high=20, scenarios=20)))
    assert cost_distribution(model, {"A": 1}).measures == approx(
        {"Mean": 10.5, "P10": 2, "P50": 10, "P90": 18, "CVaR 90": 19.5}
    )


def test_a_sample_is_labelled_seeded_and_covers_the_truth():
    model = reference("scale-40")
    plan = lsd.solve(model, "fully-flexible")
    spread = cost_distribution(model, plan.stage1_capacity)
    assert spread.samples and abs(spread.measures["Mean"] - plan.objective) < 2 * spread.margins["Mean"]
    sampled = lsd.evaluate(changed(model, import_price=1e6), plan.stage1_capacity)
    assert sampled.error_bound is None and "seeded sample" in sampled.basis
    assert abs(sampled.expected_cost - plan.objective) < 2 * sampled.margin
