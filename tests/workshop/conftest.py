import pytest

import lsd
from lsd.workshop.rooms import Rooms
from lsd.workshop.store import Store
from tests.workshop.playing import Game


@pytest.fixture
def rooms(tmp_path):
    store = Store(tmp_path / "rooms.sqlite")
    yield Rooms(store)
    store.close()


@pytest.fixture
def game(rooms):
    return Game(rooms, lsd.example("nexus"), "Ants", "Bees", "Cats")
