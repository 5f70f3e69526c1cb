"""The answer in words."""

import pytest

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.wording.decision.advice import advice_for, decision, expectation, later_remarks
from tests.models import undated_island

LANDS = lsd.example("lands")
NEXUS = lsd.example("nexus")
ISLAND = undated_island()


def island_plan(**capacities):
    built = {"Wells": 14, "Desalination": 0, "Diesel": 760, "Solar": 0, "Vegetables": 12, "CO2": 500}
    return built | capacities


@pytest.mark.parametrize(
    ("model", "now", "later"),
    [
        (
            NEXUS,
            "Add now: 2,058 m3/yr of Water, 4,933 kWh/yr of Electricity and 98.29 kg/yr of Rice. That costs 5,447 USD.",
            "Later, expect to pay 313.1 USD on average, for additions.",
        ),
        (
            LANDS,
            "Add now: 2.667 of Plant 1, 4 of Plant 2, 3.333 of Plant 3 and 2 of Plant 4. That costs 120, the whole budget.",
            "Later, expect to pay 261.9 on average, for running costs.",
        ),
    ],
)
def test_the_advice_is_a_decision(model, now, later):
    optimum = find_optimum(model)
    assert advice_for(model, optimum) == now
    assert expectation(model, optimum.evaluation) == later


def test_amounts_are_those_added_in_plants_and_against_the_budget():
    assert decision(ISLAND, island_plan()) == "Add nothing now."
    assert decision(ISLAND, island_plan(Wells=16, Desalination=4)) == (
        "Add now: 2 million m3/yr of Wells and 4 million m3/yr of Desalination (2 plants). That costs 21.8 million "
        "EUR, which leaves 218.2 of the budget of 240."
    )
    assert "45 over the budget of 240" in decision(ISLAND, island_plan(Solar=500))


def test_many_additions_are_cut_short_but_all_are_paid_for():
    coastal = lsd.example("coastal")
    optimum = find_optimum(coastal)
    words = advice_for(coastal, optimum)
    assert "and 4 smaller additions" in words and f"costs {optimum.evaluation.cost_now:,.0f} million" in words


def test_a_shortage_has_a_chance_and_a_size():
    demand = lsd.Values(values=[10, 12, 16], probabilities=[0.8, 0.1, 0.1])
    water = lsd.Subsystem(
        name="Water", stage1_cost=1, can_expand=False, import_price=2, stage1_demand=10, stage2_demand=demand
    )
    model = lsd.Model(subsystems=[water])
    assert later_remarks(model, lsd.evaluate(model, {"Water": 10})) == [
        "Imports or shortages of Water come in 20 % of futures: 4 on average when that happens, and 6 at most."
    ]
