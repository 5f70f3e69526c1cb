"""A button acts on what was entered just before it was pressed, although the server has not yet drawn that."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

import lsd
from tests.browser.test_workshop import NEXUS_PLAN, Team, menu, open_room
from tests.browser.visitor import OWN_PLAN, PATIENCE, PHONE
from tests.models import undated_island

pytestmark = pytest.mark.long


class Haste:
    """As on a busy server, where a click overtakes the run that the entries before it have asked for."""

    def __init__(self, user):
        self.user = user
        self.is_holding = False
        user.page.route_web_socket("**/stream", self._connect)

    def _connect(self, browser):
        server = browser.connect_to_server()

        def forward(sent):
            widgets = BackMsg.FromString(sent).rerun_script.widget_states.widgets
            if any(widget.trigger_value for widget in widgets):
                self.is_holding = False
            if not self.is_holding:
                server.send(sent)

        browser.on_message(forward)

    @contextmanager
    def then_press(self, label):
        """The server first hears of what is entered in the block together with the press of that button."""
        self.is_holding = True
        yield
        self.user.button(label).click()
        for _ in range(PATIENCE // 50):
            if not self.is_holding:
                break
            self.user.page.wait_for_timeout(50)
        self.user.settle()

    def type(self, field, text):
        field.click()
        self.user.page.keyboard.press("ControlOrMeta+a")
        self.user.page.keyboard.type(text)

    def pick(self, label, option):
        self.user.page.get_by_role("combobox", name=label).click()
        self.user.page.get_by_role("option", name=option).first.click()


def minutes_left(team):
    expect(team.page.locator("#clock")).to_contain_text(":")
    return int(team.page.locator("#clock").inner_text().partition(":")[0])


def test_the_facilitators_buttons(visit):
    host = visit()
    haste = Haste(host)
    team = Team(visit(**PHONE), open_room(host, lsd.example("nexus")), "Ants")
    host.sees("1 team here")
    with haste.then_press("Start the round"):
        host.page.get_by_text("Ministries", exact=True).click()
        haste.type(host.page.get_by_role("spinbutton", name="Minutes"), "40")
        host.page.get_by_role("button", name="Add a surprise").click()
        haste.type(host.field("Budget"), "9000")
    team.sees("ministries, apart").sees("The budget is 9,000")
    assert 30 < minutes_left(team) <= 40

    shown = [name for name in NEXUS_PLAN if team.visitor.field(name).count()]
    team.submit({name: NEXUS_PLAN[name] for name in shown})
    host.sees("1 of 1")
    menu(host.press("Close the round"), "Choose a future")
    with haste.then_press("Reveal this future"):
        host.page.get_by_text("low", exact=True).click()
    host.sees("turns out at 1,385 m3/yr of Water")
    with haste.then_press("Talk, then plan again"):
        haste.type(host.page.get_by_role("spinbutton", name="Minutes to talk"), "90")
    assert 80 < minutes_left(team.sees("after talking")) <= 90


def test_the_buttons_of_alternatives_and_what_if(user):
    haste = Haste(user)
    user.open(OWN_PLAN, undated_island())
    solar = user.page.get_by_role("textbox", name="Solar")
    haste.type(solar, "500")
    user.page.keyboard.press("Enter")
    user.settle().sees("over the budget")
    with haste.then_press("Make it feasible"):
        haste.type(user.page.get_by_role("textbox", name="Desalination"), "20")
    expect(user.page.get_by_role("textbox", name="Desalination")).to_have_value("20")
    assert "over the budget" not in user.text()

    user.go("What if").tab("One future")
    with haste.then_press("All high"):
        haste.pick("Tourism", "Boom")
    expect(user.page.get_by_role("textbox", name="Water")).to_have_value("18.2")

    user.go("Alternatives").tab("Cases")
    for name in ("First", "Second"):
        user.type("Pin the present model with your own plan, as", name)
    with haste.then_press("Remove"):
        haste.pick("Case", "Second")
    expect(user.button("Bring back Second")).to_be_visible()
