"""The tables in the file of rooms, and how a file in an older format gets them."""

import sqlite3

# Of a token only its digest is kept, so a copy of the file gives no power over a room.
_FORMAT_1 = """
CREATE TABLE rooms (
    code TEXT PRIMARY KEY, digest TEXT NOT NULL, model TEXT NOT NULL, expires REAL NOT NULL,
    is_locked INTEGER NOT NULL DEFAULT 0, revision INTEGER NOT NULL DEFAULT 0, arrivals INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE teams (
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL, name TEXT NOT NULL,
    digest TEXT, is_hidden INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (room, number), UNIQUE (room, digest)
);
CREATE TABLE rounds (
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, number INTEGER NOT NULL, stage TEXT NOT NULL,
    ends REAL NOT NULL, setup TEXT NOT NULL, reveal TEXT,
    PRIMARY KEY (room, number)
);
CREATE TABLE seats (
    room TEXT NOT NULL, round INTEGER NOT NULL, team INTEGER NOT NULL,
    government INTEGER NOT NULL, ministry INTEGER NOT NULL,
    PRIMARY KEY (room, round, team), FOREIGN KEY (room, team) REFERENCES teams ON DELETE CASCADE
);
CREATE TABLE plans (
    room TEXT NOT NULL, round INTEGER NOT NULL, team INTEGER NOT NULL, capacities TEXT NOT NULL,
    PRIMARY KEY (room, round, team), FOREIGN KEY (room, team) REFERENCES teams ON DELETE CASCADE
)
"""
# The last statement lets the ministries' first plans stand in a round after talking that is still under way.
_FORMAT_2 = """
ALTER TABLE rooms ADD COLUMN announcements INTEGER NOT NULL DEFAULT 0;
ALTER TABLE rooms ADD COLUMN last_run REAL NOT NULL DEFAULT 0;
ALTER TABLE teams ADD COLUMN is_removed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE plans ADD COLUMN is_carried INTEGER NOT NULL DEFAULT 0;
INSERT OR IGNORE INTO plans
    SELECT plans.room, number, team, capacities, 1
    FROM rounds JOIN plans ON (plans.room, plans.round) = (rounds.room, number - 1)
    WHERE reveal IS NULL AND setup LIKE '{"game": "talk"%'
"""
# Each brings a file from the format before it. A new file has format 0.
_STEPS = (_FORMAT_1, _FORMAT_2)
FORMAT = len(_STEPS)


def format_of(database: sqlite3.Connection) -> int:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    return int(version)


def upgrade(database: sqlite3.Connection) -> None:
    """Bring the file to the present format. Call it within a transaction, since another server may be doing the same."""
    for step in _STEPS[format_of(database) :]:
        for statement in step.split(";"):
            database.execute(statement)
    database.execute(f"PRAGMA user_version = {FORMAT}")
