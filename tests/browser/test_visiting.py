"""Every page, and what people come to each for."""

import re

import pytest
from playwright.sync_api import expect

import lsd
from benchmarks.server import Server
from lsd.ui.widgets import PAGES
from tests.browser.visitor import OWN_PLAN, centre
from tests.importers.test_tables import QUIRKS
from tests.models import AWKWARD, renamed

pytestmark = pytest.mark.long


@pytest.mark.parametrize("name", ["nexus", "coastal-limits"])
def test_every_section_opens_cleanly(user, name):
    user.open(model=lsd.example(name))
    for title in PAGES.values():
        for tab in user.go(title).tabs():
            assert not user.tab(tab).page.get_by_test_id("stAlertContentError").count()
        assert not user.page.get_by_test_id("stAlertContentError").count()
    user.sees("Table 3")


def test_a_deep_link_is_the_servers_first_visit(visit):
    with Server() as server:
        user = visit(server.url).open("compare")
        expect(user.table("capacities")).to_contain_text("2,061.8")
        user.go("Overview").sees("Water, energy and food")
        user.page.close()


def test_the_addresses_of_earlier_releases_lead_to_their_content_and_back_leaves_them(user):
    for slug, tab in (
        ("your-own-plan", "Your own plan"),
        ("value-of-waiting", "Value of waiting"),
        ("cases", "Cases"),
    ):
        user.open("learn").open(f"what_if?tab={slug}")
        expect(user.chosen_tab()).to_have_text(tab)
        assert user.page.url.endswith(f"/alternatives?tab={slug}")
        user.page.go_back()
        assert "/learn" in user.settle().page.url
    expect(user.open("what_if?tab=sweep").chosen_tab()).to_have_text("Sweep")
    user.open("what_if?tab=your-own-plan", lsd.example("island")).sees("Desalination")
    user.open("my_models").sees("You have none yet")


def test_an_awkward_name_is_literal_on_every_page(user):
    user.open("model").rename(0, AWKWARD)
    for title in list(PAGES.values())[:-1]:
        user.go(title)
        tabs = user.tabs() if title in ("Alternatives", "What if") else []
        for tab in [t for t in tabs if t not in ("Value of waiting", "Risk", "Cases")] or [None]:
            if tab:
                user.tab(tab)
            main = user.page.get_by_test_id("stMain")
            assert AWKWARD in user.text(), (title, tab)
            assert (
                not main.locator("b, em, .katex, tspan[style*=bold]")
                .get_by_text(re.compile("^[xab]$"))
                .count()
            )
    expect(user.go("Compare").page.locator(".js-plotly-plot").first).to_contain_text(AWKWARD)


def test_a_partition_is_picked_on_the_chart(user):
    user.open("partitions", lsd.example("paper-three"))

    def pick(highest):
        points = user.page.locator(".js-plotly-plot").first.locator(".scatterlayer .point").all()
        place = (min if highest else max)(map(centre, points), key=lambda point: point[1])
        user.page.mouse.move(*place, steps=5)
        expect(user.page.locator(".hovertext")).to_contain_text("A | B | C" if highest else "A, B | C")
        user.page.mouse.click(*place)
        user.settle()

    pick(highest=True)
    user.sees("Planning apart as “A | B | C”")
    pick(highest=False)
    for row, capacity in enumerate(("2.2129", "3.0037", "1.5733"), 1):
        expect(user.table("chosen").locator("tr").nth(row).locator("td").last).to_have_text(capacity)


def test_a_table_is_imported_and_solved(user):
    user.open("model").tab("Import table").upload("io.xlsx", QUIRKS["two header rows"].data)
    user.sees("Found 4 sectors")
    expect(user.page.locator("td.block")).to_have_count(16)
    user.press("Replace the model with this table").go("Overview").unfold("Costs and capacities")
    expect(user.table("plan")).to_contain_text("Mining, quarrying")
    user.sees("proven optimum")


def test_a_slider_brings_regret_and_cases_are_ranked(user):
    regret = user.open(OWN_PLAN).page.get_by_test_id("stMetricValue").nth(1)
    expect(regret).to_have_text("0")
    user.tab("Cases").type("Pin the present model with its optimal plan, as", "Best").tab("Your own plan")
    x, y = centre(user.page.get_by_test_id("stSliderThumbValue").first)
    user.drag((x, y + 20), (x + 120, y + 20))
    expect(regret).not_to_have_text("0")
    user.tab("Cases").type("Pin the present model with your own plan, as", "Ours")
    user.sees("these cases share one model")
    user.go("Model").type("Cost now", 3).go("Alternatives").type(
        "Pin the present model with your own plan, as", "Dear"
    )
    expect(user.table("ranking").locator("tr")).to_contain_text(["", "Best", "Ours", "Dear"])
    expect(user.table("differences")).to_contain_text("2.16")
    user.page.reload()
    expect(user.settle().tab("Cases").table("ranking")).to_contain_text("Ours")
    expect(user.tab("Your own plan").button("Back to the optimal plan")).to_be_enabled()


def test_the_report_works_offline(visit, tmp_path):
    model = renamed(lsd.example(), "Water", AWKWARD).replace(name="</script><i>Plan</i>")
    (path := tmp_path / "report.html").write_bytes(visit().open(model=model).download("Download report"))
    page = visit(path.as_uri(), offline=True).page
    page.goto(path.as_uri())
    expect(page.locator("h1")).to_have_text(model.name)
    expect(page.locator(".js-plotly-plot .cartesianlayer")).to_have_count(5)
    expect(page.locator(".js-plotly-plot").nth(1)).to_contain_text(AWKWARD)
    expect(page.locator("[data-node]").first).to_contain_text(AWKWARD)
    expect(page.locator("table").first).to_contain_text(AWKWARD)


def test_the_lesson_follows_its_sliders_and_ends_on_the_island(user):
    user.open("learn?tab=4-shortcut").sees("LSD: 24 combinations")
    user.page.get_by_role("slider").press("End")
    user.sees("LSD: 64 combinations")
    user.tab("6 Together").sees("If demands rise together, it pays 281")
    user.press("Next: Dry years").sees("If it is dry 25 % of the time, build now.")
    user.press("Next: Try it").press("Open the island").sees("Desalination")
