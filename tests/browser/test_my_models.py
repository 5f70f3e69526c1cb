"""My models, in a real browser's storage."""

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import OWN_PLAN
from tests.ui.test_my_models import SAMPLES

pytestmark = pytest.mark.long

_FILL = """(free) => {
  localStorage.setItem("gap", "x".repeat(free));
  for (let size = 2 ** 22, count = 0; size >= 1; ) {
    try { localStorage.setItem(`filler ${count++}`, "x".repeat(size)); } catch { size = Math.floor(size / 2); }
  }
  localStorage.setItem("gap", "");
}"""
# The 4,000 characters that keeper.js leaves alone, and too few more for a model.
_NO_ROOM = 4_300


def cards(user):
    return user.page.locator("[class*=st-key-kept-]")


def press(user, words, label):
    cards(user).filter(has_text=words).first.get_by_role("button", name=label).click()
    return user.settle()


def test_a_model_outlasts_examples_and_refreshes_and_is_copied_and_deleted(user):
    user.open("model").choose("New", "Blank").rename(0, "Mine").choose("New", "Water, electricity")
    user.type("Cost now", "abc").type("Name", "Wells").type("Cost later", 7).page.reload()
    user.settle().sees("abc")
    expect(user.button("Back to the last valid model")).to_be_visible()
    for label, text in {"Cost now": "abc", "Name": "Wells", "Cost later": "7"}.items():
        expect(user.field(label)).to_have_value(text)
    user.choose("New", "Germany").choose("New", "My models")
    expect(cards(user)).to_contain_text(["Water, energy and food", "Mine"])
    press(press(user, "Mine", "Copy"), "Water, energy", "Delete").page.reload()
    expect(cards(user.settle())).to_contain_text(["(copy)", "Mine"])
    expect(cards(user)).to_have_count(2)
    press(user, "(copy)", "Delete").page.get_by_role("button", name="Bring back").click()
    expect(press(user.settle(), "(copy)", "Open").field("Name")).to_have_value("Mine")


def test_two_tabs_keep_a_model_each_and_see_both(user):
    first = user.open("model").rename(0, "Wells").page
    user.page = user.context.new_page()
    user.open("model").rename(0, "Springs").tab("My models")
    second, user.page = user.page, first
    user.rename(0, "Rivers").page = second
    second.bring_to_front()
    expect(cards(user)).to_contain_text(["Rivers", "Springs"])
    user.sees("Water, energy and food (2)")


def test_the_first_format_moves_in_and_a_full_browser_says_so_until_there_is_room(user):
    user.open().page.evaluate(
        "text => Object.assign(localStorage, JSON.parse(text))", (SAMPLES / "browser-1.json").read_text()
    )
    expect(user.open(OWN_PLAN).field("Mill")).to_have_value("2.21")
    expect(user.tab("Cases").table("ranking")).to_contain_text("Team 1")
    user.sees("Cases of other models")
    user.page.evaluate(_FILL, _NO_ROOM)
    user.go("Model").choose("New", "Blank").rename(0, "Mine").sees("no room")
    user.page.reload()
    expect(cards(user.settle().tab("My models"))).to_have_count(5)
    user.sees("no room")
    expect(press(user, "Every field", "Delete").page.get_by_text("no room")).to_have_count(0)
    user.page = user.context.new_page()
    expect(cards(user.open("my_models"))).to_have_count(4)
    user.sees("Mine")


def test_a_model_never_takes_the_last_room_which_streamlit_needs_to_draw_a_page(user):
    user.open("model").choose("New", "Blank").page.evaluate(_FILL, 3_000)
    user.rename(0, "Mine").sees("no room")
    user.page.evaluate("localStorage.setItem('gap', 'x'.repeat(2_500))")  # Throws if the room was taken.
    user.open("learn").sees("no room")
