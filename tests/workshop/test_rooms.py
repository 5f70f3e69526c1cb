"""Who may do what, the limits, and what lasts."""

import io
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

import lsd
from lsd.analysis.uncertainty.playout import draw_future
from lsd.support import limits
from lsd.workshop import schema
from lsd.workshop.exports import results_workbook
from lsd.workshop.names import new_token
from lsd.workshop.ranking import ranking_of
from lsd.workshop.records import Refused
from lsd.workshop.rooms import Rooms
from lsd.workshop.scoring import reveal_of, scores_of
from lsd.workshop.store import Store, default_path
from tests.workshop.playing import Game, prepared

PLAN = {"Water": 2100.0, "Electricity": 5000.0, "Rice": 100.0}
LEAN = {"Water": 1800.0, "Electricity": 3300.0, "Rice": 80.0}


def test_only_the_openers_token_runs_a_room(game, rooms):
    other = Game(rooms, game.model)
    for token in ("", game.code, game.tokens["Ants"], other.token):
        with pytest.raises(Refused):
            rooms.facilitator(game.code, token)
    assert rooms.player(game.code, game.token, "a phone") is None
    assert rooms.player(other.code, game.tokens["Ants"], "a phone") is None


def test_the_file_holds_no_token(game, tmp_path):
    stored = b"".join(path.read_bytes() for path in tmp_path.iterdir())
    assert b"Ants" in stored
    assert not any(token.encode() in stored for token in (game.token, *game.tokens.values()))


@pytest.mark.parametrize("name", ["Ants", " ants ", "A N T S", "Ａｎｔｓ", "An\u200bts", "An\u200dts"])
def test_a_name_is_taken_however_it_is_spelt(game, name):
    with pytest.raises(Refused, match="Another team is called"):
        game.join(name)
    with pytest.raises(Refused, match="Another team is called"):
        game.host.rename(game.teams["Bees"].team, name)


@pytest.mark.parametrize("name", ["", " \n", "\u200b\u200d", "x" * 31])
def test_a_name_must_show_and_fit(game, name):
    with pytest.raises(Refused):
        game.join(name)


def test_a_name_loses_only_its_control_characters(game):
    team = game.join("\u202e<b>é水\x00\ud83d \n 👩‍🌾").team
    assert game.host.room().teams[team].name == "<b>é水 👩‍🌾"


def test_taps_at_the_same_moment_make_one_team_and_one_plan(game, rooms):
    game.start()
    token = new_token()
    with ThreadPoolExecutor(8) as pool:
        players = list(pool.map(lambda _: rooms.join(game.code, token, "a phone", "Dogs"), range(8)))
        list(pool.map(lambda player: player.submit(1, PLAN), players))
    assert len(game.host.room().teams) == 4 and game.round.plans == {4: PLAN}


def test_the_last_plan_in_time_counts(game):
    game.start()
    ants = game.teams["Ants"]
    ants.submit(1, LEAN)
    ants.submit(1, PLAN)
    game.host.close_round(1)
    with pytest.raises(Refused, match="Too late"):
        ants.submit(1, LEAN)
    assert game.round.plans == {ants.team: PLAN}
    game.host.give_time(1, 1)
    ants.submit(1, LEAN)
    game.reveal()
    game.start()
    with pytest.raises(Refused, match="Too late"):
        ants.submit(1, PLAN)
    assert [played.plans for played in game.rooms.rounds(game.host.room())] == [{ants.team: LEAN}, {}]


def test_a_step_is_taken_once_and_in_order(game):
    game.start()
    for step in (lambda: game.host.start_round(1, prepared(game.model), 5), game.start, game.debrief):
        with pytest.raises(Refused):
            step()
    game.reveal()
    with pytest.raises(Refused):
        game.host.give_time(1, 1)
    assert (game.round.number, game.round.stage) == (1, "reveal")


def test_bills_for_plans_that_have_since_changed_are_not_shown(game):
    game.start()
    game.host.close_round(1)
    closed = game.round
    stale = reveal_of(closed.setup, scores_of(closed.setup, {}, {}), draw_future(game.model, 1), True)
    game.host.give_time(1, 1)
    game.submit("Ants", PLAN)
    game.host.close_round(1)
    with pytest.raises(Refused):
        game.host.reveal(1, closed.plans, stale)


def test_hiding_renaming_and_removing(game, rooms):
    game.start()
    for name, plan in (("Ants", PLAN), ("Bees", LEAN), ("Cats", PLAN)):
        game.submit(name, plan)
    game.reveal()
    game.host.hide(1, True)
    game.host.rename(2, "Wasps")
    game.host.remove(3)
    removed = game.teams["Cats"]
    game.join("Cats")
    places = {name: placing.place_overall for name, placing in game.ranking().items()}
    assert places == {"The optimum": None, "LSD": None, "Hidden team 1": 1, "Cats": 1, "Wasps": 3}
    assert list(game.host.room().teams) == [1, 2, 4]
    game.start()
    with pytest.raises(Refused, match="no longer in this room"):
        removed.submit(2, PLAN)


def test_a_removed_team_keeps_what_it_played_and_leaves_the_round_under_way(game, rooms):
    game.start()
    game.submit("Ants", PLAN)
    game.submit("Bees", LEAN)
    played = game.reveal()
    game.start()
    game.submit("Ants", PLAN)
    game.host.remove(1)
    game.host.remove(3)
    room = game.host.room()
    first, second = rooms.rounds(room)
    assert ranking_of(room, first) == list(played.values())
    assert (first.plans, second.plans) == ({1: PLAN, 2: LEAN}, {})
    assert (list(room.teams), list(room.removed)) == ([2], [1])
    assert rooms.player(game.code, game.tokens["Ants"], "a phone") is None
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(room, [first, second])))
    assert [row[1] for row in book["Plans as submitted"].values] == ["Team", "Ants", "Bees"]
    game.host.hide(1, True)
    assert "Hidden team 1" in [placing.name for placing in ranking_of(game.host.room(), first)]


def test_a_team_moves_to_another_phone_only_when_the_facilitator_says(game, rooms):
    game.start()
    game.submit("Ants", PLAN)
    lost = game.tokens["Ants"]
    game.host.lock(True)
    with pytest.raises(Refused, match="no more teams"):
        game.join("Dogs")
    game.host.release(1)
    assert game.round.plans[game.join("ants").team] == PLAN
    assert rooms.player(game.code, lost, "a phone") is None


def test_wrong_codes_stop_one_device_but_not_its_teams(game, rooms):
    def problem(code, device):
        with pytest.raises(Refused) as refusal:
            rooms.player(code, "", device)
        return str(refusal.value)

    assert all("No room" in problem("GONE", "patient") for _ in range(2 * limits.WRONG_CODES))
    assert all("No room" in problem(str(at), "guesser") for at in range(limits.WRONG_CODES))
    assert "Too many" in problem(game.code, "guesser")
    assert rooms.player(game.code, game.tokens["Ants"], "guesser").team == 1
    assert rooms.player(game.code, "", "patient") is None


def test_rooms_teams_and_rounds_are_limited(game, rooms, monkeypatch):
    for name, most in {"ROOMS": 2, "ROOMS_KEPT_FOR_HOST": 1, "TEAMS": 3, "ROUNDS": 1}.items():
        monkeypatch.setattr(limits, name, most)
    with pytest.raises(Refused, match="already has 1"):
        rooms.open(game.model, is_local=False)
    rooms.open(game.model)
    with pytest.raises(Refused, match="already has 2"):
        rooms.open(game.model)
    with pytest.raises(Refused, match="full"):
        game.join("Dogs")
    game.start()
    game.host.close_round(1)
    with pytest.raises(Refused, match="at most 1"):
        game.start()


@pytest.mark.parametrize("how", ["deleted", "expired"])
def test_a_room_that_ends_leaves_nothing_on_the_disk(game, rooms, how, tmp_path, monkeypatch):
    game.start()
    game.submit("Ants", PLAN)
    game.reveal()
    if how == "deleted":
        game.host.delete()
    else:
        later = time.time() + limits.ROOM_DAYS * 24 * 3600 + 1
        monkeypatch.setattr(time, "time", lambda: later)
    with pytest.raises(Refused, match="has ended"):
        rooms.player(game.code, game.tokens["Ants"], "a phone")
    stored = b"".join(path.read_bytes() for path in tmp_path.iterdir())
    assert b"Ants" not in stored and b"Electricity" not in stored


def test_a_plan_is_in_the_file_as_soon_as_it_is_accepted(game, rooms):
    game.start()
    game.submit("Ants", PLAN)
    second = Rooms(Store(rooms.store.path))
    room = second.facilitator(game.code, game.token).room()
    assert room.round.plans == {1: PLAN} and room == game.host.room()
    second.store.close()


def test_a_commit_waits_for_the_disk_itself_also_when_the_file_is_opened_again(rooms):
    again = Store(rooms.store.path)
    for store in (rooms.store, again):
        assert (store._value("PRAGMA synchronous"), store._value("PRAGMA fullfsync")) == (2, 1)
    again.close()


def test_a_newer_or_damaged_file_is_refused_and_left_alone(tmp_path):
    newer, damaged = tmp_path / "newer.sqlite", tmp_path / "damaged.sqlite"
    sqlite3.connect(newer).execute(f"PRAGMA user_version = {schema.FORMAT + 1}").connection.close()
    damaged.write_text("not a database" * 20)
    for path, words in ((newer, "Upgrade LSD Planner"), (damaged, "move that file away")):
        before = path.read_bytes()
        with pytest.raises(lsd.ModelError, match=words):
            Store(path)
        assert path.read_bytes() == before


def test_rooms_go_to_the_users_data_folder(monkeypatch):
    monkeypatch.delenv("LSD_PLANNER_DATA")
    assert default_path().parts[-2:] == ("lsd-planner", "rooms.sqlite")
