"""Ranking cases, and comparing their inputs."""

import lsd
from lsd.analysis.variations.cases import Case, departures, rank_cases
from lsd.wording.variations.cases import differences
from tests.analysis.towns import input_called
from tests.models import reference

NEXUS = lsd.example("nexus")
BEST = lsd.solve(NEXUS, "fully-flexible")


def test_cases_are_ranked_and_their_inputs_compared():
    dearer = input_called(NEXUS, "Rice: cost now").set_to(NEXUS, 3)
    cases = [
        Case("short", NEXUS, BEST.stage1_capacity | {"Water": 1}),
        Case("dearer", dearer, BEST.stage1_capacity),
        Case("best", NEXUS, BEST.stage1_capacity),
    ]
    assert [(s.name, s.rank) for s in rank_cases(cases)] == [("best", 1), ("dearer", 2), ("short", None)]
    assert differences(cases).values.tolist() == [["Rice: cost now", 2, 3, 2]]


def test_costs_in_different_currencies_are_not_ranked_together():
    yen = NEXUS.replace(currency="JPY")
    cases = [
        Case("dollars", NEXUS, BEST.stage1_capacity),
        Case("yen", input_called(yen, "Rice: cost now").set_to(yen, 300), BEST.stage1_capacity),
    ]
    assert [standing.rank for standing in rank_cases(cases)] == [1, 1]


def test_present_values_at_different_rates_are_not_ranked_together():
    at_ten = reference("format-3/calendar-by-hand")
    at_eight = at_ten.replace(calendar=at_ten.calendar.replace(discount_rate=0.08))
    cases = [Case("Ten", at_ten, {"Water": 10}), Case("Eight", at_eight, {"Water": 10})]
    assert [standing.rank for standing in rank_cases(cases)] == [1, 1]


def test_only_a_plan_other_than_the_best_departs_from_it():
    best = lsd.solve(NEXUS, "fully-flexible").stage1_capacity
    assert departures(Case("best", NEXUS, best)) == {}
    other = best | {"Water": best["Water"] + 0.01}
    assert departures(Case("other", NEXUS, other)) == other
