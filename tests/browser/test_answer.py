"""The answer that a council reads, on Overview, under their own plan and in print."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

import lsd
from lsd.report import report_bytes
from tests.browser.visitor import OWN_PLAN, PHONE, centre
from tests.models import undated_island

# Every run of characters between spaces that is drawn, also in the graph's shadow root and the chart's SVG. Only
# icons are left out, which are words in a font of pictures.
WORDS_SHOWN = """(main) => {
  const words = (node) => {
    if (node.nodeType === Node.TEXT_NODE) {
      const range = document.createRange();
      range.selectNode(node);
      return range.getClientRects().length ? node.data.split(/\\s+/).filter(Boolean) : [];
    }
    if (node.dataset?.testid === "stIconMaterial") return [];
    return [...(node.shadowRoot ?? node).childNodes].flatMap(words);
  };
  return words(main);
}"""


def type_capacity(user, name, amount):
    user.hit(user.page.get_by_role("textbox", name=name))
    return user.overwrite(amount)


def test_overview_leads_with_the_decision_and_points_to_the_island(user):
    lead = user.open().page.locator(".lsd-lead")
    expect(lead).to_contain_text("98.29 kg/yr of Rice. That costs 5,447 USD.")
    expect(user.page.get_by_text("If demand for Water passes")).to_be_in_viewport(ratio=1)
    assert user.text().count("independent") == 1 and "How demand is met" not in user.text()
    expect(user.button("These demands rise together")).to_be_visible()

    chart = user.page.locator(".js-plotly-plot")
    label, mark = (
        chart.get_by_text("Water: add 2,058").bounding_box(),
        chart.locator(".scatterlayer .point").first,
    )
    assert label["x"] + label["width"] < centre(mark)[0] - 200, "an amount must not read as the worst case's"
    user.unfold("Costs and capacities").sees("Later, expect to pay 313.1 USD")
    assert not re.search(r"\d,\d{3}\.\d", user.table("plan").inner_text())
    assert list(csv.reader(io.StringIO(user.download("Download CSV").decode())))[1][1].startswith(
        "2058.42606"
    )

    user.page.get_by_role("button", name="Try the island").click()
    expect(lead).to_contain_text("2 million m3/yr of Wells, 6 million m3/yr of Desalination (3 plants)")
    expect(lead).to_contain_text("240 million EUR, the whole budget")
    user.settle().unfold("Why not build more now").sees("Another 1 million EUR in the budget would save 0.12")
    user.unfold("How demand is met").sees("against a cap of 500")
    assert "CO2" not in user.table("plan").inner_text() and "independent" not in user.text()


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["projector", "phone"])
def test_the_islands_overview_is_read_in_a_minute(visit, screen):
    user = visit(**screen).open()
    user.hit(user.page.get_by_role("button", name="Try the island")).sees("An island")
    user.settle().sees("has a gap of")
    words = user.page.get_by_test_id("stMain").evaluate(WORDS_SHOWN)
    assert {"0.915", "Ceiling"} <= set(words), "the graph's labels and the chart's are counted"
    assert len(words) <= 250
    for line in ("Desalination (3 plants)", "if Oil price is High, add 455", "Water: short 5 % of the time"):
        expect(user.page.get_by_text(line).first).to_be_in_viewport(ratio=1)
    assert not user.page.locator("table").count()

    user.unfold("Every addition and shortage").sees("Short of Water from 2034")
    user.hit(user.page.get_by_role("link", name="Compare →")).settle()
    assert "/compare" in user.page.url
    user.go("Overview").hit(user.page.get_by_role("link", name="Why this plan, and not another?")).settle()
    assert "/alternatives" in user.page.url


@pytest.mark.parametrize("name", ["island", "nexus", "coastal", "coastal-limits", "germany", "seasons"])
def test_the_reports_first_page_prints_on_one_sheet(visit, tmp_path, name):
    (path := tmp_path / "report.html").write_bytes(report_bytes(lsd.example(name)))
    page = visit(path.as_uri(), offline=True).page
    page.goto(path.as_uri())
    page.add_style_tag(content="body > :not(.first-page) { display: none } .first-page { break-after: auto }")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1


def test_an_own_plan_says_who_draws_the_difference(user):
    type_capacity(user.open(OWN_PLAN, lsd.example("coastal")), "Groundwater", 60.4)
    user.sees(
        "9.079 short today (on top of today's need of 50.61, the spare capacity of Crops and Power draws 18.87)"
    )
    expect(user.table("own-plan").locator("tr").nth(1)).to_contain_text("50.61")


def test_an_own_plan_comes_in_plants_and_keeps_to_the_budget(visit):
    phone = visit(**PHONE).open(OWN_PLAN, undated_island())
    expect(phone.page.get_by_role("textbox")).to_have_count(5)  # The cap on CO2 is no decision.
    type_capacity(phone, "Desalination", 7).sees("Enter 6 or 8")
    type_capacity(phone, "Desalination", 10).sees("spending is 20 over the budget")
    phone.press("Make it feasible").sees("10 million m3/yr of Desalination (5 plants)")
    phone.sees("the whole budget")

    type_capacity(phone.open(OWN_PLAN, lsd.example("lands")), "Plant 1", 1).sees("would lack 1.667 later")
    expect(phone.page.get_by_test_id("stMetricValue").first).to_have_text("–")


def test_the_report_has_the_users_work_and_prints_headings_with_their_charts(visit, tmp_path):
    user = type_capacity(visit().open(OWN_PLAN), "Rice", 90)
    user.tab("Cases").type("Pin the present model with your own plan, as", "Less rice")
    (path := tmp_path / "report.html").write_bytes(user.go("Overview").download("Download report"))
    page = visit(path.as_uri(), offline=True).page
    page.goto(path.as_uri())
    expect(page.locator("body")).to_contain_text("and 90 kg/yr of Rice")
    expect(page.locator("body")).to_contain_text("Less rice")

    # Chromium breaks columns by the rules of pages, and says in which column each element lies.
    page.emulate_media(media="print")
    parted = """(height) => {
      document.body.style.cssText = `height: ${height}px; width: 700px; columns: 700px; column-fill: auto`;
      const sheet = (element) => Math.floor((element.getClientRects()[0].left - document.body.offsetLeft + 5) / 714);
      const headings = [...document.querySelectorAll("h2, h3")];
      return [...document.querySelectorAll(".chart, .graph")].map((chart) => {
        const above = headings.findLast((h) => h.compareDocumentPosition(chart) & Node.DOCUMENT_POSITION_FOLLOWING);
        return [sheet(above), sheet(chart)];
      });
    }"""
    for height in (900, 950, 1000, 1050):
        sheets = page.evaluate(parted, height)
        assert sheets[-1][1] > 2 and all(heading == chart for heading, chart in sheets)
