"""Keeps rooms in one SQLite file. A change is on the disk before anyone is told of it."""

import json
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import TypeAdapter

from lsd.support.errors import ModelError, check_format
from lsd.workshop.records import Capacities, Reveal, Room, Round, Seat, Setup, Team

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
# What is deleted is overwritten, and a change is on the disk by the time that it is committed.
# Without fullfsync, macOS leaves it in the drive's own cache.
_SETTINGS = """
PRAGMA foreign_keys = ON;
PRAGMA secure_delete = ON;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = FULL;
PRAGMA fullfsync = ON;
"""
_ADAPTERS: dict[type, TypeAdapter[Any]] = {Setup: TypeAdapter(Setup), Reveal: TypeAdapter(Reveal)}


def default_path() -> Path:
    """The file of rooms in the user's data folder, or in the one that the environment names."""
    folder = os.environ.get(FOLDER_VARIABLE) or user_data_path("lsd-planner", appauthor=False)
    return Path(folder) / "rooms.sqlite"


class Store:
    """Reads and writes rooms, and knows none of their rules. Any thread may use it, and servers may share its file.

    A room is known by its `code`. A round and a team are each known by their number within the room.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.RLock()
        with self._explaining_failure():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
            version = self._value("PRAGMA user_version")
            if version == 0:  # The file is new.
                self._db.executescript(_SETTINGS + _SCHEMA)
            else:
                check_format(f"file of rooms at {path}", version, FORMAT)
                self._db.executescript(_SETTINGS)

    def close(self) -> None:
        self._db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of the block's changes are made or none is, with no other change in between."""
        with self._lock, self._explaining_failure(), self._db:
            self._run("BEGIN IMMEDIATE")
            yield

    @contextmanager
    def changing(self, code: str) -> Iterator[None]:
        """A transaction that raises the room's revision, by which the projector notices the change."""
        with self.transaction():
            yield
            self._run("UPDATE rooms SET revision = revision + 1 WHERE code = ?", code)

    # Reading

    def codes(self) -> set[str]:
        return {code for (code,) in self._run("SELECT code FROM rooms")}

    def revision(self, code: str) -> int | None:
        revision: int | None = self._value("SELECT revision FROM rooms WHERE code = ?", code)
        return revision

    def is_facilitator(self, code: str, digest: str) -> bool:
        """Whether the room was opened with the token that has this digest."""
        return bool(self._run("SELECT 1 FROM rooms WHERE code = ? AND digest = ?", code, digest))

    def team_with(self, code: str, digest: str) -> int | None:
        """The team that holds the token with this digest."""
        team: int | None = self._value("SELECT number FROM teams WHERE room = ? AND digest = ?", code, digest)
        return team

    def room(self, code: str) -> Room | None:
        with self._lock:
            found = self._run("SELECT model, expires, is_locked, revision FROM rooms WHERE code = ?", code)
            if not found:
                return None
            packed_model, expires, is_locked, revision = found[0]
            teams = self._teams(code)
            latest = self._value("SELECT max(number) FROM rounds WHERE room = ?", code)
            current = self.round(code, latest) if latest else None
            return Room(code, packed_model, expires, bool(is_locked), revision, teams, current)

    def round(self, code: str, number: int) -> Round:
        with self._lock:
            stage, ends, setup, reveal = self._run(
                "SELECT stage, ends, setup, reveal FROM rounds WHERE room = ? AND number = ?", code, number
            )[0]
            where = "WHERE room = ? AND round = ? ORDER BY team"
            seats = self._run(f"SELECT team, government, ministry FROM seats {where}", code, number)
            plans = self._run(f"SELECT team, capacities FROM plans {where}", code, number)
        return Round(
            number=number,
            stage=stage,
            ends=ends,
            setup=_decoded(Setup, setup),
            seats={team: Seat(government, ministry) for team, government, ministry in seats},
            plans={team: json.loads(capacities) for team, capacities in plans},
            reveal=_decoded(Reveal, reveal) if reveal else None,
        )

    def open_task(self, code: str, number: int, team: int) -> tuple[Setup, Seat | None] | None:
        """A round's setup and the team's seat, if the round takes plans and the team is in the room.

        Phones ask for this at every move of a control. Unlike `room`, it is no slower in a large room.
        """
        query = (
            "SELECT setup, government, ministry FROM rounds JOIN teams USING (room) "
            "LEFT JOIN seats ON (seats.room, round, team) = (rounds.room, rounds.number, teams.number) "
            "WHERE rounds.room = ? AND rounds.number = ? AND teams.number = ? AND stage = 'plan'"
        )
        found = self._run(query, code, number, team)
        if not found:
            return None
        setup, government, ministry = found[0]
        seat = None if government is None else Seat(government, ministry)
        return _decoded(Setup, setup), seat

    # Writing, within a transaction

    def add_room(self, code: str, digest: str, packed_model: str, expires: float) -> None:
        statement = "INSERT INTO rooms (code, digest, model, expires) VALUES (?, ?, ?, ?)"
        self._run(statement, code, digest, packed_model, expires)

    def lock_room(self, code: str, is_locked: bool) -> None:
        self._run("UPDATE rooms SET is_locked = ? WHERE code = ?", is_locked, code)

    def add_team(self, code: str, name: str, digest: str) -> int:
        """Returns its number. None is used twice, or a newcomer would inherit a removed team's results."""
        self._run("UPDATE rooms SET arrivals = arrivals + 1 WHERE code = ?", code)
        team: int = self._value("SELECT arrivals FROM rooms WHERE code = ?", code)
        statement = "INSERT INTO teams (room, number, name, digest) VALUES (?, ?, ?, ?)"
        self._run(statement, code, team, name, digest)
        return team

    def update_team(self, code: str, team: int, **columns: object) -> None:
        self._update("teams", code, team, columns)

    def remove_team(self, code: str, team: int) -> None:
        """Its seats and its plans go with it."""
        self._run("DELETE FROM teams WHERE room = ? AND number = ?", code, team)

    def add_round(self, code: str, number: int, setup: Setup, ends: float) -> None:
        statement = "INSERT INTO rounds (room, number, stage, ends, setup) VALUES (?, ?, 'plan', ?, ?)"
        self._run(statement, code, number, ends, _encoded(setup))

    def update_round(self, code: str, number: int, **columns: object) -> None:
        self._update("rounds", code, number, columns)

    def put_reveal(self, code: str, number: int, reveal: Reveal) -> None:
        """Bring the round to its reveal, in place of any earlier one."""
        self.update_round(code, number, stage="reveal", reveal=_encoded(reveal))

    def add_seat(self, code: str, number: int, team: int, seat: Seat) -> None:
        statement = "INSERT INTO seats VALUES (?, ?, ?, ?, ?)"
        self._run(statement, code, number, team, seat.government, seat.ministry)

    def put_plan(self, code: str, number: int, team: int, capacities: Capacities) -> None:
        """Keep the team's plan for the round, in place of any earlier one."""
        statement = "INSERT OR REPLACE INTO plans VALUES (?, ?, ?, ?)"
        self._run(statement, code, number, team, json.dumps(capacities))

    # Erasing

    def erase_room(self, code: str) -> None:
        self._erase("code = ?", code)

    def erase_expired(self) -> None:
        self._erase("expires < ?", time.time())

    def _erase(self, condition: str, value: object) -> None:
        """Delete the rooms that meet the SQL condition, from the write-ahead log too."""
        if self._run(f"SELECT 1 FROM rooms WHERE {condition}", value):
            self._run(f"DELETE FROM rooms WHERE {condition}", value)
            self._run("PRAGMA wal_checkpoint(TRUNCATE)")

    def _teams(self, code: str) -> dict[int, Team]:
        query = "SELECT number, name, is_hidden, digest FROM teams WHERE room = ? ORDER BY number"
        return {
            number: Team(number, name, bool(is_hidden), has_phone=bool(digest))
            for number, name, is_hidden, digest in self._run(query, code)
        }

    def _update(self, table: str, code: str, number: int, columns: dict[str, object]) -> None:
        """Set some columns of one team or one round."""
        assignments = ", ".join(f"{column} = ?" for column in columns)
        statement = f"UPDATE {table} SET {assignments} WHERE room = ? AND number = ?"
        self._run(statement, *columns.values(), code, number)

    def _run(self, statement: str, *values: object) -> list[Any]:
        """Run one SQL statement, and return its rows."""
        with self._lock, self._explaining_failure():
            return self._db.execute(statement, values).fetchall()

    def _value(self, query: str, *values: object) -> Any:
        """The one value that a query finds, or None."""
        rows = self._run(query, *values)
        return rows[0][0] if rows else None

    @contextmanager
    def _explaining_failure(self) -> Iterator[None]:
        """Turn a failure of the disk or the database into a ModelError that says what to do."""
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            raise ModelError(
                f"Rooms cannot be kept in {self.path}: {error}. Free some space, move that file away if it is "
                f"damaged, or set {FOLDER_VARIABLE} to another folder."
            ) from error


def _encoded(record: Setup | Reveal) -> str:
    return json.dumps(_ADAPTERS[type(record)].dump_python(record, by_alias=True))


@lru_cache(maxsize=12)
def _decoded(kind: type, text: str) -> Any:
    """The Setup or Reveal in the text. It is cached, because every phone in a room asks for it at the same moment."""
    return _ADAPTERS[kind].validate_python(json.loads(text))
