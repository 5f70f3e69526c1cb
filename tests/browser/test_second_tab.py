"""What a refresh does in a tab whose model another tab has changed."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_my_models import cards, press

pytestmark = pytest.mark.long


def test_a_refresh_lists_neither_an_old_copy_nor_a_deleted_model(user):
    first = user.open("model").tab("Details").type("Model name", "Farm").page
    second = user.page = user.context.new_page()
    user.open("my_models")

    def turn_to(page):
        user.page = page
        page.bring_to_front()
        return user.settle()

    turn_to(first).type("Budget", "plenty").type("Model name", "Big farm")
    turn_to(second).page.reload()
    expect(cards(user.settle())).to_have_count(1)
    expect(cards(user)).to_contain_text("Big farm")
    expect(cards(user)).to_contain_text("An edit has a problem")

    press(turn_to(first).choose("New", "My models"), "Big farm", "Delete")
    turn_to(second).page.reload()
    user.settle().sees("You have none yet")
    expect(user.page.get_by_role("button", name="Bring back")).to_be_visible()
