"""Whether a driver settles or keeps varying, and a table with a row for each state."""

import pytest
from playwright.sync_api import expect

import lsd
from lsd.editing import Draft
from lsd.editing.driver_table import table_rows
from lsd.files.disk import File
from lsd.files.models import read_model
from lsd.files.spreadsheets import csv_bytes
from tests.browser.test_drawing import saved
from tests.browser.test_island import DROUGHT, ISLAND
from tests.browser.visitor import PHONE
from tests.hours import hourly_model
from tests.models import undated_island

pytestmark = pytest.mark.long

SETTLES = "settles once, and is known before we add more"


def choose_kind(user, words):
    user.page.get_by_test_id("stRadio").get_by_text(words).first.click()
    return user.settle()


def test_a_stored_driver_settles_until_it_is_switched(user):
    island = undated_island()
    model = island.replace(drivers=[island.drivers[0].replace(recurs=False)])
    user.open("model", model).tab("Drivers").sees("Rainfall turns out Dry with a chance of 25 %.")
    choose_kind(user, "keeps varying").sees("Rainfall is Dry 25 % of the time.")
    user.sees("The cap on CO2 holds in every state of Rainfall.")
    assert "chance" not in user.page.locator(".st-key-driver-0").inner_text().casefold()
    user.page.get_by_role("combobox", name="Add an input that Rainfall moves").click()
    user.page.keyboard.type("of Wells")
    expect(user.page.get_by_role("option", name="Running cost of Wells")).to_be_visible()
    expect(user.page.get_by_role("option", name="Cost later of Wells")).to_have_count(0)
    user.page.keyboard.press("Escape")
    assert saved(user).drivers[0] == model.drivers[0].replace(recurs=True)
    user.press("Undo").sees("Rainfall turns out Dry")
    expect(user.page.get_by_role("radio", name=SETTLES)).to_be_checked()


def test_a_later_cost_is_refused_beside_the_choice_and_is_not_lost(user):
    effect = lsd.Effect(input="stage2_cost", of="Power", factors=[1, 2])
    model = ISLAND.replace(drivers=[lsd.Driver(name="Prices", states=["Low", "High"], effects=[effect])])
    choose_kind(user.open("model", model).tab("Drivers"), "keeps varying")
    message = user.page.locator(".st-key-driver-0 .lsd-problem")
    expect(message).to_contain_text("cannot move the Cost later of Power")
    assert message.bounding_box()["y"] < user.field("State 1").bounding_box()["y"]
    assert saved(choose_kind(user, SETTLES)) == model


def test_a_rainfall_record_is_typed_on_a_phone(visit):
    user = visit(**PHONE).open("model", ISLAND.replace(drivers=[DROUGHT])).tab("Drivers")
    user.button("Paste or upload").tap()
    user.settle().field("Or paste the table").tap()
    user.page.keyboard.type("Year,<b>Rain*\n2001,400\n2002,800\n2003,600")
    user.button("Read what is pasted").tap()
    dialog = user.settle().page.get_by_role("dialog")
    expect(dialog).to_contain_text("<b>Rain*")
    expect(user.button("Use this table")).to_have_count(0)
    user.pick("Column B gives", "Availability of Wells").pick("Column B is in", "Amounts")
    user.type("100 % in column B is", 1000)
    expect(dialog).to_contain_text("Availability of Wells runs from 40 % to 80 % of usual")
    expect(dialog).to_contain_text("no longer moved by Rainfall: Demand for Water.")
    user.button("Use this table").tap()
    expect(user.settle().field("Availability of Wells in 2003")).to_have_value("60")
    expect(user.press("Undo").field("State 1")).to_have_value("Dry")


def test_a_year_of_hours_is_uploaded_drawn_kept_and_shared_as_a_file(user):
    model = hourly_model()
    draft = Draft.of(model)
    table = csv_bytes(table_rows(draft, draft.drivers[0]))
    user.open("model", model.replace(drivers=[])).tab("Drivers").press("Add from a table")
    user.upload("hours.csv", table).type("Name of the driver", "Weather").press("Use this table")
    user.sees("Weather keeps passing through its 8,760 states.")
    expect(user.page.locator(".st-key-driver-0 .js-plotly-plot")).to_be_visible()
    expect(user.field("State 1")).to_have_count(0)
    assert user.download("Download table") == table

    user.page.reload()
    user.settle().page.get_by_role("button", name="Share").click()
    assert read_model([File("m.yaml", user.download("Download the model"))], []) == model
