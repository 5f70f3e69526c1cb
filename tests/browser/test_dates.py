"""Dates are added, changed and removed with real keys, and the advice follows."""

import datetime

import pytest
from playwright.sync_api import expect

import lsd
from lsd.editing import Draft, dating
from tests.browser.test_accessibility import serious_faults
from tests.browser.test_drawing import saved
from tests.browser.test_island import fill, recommendation
from tests.test_tutorial import finished_model

RATE = "Discount rate (%)"
CALENDAR = lsd.Calendar(today=2026, later=2034, until=2056, discount_rate=0.05)


@pytest.fixture
def undated(tmp_path):
    return finished_model(tmp_path)


@pytest.fixture
def dated(undated):
    return dating.with_dates(Draft.of(undated), CALENDAR).model()


def test_the_advice_follows_the_rate(user, undated, dated):
    user.open("model", undated).tab("Details").press("Add dates")
    expect(user.field("First year")).to_have_value(str(datetime.date.today().year))
    fill(user, {"First year": 2026, "Last year": 2056})
    # The click itself has to send this field.
    user.field("Later year").click()
    user.page.keyboard.press("ControlOrMeta+a")
    user.page.keyboard.type("2034")
    user.press("Use these dates").sees("Costs later were divided by 0.6768")
    assert saved(user) == dated
    user.sees(recommendation(dated))

    dearer = dated.replace(calendar=CALENDAR.replace(discount_rate=0.12))
    assert recommendation(dearer) != recommendation(dated)
    user.type(RATE, "12 %").sees(recommendation(dearer))
    assert saved(user) == dearer
    assert saved(user.press("Undo").press("Undo")) == undated


@pytest.mark.long
def test_a_bad_rate_is_kept_and_removing_dates_can_be_undone(user, undated, dated):
    section = user.page.locator(".st-key-dates")
    user.open("model", dated).select("1.1").type("Lifetime", 25).tab("Details").type(RATE, "0.08")
    expect(section).to_contain_text("For 8 %, enter 8.")
    expect(user.button("Remove dates")).to_be_disabled()
    user.page.reload()
    expect(user.settle().field(RATE)).to_have_value("0.08")

    with_lifetime = saved(user.type(RATE, 5))
    assert not serious_faults(user, ".st-key-dates")
    user.press("Remove dates")
    expect(section).to_contain_text("Lost with the dates: the lifetime of Solar.")
    assert saved(user) == undated
    assert saved(user.press("Undo")) == with_lifetime


@pytest.mark.long
def test_a_history_is_carried_on_to_the_later_year(user, dated):
    user.open("model", dated).press("From a history")
    user.paste("Or paste years and values", "\n".join(f"{2004 + at}\t{50 + at}" for at in range(20)))
    user.press("Read what is pasted")
    expect(user.page.get_by_role("dialog")).to_contain_text("in 2034. In 8 futures out of 10")
