"""The search for a team's largest mistake is cut short by the size of the problem, never by a clock."""

import pytest

import lsd
from lsd.workshop import mistakes
from lsd.workshop.effort import affordable_tries
from tests.models import ROOT
from tests.workshop.playing import Game


@pytest.mark.parametrize("example", ["island", "nexus", "coastal-limits", "paper-two", "germany", "lands"])
def test_an_example_gets_every_try_in_a_full_room(example):
    assert affordable_tries(lsd.example(example), 200) == 6


def test_a_slow_model_gets_fewer_tries_as_the_room_grows():
    sampled = lsd.load(ROOT / "tests/reference/format-2/imports-30.json")
    assert [affordable_tries(sampled, plans) for plans in (0, 5, 15, 200)] == [6, 6, 3, 1]


def test_a_team_is_told_when_not_every_capacity_was_tried(rooms, monkeypatch):
    monkeypatch.setattr(mistakes, "affordable_tries", lambda model, plan_count: 2)
    game = Game(rooms, lsd.example("nexus"), "Ants")
    game.start()
    game.submit("Ants", {"Water": 9000, "Electricity": 5000, "Rice": 100})
    (mistake,) = game.reveal()["Ants"].entrant.mistakes.values()
    assert mistake.startswith("Too much Water.")
    assert mistake.endswith("We tried only the 2 furthest from the best plan.")
