"""The app as a room reaches it: by http:// at an address that is not this machine's own."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_drawing import saved

pytestmark = pytest.mark.long


def on_clipboard(user):
    other = user.context.new_page()
    other.set_content("<textarea></textarea>")
    other.locator("textarea").press("ControlOrMeta+v")
    text = other.locator("textarea").input_value()
    other.close()
    return text


def test_a_link_is_copied_and_rows_are_pasted(visit, insecure_url):
    user = visit(insecure_url).open("model").tab("Subsystems")
    assert not user.page.evaluate("isSecureContext")
    grid = user.page.locator(".st-key-editor-subsystems canvas").first
    user.copy("Fish\tt\t3\t7\t18\nHay\tt\t1\t4\t6\n")
    grid.click(position={"x": 90, "y": grid.bounding_box()["height"] - 17}, force=True)
    expect(user.settle().page.locator(".gdg-input")).to_be_focused()
    for key in ("Escape", "ControlOrMeta+v"):
        user.page.keyboard.press(key)
        user.settle()
    user.sees("2 smaller additions")

    toolbar = user.page.locator(".st-key-editor-subsystems").get_by_test_id("stElementToolbar")
    expect(toolbar.get_by_label("Search")).to_be_attached()
    expect(toolbar.get_by_label("Download as CSV")).to_have_count(0)

    user.page.get_by_role("button", name="Share").click()
    code = user.settle().page.get_by_test_id("stCode")
    code.hover()
    user.page.get_by_role("button", name="Copy to clipboard").click()
    assert on_clipboard(user) == code.inner_text().strip()
    user.page.keyboard.press("Escape")
    assert saved(user).names[3:] == ("Fish", "Hay")
