"""The what-if views, as a planner meets them."""

import re

import pytest
from playwright.sync_api import expect

import lsd
from lsd.wording.decision.advice import decision
from tests.analysis.towns import wells_or_plant
from tests.browser.visitor import centre
from tests.models import AWKWARD, model_of, renamed, subsystem, undated_island

pytestmark = pytest.mark.long


def test_the_island_in_a_boom_and_insured_against_it(user):
    island = undated_island()
    user.open("what_if", island).tab("Drivers").sees("Tourism matters most")
    expect(user.table("triggers").get_by_role("row", name="Add to Solar")).to_contain_text(
        "Oil price is High"
    )
    user.sees("Knowing Tourism before building would save 6.051 million EUR")
    assert "Knowing Rainfall" not in user.text()

    user.tab("One future").press("All high")
    for name, state in (("Tourism", "Boom"), ("Oil price", "High")):
        user.pick(name, state)
    expect(user.field("Water (million m3/yr)")).to_have_value("18.2")
    user.sees("The total cost is 1,542 million EUR.")
    user.sees("2.614 million m3/yr of Water for 25 % of the time")
    expect(user.table("operation").locator("tr", has_text="Short of Water")).to_contain_text("2.614")
    expect(user.page.locator(".st-key-chart-flows-0")).to_contain_text("Imported or short0.65")

    worst = user.tab("Risk").table("worst").locator("tbody tr").first
    expect(worst).to_contain_text(re.compile("Tourism: Boom, Oil price: High.*1,542"))
    point = user.page.locator("[class*=st-key-chart-frontier] .scatterlayer .point").first
    point.scroll_into_view_if_needed()
    user.page.mouse.move(*centre(point), steps=5)
    expect(user.page.locator(".hovertext")).to_contain_text("Plan 1")
    user.page.mouse.click(*centre(point))
    user.sees("Without insurance the plan costs 918.5 million EUR")
    user.tab("2").press("Make this my own plan").sees("The worst futures for your plan")
    cautious = lsd.solve(island, "fully-flexible", risk_aversion=0.5).stage1_capacity
    user.go("Alternatives").tab("Your own plan").sees(decision(island, cautious))


def test_a_slider_agrees_with_the_table_and_a_sweep_plots_only_plans(user):
    model = model_of(subsystem(existing_capacity=2, max_capacity=4), A_A=0.2)
    user.open("what_if", model).tab("One future").type("A", 1.6)
    assert "Drivers" not in user.tabs() and not user.page.locator(".sankey").count()
    header, row = (line.split("\t") for line in user.table("future").inner_text().strip().splitlines())
    assert (row[header.index("Demand")], row[header.index("Drawn by itself")]) == ("1.6", "0.4")

    user.tab("Sweep").pick("Input to vary", "A: ceiling").type("From", 0).type("To", 10)
    user.sees("There is no plan at 3 of the 11 points")
    expect(user.page.locator(".subplot.xy .scatterlayer .point")).to_have_count(8)
    assert "Already built (2) is above Ceiling (1)" in user.text() and "_" not in user.text()


def test_the_names_of_drivers_states_and_sources_stay_text(user):
    model = wells_or_plant()
    for name in ("Rain", "Dry", "Plant"):
        model = renamed(model, name, f"<b>x</b> {name}")
    user.open("what_if", renamed(model, "Wet", AWKWARD))
    for tab in ("Drivers", "One future", "Risk", "Tornado"):
        main = user.tab(tab).page.get_by_test_id("stMain")
        assert "<b>x</b> Rain" in user.text(), tab
        assert (
            not main.locator("b, em, .katex, tspan[style*=bold]").get_by_text(re.compile("^[xab]$")).count()
        )
