"""Rules of thumb, and optima of simpler models."""

from pytest import approx

import lsd
from lsd.analysis import simple_plans
from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.simple_plans import SimplePlan
from tests.models import model_of, subsystem


def test_a_rule_of_thumb_is_raised_to_serve_what_is_already_built():
    model = model_of(*map(subsystem, "AB"), subsystem("C", existing_capacity=10), A_B=1, B_C=1)
    assert simple_plans.rules_of_thumb(model)[SimplePlan.TODAY_ONLY] == approx({"A": 12, "B": 11, "C": 10})


def test_ignoring_the_couplings():
    demand = lsd.Values(values=[10, 20])
    model = model_of(subsystem("A", stage2_demand=demand), subsystem("B", stage2_demand=demand), A_B=2)
    assert value_of_flexibility(model).strategies[SimplePlan.UNCOUPLED].capacity == approx({"A": 41, "B": 20})
