"""The Alternatives page, as a board's secretary meets it."""

import pytest
from playwright.sync_api import expect

import lsd
from tests.browser.test_answer import type_capacity
from tests.browser.visitor import CASES, OWN_PLAN, PHONE
from tests.models import undated_island

pytestmark = pytest.mark.long

PIN = "Pin the present model with its optimal plan, as"
SCREENS = pytest.mark.parametrize("screen", [{}, PHONE], ids=["laptop", "phone"])


def plans(user):
    return user.table("scorecard").locator("tbody td:first-child")


def cases(user):
    return user.table("ranking").locator("tbody td:nth-child(2)")


@SCREENS
def test_why_not_five_plants(visit, screen):
    user = visit(**screen).open("alternatives", lsd.example("island"))
    usual = ["Recommended", "Cautious", "Build for today only", "Build for the worst case"]
    expect(plans(user)).to_have_text(usual)
    expect(user.page.get_by_text("Water short 2.5 % of the time, not 5 %")).to_be_in_viewport(ratio=1)

    user.pick("Fix what is added", "Desalination")
    expect(plans(user).last).to_have_text("No Desalination")
    user.type("Plants of Desalination to add", "2.5").sees("enter a whole number")
    expect(plans(user)).to_have_text(usual)
    user.type("Plants of Desalination to add", 30).sees("the budget is 240")
    user.type("Plants of Desalination to add", 5).sees("Water short 0 % of the time, not 5 %")

    user.press("Keep it on the scorecard").page.reload()
    expect(plans(user.settle())).to_have_text([*usual, "5 plants of Desalination"])
    user.pick("Risk", "Water short")
    expect(user.page.locator(".st-key-chart-cost-against-risk .ytitle")).to_contain_text("Water short")
    expect(user.page.locator(".st-key-chart-cost-against-risk .scatterlayer .point")).to_have_count(5)


@SCREENS
def test_a_plan_typed_as_it_was_printed_is_accepted(visit, screen):
    user = type_capacity(visit(**screen).open(OWN_PLAN, undated_island()), "Solar", 365.3)
    user.sees("taken as rounded: 365.263")
    assert "does not work" not in user.text()
    expect(user.page.get_by_test_id("stMetricValue").nth(1)).to_have_text("0")
    type_capacity(user, "Solar", 365.4).sees("This plan does not work")
    user.tab("Scorecard").sees("“Your own plan” is left out")


def test_restore_says_what_becomes_of_the_plan(user):
    user.open(CASES).type(PIN, "Best").tab("Your own plan")
    type_capacity(user, "Rice", 90).tab("Cases").type("Pin the present model with your own plan, as", "Less")
    user.press("Restore").sees("Its plan is the recommended one")
    expect(user.field(PIN)).to_be_visible()
    user.pick("Case", "Less").press("Restore").sees("Its plan is now your own plan")
    expect(user.tab("Your own plan").page.get_by_role("textbox", name="Rice")).to_have_value("90")


@pytest.mark.parametrize("pause", [0, 250])
def test_a_double_click_pins_once(user, pause):
    user.open(CASES).hit(user.field(PIN)).page.keyboard.type("Base")
    user.button("Pin").dblclick(delay=pause / 2)
    expect(cases(user.settle())).to_have_text(["Base"])
    expect(cases(user.press("Pin"))).to_have_text(["Base"])


def test_another_models_case_comes_in_only_on_request(user):
    user.open(CASES).type(PIN, "Acme secret")
    user.go("Model").choose("New", "Blank").go("Alternatives").sees("This model has no case yet")
    assert "Acme" not in user.text()
    assert b"Acme" not in user.go("Overview").download("Download report")

    user.go("Alternatives").unfold("Cases of other models")
    user.pick("Their cases", "Acme").press("Bring in")
    expect(cases(user)).to_have_text(["Acme secret"])
    user.tab("Scorecard").sees("“Acme secret” is left out. This model has no Water")
