"""Which driver matters most, and what a forecast of it is worth."""

import pytest
from pytest import approx

import lsd
from lsd.analysis.information.learning import influences, value_of_learning
from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.optimum import find_optimum
from lsd.analysis.uncertainty.states import responses
from lsd.wording.information.learning import influence_headline, learning_basis, learning_headline
from tests.analysis.towns import BOOM, driver, town, wells_or_plant
from tests.models import changed, model_of, needs_ipopt, subsystem, undated_island


def learned(model):
    return value_of_learning(model, find_optimum(model))


def test_the_driver_that_matters_most_by_hand():
    """With 20 built, only heat calls for more: none when steady, and 10 at 3 each in a boom."""
    model = town(BOOM, driver("Idle", ["a", "b"]), driver("Heat", ["Hot", "Mild"], 2, 1))
    ranked = influences(model, responses(model, {"A": 20}))
    assert [(own.driver, own.costs.tolist()) for own in ranked] == [
        ("Tourism", [20, 35]),
        ("Heat", [27.5, 20]),
        ("Idle", [23.75, 23.75]),
    ]
    assert influence_headline(model, ranked) == (
        "Tourism matters most: the plan costs 35 on average if it turns out “Boom”, and 20 if “Steady”."
    )
    twins = town(BOOM, BOOM.replace(name="Trade"))
    assert "as much as any" in influence_headline(twins, influences(twins, responses(twins, {"A": 10})))
    assert "No driver" in influence_headline(model, influences(model, responses(model, {"A": 30})))


def test_the_worth_of_a_forecast_by_hand():
    """Unknowing, build 10 and add 5 at 3 in a boom. Knowing of a boom, build those 5 now at 1."""
    model = town(BOOM, driver("Idle", ["a", "b"]), driver("Sure", ["Only"]))
    learning = learned(model)
    tourism, idle = learning.forecasts
    assert [(plan.state, plan.capacity["A"], plan.saving) for plan in tourism.informed] == [
        ("Steady", approx(10), 0),
        ("Boom", approx(15), approx(10)),
    ]
    assert (tourism.worth, tourism.margin, idle.worth) == (approx(2.5), 0, 0)
    assert learning_basis(learning) == "Each plan is a proven optimum."
    assert learning_headline(model, find_optimum(model), learning) == (
        "Knowing Tourism before building would save 2.5 on average (18 %). No forecast of it is worth more. "
        "Knowing Idle would not change the plan."
    )


def test_knowing_the_only_uncertainty_is_perfect_foresight():
    """The plant of 5 is built against a dry year, and is wasted in three years out of four."""
    model = wells_or_plant()
    assert learned(model).forecasts[0].worth == approx(3.75) == value_of_flexibility(model).evpi


def test_each_forecast_for_the_island_agrees_with_models_that_know_the_state():
    model = undated_island()
    worth = {forecast.driver: forecast.worth for forecast in learned(model).forecasts}
    rainfall, tourism, oil = model.drivers
    knowing = [
        model.replace(drivers=[rainfall, tourism.replace(probabilities=sure), oil])
        for sure in [(1, 0), (0, 1)]
    ]
    informed = sum(
        chance * lsd.solve(known, "fully-flexible").objective
        for chance, known in zip(tourism.probabilities, knowing, strict=True)
    )
    assert set(worth) == {"Tourism", "Oil price"}
    assert worth["Tourism"] == approx(lsd.solve(model, "fully-flexible").objective - informed, rel=1e-5)
    assert max(worth.values()) < value_of_flexibility(model).evpi


def test_a_sampled_worth_says_so_and_covers_the_truth():
    small = model_of(subsystem()).replace(drivers=[BOOM])
    large = small.replace(subsystems=[subsystem(name) for name in "ABCDEFGHIJ"])
    learning = learned(large)
    (exact,) = learned(small).forecasts
    (sampled,) = learning.forecasts
    assert abs(sampled.worth - exact.worth) < 2 * sampled.margin < exact.worth / 10
    assert "seeded sample" in learning_basis(learning)


@needs_ipopt
def test_a_local_optimum_says_so():
    assert "local optima" in learning_basis(learned(changed(town(BOOM), scale_exponent=1.2, import_price=2)))


def test_a_model_out_of_reach_says_why():
    optimum = find_optimum(town(BOOM))
    with pytest.raises(lsd.ModelError, match="too many futures"):
        value_of_learning(town(BOOM), type(optimum)(optimum.capacity, optimum.evaluation, None))
