"""The plans on the scorecard: where they come from, and what is said of them."""

import pytest

import lsd
from lsd.analysis.decision.alternatives import (
    Kind,
    held_alternative,
    own_alternative,
    pinned_alternative,
    runner_up,
    total_after_adding,
    usual_alternatives,
    worst_states,
)
from lsd.analysis.optimum import find_optimum
from lsd.analysis.own_plans import changed_plan
from lsd.analysis.uncertainty.frontier import attempt_frontier
from lsd.analysis.variations.cases import Case
from lsd.charts.alternatives.scorecard import risk_columns, scorecard_table
from lsd.research.random_models import random_model
from lsd.wording.decision.alternatives import (
    certainty,
    headline,
    name_of,
    rounding_note,
    why_not_the_runner_up,
)
from tests.analysis.towns import BOOM, town, wells_or_plant
from tests.models import changed, renamed, undated_island

ISLAND = undated_island()


def usual(model):
    optimum = find_optimum(model)
    return usual_alternatives(model, optimum, attempt_frontier(model, optimum).frontier)


def five_plants(model=ISLAND):
    hold = {"Desalination": total_after_adding(model, "Desalination", 5)}
    return held_alternative(model, find_optimum(model), hold)


def test_the_usual_plans_have_the_figures_of_the_public_scorecard():
    alternatives = usual(ISLAND)
    kinds = [found.origin.kind for found in alternatives]
    assert kinds == [Kind.RECOMMENDED, Kind.CAUTIOUS, Kind.TODAY_ONLY, Kind.WORST_CASE]
    for found in alternatives:
        row = lsd.scorecard(ISLAND, {"It": found.capacity}).loc["It"]
        assert found.score.figures == pytest.approx(row.to_dict())


def test_the_runner_up_is_told_with_its_price_and_its_shortages():
    alternatives = usual(ISLAND)
    contrast = why_not_the_runner_up(ISLAND, alternatives)
    assert "The runner-up, “Cautious”" in contrast.difference
    assert "4 plants of Desalination instead of 3" in contrast.difference
    against, in_favour = contrast.points
    assert against.startswith("Against it: it costs 2.07 million EUR (0.23 %) more on average")
    assert in_favour.startswith("For it: Water short 2.5 % of the time, not 5 %")


def test_five_plants_end_the_water_shortages():
    held = five_plants()
    assert name_of(ISLAND, held.origin) == "5 plants of Desalination"
    assert held.score.figures["short: Water"] == 0
    best = lsd.solve(ISLAND, "fully-flexible", hold={"Desalination": 10})
    assert held.cost == pytest.approx(best.objective)
    assert not held.is_unproven


def test_the_worst_state_is_where_a_plan_falls_furthest_behind():
    """Ten units cost 10, and 15 more in a boom. Fifteen cost 15 whatever comes."""
    model = town(BOOM)
    optimum = find_optimum(model)
    plans = [own_alternative(model, optimum, {"A": amount}) for amount in (10, 15, 16)]
    assert worst_states(model, plans) == [
        ("Tourism: Boom", pytest.approx(10)),
        ("Tourism: Steady", pytest.approx(5)),
        ("Tourism: Steady", pytest.approx(6)),
    ]
    assert worst_states(model, plans[1:])[0] is None


def test_a_model_without_states_has_no_column_for_them():
    nexus = lsd.example()
    alternatives = usual(nexus)
    header = scorecard_table(nexus, alternatives, risk_columns(nexus, alternatives)).header
    assert header[-1] == "Worst tenth (USD)"


def test_a_plan_that_builds_the_same_is_no_runner_up():
    model = town(stage1_demand=10)
    alternatives = usual(model)
    assert runner_up(model, alternatives) is None
    assert headline(model, find_optimum(model), alternatives).startswith("Every plan here builds the same")


def test_a_pinned_plan_is_tried_under_the_present_inputs_and_a_held_one_is_solved_anew():
    held = five_plants()
    richer = ISLAND.replace(budget=300)
    optimum = find_optimum(richer)
    as_it_was = pinned_alternative(richer, optimum, Case("Five", ISLAND, held.capacity))
    anew = pinned_alternative(richer, optimum, Case("Five", ISLAND, held.capacity, held.origin.hold))
    assert as_it_was.capacity == pytest.approx(held.capacity)
    assert anew.cost == pytest.approx(five_plants(richer).cost)
    assert anew.cost < as_it_was.cost - 1
    assert name_of(richer, anew.origin) == "Five"


def test_what_cannot_be_scored_says_why():
    model = wells_or_plant(budget=3)
    optimum = find_optimum(model)
    assert "over the budget" in own_alternative(model, optimum, {"Wells": 10, "Plant": 4}).problem
    assert "the budget is 3" in held_alternative(model, optimum, {"Plant": 4}).problem
    case = Case("Old", renamed(model, "Plant", "Sea"), {"Wells": 10, "Sea": 2})
    assert pinned_alternative(model, optimum, case).problem == "This model has no Sea."


def test_an_amount_that_is_held_as_it_was_printed_is_accepted():
    model = town(stage1_demand=10.0004)
    optimum = find_optimum(model)
    assert held_alternative(model, optimum, {"A": 10}).capacity == {"A": pytest.approx(10.0004)}
    assert "No plan works" in held_alternative(model, optimum, {"A": 9.9}).problem


@pytest.mark.long
def test_a_hold_that_only_lsd_can_solve_is_not_called_proven():
    model = changed(random_model(0, 6), scale_exponent=0.8)
    optimum = find_optimum(model)
    name = model.names[0]
    held = held_alternative(model, optimum, {name: 1.2 * optimum.capacity[name]})
    assert held.is_unproven
    assert "Not proven to be the best of its kind" in certainty(model, optimum, [held])


def test_only_a_decision_is_said_to_be_taken_as_rounded():
    """A restored plan also has a capacity for each cap, which follows the cap's ceiling."""
    best = find_optimum(ISLAND).capacity
    typed = {"Solar": 365.3, "CO2": 400}
    note = rounding_note(ISLAND, typed, changed_plan(ISLAND, best, typed))
    assert note == "What you typed is taken as rounded: 365.26316 for Solar."
