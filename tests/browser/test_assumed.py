"""Placeholders stay marked wherever a model goes, and a forecast follows today's demand."""

import sys

import pytest
from playwright.sync_api import expect

from benchmarks.server import Server
from lsd.editing.draft import assumed_sentence
from lsd.files.models import WRITERS
from tests.browser.test_history import pick
from tests.files.test_assumed import FIGURES, MODEL, TOWN
from tests.importers.test_history_labels import FAULTS

pytestmark = pytest.mark.long

ASSUMED = "Some figures for Subsystem 1 are only assumed. So are some for Growth."


def share(user):
    user.page.get_by_role("button", name="Share").click()
    return user.settle().page.get_by_test_id("stCode").inner_text().strip()


def test_a_forecast_from_meter_readings_follows_the_demand_that_is_typed_later(user):
    user.open("model").choose("New", "Blank").press("From a history")
    user.upload("meter.csv", (FAULTS / "meter-readings.csv").read_bytes())
    expect(user.page.get_by_role("dialog")).to_contain_text("The figures keep rising")
    pick(user, "Each figure is", "a running total")
    expect(user.page.get_by_role("dialog")).to_contain_text("From 1,200 in 2020")
    user.press("Make this the later demand").sees("follows Demand today")
    for_100 = float(user.field("Mean").input_value())
    assert float(user.type("Demand today", 40).field("Mean").input_value()) == pytest.approx(0.4 * for_100)
    user.type("Mean", 50).sees("no longer follows Demand today")


def test_a_link_and_a_file_keep_the_marks_and_leave_an_invalid_edit_out(visit):
    user = visit().open("model").choose("New", "Blank").tab("Drivers").press("Add Growth")
    user.sees("Assumed until you type your own: Chance and Demand for Subsystem 1.")
    user.type("Demand for Subsystem 1 in Boom", "lots").sees("Demand for Subsystem 1 in Boom is 'lots'.")
    link = share(user)
    expect(user.page.get_by_test_id("stPopoverBody")).to_contain_text("a copy of the last valid model")
    user.page.keyboard.press("Escape")
    user.page.get_by_role("button", name="Save").first.click()
    workbook = user.download("Excel workbook")

    receiver = visit()
    receiver.page.goto(link)
    receiver.settle().sees(ASSUMED)
    receiver.go("Model").choose("New", "Germany").tab("Open").upload("m.xlsx", workbook).sees(ASSUMED)


def test_the_app_keeps_the_marks_of_the_file_that_it_is_started_on(visit, tmp_path):
    file = tmp_path / "town.yaml"
    file.write_bytes(WRITERS["yaml"](MODEL, assumed=FIGURES))
    with Server([sys.executable, "-m", "lsd", "app", file, "--no-browser", "--port"]) as server:
        user = visit(server.url)
        for _ in ("first visit", "refresh"):
            user.open("model").sees(assumed_sentence(TOWN))
        assert not user.tab("My models").button("Delete").count(), "the file is not a model of the visitor's"
        user.page.close()


def test_demands_that_rise_together_stay_assumed(user):
    user.open("model").choose("New", "Blank").press("Add subsystem").tab("Drivers")
    user.page.get_by_role("button", name="These demands rise together").click()
    user.press("Make them rise together").sees("Assumed until you type your own: Demand for Subsystem 1 and")
    user.page.keyboard.press("Escape")
    expect(user.press("Keep").button("Keep")).to_have_count(0)


def test_an_imported_economy_is_already_built_and_its_groups_are_counted(user):
    user.open("model").tab("Import table").upload("t.csv", (FAULTS / "dots-for-zero.csv").read_bytes())
    user.page.get_by_text("Merge sectors into a few groups").click()
    user.settle().sees("Left out, for want of sectors: Water.")
    expect(user.page.get_by_role("spinbutton", name="Groups")).to_have_value("4")
    user.press("Replace the model with this table").sees(
        "Some figures for Energy, Food and Rest are only assumed."
    )
    expect(user.field("Already built")).to_have_value("40")
