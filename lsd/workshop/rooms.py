"""Who may do what in a room. A code lets a phone ask to join; every other power comes from a token."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from lsd.files.models.packed import pack
from lsd.model import Model
from lsd.support import limits
from lsd.workshop import names
from lsd.workshop.records import Capacities, Refused, Reveal, Room, Round, Seat, Setup, Stage, Team
from lsd.workshop.store import Store, encoded

_DAY = 24 * 3600
_MOVED_ON = "The room has moved on since this was shown. Look again."


class Rooms:
    """Every room on this machine. `announce` hears the code of a room whose phones should look again."""

    def __init__(self, store: Store, announce: Callable[[str], None] = lambda code: None) -> None:
        self.store, self.announce, self._wrong_codes = store, announce, names.WrongCodes()

    def open(self, model: Model, is_local: bool = True) -> tuple[str, str]:
        """A new room's code and its facilitator's token. Other machines cannot take the last few places."""
        self.erase_expired()
        most = limits.ROOMS if is_local else limits.ROOMS - limits.ROOMS_KEPT_FOR_HOST
        token, packed = names.new_token(), pack(model.to_dict())
        with self.store.changing(""):
            taken = {code for (code,) in self.store.run("SELECT code FROM rooms")}
            if len(taken) >= most:
                raise Refused(
                    f"This server already has {len(taken)} rooms. Delete one, or wait until one expires."
                )
            code = next(code for code in iter(names.new_code, None) if code not in taken)
            self.store.run(
                "INSERT INTO rooms (code, digest, model, expires) VALUES (?, ?, ?, ?)",
                *(code, names.digest(token), packed, time.time() + limits.ROOM_DAYS * _DAY),
            )
        return code, token

    def facilitator(self, code: str, token: str) -> "Facilitator":
        self.erase_expired()
        if not self.store.run("SELECT 1 FROM rooms WHERE code = ? AND digest = ?", code, names.digest(token)):
            raise Refused("This room has ended, or another browser opened it.")
        return Facilitator(self, code)

    def player(self, code: str, token: str, device: str) -> "Player | None":
        """The team that holds the token, or None if it has yet to join. Raises Refused for a wrong code."""
        self.erase_expired()
        digest = names.digest(token)
        if found := self.store.run("SELECT number FROM teams WHERE room = ? AND digest = ?", code, digest):
            return Player(self, code, found[0][0])
        self._wrong_codes.check(device)
        if not self.store.run("SELECT 1 FROM rooms WHERE code = ?", code):
            self._wrong_codes.note(device, code)
            raise Refused("No room has that code, or it has ended. Check the code on the projector.")
        return None

    def join(self, code: str, token: str, device: str, typed_name: str) -> "Player":
        """The token's team, made if it is new. So a second tap on Join finds the team of the first."""
        if player := self.player(code, token, device):
            return player
        name = names.team_name(typed_name)
        with self.store.changing(code):
            return self.player(code, token, device) or self._admit(self.room(code), name, names.digest(token))

    def room(self, code: str) -> Room:
        if (room := self.store.room(code)) is None:
            raise Refused("This room has ended.")
        return room

    def rounds(self, room: Room) -> list[Round]:
        earlier = range(1, room.round.number) if room.round else ()
        return [*(self.store.round(room.code, at) for at in earlier), *filter(None, [room.round])]

    def erase_expired(self) -> None:
        self.store.erase("expires < ?", time.time())

    def _admit(self, room: Room, name: str, digest: str) -> "Player":
        run, code = self.store.run, room.code
        if (namesake := _namesake(room, name)) and not namesake.has_phone:
            run("UPDATE teams SET digest = ? WHERE room = ? AND number = ?", digest, code, namesake.number)
            return Player(self, code, namesake.number)
        if room.is_locked:
            raise Refused("This room takes no more teams. Ask the facilitator to let you in.")
        if namesake:
            raise Refused(f"Another team is called “{name}”. Choose a different name.")
        if len(room.teams) >= limits.TEAMS:
            raise Refused(f"This room is full, with {limits.TEAMS} teams. Share a phone with one of them.")
        # A number is never used twice, or a newcomer would inherit a removed team's results.
        run("UPDATE rooms SET arrivals = arrivals + 1 WHERE code = ?", code)
        ((number,),) = run("SELECT arrivals FROM rooms WHERE code = ?", code)
        run("INSERT INTO teams (room, number, name, digest) VALUES (?, ?, ?, ?)", code, number, name, digest)
        _seat_teams(self.store, self.room(code))
        return Player(self, code, number)


@dataclass(frozen=True)
class Player:
    """What one team may do."""

    rooms: Rooms
    code: str
    team: int

    def room(self) -> Room:
        room = self.rooms.room(self.code)
        if self.team not in room.teams:
            raise Refused("Your team is no longer in this room.")
        return room

    def task(self, number: int) -> tuple[Setup, Seat | None]:
        """What the team is to plan in the round of that number. Raises Refused unless it still takes plans."""
        if (task := self.rooms.store.open_task(self.code, number, self.team)) is None:
            self.room()  # It says so if the room or the team has gone.
            raise Refused("Too late: that round is closed. Any plan that you submitted earlier still counts.")
        return task

    def submit(self, number: int, capacities: Capacities) -> None:
        """Keep a plan that `plans.reviewed` has passed, in place of any earlier one in this round."""
        with self.rooms.store.changing(self.code):
            self.task(number)
            self.rooms.store.run(
                "INSERT OR REPLACE INTO plans VALUES (?, ?, ?, ?)",
                self.code,
                number,
                self.team,
                json.dumps(capacities),
            )


@dataclass(frozen=True)
class Facilitator:
    """What the room's opener may do. A step names its round, so that a second click cannot move the next one."""

    rooms: Rooms
    code: str

    def room(self) -> Room:
        return self.rooms.room(self.code)

    def revision(self) -> int | None:
        found = self.rooms.store.run("SELECT revision FROM rooms WHERE code = ?", self.code)
        return found[0][0] if found else None

    def start_round(self, number: int, setup: Setup, minutes: float) -> None:
        with self._changing() as room:
            last, run = room.round, self.rooms.store.run
            if number != (last.number if last else 0) + 1 or (last and last.stage == "plan"):
                raise Refused(_MOVED_ON)
            if number > limits.ROUNDS:
                raise Refused(f"A room has at most {limits.ROUNDS} rounds. Open another room.")
            if setup.game == "talk" and not (last and last.reveal and last.setup.clusters == setup.clusters):
                raise Refused(
                    "The ministries talk once their plans have been added up. Let them plan apart first."
                )
            run(
                "INSERT INTO rounds (room, number, stage, ends, setup) VALUES (?, ?, 'plan', ?, ?)",
                *(self.code, number, time.time() + 60 * minutes, encoded(setup)),
            )
            if last and setup.game == "talk":
                for team, seat in last.seats.items():
                    run("INSERT INTO seats VALUES (?, ?, ?, ?, ?)", self.code, number, team, *seat)
            _seat_teams(self.rooms.store, self.room())

    def close_round(self, number: int) -> None:
        with self._in_round(number, "plan"):
            self._set_round(number, stage="closed")

    def give_time(self, number: int, minutes: float) -> None:
        """Put more time on the clock, and open the round again if it was closed."""
        with self._in_round(number, "plan", "closed") as current:
            self._set_round(number, stage="plan", ends=max(current.ends, time.time()) + 60 * minutes)
            _seat_teams(self.rooms.store, self.room())

    def reveal(self, number: int, plans: dict[int, Capacities], reveal: Reveal) -> None:
        """Show the future in which those plans were billed. Until the debrief, another may take its place."""
        with self._in_round(number, "closed", "reveal") as current:
            if current.plans != plans:
                raise Refused(_MOVED_ON)
            self._set_round(number, stage="reveal", reveal=encoded(reveal))

    def debrief(self, number: int) -> None:
        with self._in_round(number, "reveal"):
            self._set_round(number, stage="debrief")

    def rename(self, team: int, typed_name: str) -> None:
        name = names.team_name(typed_name)
        with self._changing() as room:
            if (namesake := _namesake(room, name)) and namesake.number != team:
                raise Refused(f"Another team is called “{name}”. Choose a different name.")
            self._set_team(team, "name", name)

    def hide(self, team: int, is_hidden: bool) -> None:
        with self._changing():
            self._set_team(team, "is_hidden", is_hidden)

    def release(self, team: int) -> None:
        """Part a team from its phone. The next phone to join under its name carries on with its plans."""
        with self._changing():
            self._set_team(team, "digest", None)

    def remove(self, team: int) -> None:
        with self._changing():
            self.rooms.store.run("DELETE FROM teams WHERE room = ? AND number = ?", self.code, team)

    def lock(self, is_locked: bool) -> None:
        with self._changing():
            self.rooms.store.run("UPDATE rooms SET is_locked = ? WHERE code = ?", is_locked, self.code)

    def delete(self) -> None:
        self.rooms.store.erase("code = ?", self.code)
        self.rooms.announce(self.code)

    @contextmanager
    def _changing(self) -> Iterator[Room]:
        with self.rooms.store.changing(self.code):
            yield self.room()
        self.rooms.announce(self.code)

    @contextmanager
    def _in_round(self, number: int, *stages: Stage) -> Iterator[Round]:
        with self._changing() as room:
            if room.round is None or room.round.number != number or room.round.stage not in stages:
                raise Refused(_MOVED_ON)
            yield room.round

    def _set_round(self, number: int, **columns: object) -> None:
        settings = ", ".join(f"{column} = ?" for column in columns)
        self.rooms.store.run(
            f"UPDATE rounds SET {settings} WHERE room = ? AND number = ?",
            *columns.values(),
            self.code,
            number,
        )

    def _set_team(self, team: int, column: str, value: object) -> None:
        self.rooms.store.run(
            f"UPDATE teams SET {column} = ? WHERE room = ? AND number = ?", value, self.code, team
        )


def _namesake(room: Room, name: str) -> Team | None:
    key = names.name_key(name)
    return next((team for team in room.teams.values() if names.name_key(team.name) == key), None)


def _seat_teams(store: Store, room: Room) -> None:
    """While ministries plan, give each team that has no seat the first that is free."""
    current = room.round
    if current is None or current.stage != "plan" or not current.setup.clusters:
        return
    every_seat = (Seat(*divmod(at, len(current.setup.clusters))) for at in count())
    free = (seat for seat in every_seat if seat not in current.seats.values())
    for team in room.teams:
        if team not in current.seats:
            store.run(
                "INSERT INTO seats VALUES (?, ?, ?, ?, ?)", room.code, current.number, team, *next(free)
            )
