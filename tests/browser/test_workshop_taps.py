"""The server's answers come at any moment. None may move a phone's controls, or undo what was typed since."""

from contextlib import contextmanager
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.test_accessibility import serious_faults
from tests.browser.test_workshop import NEXUS_PLAN, forgive_lost_connections
from tests.browser.test_workshop_room import planning
from tests.browser.visitor import centre

pytestmark = pytest.mark.long

# Measured so that scrolling changes nothing: the controls from the top of the page, and the footer from its own top.
_LAYOUT = """() => {
  const top = (element) => element.getBoundingClientRect().top;
  const footer = document.querySelector("footer");
  return {
    page: document.documentElement.scrollHeight,
    controls: [...document.querySelectorAll(".control input")].map((input) => Math.round(top(input) + scrollY)),
    footer: footer.offsetHeight,
    submit: Math.round(top(document.getElementById("submit")) - top(footer)),
  };
}"""


@contextmanager
def answers_held_back(team):
    """The phone hears nothing of the plans that it tries until the block ends."""
    team.page.evaluate("""() => {
      const send = fetch;
      const released = new Promise((resolve) => (window.release = resolve));
      window.fetch = (...request) => released.then(() => send(...request));
    }""")
    yield
    team.page.evaluate("release()")


def test_a_tap_lands_where_it_was_aimed_before_the_answer_came(visit):
    _, team = planning(visit, "nexus")
    team.sees("Water is 1,385 short")
    rice = team.visitor.field("Rice")
    with answers_held_back(team):
        team.enter({"Water": 2100, "Electricity": 5000})
        team.page.evaluate("scrollTo(0, document.documentElement.scrollHeight)")
        aim = centre(rice)
    team.sees("Spent now: 5,351").page.touchscreen.tap(*aim)
    expect(team.visitor.field("Electricity")).to_have_value("5000")
    expect(rice).to_be_focused()


def test_nothing_that_the_phone_is_told_moves_a_control(visit):
    host, team = planning(visit, "nexus")
    team.page.get_by_text("What needs what").tap()
    layouts = {}

    def measure_at(words):
        layouts[words] = team.sees(words).page.evaluate(_LAYOUT)

    measure_at("Water is 1,385 short")
    assert not serious_faults(team.visitor, "main")
    team.enter(NEXUS_PLAN)
    measure_at("Spent now: 5,551")
    team.submit({})
    measure_at("Plan submitted")
    team.type("Water", -1)
    measure_at("It cannot be below 0")
    team.page.clock.set_fixed_time(datetime.now() + timedelta(hours=1))
    measure_at("Time is up")
    host.press("One more minute")
    expect(team.page.get_by_role("timer")).not_to_have_text("Time is up")
    measure_at("What needs what")
    team.visitor.context.set_offline(True)
    team.type("Water", 2200).sees("No connection")
    measure_at("Spending is not known")

    forgive_lost_connections(team.visitor)
    assert layouts == dict.fromkeys(layouts, layouts["Plan submitted"])


def test_a_field_with_a_wrong_number_is_marked_and_named(visit):
    _, team = planning(visit, "island")
    wells = team.visitor.field("Wells")
    team.type("Wells", 3).sees("Wells: 14 is already built")
    expect(wells).to_have_attribute("aria-invalid", "true")
    expect(team.visitor.field("Solar")).to_have_attribute("aria-invalid", "false")
    team.type("Wells", 15)
    expect(wells).to_have_attribute("aria-invalid", "false")


def test_the_mend_of_an_earlier_plan_does_not_undo_what_was_typed_since(visit):
    _, team = planning(visit, "nexus")
    team.sees("Water up to 1,767.62")
    mend = team.visitor.button("Mend it")
    with answers_held_back(team):
        team.type("Water", 2100)
        assert mend.is_disabled()
    mend.tap()
    expect(team.visitor.field("Rice")).to_have_value("80")
    expect(team.visitor.field("Water")).to_have_value("2100")
