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
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import Page, Playwright, sync_playwright
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

import lsd
from benchmarks.phone import Phone
from benchmarks.server import Server
from benchmarks.timing import check
from lsd.files.models.packed import link_code
from lsd.support.formatting import duration
from lsd.workshop import records
from lsd.workshop.store import Store

TEAMS = 100
ROUNDS = 10
# The teams' turns are spread at random over this many seconds: in the first round, the next eight, and the last.
FIRST_SECONDS = 40.0
LATER_SECONDS = 20.0
RUSH_SECONDS = 1.0
# How long the server's load is watched while nobody does anything.
IDLE_SECONDS = 30.0
# A score and `lsd.evaluate` may differ by this share, which is about what the solver promises.
_SCORE_TOLERANCE = 1e-7
_PATIENCE_SECONDS = 120
# Run in the projector's page, this notes [time, teams shown as submitted] whenever the page changes.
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
    """A phone that has joined a room. `view` is what it would show, and follows the room by itself."""

    def __init__(self, port: int, code: str, name: str) -> None:
        self.name = name
        self.phone = Phone(port, code)
        self.draw = random.Random(name)
        self.view = self.phone.ask("join", name=name)["view"]
        self.socket = connect(f"ws://127.0.0.1:{port}{self.phone.path}/bell", proxy=None, ping_interval=None)
        threading.Thread(target=self._listen, daemon=True).start()

    def play(self) -> Turn:
        """Tries a plan that nobody has tried, takes the mend if it needs one, and submits."""
        view = self.phone.ask("view")["view"]
        check(view["team"] == self.name, f"{self.name} sees its own team")
        plan = {control["name"]: self._random_capacity(control) for control in view["controls"]}
        feedback = self.phone.ask("check", round=view["round"], plan=plan)["feedback"]
        plan = feedback.get("mend", plan)
        start = time.perf_counter()
        reply = self.phone.ask("submit", round=view["round"], plan=plan)
        seconds = time.perf_counter() - start
        check(reply.get("submitted") == plan, f"{self.name}'s plan is confirmed ({reply})")
        return Turn(self.name, plan, time.time(), seconds)

    def has_its_mistake(self) -> bool:
        cards = {card["title"]: card["lines"] for card in self.view["cards"]}
        lines = cards.get("Your largest mistake")
        return lines is not None and "being worked out" not in lines[0]

    def _random_capacity(self, control: dict[str, Any]) -> float:
        added = self.draw.uniform(0, 0.7) * (control["most"] - control["built"])
        if plant := control["plant_size"]:
            added = plant * round(added / plant)
        return float(control["built"] + added)

    def _listen(self) -> None:
        with suppress(ConnectionClosed, OSError):
            for word in self.socket:
                if word == "changed":
                    self.view = self.phone.ask("view")["view"]


class Room:
    """A new room, opened on the projector's `page`, with its first round started."""

    def __init__(self, page: Page, server: Server, model: lsd.Model) -> None:
        self.page = page
        self.server = server
        self.model = model
        self.teams: list[Team] = []
        self._numbers = count(1)
        page.context.clear_cookies()
        page.goto(f"{server.url}/workshop?m={link_code(model)}")
        self.press("Open a room", until="Scan the code")
        self.press("Start the round", until="teams submitted")
        self.code = page.locator(".ws-code").inner_text()

    def press(self, label: str, until: str) -> float:
        """Press a button on the projector, and wait until that text shows. Returns the seconds in between."""
        self.page.get_by_role("button", name=label, exact=True).click()
        pressed = time.time()
        self.page.wait_for_function("text => document.body.innerText.includes(text)", arg=until, polling=50)
        return time.time() - pressed

    def join(self, name: str) -> Team:
        team = Team(self.server.port, self.code, name)
        self.teams.append(team)
        return team

    def join_and_play(self) -> Turn:
        return self.join(f"Team {next(self._numbers)}").play()

    def take_turns(self, turns: Sequence[Callable[[], Turn]], spread: float) -> tuple[list[Turn], float]:
        """Take the turns at random times within `spread` seconds.

        Returns them as they were played, and the longest that the projector took to show one.
        """
        self.page.evaluate(_NOTE_SUBMITTED)
        total = len(turns)

        def take_at_its_time(at: int) -> Turn:
            time.sleep(random.Random(at).uniform(0, spread))
            return turns[at]()

        with ThreadPoolExecutor(total) as pool:
            played = list(pool.map(take_at_its_time, range(total)))
        self.page.get_by_text(f"{total} of {total} teams submitted").wait_for()
        self.page.wait_for_function(f"window.counts.some(([, count]) => count === {total})")
        noted = self.page.evaluate("window.counts")
        lags = []
        for nth, confirmed in enumerate(sorted(turn.confirmed for turn in played), start=1):
            shown = next(when for when, submitted in noted if submitted >= nth)
            lags.append(shown - confirmed)
        return played, max(lags)

    def stored(self) -> records.Room:
        with closing(Store(self.server.data / "rooms.sqlite")) as store:
            room = store.room(self.code)
        assert room
        return room

    def wait_for_mistakes(self) -> None:
        """Wait until every phone shows its team's largest mistake."""
        give_up = time.monotonic() + _PATIENCE_SECONDS
        while not all(team.has_its_mistake() for team in self.teams):
            check(time.monotonic() <= give_up, "every phone gets its debrief and its largest mistake")
            time.sleep(0.05)

    def check_scores(self, played: Sequence[Turn]) -> None:
        """Each team's stored score must be that of the plan that it sent."""
        room = self.stored()
        assert room.round and room.round.reveal
        entrants = room.round.reveal.scores.entrants
        by_team = {room.teams[entrant.teams[0]].name: entrant for entrant in entrants if entrant.teams}
        check(len(by_team) == len(played), "no plan is lost")
        for turn in played:
            entrant = by_team[turn.name]
            check(turn.plan.items() <= entrant.capacities.items(), "no plan is crossed")
            expected = lsd.evaluate(self.model, entrant.capacities).expected_cost
            error = abs(entrant.score.expected_cost / expected - 1)
            check(error < _SCORE_TOLERANCE, "each score is lsd.evaluate's")


def run(teams: int = TEAMS, rounds: int = ROUNDS, pace: float = 1.0, example: str = "island") -> None:
    """`pace` scales every wait, for a short trial."""
    model = lsd.example(example)
    with Server() as server, sync_playwright() as playwright:
        page = _projector(playwright)
        quiet_room = Room(page, server, model)
        lone_seconds = _time_lone_team(quiet_room, pace)
        print(f"A lone team, from submit to confirmation: median {duration(lone_seconds)}.")

        room = Room(page, server, model)
        print(
            "| Round | Spread | All in | Median | 95th percentile | Ratio | Projector's lag "
            "| Scoring | Billing | Every mistake | MB |"
        )
        for number in range(1, rounds + 1):
            turns = [room.join_and_play] * teams if number == 1 else [team.play for team in room.teams]
            cells = _play_round(room, turns, pace * _spread(number, rounds), lone_seconds)
            print(f"| {number} | {' | '.join(cells)} |", flush=True)
            if number < rounds:
                room.press("Next round", until="Start the round")
                room.press("Start the round", until="teams submitted")

        print(f"Idle, with {teams} phones and the projector: {_load(server, IDLE_SECONDS * pace)}.")
        page.close()
        print(f"Idle, with the phones only: {_load(server, IDLE_SECONDS * pace)}.")
        for team in (*quiet_room.teams, *room.teams):
            team.socket.close()
        print(f"Idle, with nobody: {_load(server, IDLE_SECONDS * pace)}.")
        check("Traceback" not in server.log.read_text(), "the server logs no fault")


def _projector(playwright: Playwright) -> Page:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    check(chromium is not None, "Chromium is on PATH, to be the projector")
    options = ["--disable-gpu", "--disable-background-networking"]
    browser = playwright.chromium.launch(executable_path=chromium, args=options)
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(180_000)
    return page


def _time_lone_team(room: Room, pace: float) -> float:
    """The median seconds from submit to confirmation, for a team that has the server to itself."""
    team = room.join("Alone")
    seconds = []
    for _ in range(40):
        time.sleep(0.3 * pace)
        seconds.append(team.play().seconds)
    return statistics.median(seconds)


def _spread(number: int, rounds: int) -> float:
    if number == 1:
        return FIRST_SECONDS
    return RUSH_SECONDS if number == rounds else LATER_SECONDS


def _play_round(
    room: Room, turns: Sequence[Callable[[], Turn]], spread: float, lone_seconds: float
) -> list[str]:
    """Play one round up to its debrief. Returns its row of the table, from Spread to MB."""
    start = time.time()
    played, lag = room.take_turns(turns, spread)
    scoring = room.press("Close the round", until="Draw a future")
    billing = room.press("Draw a future", until=": the future")
    revealed = time.time()
    room.press("Debrief", until="Over all futures")
    room.wait_for_mistakes()
    mistakes = time.time() - revealed
    room.check_scores(played)
    all_in = max(turn.confirmed for turn in played) - start
    median, slow = np.percentile([turn.seconds for turn in played], [50, 95]).tolist()
    return [
        duration(spread),
        duration(all_in),
        duration(median),
        duration(slow),
        f"{slow / lone_seconds:.1f}",
        duration(lag),
        duration(scoring),
        duration(billing),
        duration(mistakes),
        f"{room.server.megabytes():.0f}",
    ]


def _load(server: Server, seconds: float) -> str:
    """How much processor time the server uses over the next seconds."""
    process = psutil.Process(server.process.pid)
    before = process.cpu_times()
    time.sleep(seconds)
    after = process.cpu_times()
    used = (after.user - before.user) + (after.system - before.system)
    return f"{100 * used / seconds:.1f} % of a core"
