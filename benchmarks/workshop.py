"""A hundred teams play ten rounds on the real server, on the loopback interface, with Chromium as the projector.

A phone makes the requests that phone.js makes and listens to the same socket, but draws nothing.
"""

import random
import shutil
import statistics
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import Page, sync_playwright
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

import lsd
from benchmarks.phone import Phone
from benchmarks.server import Server
from benchmarks.timing import check
from lsd.files.models.packed import link_code
from lsd.support.formatting import duration
from lsd.workshop.store import Store

TEAMS, ROUNDS = 100, 10
# The teams' turns are spread at random over this many seconds: in the first round, the next eight, and the last.
FIRST_SECONDS, LATER_SECONDS, RUSH_SECONDS, IDLE_SECONDS = 40.0, 20.0, 1.0, 30.0
_NOTE_SUBMITTED = """() => {
  window.counts = [];
  window.watcher?.disconnect();
  window.watcher = new MutationObserver(() => {
    window.counts.push([Date.now() / 1000, document.querySelectorAll(".ws-teams .done").length]);
  });
  window.watcher.observe(document.body, { subtree: true, childList: true });
}"""


@dataclass(frozen=True)
class Turn:
    """One team's submission: what it sent, when it was confirmed, and how long that took."""

    name: str
    plan: dict[str, float]
    confirmed: float
    seconds: float


class Team:
    def __init__(self, port: int, code: str, name: str) -> None:
        self.phone, self.name, self.draw = Phone(port, code), name, random.Random(name)
        self.view = self.phone.ask("join", name=name)["view"]
        self.socket = connect(f"ws://127.0.0.1:{port}{self.phone.path}/bell", proxy=None, ping_interval=None)
        threading.Thread(target=self._listen, daemon=True).start()

    def play(self) -> Turn:
        """Tries a plan that nobody has tried, takes the mend if it needs one, and submits."""
        view = self.phone.ask("view")["view"]
        check(view["team"] == self.name, f"{self.name} sees its own team")
        plan = {control["name"]: self._amount(control) for control in view["controls"]}
        plan = self.phone.ask("check", round=view["round"], plan=plan)["feedback"].get("mend", plan)
        start = time.perf_counter()
        reply = self.phone.ask("submit", round=view["round"], plan=plan)
        seconds = time.perf_counter() - start
        check(reply.get("submitted") == plan, f"{self.name}'s plan is confirmed ({reply})")
        return Turn(self.name, plan, time.time(), seconds)

    def _amount(self, control: dict[str, Any]) -> float:
        added, size = self.draw.uniform(0, 0.7) * (control["most"] - control["built"]), control["plant_size"]
        return float(control["built"] + (size * round(added / size) if size else added))

    def _listen(self) -> None:
        with suppress(ConnectionClosed, OSError):
            for word in self.socket:
                if word == "changed":
                    self.view = self.phone.ask("view")["view"]


def _press(page: Page, label: str, then: str) -> None:
    page.get_by_role("button", name=label, exact=True).click()
    page.get_by_text(then).first.wait_for()


def _round(page: Page, turns: Sequence[Callable[[], Turn]], seconds: float) -> tuple[list[Turn], float]:
    """The turns as they were played, and the longest that the projector took to show one."""
    page.evaluate(_NOTE_SUBMITTED)

    def at_its_time(at: int) -> Turn:
        time.sleep(random.Random(at).uniform(0, seconds))
        return turns[at]()

    with ThreadPoolExecutor(len(turns)) as pool:
        played = list(pool.map(at_its_time, range(len(turns))))
    page.get_by_text(f"{len(turns)} of {len(turns)} teams submitted").wait_for()
    page.wait_for_function(f"window.counts.some(([, count]) => count === {len(turns)})")
    counts = page.evaluate("window.counts")
    confirmed = sorted(turn.confirmed for turn in played)
    lags = [
        next(when for when, count in counts if count > at) - moment for at, moment in enumerate(confirmed)
    ]
    return played, max(lags)


def _check_scores(server: Server, code: str, model: lsd.Model, played: Sequence[Turn]) -> None:
    store = Store(server.data / "rooms.sqlite")
    room = store.room(code)
    store.close()
    assert room and room.round and room.round.reveal
    scored = {room.teams[e.teams[0]].name: e for e in room.round.reveal.scores.entrants if e.teams}
    check(len(scored) == len(played), "no plan is lost")
    for turn in played:
        capacities = scored[turn.name].capacities
        check(turn.plan.items() <= capacities.items(), "no plan is crossed")
        expected = lsd.evaluate(model, capacities).expected_cost
        check(
            abs(scored[turn.name].score.expected_cost / expected - 1) < 1e-7, "each score is lsd.evaluate's"
        )


def _load(server: Server, seconds: float) -> str:
    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    time.sleep(seconds)
    return f"{100 * (sum(process.cpu_times()[:2]) - before) / seconds:.1f} % of a core"


def _open_room(page: Page, server: Server, model: lsd.Model) -> str:
    page.context.clear_cookies()
    page.goto(f"{server.url}/workshop?m={link_code(model)}")
    _press(page, "Open a room", "Scan the code")
    _press(page, "Start the round", "teams submitted")
    return page.locator(".ws-code").inner_text()


def run(teams: int = TEAMS, rounds: int = ROUNDS, pace: float = 1.0, example: str = "island") -> None:
    """`pace` scales every wait, for a short trial."""
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    check(chromium is not None, "Chromium is on PATH, to be the projector")
    model = lsd.example(example)
    with Server() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(180_000)

        lone, alone = Team(server.port, _open_room(page, server, model), "Alone"), []
        for _ in range(40):
            time.sleep(0.3 * pace)
            alone.append(lone.play().seconds)
        usual = statistics.median(alone)
        print(f"A lone team, from submit to confirmation: median {duration(usual)}.")

        code, room = _open_room(page, server, model), []

        def arrive() -> Turn:
            room.append(team := Team(server.port, code, f"Team {next(numbers)}"))
            return team.play()

        numbers = iter(range(1, teams + 1))
        print(
            "| Round | Spread | All in | Median | 95th percentile | Ratio | Projector's lag | Scoring | MB |"
        )
        for at in range(1, rounds + 1):
            seconds = pace * (FIRST_SECONDS if at == 1 else RUSH_SECONDS if at == rounds else LATER_SECONDS)
            start = time.time()
            played, lag = _round(page, [team.play for team in room] or [arrive] * teams, seconds)
            closing = time.time()
            _press(page, "Close the round", "Draw a future")
            scoring = time.time() - closing
            _press(page, "Draw a future", ": the future")
            _press(page, "Debrief", "Over all futures")
            _check_scores(server, code, model, played)
            check(_caught_up(room), "every phone follows")
            median, slow = np.percentile([turn.seconds for turn in played], [50, 95]).tolist()
            times = map(duration, (seconds, max(turn.confirmed for turn in played) - start, median, slow))
            cells = (
                at,
                *times,
                f"{slow / usual:.1f}",
                duration(lag),
                duration(scoring),
                f"{server.megabytes():.0f}",
            )
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
            if at < rounds:
                _press(page, "Next round", "Start the round")
                _press(page, "Start the round", "teams submitted")

        print(f"Idle, with {teams} phones and the projector: {_load(server, IDLE_SECONDS * pace)}.")
        page.close()
        print(f"Idle, with the phones only: {_load(server, IDLE_SECONDS * pace)}.")
        for team in (lone, *room):
            team.socket.close()
        print(f"Idle, with nobody: {_load(server, IDLE_SECONDS * pace)}.")
        check("Traceback" not in server.log.read_text(), "the server logs no fault")


def _caught_up(room: Sequence[Team]) -> bool:
    give_up = time.monotonic() + 10
    while any(team.view["stage"] != "debrief" for team in room):
        if time.monotonic() > give_up:
            return False
        time.sleep(0.05)
    return True
