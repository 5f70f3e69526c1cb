"""The built-in models are what they say they are."""

import pytest

import lsd
from lsd.analysis.uncertainty.playout import play_out, typical_future
from lsd.model import arrays_of
from tests.models import EXPECTED, ROOT

ISLAND = lsd.example("island")


def best_plan(model, **options):
    return lsd.solve(model, "fully-flexible", **options).stage1_capacity


def without(driver):
    return ISLAND.replace(drivers=[other for other in ISLAND.drivers if other.name != driver])


def at_rate(rate):
    return ISLAND.replace(calendar=ISLAND.calendar.replace(discount_rate=rate))


def test_the_island_builds_plants_and_spends_the_rest_on_solar():
    solar = (240 - 2 * 0.9 - 6 * 5) / 0.85
    built = {"Wells": 16, "Desalination": 6, "Diesel": 760, "Solar": solar, "Vegetables": 12, "CO2": 500}
    assert best_plan(ISLAND) == pytest.approx(built)


@pytest.mark.parametrize(
    ("model", "desalination", "solar"),
    [
        (without("Rainfall"), 2, 269),
        (without("Tourism"), 4, 257),
        (ISLAND.replace(budget=None), 6, 700),
        (at_rate(0.08), 4, 8),
    ],
    ids=["no dry years", "no boom", "no budget", "at 8 %"],
)
def test_each_of_drought_boom_budget_and_rate_changes_the_islands_plan(model, desalination, solar):
    """It is no near tie: keeping to the island's own plan would cost at least 5 million EUR."""
    best = lsd.solve(model, "fully-flexible")
    assert best.stage1_capacity["Desalination"] == desalination
    assert best.stage1_capacity["Solar"] == pytest.approx(solar, abs=0.5)
    assert lsd.evaluate(model, best_plan(ISLAND)).expected_cost > best.objective + 5


def test_caution_buys_the_island_a_fourth_plant():
    assert best_plan(ISLAND, risk_aversion=0.5)["Desalination"] == 8


def test_the_island_stops_spending_its_budget_between_6_and_8_percent():
    models = map(at_rate, (0.02, 0.06, 0.07, 0.08, 0.1))
    spent = [lsd.evaluate(model, best_plan(model)).cost_now for model in models]
    assert spent == pytest.approx([240, 240, 146, 28, 28], abs=0.5)


@pytest.mark.parametrize(
    ("surprise", "model"),
    [
        ("None", ISLAND),
        ("A discount rate of 8 %", at_rate(0.08)),
        ("A budget of 150", ISLAND.replace(budget=150)),
    ],
)
def test_the_workshops_page_has_the_islands_answers(surprise, model):
    plan = best_plan(model)
    evaluation = lsd.evaluate(model, plan)
    figures = (plan["Desalination"] / 2, plan["Solar"], evaluation.cost_now, evaluation.expected_cost)
    row = " | ".join([surprise, *(f"{figure:,.0f}" for figure in figures)])
    assert f"| {row} |" in (ROOT / "docs" / "workshop.md").read_text(encoding="utf-8")
    assert (plan["Wells"], plan["Diesel"], plan["Vegetables"]) == pytest.approx((16, 760, 12))


def test_the_islands_later_solar_waits_for_the_price_of_oil():
    plan = best_plan(ISLAND)
    states = [state.name for state in arrays_of(ISLAND).states]
    added = {}
    for price in ("Low", "High"):
        future = typical_future(ISLAND, states.index(f"Tourism: Steady, Oil price: {price}"))
        added[price] = play_out(ISLAND, plan, future).added[ISLAND.source_names.index("Solar")]
    assert added == pytest.approx({"Low": 0, "High": 700 - plan["Solar"]})


def test_the_islands_prices_follow_from_the_published_figures_in_its_description():
    _, desalination = ISLAND.subsystem("Water").sources
    diesel, solar = ISLAND.subsystem("Power").sources
    hours = 8760
    assert (desalination.stage1_cost, desalination.upkeep, diesel.stage1_cost) == pytest.approx(
        (43_924 / hours, 0.04 * 43_924 / hours, 581.4 / (0.55 * hours)), rel=0.01
    )
    assert (solar.stage1_cost, solar.stage2_cost) == pytest.approx((3 * 482.5 / 1700, 0.88 * 0.85), rel=0.01)
    assert (desalination.lifetime, diesel.lifetime, solar.lifetime) == (30, 25, 40)


def test_the_islands_dry_years_come_and_go():
    assert [driver.name for driver in ISLAND.drivers if driver.recurs] == ["Rainfall"]


def test_solar_alone_is_right_on_yearly_energy_and_wrong_over_seasons_and_nights():
    model = lsd.example("seasons")
    *_, growth = model.drivers
    # The mean yields: solar's is halved by the nights.
    yields = [
        lsd.Effect(input="availability", of=name, factors=[mean])
        for name, mean in (("Solar", 0.17), ("Wind", 0.235))
    ]
    yearly = model.replace(drivers=[lsd.Driver(name="Year", states=["Mean"], effects=yields), growth])
    on_energy = lsd.solve(yearly, "fully-flexible").stage1_capacity
    assert on_energy["Solar"] > 0 and (on_energy["Wind"], on_energy["Gas"]) == (0, 40)

    best = lsd.solve(model, "fully-flexible")
    assert best.stage1_capacity["Wind"] > best.stage1_capacity["Solar"] > 0
    assert lsd.evaluate(model, on_energy).expected_cost > 1.2 * best.objective


@pytest.mark.parametrize(
    ("example", "name"),
    [
        ("nexus", "paper-nexus"),
        ("paper-two", "paper-two-8"),
        ("paper-three", "paper-three"),
        ("germany", "germany-1995"),
    ],
)
def test_examples_are_the_reference_models(example, name):
    plan = lsd.solve(lsd.example(example), "fully-flexible")
    assert plan.objective == pytest.approx(EXPECTED[name]["fully-flexible"]["objective"], rel=1e-9)
