"""An infeasible plan's fault says who draws the difference."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.analysis.evaluation import fault_of
from lsd.analysis.optimum import find_optimum
from lsd.analysis.own_plans import with_free_capacity
from lsd.model import sources_of
from tests.models import model_of, subsystem, undated_island
from tests.rich_models import rich_models

ISLAND = undated_island()
LANDS, NEXUS = map(lsd.example, ("lands", "nexus"))


def island_with_cap(cap, **changes):
    *others, carbon = ISLAND.subsystems
    carbon = carbon.replace(existing_capacity=0, max_capacity=cap)
    return ISLAND.replace(subsystems=[*others, carbon], budget=None, **changes)


@pytest.mark.parametrize(
    ("model", "changes", "fault"),
    [
        (
            lsd.example("coastal"),
            {"Groundwater": 60.4},
            "Groundwater is 9.079 short today (on top of today's need of 50.61, the spare capacity of Crops and Power "
            "draws 18.87)",
        ),
        (
            NEXUS.replace(today_draws_on="use"),
            {"Water": 1000},
            "Water is 767.6 short of today's need of 1,768",
        ),
        (
            ISLAND,
            {"Wells": 3, "Desalination": 0},
            "Wells is 11 below what is already built; Water is 10.44 short today (it has 3, but its own demand is 9, "
            "and Vegetables draws 4.44)",
        ),
        (
            island_with_cap(400),
            {"Solar": 0, "Desalination": 0, "CO2": 400},
            "Power is 140.9 short today (it has the capacity, but is held back by the cap on CO2)",
        ),
        (
            island_with_cap(600, today_draws_on="capacity"),
            {"Diesel": 900, "CO2": 600},
            "CO2 is 30 over its cap today (Diesel draws 630)",
        ),
        (LANDS, {"Plant 1": 0}, "Plant 1 would lack 2.667 later, when demand is highest"),
    ],
)
def test_the_fault_names_its_cause(model, changes, fault):
    plan = find_optimum(model).capacity | changes
    assert fault_of(model, plan) == lsd.evaluate(model, plan).fault == fault


def test_free_capacity_follows_the_plan():
    model = island_with_cap(700, today_draws_on="capacity")
    plan = find_optimum(model).capacity | {"Diesel": 950}
    assert "CO2" in fault_of(model, plan) and not fault_of(model, with_free_capacity(model, plan))

    base = LANDS.subsystem("Base").replace(stage1_demand=3)
    busy = LANDS.replace(subsystems=[base if s.name == "Base" else s for s in LANDS.subsystems])
    plants = {"Plant 1": 0, "Plant 2": 12, "Plant 3": 0, "Plant 4": 0}
    filled = with_free_capacity(busy, plants)
    assert not fault_of(busy, filled) and filled.items() >= plants.items()


def test_many_faults_and_many_drawers_are_cut_short():
    germany = lsd.example("germany")
    fault = fault_of(germany, dict.fromkeys(germany.names, 1000))
    assert (
        fault.count("short today") == 3 and " and others " in fault and fault.endswith("; and 3 more faults")
    )


@given(rich_models(budget=False), st.randoms())
def test_under_use_building_more_is_never_infeasible(model, random):
    model = model.replace(today_draws_on="use")
    plan = lsd.solve(model, "fully-flexible").stage1_capacity
    for source in (source for s in model.subsystems for source in sources_of(s)):
        more = plan[source.name] + random.choice([0, 1, 5]) * (source.plant_size or 0.7)
        plan[source.name] = (
            more if source.max_capacity is None or more <= source.max_capacity else plan[source.name]
        )
    assert lsd.evaluate(model, plan).feasible


def test_a_plan_says_why_it_is_not_feasible():
    island = undated_island()
    best = lsd.solve(island, "fully-flexible").stage1_capacity
    assert lsd.evaluate(island, best | {"Solar": best["Solar"] + 100}).over_budget == approx(57)
    assert lsd.evaluate(island, best | {"Desalination": 3}).part_plants == {"Desalination": 1.5}
    barred = lsd.evaluate(model_of(subsystem(can_expand=False)), {"A": 1.5})
    assert (barred.feasible, barred.unserved, barred.expected_cost) == (False, {"A": approx(0.5)}, np.inf)
