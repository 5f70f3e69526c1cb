"""Editing by gestures, in the panel and in the tables."""

import json

import pytest
from playwright.sync_api import expect

import lsd
from tests.browser.visitor import PHONE, centre
from tests.models import reference

pytestmark = pytest.mark.long

NEXUS = ["Water (m3/yr)", "Electricity (kWh/yr)", "Rice (kg/yr)"]


def saved(user):
    user.page.get_by_role("button", name="Save").click()
    document = json.loads(user.download("JSON"))
    user.page.keyboard.press("Escape")
    return lsd.Model.from_dict(document)


def test_the_nexus_is_built_from_blank(user):
    user.open("model").choose("New", "Blank")
    figures = [("Water", 1385, 1662, 2.16), ("Electricity", 2940, 5880, 0.163), ("Rice", 80, 112, 2)]
    user.page.get_by_text("Cost later from a yearly change").click()
    for at, (name, today, high, cost) in enumerate(figures):
        if at:
            user.press("Add subsystem")
        user.rename(at, name)
        user.type("Demand today", today).type("Low", today).type("High", high).type("Cost now", cost)
        user.page.get_by_role("button", name="Set cost later to").click()
        user.settle()
    user.box(0).scroll_into_view_if_needed()
    for coupling in [(0, 1, ".057"), (0, 2, "2.5"), (1, 0, "0.147"), (1, 2, "5e-2")]:
        user.couple(*coupling)
    best = lsd.solve(saved(user), "fully-flexible").stage1_capacity
    assert list(best.values()) == pytest.approx([2058.4261, 4933.1405, 98.2857], abs=1e-4)
    user.go("Compare")
    for capacity in ("2,058.4", "4,933.1", "98.286", "2,061.8", "4,923.3"):
        expect(user.table("capacities")).to_contain_text(capacity)
    expect(user.table("methods")).to_contain_text("0.0026 %")


def test_a_folded_section_keeps_the_cursor_once_it_states_something(user):
    user.open("model").unfold("Already built, scale").hit(user.field("Already built"))
    user.page.keyboard.press("ControlOrMeta+a")
    user.page.keyboard.type("100")
    user.hit(user.field("Ceiling")).settle()
    expect(user.field("Ceiling")).to_be_focused()
    water = saved(user.overwrite(9000)).subsystems[0]
    assert (water.existing_capacity, water.max_capacity) == (100, 9000)

    expect(user.select(1).field("Ceiling")).not_to_be_visible()
    expect(user.select(0).field("Ceiling")).to_have_value("9000")


def test_a_change_of_demand_changes_the_capacities(user):
    user.open().unfold("Costs and capacities")
    expect(user.table("plan")).to_contain_text("2,058")
    user.go("Model").type("High", 2400).go("Overview").unfold("Costs and capacities")
    water, *others = lsd.example().subsystems
    wetter = water.replace(stage2_demand=lsd.Uniform(low=1385, high=2400))
    best = lsd.solve(lsd.example().replace(subsystems=[wetter, *others]), "fully-flexible")
    expect(user.table("plan")).to_contain_text(f"{best.stage1_capacity['Water']:,.0f}")
    expect(user.table("plan")).not_to_contain_text("2,058")


@pytest.mark.parametrize(
    ("view", "editor", "column"), [("Couplings", "couplings", 2), ("Matrix", "matrix", 3)]
)
def test_two_quick_table_edits_both_count(user, view, editor, column):
    user.open("model").tab(view)
    grid = user.page.locator(f".st-key-editor-{editor} canvas").first.bounding_box()
    user.page.mouse.click(grid["x"] + 90, grid["y"] + 52)
    user.settle()
    for _ in range(column):
        user.page.keyboard.press("ArrowRight", delay=50)
    for text in (".07", "1e-4"):
        user.page.keyboard.press("Enter")
        cell = user.page.locator(".gdg-input")
        expect(cell).to_be_focused()
        user.page.keyboard.press("ControlOrMeta+a")
        user.page.keyboard.type(text, delay=60)
        user.page.keyboard.press("Enter")
        expect(cell).to_have_count(0)
        user.page.wait_for_timeout(100)
    rates = [coupling.rate for coupling in saved(user.settle()).couplings]
    assert rates == {"couplings": [0.07, 1e-4, 0.147, 0.05], "matrix": [0.057, 0.07, 0.147, 1e-4]}[editor]
    expect(user.tab("Graph").rate(0, 1 if editor == "couplings" else 2)).to_have_text("0.07")


def test_a_subsystem_is_named_as_its_row_is_added(user):
    grid = user.open("model").tab("Subsystems").page.locator(".st-key-editor-subsystems canvas").first
    grid.click(position={"x": 90, "y": grid.bounding_box()["height"] - 17}, force=True)
    expect(user.settle().page.locator(".gdg-input")).to_be_focused()
    user.page.keyboard.type("Maize\n", delay=60)
    assert saved(user.settle()).names == ("Water", "Electricity", "Rice", "Maize")


def test_numbers_are_read_as_typed_and_a_bad_one_is_kept(user):
    user.open("model").type("Cost now", ".07").type("Cost later", "1e-4")
    water = saved(user).subsystems[0]
    assert (water.stage1_cost, water.stage2_cost) == (0.07, 1e-4)
    user.type("Cost now", "cheap")
    expect(user.page.locator(".lsd-problem").first).to_contain_text("cheap")
    expect(user.field("Cost now")).to_have_value("cheap")
    assert saved(user).subsystems[0] == water


def test_rename_and_delete_are_undone(user):
    user.open("model").rename(0, "Wells")
    assert saved(user).couplings[0].supplier == "Wells"
    user.select(2).press("Delete")
    expect(user.boxes()).to_have_text(["Wells (m3/yr)", NEXUS[1]])
    user.page.locator(".editor").press("ControlOrMeta+z")
    user.settle().press("Undo")
    expect(user.boxes()).to_have_text(NEXUS)
    assert saved(user) == lsd.example()
    user.press("Redo").choose("New", "Germany").press("Undo")
    expect(user.boxes()).to_have_text(["Wells (m3/yr)", *NEXUS[1:]])


def test_an_impossible_loop_is_shown_and_undone(user):
    user.open("model").rate(0, 1).click()
    user.overwrite("50")
    user.sees("The loop Water → Electricity → Water consumes")
    expect(user.page.locator(".edge.bad .rate")).to_have_count(2)
    expect(user.press("Undo this change").rate(0, 1)).to_have_text("0.057")


def test_a_moved_box_stays_where_it_was_put(user):
    x, y = centre(user.open("model").box(2))
    user.drag((x, y), (x + 120, y + 20))
    assert centre(user.box(2)) == pytest.approx((x + 120, y + 20), abs=2)
    place = saved(user).subsystems[2].position
    for page in ("Overview", "Couplings", "Partitions"):
        drawn = user.go(page).page.locator('[data-node="2"]')
        expect(drawn).to_have_attribute("transform", f"translate({place[0]:g} {place[1]:g})")


def test_a_finger_draws_a_coupling(visit):
    user = visit(has_touch=True, viewport={"width": 1024, "height": 768}).open("model")
    (x0, y0), (x1, y1) = centre(user.handle(2)), centre(user.box(1))
    screen = user.context.new_cdp_session(user.page)
    for kind, share in [("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1), ("touchEnd", None)]:
        points = [] if share is None else [{"x": x0 + share * (x1 - x0), "y": y0 + share * (y1 - y0)}]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(user.field("Rate on the canvas")).to_be_focused()
    user.overwrite("0,002").sees("0.002 kg")


def test_own_use_is_drawn_by_leaving_a_box_and_coming_back(user):
    x, y = centre(user.open("model").handle(2))
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    user.page.mouse.move(x + 90, y + 20, steps=4)
    user.page.mouse.move(*centre(user.box(2)), steps=4)
    user.page.mouse.up()
    expect(user.field("Rate on the canvas")).to_be_focused()
    user.overwrite("4 %").sees("Rice needs 0.04 kg of its own output per kg")


def test_the_keyboard_selects_and_edits_on_the_canvas(user):
    user.open("model").page.locator(".editor").focus()
    for key in ("Tab", "Tab", "Enter"):
        user.page.keyboard.press(key)
    expect(user.field("Name")).to_have_value("Electricity")
    user.settle().page.keyboard.press("ArrowRight")
    expect(user.field("Name")).to_have_value("Rice")
    user.settle().page.keyboard.press("Enter")
    user.overwrite("Maize").page.keyboard.press("ArrowRight")
    expect(user.field("Rate")).to_have_value("0.057")
    user.settle().page.keyboard.press("Delete")
    assert [c.consumer for c in saved(user.settle()).couplings] == ["Maize", "Water", "Maize"]


@pytest.mark.parametrize("is_editing", [True, False])
def test_spreadsheet_rows_are_pasted_on_the_last_line(visit, is_editing):
    user = visit(permissions=["clipboard-read"]).open("model").tab("Subsystems")
    rows = "Fish\tt\t3\t7\t18\nSalt\tt\t0,5\t\t40\nHay\tt\t1\t4\t6\n"
    user.copy(rows)
    grid = user.page.locator(".st-key-editor-subsystems canvas").first
    grid.click(position={"x": 90, "y": grid.bounding_box()["height"] - 17}, force=True)
    expect(user.settle().page.locator(".gdg-input")).to_be_focused()
    for key in ("ControlOrMeta+v", "Enter") if is_editing else ("Escape", "ControlOrMeta+v"):
        user.page.keyboard.press(key)
        user.settle()
    user.sees("Assumed for Salt: Low 40, High 60 and Cost later 1.")
    added = [(s.name, s.stage2_cost, s.stage2_demand.high) for s in saved(user).subsystems[3:]]
    assert added == [("Fish", 7, 27), ("Salt", 1, 60), ("Hay", 4, 9)]


def test_two_arrows_mean_both_until_told_otherwise(user):
    user.open("model").select(2).sees("Rice needs both Water and Electricity.")
    user.press("Make it one or the other")
    expect(user.rate(0, "2.0")).to_have_text("2.5")
    expect(user.rate(1, "2.1")).to_have_text("0.05")
    assert saved(user.press("Undo")) == lsd.example()


def test_the_graph_is_legible_on_a_phone(visit):
    user = visit(**PHONE)
    for model in (lsd.example(), lsd.example("coastal"), reference("format-2/island")):
        texts = user.open("model", model).page.locator(".graph svg text")
        sizes = texts.evaluate_all(
            "all => all.map(t => parseFloat(getComputedStyle(t).fontSize) * t.getCTM().a)"
        )
        assert min(sizes) >= 10.5, model.name


def test_a_ticked_box_stays_ticked_after_a_double_click_and_in_a_narrower_window(user):
    user.open("model", model=lsd.example("island")).rename(2, "Greens")
    expect(user.page.get_by_role("checkbox", name="Can expand later")).to_be_checked()
    user.page.set_viewport_size({"width": 600, "height": 844})
    user.settle()
    user.page.set_viewport_size({"width": 1280, "height": 720})
    assert saved(user.settle()).subsystem("Greens").can_expand
