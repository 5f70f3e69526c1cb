"""What is said of a model whose drivers recur. The figures are worked out by hand."""

import html
import re

import pytest
from pytest import approx

import lsd
from lsd.analysis.decision.reasons import reasons
from lsd.analysis.decision.triggers import triggers
from lsd.analysis.information.learning import influences, solves_to_learn, value_of_learning
from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.optimum import find_optimum
from lsd.analysis.shortcuts.comparison import check_lsd
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.analysis.uncertainty.operation import mean_operation
from lsd.analysis.uncertainty.playout import Future, play_out
from lsd.analysis.uncertainty.states import responses
from lsd.analysis.variations.cases import Case
from lsd.analysis.variations.inputs import inputs_of
from lsd.charts.what_if.operation import operation_table
from lsd.report import report_bytes
from lsd.research.random_models import hourly_model, weather_model
from lsd.support import limits
from lsd.wording.decision.advice import later_remarks
from lsd.wording.decision.reasons import reason_lines
from lsd.wording.decision.triggers import addition_lines, shortage_lines
from lsd.wording.information.value import findings
from lsd.wording.model import assumptions
from lsd.wording.shortcuts.comparison import lsd_check_sentence
from lsd.wording.uncertainty.playout import story
from lsd.wording.variations.cases import differences
from lsd.workshop.briefing import setup_for
from lsd.workshop.surprises import Surprise
from tests.models import model_of, subsystem, undated_island
from tests.solving import with_each_source

RAINFALL = lsd.Driver(
    name="Rainfall",
    states=["Dry", "Normal"],
    probabilities=[0.2, 0.8],
    effects=[lsd.Effect(input="availability", of="Wells", factors=[0.5, 1])],
    recurs=True,
)
GROWTH = lsd.Driver(
    name="Growth", states=["Steady", "Boom"], effects=[lsd.Effect(input="demand", of="Water", factors=[1, 2])]
)
PLAN = {"Wells": 10, "Plant": 0}


def town(*drivers, demand=6, import_price=3):
    """Wells give 10, or 5 when it is dry. A plant costs 2 later, so it pays for a need that lasts 2/3 of the time."""
    sources = [
        lsd.Source(name="Wells", stage1_cost=1, can_expand=False, existing_capacity=10, max_capacity=10),
        lsd.Source(name="Plant", stage1_cost=1.5, stage2_cost=2, running_cost=0.1),
    ]
    later = lsd.Values(values=[demand])
    water = lsd.Subsystem(
        name="Water",
        unit="m3",
        stage1_demand=1,
        stage2_demand=later,
        import_price=import_price,
        sources=sources,
    )
    return lsd.Model(subsystems=[water], drivers=drivers)


def remarks(model, plan=PLAN):
    return later_remarks(model, lsd.evaluate(model, plan))


def test_a_shortage_is_told_as_a_share_of_the_time_with_its_states():
    assert remarks(town(GROWTH, RAINFALL))[0] == (
        "The supply of Water is short 20 % of the time, when Rainfall is Dry, by 3 m3 on average and 5 at most."
    )
    assert (
        "10 % of the time, when Growth is Boom and Rainfall is Dry, by 3 m3"
        in remarks(town(GROWTH, RAINFALL, demand=4))[0]
    )


def test_a_shortage_that_also_comes_in_other_states_is_only_mostly_in_one():
    rare_boom = GROWTH.replace(probabilities=[0.95, 0.05])
    line = remarks(town(RAINFALL, rare_boom, import_price=1))[0]
    assert "short 24 % of the time, mostly when Rainfall is Dry, by" in line


def test_a_shortage_hangs_on_a_recurring_driver_and_an_addition_never_does():
    model = town(RAINFALL, GROWTH)
    found = triggers(model, PLAN)
    assert addition_lines(model, found) == ["If Growth is Boom, add 2 m3 of Plant."]
    assert shortage_lines(model, found) == [
        "Water: short 20 % of the time. When Rainfall is Dry and Growth is Boom, expect to buy in 5 m3."
    ]
    unmet = town(RAINFALL, import_price=None)
    assert addition_lines(unmet, triggers(unmet, PLAN)) == ["Whatever happens, add 1 m3 of Plant."]


def test_no_forecast_of_a_recurring_driver_is_valued():
    model = town(RAINFALL, GROWTH)
    optimum = find_optimum(model)
    assert [each.driver for each in value_of_learning(model, optimum).forecasts] == ["Growth"]
    assert [each.driver for each in influences(model, responses(model, PLAN))] == ["Growth"]
    assert "A perfect forecast of Growth and demand" in findings(model, value_of_flexibility(model))[-1]
    # Foresight builds the boom's 2 now, for 1.5 each in place of 2.
    assert value_of_flexibility(model).evpi == approx(0.5 * 2 * (2 - 1.5))
    assert (solves_to_learn(town(RAINFALL)), value_of_flexibility(town(RAINFALL)).evpi) == (0, 0)


def test_one_future_shows_how_the_plant_runs_in_each_condition():
    model = town(RAINFALL, GROWTH)
    playout = play_out(model, PLAN, Future(state=1))
    assert operation_table(model, playout.operation, ["Water"]).values() == [
        ["Rainfall", "Share of the time", "Run Wells (m3)", "Run Plant (m3)", "Short of Water (m3)"],
        ["Dry", 0.2, approx(5), approx(2), approx(5)],
        ["Normal", 0.8, approx(10), approx(2), 0],
    ]
    assert playout.demand == approx(playout.level + playout.imports)
    assert "add 2 m3 of Plant, and import or go without 5 m3 of Water for 20 % of the time." in story(
        model, playout, "this plan"
    )


def test_a_wide_table_of_few_conditions_is_turned_on_its_side():
    island = undated_island()
    operation = mean_operation(island, find_optimum(island).capacity)
    header, shares, wells, *_ = operation_table(island, operation, island.names).values()
    assert (header, shares) == (["Rainfall", "Dry", "Normal", "Wet"], ["Share of the time", 0.25, 0.55, 0.2])
    assert wells[:2] == ["Run Wells (million m3/yr)", approx(0.6 * 16)]


def test_very_many_conditions_are_told_in_slices_from_the_cheapest_to_the_dearest():
    model = hourly_model(0, 240)
    optimum = find_optimum(model)
    operation = mean_operation(model, optimum.capacity)
    outputs = [outlook.output for outlook in optimum.evaluation.outlook.values()]
    assert operation.shares == approx([0.1] * 10)
    assert operation.shares @ operation.runs == approx(outputs)
    burnt = operation.runs[:, 2:].sum(axis=1).tolist()
    assert burnt == sorted(burnt) and burnt[0] < burnt[-1]
    assert operation_table(model, operation, ["Power"]).rows[1][0] == "10 % to 20 %"


def test_a_ceiling_is_reached_for_a_share_of_the_time():
    model = town(RAINFALL)
    lines = reason_lines(reasons(model, find_optimum(model)), "")
    assert lines[0].startswith("The ceiling on Wells, 10 m3, is reached 20 % of the time.")


def test_a_cap_is_said_to_hold_in_every_state():
    island = undated_island()
    assert (
        "a cap holds in every state: nothing is stored" in remarks(island, find_optimum(island).capacity)[-1]
    )


def test_the_assumptions_tell_what_settles_from_what_keeps_varying():
    text = " ".join(assumptions(town(RAINFALL, GROWTH)))
    assert "The future depends on Growth (Steady 50 %, Boom 50 %)." in text
    assert "Rainfall (Dry 20 % of the time, Normal 80 %) keeps varying." in text


@pytest.mark.parametrize("model", [town(RAINFALL), town(RAINFALL, GROWTH), hourly_model(0, 48)])
def test_the_report_shows_how_the_plant_runs(model):
    report = report_bytes(model).decode()
    assert "How the plant runs while" in report and "there is no outcome to wait for" in report


def test_the_report_of_a_record_holds_a_model_file_that_opens(tmp_path):
    model = hourly_model(0, 48)
    report = report_bytes(model).decode()
    assert "Save this text as model.json" in report
    (tmp_path / "model.json").write_text(
        html.unescape(re.findall(r"<pre>(.*?)</pre>", report, re.DOTALL)[-1])
    )
    assert lsd.load(tmp_path / "model.json") == model


def test_very_many_conditions_are_not_written_out_unasked():
    model = weather_model(0, scenarios=2)
    days = lsd.Driver(name="Day", states=[str(day) for day in range(200)], recurs=True)
    large = model.replace(drivers=[*model.drivers, days])
    optimum = find_optimum(model)
    refusal = "need all 800 states of the drivers that keep varying written out"
    assert refusal in lsd_check_sentence(check_lsd(large, optimum))
    with pytest.raises(lsd.SolveError, match=refusal):
        solve_partitions(large, [(("A",), ("B", "C"))], optimum, "aligned")
    with pytest.raises(lsd.SolveError, match=refusal):
        find_optimum(with_each_source(large, scale_exponent=0.9))


def test_a_workshop_does_without_lsd_that_would_keep_it_waiting(monkeypatch):
    monkeypatch.setattr(limits, "NAMED_STATES", 2)
    monkeypatch.setattr(limits, "VARIABLES_WITH_MANY_CONDITIONS", 10)
    assert list(setup_for(weather_model(0)).reference_plans) == ["The optimum"]


def test_an_addition_is_put_down_to_the_condition_that_calls_for_it():
    def certain(name, today, later):
        return subsystem(name, stage1_demand=today, stage2_demand=lsd.Values(values=[later]))

    by_day = lsd.Effect(input="demand", of="Power", factors=[0.4, 1.6])
    day = lsd.Driver(name="Time", states=["Night", "Day"], effects=[by_day], recurs=True)
    model = model_of(certain("Power", 10, 10), certain("Water", 1, 1.1), Power_Water=0.1).replace(
        drivers=[day]
    )
    playout = play_out(model, {"Power": 10.1, "Water": 1}, Future())
    assert (playout.from_own[0], playout.from_others[0]) == approx((6, 0.01))


def test_a_shortage_that_never_ends_says_so():
    model = town(RAINFALL, demand=12, import_price=1)
    assert "3 m3 of Water for all of the time" in story(model, play_out(model, PLAN, Future()), "this plan")


def test_states_that_last_most_of_the_time_are_not_named_as_when_a_shortage_comes():
    wells = lsd.Effect(input="availability", of="Wells", factors=[0.5, 1, 2])
    rainfall = RAINFALL.replace(
        states=["Dry", "Normal", "Wet"], probabilities=[0.2, 0.7, 0.1], effects=[wells]
    )
    rare_boom = GROWTH.replace(probabilities=[0.99, 0.01])
    assert "mostly when Rainfall is Dry, by" in remarks(town(rainfall, rare_boom, import_price=1))[0]


def test_a_record_is_swept_as_a_whole():
    model = hourly_model(0, 48)
    wind = [item for item in inputs_of(model) if item.label.startswith("Hour") and item.about == "Wind"]
    assert [item.label for item in wind] == [
        "Hour: largest factor on the availability of Wind, with the rest in step"
    ]
    halved = wind[0].set_to(model, wind[0].value / 2)
    assert halved.drivers[1].effects[1].factors == approx(
        [x / 2 for x in model.drivers[1].effects[1].factors]
    )


def test_cases_differ_in_whether_a_driver_recurs_and_in_any_state_of_a_record():
    cases = [Case("A", town(RAINFALL), PLAN), Case("B", town(RAINFALL.replace(recurs=False)), PLAN)]
    assert ["Rainfall: behaviour", "keeps varying", "settles"] in differences(cases).to_numpy().tolist()
    model = hourly_model(0, 48)
    gas_price, hour = model.drivers
    reversed_sun = hour.effects[0].replace(factors=hour.effects[0].factors[::-1])
    other = model.replace(drivers=[gas_price, hour.replace(effects=[reversed_sun, *hour.effects[1:]])])
    plan = dict.fromkeys(model.source_names, 1)
    assert differences([Case("A", model, plan), Case("B", other, plan)])["Input"].tolist() == ["Hour: table"]


def test_teams_are_told_that_a_recurring_state_made_certain_is_for_good():
    model = town(RAINFALL, GROWTH)
    assert "Rainfall keeps varying, and you have to serve every state. Dry (20 % of the time)" in " ".join(
        setup_for(model).uncertainty
    )
    setup = setup_for(model, surprise=Surprise(certain=("Rainfall", "Dry")))
    assert setup.surprises == ("Rainfall will no longer vary: it will be Dry all of the time, for good.",)
    assert "Dry (all of the time)" in " ".join(setup.uncertainty)
