"""Advice with dates: what to add in which year, and the present value of it all."""

import pytest
from pytest import approx

import lsd
from lsd.analysis.decision.cost_curve import cost_curve
from lsd.analysis.decision.triggers import triggers
from lsd.analysis.decision.unbuilt import why_not_built
from lsd.analysis.information.value import building_for_the_worst, value_of_flexibility
from lsd.analysis.optimum import find_optimum
from lsd.analysis.uncertainty.playout import Future, play_out
from lsd.analysis.uncertainty.states import responses
from lsd.charts.tables.plans import supply_table
from lsd.wording.decision.advice import decision, expectation, later_remarks
from lsd.wording.decision.cash_flow import cash_flow_headline
from lsd.wording.decision.reasons import unbuilt_lines
from lsd.wording.decision.triggers import addition_lines, shortage_lines
from lsd.wording.model import assumptions
from lsd.wording.uncertainty.playout import story
from tests.methods.test_calendar import town, with_rain
from tests.models import reference, subsystem

BY_HAND = reference("format-3/calendar-by-hand")
TEN = {"Water": 10}


def test_the_advice_has_its_years_and_its_present_value():
    assert decision(BY_HAND, TEN) == "Add in 2026: 10 of Water. That costs 1,000."
    assert expectation(BY_HAND, lsd.evaluate(BY_HAND, TEN)) == (
        "With running costs, upkeep, renewals and additions until 2030, and less the life that is left then, the "
        "expected present value is 1,772 at 10 %."
    )
    (line,) = addition_lines(BY_HAND, triggers(BY_HAND, TEN))
    assert line.startswith("In 2028, if demand for Water passes 10, add more Water (")


def test_a_later_year_with_nothing_to_decide_says_so():
    assert addition_lines(town(), triggers(town(), {"A": 4}))[0].startswith("Nothing: ")


def test_a_credit_can_take_the_present_value_below_what_is_spent():
    model = town(lifetime=10)
    assert expectation(model, lsd.evaluate(model, {"A": 4})) == (
        "Until 2031, and less the life that is left then, the expected present value is 2 at 0 %."
    )


@pytest.mark.parametrize("model", [town(), with_rain(town())])
def test_a_plan_that_fails_the_first_years_blames_no_future(model):
    assert (
        expectation(model, lsd.evaluate(model, {"A": 3}))
        == "The years before 2028 could not be served at any price."
    )


def test_shortages_are_told_before_and_after_the_later_year():
    model = with_rain(town(import_price=3, can_expand=False), factors=(0.25, 1))
    evaluation = lsd.evaluate(model, {"A": 4})
    assert later_remarks(model, evaluation)[:2] == [
        "Before 2028, the supply of A is short 20 % of the time, when Rain is Dry, by 3 on average and 3 at most.",
        "From 2028, the supply of A is short 20 % of the time, when Rain is Dry, by 1 on average and 1 at most.",
    ]
    assert shortage_lines(model, triggers(model, {"A": 4})) == [
        "A: short 20 % of the time before 2028. When Rain is Dry, expect to buy in 3.",
        "A: short 20 % of the time from 2028. When Rain is Dry, expect to buy in 1.",
    ]
    table = supply_table(model, evaluation)
    assert table.header == ["Source", "Before 2028", "From 2028, on average", "Share"]
    assert table.texts() == [["A", "3.4", "1.8", "90 %"], ["A: imported or short", "0.6", "0.2", "10 %"]]


def test_a_cap_is_told_before_and_after_the_later_year():
    free = {"stage1_cost": 0, "stage2_cost": 0, "stage1_demand": 0, "stage2_demand": lsd.Values(values=[0])}
    cap = subsystem("CO2", **free, existing_capacity=9, max_capacity=9)
    model = town()
    model = model.replace(
        subsystems=[*model.subsystems, cap], couplings=[lsd.Coupling(supplier="CO2", consumer="A", rate=2)]
    )
    evaluation = lsd.evaluate(model, {"A": 4, "CO2": 9})
    assert later_remarks(model, evaluation) == [
        "CO2 averages 8 before 2028 and 4 from then on, against a cap of 9."
    ]


def test_what_is_not_built_is_weighed_with_its_upkeep():
    old = lsd.Source(name="Old", stage1_cost=9, stage2_cost=9, running_cost=1, existing_capacity=4)
    new = lsd.Source(name="New", stage1_cost=1, stage2_cost=9, upkeep=1, plant_size=1)
    model = town(stage1_cost=None, stage2_cost=None, sources=[old, new])
    lines = unbuilt_lines(why_not_built(model, find_optimum(model)), "")
    assert lines[1] == "No New now: one plant would cost 6 and save 5 over the years, on average."


def test_the_assumptions_say_that_demand_steps():
    text = " ".join(assumptions(BY_HAND))
    assert "Demand is today's until 2028, and then steps" in text
    assert "present values in 2026 of everything until 2030, at 10 % a year" in text
    assert "interest" not in text


def test_one_future_costs_its_whole_present_value():
    low, high = (play_out(BY_HAND, TEN, Future(0, {"Water": demand})) for demand in (10, 20))
    assert (low.total_cost + high.total_cost) / 2 == approx(1771.85, abs=0.005)
    assert story(BY_HAND, high, "this plan") == (
        "From 2028, with this plan, add 10 of Water. The present value of all costs is 2,153."
    )


def test_one_future_tells_of_the_shortages_before_it():
    """In a dry year, 4 give only 2. That is enough from 2028 on, but not for today's demand."""
    model = with_rain(town(import_price=5))
    assert story(model, play_out(model, {"A": 4}, Future()), "this plan").startswith(
        "Until 2028, with this plan, import or go without 2 of A for 20 % of the time. "
        "From then on, nothing has to be added."
    )


@pytest.mark.parametrize("name", ["calendar-one-source", "calendar-weather-1"])
def test_every_analysis_counts_the_same_present_value(name):
    model = reference(f"format-3/{name}")
    optimum = find_optimum(model)
    by_state = responses(model, optimum.capacity)
    assert by_state.chances @ by_state.total_costs == approx(optimum.cost)

    source = max(optimum.capacity, key=optimum.capacity.get)
    curve = cost_curve(model, optimum.capacity, source)
    assert curve.now[-1] + curve.later[-1] == approx(
        lsd.evaluate(model, optimum.capacity | {source: curve.capacity[-1]}).expected_cost
    )

    value = value_of_flexibility(model, optimum)
    assert 0 < value.evpi < 0.2 * optimum.cost
    assert all(0 <= strategy.verdict.gap < 5 for strategy in value.strategies.values())


def test_building_for_the_worst_case_covers_the_years_before_too():
    model = with_rain(town(import_price=0.1))
    assert building_for_the_worst(model, find_optimum(model)).strategy.capacity == approx({"A": 8})


def test_the_cash_flow_s_headline_keeps_the_credit_apart_from_what_is_paid():
    assert cash_flow_headline(BY_HAND.calendar, lsd.cash_flow(BY_HAND, TEN), "this plan", "EUR") == (
        "With this plan, expect to pay 2,750 EUR from 2026 to 2030, of which 1,000 at once. At 10 % a year, and less a "
        "credit of 866.7, that has a present value of 1,772."
    )
