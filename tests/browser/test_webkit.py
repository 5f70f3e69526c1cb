"""WebKit, which every browser on an iPhone runs: a round from joining to the report, and the canvas."""

import os
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import lsd
from lsd.support.formatting import number
from tests.browser.test_workshop import BUILT, open_room
from tests.browser.visitor import PATIENCE

pytestmark = [pytest.mark.long, pytest.mark.filterwarnings("ignore:setting remote_server_addr")]

# The element that matches a selector, also within a component's shadow root.
_FIND = """
const find = (root) => root.querySelector(arguments[0])
  ?? [...root.querySelectorAll("*")].map((host) => host.shadowRoot && find(host.shadowRoot)).find(Boolean);
return find(document) ?? null;
"""
_BOX = "return arguments[0].getBoundingClientRect().toJSON()"
_IS_SETTLED = """
const isBusy = document.querySelector("[data-testid=stApp]")?.dataset.testScriptState !== "notRunning"
  || document.querySelector("[data-stale=true], [data-testid=stSkeleton]");
if (isBusy) window.idleSince = Date.now();
return Date.now() - window.idleSince > 600;
"""
_MOST_TRIES = 4
# WebKit's driver gives no access to downloads.
_FETCH = "fetch(arguments[0]).then((answer) => answer.text()).then(arguments[1])"


class WebKitUser:
    def __init__(self, driver):
        self.driver = driver
        self.wait = WebDriverWait(driver, PATIENCE / 1000, 0.1, [StaleElementReferenceException])

    def find(self, selector):
        def shown(driver):
            element = driver.execute_script(_FIND, selector)
            return element and driver.execute_script(_BOX, element)["width"] and element

        return self.wait.until(shown, f"Nothing shows for {selector}")

    def sees(self, words):
        self.wait.until(
            lambda driver: words in driver.find_element(By.TAG_NAME, "body").text, f"No '{words}'"
        )
        return self

    def click(self, selector):
        element = self.find(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()
        return self

    def centre(self, selector):
        box = self.wait.until(lambda driver: driver.execute_script(_BOX, self.find(selector)))
        return round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)

    def double_click(self, selector):
        gesture = ActionBuilder(self.driver)
        gesture.pointer_action.move_to_location(*self.centre(selector)).double_click()
        gesture.perform()

    def drag(self, start, end):
        gesture = ActionBuilder(self.driver)
        gesture.pointer_action.move_to_location(*self.centre(start)).pointer_down()
        gesture.pointer_action.move_by(-20, -20).move_to_location(*self.centre(end)).pointer_up()
        gesture.perform()

    def overwrite(self, *keys):
        """Type over the field that has the focus."""
        select_all = ActionChains(self.driver).key_down(Keys.CONTROL).send_keys("a").key_up(Keys.CONTROL)
        select_all.send_keys(*keys).perform()
        return self

    def settle(self):
        """Wait until Streamlit has been idle for a moment."""
        self.driver.execute_script("window.idleSince = Date.now()")
        self.wait.until(lambda driver: driver.execute_script(_IS_SETTLED))

    def open_field(self, label, gesture):
        """Make the gesture until that field on the canvas has the focus. It misses if the page moves under it."""
        for _ in range(_MOST_TRIES):
            self.settle()
            gesture()
            self.settle()
            if self.driver.execute_script(_FIND, f"[aria-label='{label} on the canvas']:focus"):
                return
        pytest.fail(f"No field for the {label} has opened.")


@pytest.fixture(scope="module")
def display():
    """A screen that nobody sees. WebKitGTK cannot run without one."""
    if not (shutil.which("WebKitWebDriver") and shutil.which("Xvfb")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "these tests need WebKitWebDriver and Xvfb on PATH"
        )
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        yield f":{screen.stdout.readline().strip()}"
        screen.terminate()


@pytest.fixture(scope="module")
def webkit(display):
    settings = {"DISPLAY": display, "GDK_BACKEND": "x11", "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
    service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=os.environ | settings)
    with webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), service) as driver:
        driver.set_script_timeout(PATIENCE / 1000)
        yield WebKitUser(driver)


def test_a_round_from_joining_to_the_report(webkit, user):
    island = lsd.example("island")
    webkit.driver.set_window_size(390, 844)
    webkit.driver.get(open_room(user, island))
    webkit.click("#name").overwrite("Ants").click("#join-form button").sees("You are in")
    user.press("Start the round")
    webkit.click("[aria-label='More: Desalination']").sees("Spent in 2026: 10 of 240")
    webkit.click("#amount-3").overwrite("100,55", Keys.BACKSPACE).sees("Spent in 2026: 95.4")
    webkit.click("#submit").sees("Plan submitted")
    user.sees("1 of 1")
    user.press("Close the round").press("Draw a future")
    webkit.sees("Your bill")
    user.press("Debrief")

    cost = lsd.evaluate(island, BUILT | {"Desalination": 2, "Solar": 100.5}).expected_cost
    verdict = f"your plan costs {number(cost)}"
    webkit.sees(verdict).sees("would have saved")
    report = webkit.driver.execute_async_script(_FETCH, webkit.find("#report").get_attribute("href"))
    assert verdict in report and "Your scorecard" in report


def test_the_canvas_renames_and_couples(webkit, server):
    webkit.driver.set_window_size(1280, 950)
    webkit.driver.get(f"{server.url}/model")
    webkit.sees("of Rice")
    webkit.open_field("Name", lambda: webkit.double_click("[data-node='2'] .name"))
    webkit.overwrite("Maize", Keys.ENTER).sees("of Maize")
    webkit.open_field("Rate", lambda: webkit.drag("[data-node='2'] .handle", "[data-node='0'] .name"))
    webkit.overwrite("0,02", Keys.ENTER).sees("Water needs 0.02 kg of Maize")
