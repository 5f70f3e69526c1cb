"""One person at a browser: what they do, in the words of the app."""

import html
from urllib.parse import urlsplit

from playwright.sync_api import expect

from lsd.files.models.packed import link_code

PATIENCE = 90_000
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
OWN_PLAN = "alternatives?tab=your-own-plan"
CASES = "alternatives?tab=cases"
expect.set_options(timeout=PATIENCE)

# Streamlit is idle between a gesture and its run too, so it has to stay idle for a moment.
_SETTLED = """(quiet) => {
  const isBusy = document.querySelector("[data-testid=stApp]")?.dataset.testScriptState !== "notRunning"
    || document.querySelector("[data-testid=stProgress], [data-testid=stSkeleton], [data-stale=true]")
    || !document.querySelector("[class^=lsd-], [data-testid=stButtonGroup]");
  if (isBusy) window.idleSince = Date.now();
  return Date.now() - (window.idleSince ??= Date.now()) > quiet;
}"""

# A phone has no mouse, so a test that uses one there could pass where a finger fails.
_FORBID_MOUSE = """addEventListener("pointerdown", (event) => {
  if (event.pointerType === "mouse") console.error("A mouse was used on a touch screen");
}, true)"""


class Visitor:
    def __init__(self, browser, url, **settings):
        self.url, self.faults = url, []
        self.context = browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | settings)
        self.context.set_default_timeout(PATIENCE)
        self.has_touch = settings.get("has_touch", False)
        if self.has_touch:
            self.context.add_init_script(_FORBID_MOUSE)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._logged)
        self.page.on("request", self._requested)

    def _logged(self, message):
        if message.type == "error":
            self.faults.append(f"{message.text} at {message.location['url']}")

    def _requested(self, request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and address.netloc != urlsplit(self.url).netloc:
            self.faults.append(f"A request to {request.url}")

    def settle(self):
        self.page.evaluate("window.idleSince = Date.now()")
        self.page.wait_for_function(_SETTLED, arg=400, polling=30)
        assert (
            "went wrong on our side" not in self.text()
            and not self.page.get_by_test_id("stException").count()
        )
        return self

    def hit(self, locator):
        """A tap on a touch screen, and a click elsewhere."""
        if self.has_touch:
            locator.tap()
        else:
            locator.click()
        return self

    def open(self, path="", model=None):
        link = f"{'&' if '?' in path else '?'}m={link_code(model)}" if model else ""
        self.page.goto(f"{self.url}/{path}{link}")
        return self.settle()

    def go(self, title):
        if (drawer := self.page.get_by_test_id("stExpandSidebarButton")).is_visible():
            self.hit(drawer)
        links = self.page.locator("[data-testid=stTopNavLink], [data-testid=stSidebarNavLink]")
        self.hit(links.filter(has_text=title).filter(visible=True).first)
        return self.settle()

    def tab(self, label):
        self.hit(self.page.get_by_test_id("stButtonGroup").get_by_text(label, exact=True))
        return self.settle()

    def tabs(self):
        return self.page.locator("[data-testid=stButtonGroup] [aria-label=View] button").all_inner_texts()

    def chosen_tab(self):
        return self.page.locator("[data-testid=stButtonGroup] [aria-label=View] [aria-checked=true]")

    def button(self, label):
        return self.page.get_by_role("button", name=label, exact=True)

    def press(self, label):
        self.hit(self.button(label))
        return self.settle()

    def choose(self, menu, item):
        self.hit(self.page.get_by_role("button", name=menu).first)
        self.hit(self.page.get_by_role("menuitem", name=item).first)
        return self.settle()

    def unfold(self, label):
        """Open a section that is closed until it is asked for."""
        self.hit(self.page.locator("summary", has_text=label))
        return self.settle()

    def pick(self, label, option):
        """Choose from a list by typing the start of the option."""
        self.hit(self.page.get_by_role("combobox", name=label))
        self.page.keyboard.type(option)
        self.hit(self.page.get_by_role("option", name=option).first)
        # A list of several choices stays open. With no list open, Escape would close a dialog.
        if self.settle().page.get_by_role("listbox").count():
            self.page.keyboard.press("Escape")
        return self.settle()

    def field(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.hit(self.field(label))
        return self.overwrite(text)

    def overwrite(self, text):
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.type(str(text))
        self.page.keyboard.press("Enter")
        return self.settle()

    def copy(self, text):
        """Put the text on the clipboard, from another window as from a spreadsheet."""
        other = self.context.new_page()
        other.set_content(f"<textarea>{html.escape(text)}</textarea>")
        other.locator("textarea").press("ControlOrMeta+a")
        other.keyboard.press("ControlOrMeta+c")
        other.close()
        return self

    def paste(self, label, text):
        """Paste over whatever the field holds."""
        self.copy(text).hit(self.field(label))
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.press("ControlOrMeta+v")
        return self

    def upload(self, name, content):
        self.page.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "", "buffer": content}
        )
        return self.settle()

    def download(self, label):
        with self.page.expect_download() as started:
            self.hit(self.button(label).first)
        return started.value.path().read_bytes()

    def text(self):
        return self.page.get_by_test_id("stMain").inner_text().replace("\u2060", "").replace("\u00a0", " ")

    def sees(self, words):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(words)

    def table(self, name):
        return self.page.locator(f".st-key-table-{name} table")

    def box(self, at):
        """A subsystem's name by its place, such as 1, or a source's row, such as "1.0"."""
        is_source = "." in str(at)
        return self.page.locator(
            f'[data-source="{at}"] rect' if is_source else f'[data-node="{at}"] .name'
        ).first

    def boxes(self):
        return self.page.locator("[data-node] > title")

    def rate(self, supplier, consumer):
        return self.page.locator(f'[data-edge="{supplier},{consumer}"] .rate')

    def handle(self, at):
        return self.page.locator(f'[data-node="{at}"] .handle')

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()
        return self.settle()

    def swipe(self, start, across, down):
        """One finger, as the browser's own touch screen would report it."""
        screen = self.context.new_cdp_session(self.page)
        for step in range(11):
            point = {"x": start[0] + across * step / 10, "y": start[1] + down * step / 10}
            screen.send(
                "Input.dispatchTouchEvent",
                {"type": "touchMove" if step else "touchStart", "touchPoints": [point]},
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return self.settle()

    def couple(self, supplier, consumer, rate):
        # A box under the fixed menu counts as in view, but a drag cannot start on it.
        self.box(supplier).evaluate("box => box.closest('.graph').scrollIntoView({block: 'center'})")
        self.drag(centre(self.handle(supplier)), centre(self.box(consumer)))
        expect(self.field("Rate on the canvas")).to_be_focused()
        return self.overwrite(rate)

    def select(self, at):
        self.page.mouse.click(*centre(self.box(at)))
        return self.settle()

    def rename(self, at, name):
        self.page.mouse.dblclick(*centre(self.box(at)))
        expect(self.field("Name on the canvas")).to_be_focused()
        return self.overwrite(name)


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
