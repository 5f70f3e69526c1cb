"""A file of rooms that a release wrote still opens, and its game goes on. Never rewrite the sample."""

import json
import shutil
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import lsd
from lsd.workshop.exports import results_workbook
from lsd.workshop.ranking import ranking_of
from lsd.workshop.rooms import Rooms
from lsd.workshop.store import Store
from lsd.workshop.team_view import view_of
from tests.models import ROOT
from tests.workshop.playing import Game

SAMPLE = ROOT / "tests/files/samples/rooms-1.sqlite"
SAMPLE_2 = SAMPLE.with_name("rooms-2.sqlite")


def test_a_room_in_format_1(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 1_799_000_000)  # Before it expires.
    rooms = Rooms(Store(shutil.copy(SAMPLE, tmp_path / "rooms.sqlite")))
    host = rooms.facilitator("BCDFG", "the facilitator's token")
    room = host.room()
    first, apart, talk = rooms.rounds(room)
    assert [team.shown_name for team in room.teams.values()] == ["Ants", "Bees é水", "Hidden team 3"]
    ants = {placing.name: placing for placing in ranking_of(room, first)}["Ants"]
    assert (ants.place_overall, ants.bill.total) == (1, pytest.approx(970.35635))
    assert ants.entrant.score.expected_cost == pytest.approx(
        lsd.evaluate(room.model, ants.entrant.capacities).expected_cost
    )
    assert "budget" in apart.reveal.scores.entrants[-1].fault and talk.setup.model.budget == 200
    assert view_of(rooms.player("BCDFG", "the ants' token", ""))["submitted"] == {
        "Wells": 16,
        "Desalination": 6,
    }
    assert results_workbook(room, rooms.rounds(room)).startswith(b"PK")
    assert (talk.plans[2], talk.carried) == ({"Diesel": 760, "Solar": 300}, {2})

    game = Game.of(host)
    government = game.reveal()["Ants + Bees é水 + LSD"].entrant
    game.debrief()
    assert (government.teams, government.stand_ins) == ((1, 2), (2,))
    assert "Planning apart" in json.dumps(view_of(rooms.player("BCDFG", "the ants' token", "")))
    completed = ranking_of(room, rooms.rounds(host.room())[0])
    (ants_now,) = [placing.entrant for placing in completed if placing.name == "Ants"]
    card = lsd.scorecard(room.model, {"Ants": ants.entrant.capacities})
    assert ants_now.score.figures == pytest.approx(card.loc["Ants"].to_dict())
    assert ants_now.mistakes == ants.entrant.mistakes
    game.start()
    assert game.round.number == 4
    rooms.store.close()


def test_a_room_in_format_2(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 1_799_000_000)
    with closing(Store(shutil.copy(SAMPLE_2, tmp_path / "rooms.sqlite"))) as store:
        game = Game.of(Rooms(store).facilitator("BCDFG", "the facilitator's token"))
        room = game.host.room()
        first, _, talk = game.rooms.rounds(room)
        assert (list(room.teams), room.removed[3].name, talk.carried) == ([1, 2], "Cats", {2})
        cats = {placing.name: placing.entrant for placing in ranking_of(room, first)}["Cats"]
        card = lsd.scorecard(room.model, {"Cats": cats.capacities})
        assert cats.score.figures == pytest.approx(card.loc["Cats"].to_dict())
        assert game.reveal()["Ants + Bees"].entrant.capacities["Solar"] == 100


def test_two_servers_may_open_an_older_file_at_the_same_moment(tmp_path):
    path = shutil.copy(SAMPLE, tmp_path / "rooms.sqlite")
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode = WAL")  # As a server leaves it.
    with ThreadPoolExecutor(4) as pool:
        stores = list(pool.map(Store, [path] * 4))
    for store in stores:
        assert store.room("BCDFG").round.carried == {2}
        store.close()


def test_a_room_keeps_which_of_its_drivers_recur(tmp_path):
    model = lsd.load(SAMPLE.with_name("model-3.yaml"))
    with closing(Store(tmp_path / "rooms.sqlite")) as store:
        code, token = Rooms(store).open(model)
    with closing(Store(tmp_path / "rooms.sqlite")) as store:
        reopened = Rooms(store).facilitator(code, token).room().model
    assert [driver.recurs for driver in reopened.drivers] == [True, False, True]
    assert reopened.to_dict()["format"] == 3


def test_a_room_keeps_its_dates(tmp_path):
    model = lsd.load(SAMPLE.with_name("model-3-dated.yaml"))
    with closing(Store(tmp_path / "rooms.sqlite")) as store:
        code, token = Rooms(store).open(model)
    with closing(Store(tmp_path / "rooms.sqlite")) as store:
        reopened = Rooms(store).facilitator(code, token).room().model
    assert (reopened.calendar, reopened.subsystems) == (model.calendar, model.subsystems)


def stored_keys(path):
    """The keys in the JSON of a file's first round: of its setup, a control, its reveal, an entrant and its score."""
    with closing(sqlite3.connect(path)) as database:
        row = database.execute("SELECT setup, reveal FROM rounds WHERE number = 1").fetchone()
    setup, reveal = map(json.loads, row)
    entrant = reveal["scores"]["entrants"][0]
    return [set(part) for part in (setup, setup["controls"][0], reveal, entrant, entrant["score"])]


def test_a_new_room_is_written_with_the_keys_of_format_2(game, rooms, tmp_path):
    game.start()
    game.reveal()
    released = stored_keys(shutil.copy(SAMPLE_2, tmp_path / "released.sqlite"))
    assert stored_keys(rooms.store.path) == released
