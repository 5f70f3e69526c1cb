"""Messages that cross or go astray take back no gesture, and leave no page blank."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import lsd
from tests.browser.test_drawing import saved
from tests.browser.visitor import OWN_PLAN, PATIENCE, PHONE, centre

pytestmark = pytest.mark.long

FIELD_KINDS = ("text_input", "text_area", "checkbox", "selectbox", "radio")


class Network:
    """Holds back what the server sends."""

    def __init__(self, user):
        self.user, self.held = user, None
        user.page.route_web_socket("**/stream", self._connect)

    def _connect(self, browser):
        self.browser = browser
        browser.connect_to_server().on_message(
            lambda sent: browser.send(sent) if self.held is None else self.held.append(sent)
        )

    @contextmanager
    def stalled(self):
        self.held = []
        yield
        while self.held:
            self.browser.send(self.held.pop(0))
        self.held = None
        self.user.settle()

    def wait_for(self, words):
        for _ in range(PATIENCE // 50):
            if any(words in sent for sent in self.held):
                return
            self.user.page.wait_for_timeout(50)
        pytest.fail("The server did not answer.")


def enter(field, text):
    field.press("ControlOrMeta+a")
    field.press_sequentially(text)
    field.press("Enter")


def test_a_name_typed_on_the_canvas_outlasts_an_edit_in_the_panel(user):
    network = Network(user)
    user.open("model").page.mouse.dblclick(*centre(user.box(0)))
    expect(user.settle().field("Name on the canvas")).to_be_focused()
    with network.stalled():
        enter(user.field("Name on the canvas"), "Wells")
        network.wait_for(b"field-0-name")
        enter(user.field("Cost later"), "7")
    user.page.reload()
    expect(user.settle().field("Cost later")).to_have_value("7")
    expect(user.field("Name")).to_have_value("Wells")


def test_a_distribution_outlasts_a_rename(user):
    """The panel is drawn twice before the browser hears of it, and so only the second drawing is shown."""
    nexus, bell = lsd.example("nexus"), lsd.Normal(mean=96, std=4)
    *others, rice = nexus.subsystems
    network = Network(user)
    user.open("model", nexus.replace(subsystems=[*others, rice.replace(stage2_demand=bell)]))
    with network.stalled():
        user.page.mouse.dblclick(*centre(user.box(2)))
        network.wait_for(b"field-2-distribution")
        enter(user.field("Name on the canvas"), "Maize")
        network.wait_for(b"of Maize")
    assert saved(user.type("Cost later", 7)).subsystem("Maize").stage2_demand == bell


def test_no_field_of_the_editor_depends_on_a_value_that_is_sent_once(user):
    def connect(browser):
        def forward_without_value(sent):
            message = ForwardMsg.FromString(sent)
            element = message.delta.new_element
            if (kind := element.WhichOneof("type")) in FIELD_KINDS:
                getattr(element, kind).set_value = False
            browser.send(message.SerializeToString())

        browser.connect_to_server().on_message(forward_without_value)

    user.page.route_web_socket("**/stream", connect)
    island = lsd.example("island")
    user.open("model", island).tab("Details")
    assert user.field("Description").input_value() == island.description
    user.tab("Drivers")
    rainfall = user.page.locator(".st-key-driver-0")
    assert rainfall.get_by_role("radio", name="keeps varying").is_checked()
    assert saved(user.tab("Graph")) == island


def test_an_amount_outlasts_a_change_to_another(user):
    network = Network(user)
    fields = user.open(OWN_PLAN).page.locator("[class*=st-key-amount-] input[type=text]")
    slider, start = user.page.get_by_role("slider").first, fields.first.input_value()
    with network.stalled():
        slider.press("End")
        network.wait_for(b"-typed")
        enter(fields.nth(1), "123")
    expect(fields.nth(1)).to_have_value("123")
    expect(fields.first).not_to_have_value(start)


def test_a_phone_says_again_what_it_stores_and_how_wide_it_is(visit):
    phone, to_lose = visit(**PHONE), {b'"report"', b'"narrow"'}

    def connect(browser):
        server = browser.connect_to_server()

        def forward(sent):
            if lost := {words for words in to_lose if words in sent}:
                to_lose.difference_update(lost)
            else:
                server.send(sent)

        browser.on_message(forward)

    phone.page.route_web_socket("**/stream", connect)
    expect(phone.open("model").page.get_by_text("are below the graph")).to_be_visible()
    assert not to_lose
