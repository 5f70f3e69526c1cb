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
from lsd.workshop import schema
from lsd.workshop.records import Capacities, Reveal, Room, Round, Seat, Setup, Stage, Team

FOLDER_VARIABLE = "LSD_PLANNER_DATA"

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
            version = schema.format_of(self._db)
            if version:  # Or else the file is new.
                check_format(f"file of rooms at {path}", version, schema.FORMAT)
            self._db.executescript(_SETTINGS)
            if version < schema.FORMAT:
                with self.transaction():
                    schema.upgrade(self._db)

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

    def announcements(self) -> dict[str, int]:
        """For each room, how often its phones have been told to look again."""
        return dict(self._run("SELECT code, announcements FROM rooms"))

    def is_facilitator(self, code: str, digest: str) -> bool:
        """Whether the room was opened with the token that has this digest."""
        return bool(self._run("SELECT 1 FROM rooms WHERE code = ? AND digest = ?", code, digest))

    def team_with(self, code: str, digest: str) -> int | None:
        """The team that holds the token with this digest."""
        team: int | None = self._value("SELECT number FROM teams WHERE room = ? AND digest = ?", code, digest)
        return team

    def room(self, code: str) -> Room | None:
        with self._lock:
            found = self._run(
                "SELECT model, expires, last_run, is_locked, revision FROM rooms WHERE code = ?", code
            )
            if not found:
                return None
            packed_model, expires, last_run, is_locked, revision = found[0]
            latest = self._value("SELECT max(number) FROM rounds WHERE room = ?", code)
            return Room(
                code=code,
                packed_model=packed_model,
                expires=expires,
                last_run=last_run,
                is_locked=bool(is_locked),
                revision=revision,
                teams=self._teams(code, is_removed=False),
                removed=self._teams(code, is_removed=True),
                round=self.round(code, latest) if latest else None,
            )

    def round(self, code: str, number: int) -> Round:
        with self._lock:
            stage, ends, setup, reveal = self._run(
                "SELECT stage, ends, setup, reveal FROM rounds WHERE room = ? AND number = ?", code, number
            )[0]
            where = "WHERE room = ? AND round = ? ORDER BY team"
            seats = self._run(f"SELECT team, government, ministry FROM seats {where}", code, number)
            plans = self._run(f"SELECT team, capacities, is_carried FROM plans {where}", code, number)
        return Round(
            number=number,
            stage=stage,
            ends=ends,
            setup=_decoded(Setup, setup),
            seats={team: Seat(government, ministry) for team, government, ministry in seats},
            plans={team: json.loads(capacities) for team, capacities, _ in plans},
            carried=frozenset(team for team, _, is_carried in plans if is_carried),
            reveal=_decoded(Reveal, reveal) if reveal else None,
        )

    def open_task(self, code: str, number: int, team: int) -> tuple[Setup, Seat | None] | None:
        """A round's setup and the team's seat, if the round takes plans and the team is in the room.

        Phones ask for this at every move of a control. Unlike `room`, it is no slower in a large room.
        """
        query = (
            "SELECT setup, government, ministry FROM rounds JOIN teams USING (room) "
            "LEFT JOIN seats ON (seats.room, round, team) = (rounds.room, rounds.number, teams.number) "
            "WHERE rounds.room = ? AND rounds.number = ? AND teams.number = ? "
            "AND stage = 'plan' AND NOT is_removed"
        )
        found = self._run(query, code, number, team)
        if not found:
            return None
        setup, government, ministry = found[0]
        seat = None if government is None else Seat(government, ministry)
        return _decoded(Setup, setup), seat

    def has_reached(self, code: str, stage: Stage) -> bool:
        """Whether any of the room's rounds is at that stage, or ended at it."""
        return bool(self._run("SELECT 1 FROM rounds WHERE room = ? AND stage = ? LIMIT 1", code, stage))

    def submitted_plan(self, code: str, number: int, team: int) -> Capacities | None:
        """What the team has submitted in that round. A plan that was only carried over does not count."""
        query = "SELECT capacities FROM plans WHERE room = ? AND round = ? AND team = ? AND NOT is_carried"
        stored = self._value(query, code, number, team)
        return json.loads(stored) if stored else None

    # Writing, within a transaction

    def add_room(self, code: str, digest: str, packed_model: str, expires: float) -> None:
        statement = "INSERT INTO rooms (code, digest, model, expires) VALUES (?, ?, ?, ?)"
        self._run(statement, code, digest, packed_model, expires)

    def lock_room(self, code: str, is_locked: bool) -> None:
        self._run("UPDATE rooms SET is_locked = ? WHERE code = ?", is_locked, code)

    def note_run(self, code: str) -> None:
        """Note that the facilitator is running the room at this moment."""
        self._run("UPDATE rooms SET last_run = ? WHERE code = ?", time.time(), code)

    def note_announcement(self, code: str) -> None:
        self._run("UPDATE rooms SET announcements = announcements + 1 WHERE code = ?", code)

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
        """Take the team out of the room. It stays in the revealed rounds that it played, if there are any."""
        unrevealed = "SELECT number FROM rounds WHERE room = ? AND reveal IS NULL"
        for table in ("seats", "plans"):
            statement = f"DELETE FROM {table} WHERE room = ? AND team = ? AND round IN ({unrevealed})"
            self._run(statement, code, team, code)
        if self._run("SELECT 1 FROM plans WHERE room = ? AND team = ?", code, team):
            self.update_team(code, team, is_removed=True, digest=None)
        else:
            self._run("DELETE FROM teams WHERE room = ? AND number = ?", code, team)

    def add_round(self, code: str, number: int, setup: Setup, ends: float) -> None:
        statement = "INSERT INTO rounds (room, number, stage, ends, setup) VALUES (?, ?, 'plan', ?, ?)"
        self._run(statement, code, number, ends, _encoded(setup))

    def update_round(self, code: str, number: int, **columns: object) -> None:
        self._update("rounds", code, number, columns)

    def put_reveal(self, code: str, number: int, reveal: Reveal) -> None:
        """Keep the round's reveal, in place of any earlier one."""
        self.update_round(code, number, reveal=_encoded(reveal))

    def add_seat(self, code: str, number: int, team: int, seat: Seat) -> None:
        statement = "INSERT INTO seats VALUES (?, ?, ?, ?, ?)"
        self._run(statement, code, number, team, seat.government, seat.ministry)

    def put_plan(
        self, code: str, number: int, team: int, capacities: Capacities, is_carried: bool = False
    ) -> None:
        """Keep the team's plan for the round, in place of any earlier one."""
        statement = "INSERT OR REPLACE INTO plans VALUES (?, ?, ?, ?, ?)"
        self._run(statement, code, number, team, json.dumps(capacities), is_carried)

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

    def _teams(self, code: str, is_removed: bool) -> dict[int, Team]:
        query = "SELECT number, name, is_hidden, digest FROM teams WHERE room = ? AND is_removed = ? ORDER BY number"
        return {
            number: Team(number, name, bool(is_hidden), has_phone=bool(digest))
            for number, name, is_hidden, digest in self._run(query, code, is_removed)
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
