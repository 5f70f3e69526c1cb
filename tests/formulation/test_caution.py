"""The objective that weighs the costliest futures."""

import itertools

import pytest
from hypothesis import given

import lsd
from lsd.analysis.uncertainty.risk import cost_distribution
from tests.models import problems_of
from tests.rich_models import rich_models
from tests.solving import same


@given(rich_models())
def test_more_caution_never_lowers_the_mean_or_raises_the_tail(model):
    plans = [lsd.solve(model, "fully-flexible", risk_aversion=weight) for weight in (0, 0.3, 0.7, 1)]
    measures = [cost_distribution(model, plan.stage1_capacity).measures for plan in plans]
    for bolder, warier in itertools.pairwise(measures):
        slack = 1e-7 * bolder["CVaR 90"] + 1e-9
        assert warier["Mean"] >= bolder["Mean"] - slack and warier["CVaR 90"] <= bolder["CVaR 90"] + slack
    assert plans[1].objective == same(0.7 * measures[1]["Mean"] + 0.3 * measures[1]["CVaR 90"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"risk_aversion": 2}, "from 0"),
        ({"risk_aversion": 1, "tail": 0}, "above 0"),
        ({"risk_aversion": 1, "method": "lsd"}, "fully-flexible"),
    ],
)
def test_bad_caution_is_named(options, words):
    assert words in problems_of(lsd.solve, lsd.example(), **{"method": "fully-flexible"} | options)
