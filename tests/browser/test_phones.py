"""The app on a phone, by touch."""

import pytest
from playwright.sync_api import expect

import lsd
from tests.browser.visitor import OWN_PLAN, PHONE, centre

pytestmark = pytest.mark.long

# The labels of charts that lie on one another, or reach beyond the window.
_CLASHES = """() => {
  const labels = [...document.querySelectorAll(".js-plotly-plot text")]
    .map((label) => [label.textContent, label.getBoundingClientRect()]).filter(([, box]) => box.width);
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  return labels.flatMap(([words, box], at) => [
    ...(box.left < 0 || box.right > innerWidth ? [words] : []),
    ...labels.slice(0, at).filter(([, other]) => meet(box, other)).map(([others]) => `${words} on ${others}`),
  ]);
}"""


@pytest.fixture
def phone(visit):
    return visit(**PHONE)


def scrolled(user):
    return user.page.get_by_test_id("stMain").evaluate("main => main.scrollTop")


@pytest.mark.parametrize("page", [OWN_PLAN, "learn", "partitions"])
def test_a_swipe_over_a_slider_scrolls_and_only_a_sideways_one_moves_it(phone, page):
    slider = phone.open(page).page.get_by_test_id("stSlider").first
    knob = slider.locator("input[type=range]")
    before = knob.input_value()

    def bring_into_view():
        slider.evaluate("slider => slider.scrollIntoView({block: 'end'})")
        return scrolled(phone)

    for aside in (0, -40):
        start = bring_into_view()
        x, y = centre(slider.locator("[style*=translate]"))
        phone.swipe((x + aside, y), 15, -90)
        assert scrolled(phone) > start + 30 and knob.input_value() == before
    start = bring_into_view()
    phone.swipe((x, y), 30 - x, 6)
    assert float(knob.input_value()) < float(before) and scrolled(phone) == start


def test_the_lessons_next_opens_each_step_at_its_top(phone):
    phone.open("learn")
    for title in ("Neighbours", "Explosion", "Shortcut"):
        phone.button(f"Next: {title}").scroll_into_view_if_needed()
        assert scrolled(phone) > 100
        phone.press(f"Next: {title}")
        assert scrolled(phone) == 0
        expect(phone.page.get_by_role("heading", level=2).first).to_be_in_viewport(ratio=1)


def test_the_link_to_the_papers_tables_opens_them_at_their_top(phone):
    phone.open("partitions", lsd.example("paper-three")).sees("differ from the paper's Table 3")
    phone.hit(phone.page.get_by_role("link", name="Ours beside the paper's")).settle()
    expect(phone.table("paper-table-3")).to_contain_text("(paper: 0.39)")
    assert scrolled(phone) == 0


def test_a_capacity_is_typed_and_its_cost_and_warning_stay_in_view(phone):
    cost = phone.open(OWN_PLAN, lsd.example("coastal")).page.get_by_test_id("stMetricValue").first
    expect(cost).to_be_in_viewport(ratio=1)
    fields = phone.page.get_by_role("textbox")
    fields.last.tap()
    expect(fields.last).to_have_attribute("inputmode", "decimal")
    phone.overwrite("lots").sees("'lots' is not a number")
    expect(fields.last).to_have_value("lots")
    phone.overwrite("0,125")
    expect(phone.table("own-plan").locator("tr").last).to_contain_text("0.125")
    assert "not a number" not in phone.text()
    phone.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 400)")
    expect(cost).to_be_in_viewport(ratio=1)
    expect(phone.page.get_by_test_id("stAlertContentError")).to_be_in_viewport(ratio=1)


def test_the_menu_closes_and_tabs_and_labels_fit(phone):
    phone.open(model=lsd.example("coastal"))
    for title in ("Model", "What if", "Learn", "Compare", "Partitions"):
        phone.go(title)
        expect(phone.page.get_by_test_id("stSidebarNavLink").first).not_to_be_in_viewport()
        if title == "Compare":
            phone.press("Solve")
        if title in ("Compare", "Partitions"):
            assert phone.page.locator(".js-plotly-plot text").count() > 20
            assert phone.page.evaluate(_CLASHES) == []
        else:
            assert len(phone.tabs()) >= 4
            for tab in phone.page.locator("[aria-label=View] button").all():
                expect(tab).to_be_in_viewport(ratio=0.99)


def test_a_tables_toolbar_covers_no_words_and_the_buttons_share_a_line(phone):
    phone.open("model").tab("Subsystems")
    answer = phone.page.locator(".st-key-status").bounding_box()
    toolbar = phone.page.get_by_test_id("stElementToolbarButtonContainer").first.bounding_box()
    assert toolbar["y"] >= answer["y"] + answer["height"]
    undo, share = (phone.page.get_by_role("button", name=name).first for name in ("Undo", "Share"))
    assert abs(undo.bounding_box()["y"] - share.bounding_box()["y"]) < 5
