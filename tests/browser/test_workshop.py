"""A facilitator at the projector and three teams on phones."""

import io
import json
import re
import sys

import openpyxl
import pytest
from playwright.sync_api import expect

import lsd
from benchmarks.phone import Phone
from benchmarks.server import Server
from lsd.support.formatting import number, percent
from tests.browser.visitor import PHONE
from tests.models import AWKWARD

BUILT = {"Wells": 14, "Desalination": 0, "Diesel": 760, "Solar": 0, "Vegetables": 12, "CO2": 500}
NEXUS_PLAN = {"Water": 2100, "Electricity": 5000, "Rice": 100}
LOST_CONNECTION = re.compile(
    "net::ERR_|WebSocket|disconnected from server|reaching server endpoint|is not responding"
)


class Team:
    def __init__(self, visitor, address, name=None):
        self.visitor, self.page = visitor, visitor.page
        self.page.goto(address)
        if name:
            self.join(name).sees(name)

    def type(self, label, text):
        """With real keys: Playwright's fill() sends none, and would pass a field that takes no typing."""
        self.visitor.field(label).tap()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.type(str(text))
        return self

    def join(self, name):
        self.type("Team name", name)
        self.visitor.button("Join").tap()
        return self

    def sees(self, words):
        expect(self.page.locator("main")).to_contain_text(words, use_inner_text=True)
        return self

    def enter(self, plan):
        for name, amount in plan.items():
            self.type(name, amount)
        return self

    def submit(self, plan):
        """With two taps, as an impatient finger does."""
        self.enter(plan)
        for _ in range(2):
            self.visitor.button("Submit plan").tap()
        return self.sees("Plan submitted")


def forgive_lost_connections(*visitors):
    for visitor in visitors:
        visitor.page.close()
        visitor.faults[:] = [fault for fault in visitor.faults if not LOST_CONNECTION.search(fault)]


def open_room(host, model):
    host.open("workshop", model).press("Open a room")
    return host.page.locator(".ws-address").inner_text()


def menu(host, label):
    host.page.get_by_role("button", name=label).first.click()
    return host.settle()


def pick(host, label, option):
    host.page.get_by_role("combobox", name=label).first.click()
    host.page.get_by_role("option", name=option).first.click()
    return host.settle()


def results(host):
    """The workbook's results, by round and player."""
    book = openpyxl.load_workbook(io.BytesIO(menu(host, "Room").download("Results workbook")))
    host.page.keyboard.press("Escape")
    header, *rows = book["Results"].values
    return {row[:2]: dict(zip(header, row, strict=True)) for row in rows}


def test_a_phone_takes_typed_numbers_and_enter_puts_the_keyboard_away(visit):
    host = visit()
    team = Team(visit(**PHONE), open_room(host, lsd.example("island")), "Ants")
    host.sees("1 team here")
    host.press("Start the round")
    solar = team.visitor.field("Solar")
    team.type("Solar", "1005").page.keyboard.press("Backspace")
    expect(solar).to_have_value("100")
    team.sees("Spent in 2026: 85 of 240").page.keyboard.press("Enter")
    expect(solar).not_to_be_focused()


def test_both_games_on_the_island(visit):
    island, host = lsd.example("island"), visit()
    address = open_room(host, island)
    names = (AWKWARD, "Bees", "Cats")
    ants, bees, cats = teams = [Team(visit(**PHONE), address, name) for name in names]
    host.sees("3 teams here")
    host.press("Start the round").sees("0 of 3 teams submitted")

    ants.sees("Dry (25 % of the time)").sees("Spent in 2026: 0 of 240")
    for screen in (host.page, ants.visitor.page):
        assert not re.search(r"\d %", screen.locator("body").inner_text()), "a line could end before a %"
    ants.sees("100 paid in 2034 counts as 68").sees("What you build lasts 40 years")
    expect(ants.visitor.field("Diesel")).to_have_value("760")
    ants.visitor.button("More: Desalination").tap()
    ants.submit({})
    bees.enter({"Solar": 700}).sees("This plan is infeasible").visitor.button("Submit plan").tap()
    bees.sees("Not submitted").visitor.button("Mend it").tap()
    bees.submit({})
    cats.enter({"Wells": 3}).sees("14 is already built").submit(
        {"Wells": "15,5", "Desalination": 6, "Solar": 200}
    )
    plans = [
        BUILT | {"Desalination": 2},
        BUILT | {"Solar": 240 / 0.85},
        BUILT | {"Wells": 15.5, "Desalination": 6, "Solar": 200},
    ]
    host.sees("3 of 3 teams submitted")
    host.press("Close the round")
    pick(menu(host, "Choose a future"), "Drivers", "Tourism: Boom, Oil price: High").press(
        "Reveal this future"
    )
    host.sees("Chosen. Tourism: Boom, Oil price: High")
    for team in teams:
        assert "optimum" not in team.sees("Your bill").page.locator("main").inner_text() + host.text()
    ants.sees("10 was spent in 2026, in cash").sees("Until 2034, you pay")
    host.press("Debrief").sees("Over all futures")
    host.sees("Totals are in today's money, and cover 2026 until 2056 at a discount rate of 5 %.")
    rows, best = results(host), lsd.solve(island, "fully-flexible").objective
    for team, name, plan in zip(teams, names, plans, strict=True):
        cost = lsd.evaluate(island, plan).expected_cost
        bill, expected, regret = (
            rows[1, name][f"{figure} in today's money"] for figure in ("Bill", "Expected cost", "Regret")
        )
        assert (expected, regret) == pytest.approx((cost, cost - best))
        team.sees(f"{number(cost - best)} million EUR").sees("Your largest mistake").sees(number(bill))
        expect(host.page.locator(".ws-scorecard tr", has_text=name)).to_contain_text(number(cost))
    with ants.page.expect_download() as started:
        ants.page.get_by_text("Download our report").tap()
    assert "Your regret" in started.value.path().read_text(encoding="utf-8")

    host.press("Next round").tab("Ministries")
    menu(host, "Add a surprise").type("Budget", 200).page.keyboard.press("Escape")
    host.press("Start the round").sees("ministries, apart")
    poorer, government = island.replace(budget=200), " + ".join(names)
    ants.sees("Ministry of Water").sees("The budget is 200").submit({"Wells": 16, "Desalination": 12})
    assert not ants.visitor.field("Solar").count()
    bees.submit({"Solar": 200})
    cats.submit({})
    host.sees("3 of 3")
    host.press("Close the round").press("Draw a future").sees("mended")
    host.press("Talk, then plan again")
    ants.sees("Bees. Last time").submit({"Desalination": 4})
    bees.sees("Your first plan stands until you submit another")
    cats.sees("after talking").submit({})
    host.sees("2 of 3 teams submitted. The first plan stands for 1 more")
    host.press("Close the round").press("Draw a future").press("Debrief")
    rows, best = results(host), lsd.solve(poorer, "fully-flexible").objective
    apart = {name: rows[2, government][f"Capacity: {name}"] for name in BUILT}
    agreed = BUILT | {"Wells": 16, "Desalination": 4, "Solar": 200}
    split = [["Water"], ["Power", "CO2"], ["Vegetables"]]
    predicted = lsd.solve(poorer, "partitioned", "aligned", partition=split).stage1_capacity
    gaps = [
        percent(lsd.evaluate(poorer, plan).expected_cost / best - 1) for plan in (apart, agreed, predicted)
    ]
    assert "budget" in rows[2, government]["Mended because"]
    for words in ("Planning apart: {0}", "After talking: {1}", "predicted gap for this split is {2}"):
        host.sees(words.format(*gaps))
    cats.sees(f"a gap of {gaps[1]}")


def test_a_surprise_changes_the_discount_rate(visit):
    island, host = lsd.example("island"), visit()
    team = Team(visit(**PHONE), open_room(host, island), "Ants")
    host.sees("1 team here")
    menu(host, "Add a surprise").type("Discount rate, %", 800).sees("Mend the surprise")
    host.type("Discount rate, %", "8 %").page.keyboard.press("Escape")
    host.press("Start the round")
    team.sees("The discount rate is 8 %, not 5 %").sees("100 paid in 2034 counts as 54").submit(
        {"Solar": 200}
    )
    host.sees("1 of 1")
    host.press("Close the round").press("Draw a future").press("Debrief").sees("at a discount rate of 8 %")
    dearer = island.replace(calendar=island.calendar.replace(discount_rate=0.08))
    cost = lsd.evaluate(dearer, BUILT | {"Solar": 200}).expected_cost
    best = lsd.solve(dearer, "fully-flexible").objective
    team.sees(f"your plan costs {number(cost)} million EUR, and the optimum {number(best)}")


def test_a_round_outlives_a_killed_server(visit):
    """The server is under a base path, as behind a proxy."""
    command = [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        "app.py",
        "--server.baseUrlPath=lsd",
        "--server.headless=true",
    ]
    model = lsd.example("nexus")
    with Server([*command, "--server.port"], base="/lsd") as server:
        host = visit(server.url)
        address = open_room(host, model)
        assert address.startswith(f"{server.url}/join/")
        ants, bees, cats = (
            Team(visit(server.url, **PHONE), address, name) for name in ("Ants", "Bees", "Cats")
        )
        host.press("Start the round")
        ants.submit(NEXUS_PLAN)
        bees.enter(NEXUS_PLAN | {"Rice": "90,5"}).sees("Spent now: 5,532")
        server.stop()
        bees.visitor.button("Submit plan").tap()
        bees.sees("Not confirmed")
        server.start()
        host.sees("1 of 3 teams submitted")
        ants.page.reload()
        ants.sees("Plan submitted")
        bees.page.reload()
        expect(bees.visitor.field("Rice")).to_have_value("90,5")
        bees.submit({})
        host.sees("2 of 3 teams submitted")
        cats.enter(NEXUS_PLAN).visitor.context.set_offline(True)
        host.open("workshop").press("Close the round").press("Draw a future").press("Debrief")
        cats.visitor.context.set_offline(False)
        cats.sees("You submitted no plan")
        for team, plan in ((ants, NEXUS_PLAN), (bees, NEXUS_PLAN | {"Rice": 90.5})):
            team.sees(f"On average your plan costs {number(lsd.evaluate(model, plan).expected_cost)}")
        assert "Traceback" not in server.log.read_text()
        forgive_lost_connections(host, ants.visitor, bees.visitor, cats.visitor)


def test_a_team_cannot_act_as_the_facilitator_or_as_another_team(visit, server):
    host = visit()
    address = open_room(host, lsd.example("nexus"))
    code = address.rpartition("/")[2]
    host.sees("listening on this machine only")
    host.sees("--host 0.0.0.0")
    ants = Team(visit(**PHONE), address, "Ants")
    sly = Team(visit(**PHONE), f"{server.url}/join/WRONG").sees("No room has that code")
    sly.type("Room code", code.lower())
    sly.visitor.button("Find the room").tap()
    sly.join("ants").sees("Another team is called").join("Sly").sees("You are in")
    host.press("Start the round")
    ants.submit(NEXUS_PLAN | {"Water": 2123})
    host.sees("1 of 2 teams")

    tokens = {
        c["name"]: c["value"] for v in (host, ants.visitor) for c in v.context.cookies() if "lsd" in c["name"]
    }
    assert set(tokens) == {f"lsd-room-{code}", "lsd-team"}
    assert not any(token in host.page.content() + host.page.url for token in tokens.values())

    claim = {"round": 1, "plan": NEXUS_PLAN, "team": 1, "number": 1, "name": "Ants"}
    for action in ("join", "submit", "view"):
        assert "2123" not in sly.page.request.post(f"{address}/{action}", data=claim).text()
    assert "2,123" not in sly.page.request.get(f"{address}/report").text()
    stranger = Phone(server.port, code)
    assert "Join it first" in stranger.ask("submit", **claim)["refused"]
    assert stranger.request("GET", f"{stranger.path}/report")[0] == 403
    assert stranger.request("POST", f"{stranger.path}/submit", json.dumps(claim), "text/plain")[0] == 415
    assert stranger.request("POST", f"{stranger.path}/submit", "[")[0] == 400
    ants.page.reload()
    expect(ants.visitor.field("Water")).to_have_value("2123")

    (own,) = (cookie["value"] for cookie in sly.visitor.context.cookies() if cookie["name"] == "lsd-team")
    sly.visitor.context.add_cookies([{"name": f"lsd-room-{code}", "value": own, "url": server.url}])
    sly.visitor.open("workshop").sees("Open a room")
    assert code not in sly.visitor.text() and not sly.visitor.button("Close the round").count()

    pick(menu(host, "Teams"), "Team", "Ants").type("New name", "Wasps").press("Rename")
    ants.sees("Wasps")
    host.press("Hide").sees("Hidden team 1")
    assert "Wasps" not in host.text()
    host.press("Remove").press("Keep it").sees("2 of 2 teams submitted")
    host.press("Remove").press("Yes, remove it").sees("1 of 1 team submitted")
    ants.sees("taken this phone out of the room")
    host.page.keyboard.press("Escape")
    menu(host, "Room").page.get_by_text("Erase its teams, plans and results").click()
    host.press("Delete the room").sees("Open a room")
    ants.sees("it has ended")
