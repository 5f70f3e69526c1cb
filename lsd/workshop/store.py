"""Keeps rooms in one SQLite file. A change is on the disk before anyone is told of it."""

import json
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import TypeAdapter

from lsd.support.errors import ModelError, check_format
from lsd.workshop.records import Reveal, Room, Round, Seat, Setup, Team

FORMAT = 1
FOLDER_VARIABLE = "LSD_PLANNER_DATA"

# Of a token only its digest is kept, so a copy of the file gives no power over a room.
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS rooms (
    code TEXT PRIMARY KEY, digest TEXT NOT NULL, model TEXT NOT NULL, expires REAL NOT NULL,
    is_locked INTEGER NOT NULL DEFAULT 0, revision INTEGER NOT NULL DEFAULT 0, arrivals INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE IF NOT EXISTS teams (
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL, name TEXT NOT NULL,
    digest TEXT, is_hidden INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (room, number), UNIQUE (room, digest)
);
CREATE TABLE IF NOT EXISTS rounds (
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL, stage TEXT NOT NULL,
    ends REAL NOT NULL, setup TEXT NOT NULL, reveal TEXT,
    PRIMARY KEY (room, number)
);
CREATE TABLE IF NOT EXISTS seats (
    room TEXT NOT NULL, round INTEGER NOT NULL, team INTEGER NOT NULL,
    government INTEGER NOT NULL, ministry INTEGER NOT NULL,
    PRIMARY KEY (room, round, team), FOREIGN KEY (room, team) REFERENCES teams ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS plans (
    room TEXT NOT NULL, round INTEGER NOT NULL, team INTEGER NOT NULL, capacities TEXT NOT NULL,
    PRIMARY KEY (room, round, team), FOREIGN KEY (room, team) REFERENCES teams ON DELETE CASCADE
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_SETTINGS = "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
_ADAPTERS: dict[type, TypeAdapter[Any]] = {Setup: TypeAdapter(Setup), Reveal: TypeAdapter(Reveal)}


def default_path() -> Path:
    folder = os.environ.get(FOLDER_VARIABLE) or user_data_path("lsd-planner", appauthor=False)
    return Path(folder) / "rooms.sqlite"


class Store:
    """Any thread may use it, and several servers may share its file."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, threading.RLock()
        with self._explained():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
            version = self._db.execute("PRAGMA user_version").fetchone()[0]
            check_format(f"file of rooms at {path}", version or FORMAT, FORMAT)
            self._db.executescript(_SETTINGS if version else _SETTINGS + _SCHEMA)

    def run(self, statement: str, *values: object) -> list[Any]:
        with self._lock, self._explained():
            return self._db.execute(statement, values).fetchall()

    @contextmanager
    def changing(self, code: str) -> Iterator[None]:
        """One change to a room: all of the block or none of it, with no other change in between."""
        with self._lock, self._explained(), self._db:
            self.run("BEGIN IMMEDIATE")
            yield
            self.run("UPDATE rooms SET revision = revision + 1 WHERE code = ?", code)

    def erase(self, condition: str, *values: object) -> None:
        """Delete the rooms that meet the condition, from the write-ahead log too."""
        if self.run(f"SELECT 1 FROM rooms WHERE {condition}", *values):
            self.run(f"DELETE FROM rooms WHERE {condition}", *values)
            self.run("PRAGMA wal_checkpoint(TRUNCATE)")

    def room(self, code: str) -> Room | None:
        with self._lock:
            found = self.run("SELECT model, expires, is_locked, revision FROM rooms WHERE code = ?", code)
            if not found:
                return None
            model, expires, is_locked, revision = found[0]
            rows = self.run(
                "SELECT number, name, is_hidden, digest FROM teams WHERE room = ? ORDER BY 1", code
            )
            teams = {at: Team(at, name, bool(hidden), bool(digest)) for at, name, hidden, digest in rows}
            ((latest,),) = self.run("SELECT max(number) FROM rounds WHERE room = ?", code)
            current = self.round(code, latest) if latest else None
            return Room(code, model, expires, bool(is_locked), revision, teams, current)

    def round(self, code: str, number: int) -> Round:
        with self._lock:
            ((stage, ends, setup, reveal),) = self.run(
                "SELECT stage, ends, setup, reveal FROM rounds WHERE room = ? AND number = ?", code, number
            )
            where = "WHERE room = ? AND round = ? ORDER BY team"
            seats = self.run(f"SELECT team, government, ministry FROM seats {where}", code, number)
            plans = self.run(f"SELECT team, capacities FROM plans {where}", code, number)
        return Round(
            number,
            stage,
            ends,
            _decoded(Setup, setup),
            {team: Seat(*seat) for team, *seat in seats},
            {team: json.loads(capacities) for team, capacities in plans},
            reveal and _decoded(Reveal, reveal),
        )

    def open_task(self, code: str, number: int, team: int) -> tuple[Setup, Seat | None] | None:
        """A round's setup and the team's seat, if the round is open. Unlike `room`, it does not grow with the room."""
        found = self.run(
            "SELECT setup, government, ministry FROM rounds JOIN teams USING (room) "
            "LEFT JOIN seats ON (seats.room, round, team) = (rounds.room, rounds.number, teams.number) "
            "WHERE rounds.room = ? AND rounds.number = ? AND teams.number = ? AND stage = 'plan'",
            *(code, number, team),
        )
        for setup, government, ministry in found:
            return _decoded(Setup, setup), None if government is None else Seat(government, ministry)
        return None

    def close(self) -> None:
        self._db.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            raise ModelError(
                f"Rooms cannot be kept in {self.path}: {error}. Free some space, move that file away if it is "
                f"damaged, or set {FOLDER_VARIABLE} to another folder."
            ) from error


def encoded(record: Setup | Reveal) -> str:
    return json.dumps(asdict(record))


@lru_cache(maxsize=12)
def _decoded(kind: type, text: str) -> Any:
    """Kept, because every phone in a room asks for the same text at the same moment."""
    return _ADAPTERS[kind].validate_python(json.loads(text))
