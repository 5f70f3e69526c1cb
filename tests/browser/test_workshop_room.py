"""What a real room brings: a poor network, other keypads, two rooms, two servers, and many teams."""

from functools import partial

import pytest
from playwright.sync_api import expect

import lsd
from benchmarks.phone import Phone
from benchmarks.server import Server
from tests.browser.test_accessibility import serious_faults
from tests.browser.test_workshop import (
    BUILT,
    NEXUS_PLAN,
    Team,
    forgive_lost_connections,
    menu,
    open_room,
    pick,
)
from tests.browser.visitor import PATIENCE, PHONE

pytestmark = pytest.mark.long


def planning(visit, example):
    """A facilitator, and a team whose first round has begun."""
    host = visit()
    team = Team(visit(**PHONE), open_room(host, lsd.example(example)), "Ants")
    host.press("Start the round")
    return host, team


def test_other_digits_a_comma_and_a_plan_as_it_was_printed(visit, insecure_url):
    """At an insecure origin, as in a room."""
    host, team = planning(partial(visit, insecure_url), "island")
    team.type("Solar", "١٠٠٫٥").sees("Spent in 2026: 85.42 of 240").visitor.button("More: Solar").tap()
    expect(team.visitor.field("Solar")).to_have_value("110")
    team.type("Solar", "२००").sees("Spent in 2026: 170 of 240")
    team.type("Solar", "2,500").sees("Write 2,5 or 2500")
    team.enter({"Wells": 16, "Desalination": 6, "Solar": 245}).sees("Rounded to fit: Solar down to 244.941")
    expect(team.submit({}).visitor.field("Solar")).to_have_value("244.941")
    host.open("workshop").sees("1 of 1")


def test_an_offline_phone_says_so_and_learns_later_what_arrived(visit):
    host, team = planning(visit, "nexus")
    team.enter(NEXUS_PLAN).sees("Spent now: 5,551")
    team.visitor.context.set_offline(True)
    team.type("Rice", 90).sees("Spending is not known")
    expect(team.page.get_by_text("No connection. Trying again")).to_be_in_viewport(ratio=1)
    assert team.page.evaluate("scrollY") > 100 and "5,551" not in team.page.locator("footer").inner_text()
    team.visitor.button("Submit plan").tap()
    team.sees("Not confirmed").visitor.context.set_offline(False)
    team.sees("your plan did not arrive").sees("Spent now: 5,531")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    team.page.route("**/submit", lose_the_answer)
    team.visitor.button("Submit plan").tap()
    host.sees("1 of 1")
    team.sees("Plan submitted")
    expect(team.page.get_by_text("No connection. Trying again")).to_be_hidden()
    forgive_lost_connections(team.visitor)


def cookie_of(host, code):
    """The room's cookie, as soon as the browser has it."""
    for _ in range(PATIENCE // 50):
        for cookie in host.context.cookies():
            if cookie["name"] == f"lsd-room-{code}" and cookie["httpOnly"]:
                return cookie
        host.page.wait_for_timeout(50)
    pytest.fail("No cookie was set by HTTP.")


def test_two_rooms_two_servers_and_a_restart(visit, server):
    with Server(data=server.data) as second:
        host = visit(second.url)
        in_play = open_room(host, lsd.example("nexus")).rpartition("/")[2]
        menu(host, "Room").press("Leave it open and go back").press("Open a room")
        newest = host.page.locator(".ws-code").inner_text()

        # A cookie that an earlier release set by a script is set again by HTTP.
        host.context.add_cookies([cookie_of(host, in_play) | {"httpOnly": False}])
        cookie_of(host, newest)
        host.open(f"workshop?room={newest}").sees(newest)
        cookie_of(host, in_play)

        menu(host, "Room").press("Leave it open and go back").press(f"Go back to {in_play}")
        team = Team(visit(**PHONE), f"{server.url}/join/{in_play}", "Ants")
        host.sees("1 team here")
        host.press("Start the round")
        team.sees("Round 1").submit(NEXUS_PLAN)

        second.stop()
        Phone(server.port, in_play).ask("join", name="Bees")
        second.start()
        host.sees("1 of 2 teams submitted")
        host.open("workshop").sees("1 of 2 teams submitted")

        other_tab = host.context.new_page()
        other_tab.goto(f"{second.url}/workshop?room={newest}")
        expect(other_tab.locator(".ws-code")).to_have_text(newest)
        other_tab.close()
        host.page.reload()
        host.settle().sees("1 of 2 teams submitted")
        forgive_lost_connections(host)


def test_the_debrief_of_22_teams_fits_the_projector_and_is_ranked_as_the_facilitator_likes(visit, server):
    host = visit()
    address = open_room(host, lsd.example("island"))
    team = Team(visit(**PHONE), address, "The Very Thirsty Caterpillars")
    menu(host, "Add a surprise").type("Budget", 200).page.keyboard.press("Escape")
    host.press("Start the round")
    team.submit({})
    for at in range(21):
        phone = Phone(server.port, address.rpartition("/")[2])
        phone.ask("join", name=f"Team {at}")
        assert phone.ask("submit", round=1, plan=BUILT | {"Desalination": 2, "Solar": 10 * at})["submitted"]
    host.sees("22 of 22")
    host.press("Close the round").press("Draw a future").sees("Surprise! The budget is 200")
    expect(host.page.locator(".ws-bills li").last).to_be_in_viewport(ratio=1)
    host.press("Debrief").sees("Surprise! The budget is 200")
    team.sees("Your scorecard").sees("would have saved")

    rows = host.page.locator(".ws-scorecard tbody tr")
    expect(rows).to_have_count(24)
    expect(host.page.locator(".ws-scorecard")).not_to_contain_text("…")
    expect(rows.last).to_be_in_viewport(ratio=0.95)
    expect(host.page.get_by_text("worked out on every future")).to_be_in_viewport(ratio=1)
    assert rows.last.locator("td").first.evaluate("cell => parseFloat(getComputedStyle(cell).fontSize)") >= 14
    assert not serious_faults(host)
    pick(host, "Rank by", "Spent in 2026").sees("from 0 million EUR (The Very Thirsty Caterpillars)")
    expect(rows.first).to_contain_text("Caterpillars")

    host.press("Next round").press("Start the round")
    with team.sees("Round 2").page.expect_download() as started:
        team.page.get_by_text("Download our report").tap()
    assert "Your scorecard" in started.value.path().read_text(encoding="utf-8")
