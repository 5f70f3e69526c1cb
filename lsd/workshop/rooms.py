"""Who may do what in a room.

A room's code only lets a phone ask to join. Every other power comes from a secret token, which `Rooms` exchanges
for a `Player` or a `Facilitator`. Their methods are all that a team or a facilitator can do.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from lsd.files.models.packed import pack
from lsd.model import Model
from lsd.support import limits
from lsd.workshop import names
from lsd.workshop.records import Capacities, Refused, Reveal, Room, Round, Scores, Seat, Setup, Stage, Team
from lsd.workshop.store import Store

# How long a room is kept, and so how long the cookies that hold its tokens must last.
ROOM_SECONDS = limits.ROOM_DAYS * 24 * 3600
_MOVED_ON = "The room has moved on since this was shown. Look again."


class Rooms:
    """Every room on this machine. `announce` is called after each change that phones may have to hear of.

    Where a method takes a `device`, that is the network address that the request came from.
    """

    def __init__(self, store: Store, announce: Callable[[], None] = lambda: None) -> None:
        self.store = store
        self.announce = announce
        self._wrong_codes = names.WrongCodes()

    def open(self, model: Model, is_local: bool = True) -> tuple[str, str]:
        """A new room's code and its facilitator's token. Other machines cannot take the last few places."""
        self.store.erase_expired()
        most = limits.ROOMS if is_local else limits.ROOMS - limits.ROOMS_KEPT_FOR_HOST
        token = names.new_token()
        packed_model = pack(model.to_dict())
        with self.store.transaction():
            taken = self.store.codes()
            if len(taken) >= most:
                raise Refused(
                    f"This server already has {len(taken)} rooms. Delete one, or wait until one expires."
                )
            code = names.new_code(taken)
            self.store.add_room(code, names.digest(token), packed_model, expires=time.time() + ROOM_SECONDS)
        return code, token

    def facilitator(self, code: str, token: str) -> "Facilitator":
        """Raises Refused unless the token is the one that the room was opened with."""
        self.store.erase_expired()
        if not self.store.is_facilitator(code, names.digest(token)):
            raise Refused("This room has ended, or another browser opened it.")
        return Facilitator(self, code)

    def player(self, code: str, token: str, device: str) -> "Player | None":
        """The team that holds the token, or None if it has yet to join. Raises Refused for a wrong code."""
        self.store.erase_expired()
        team = self.store.team_with(code, names.digest(token))
        if team is not None:
            return Player(self, code, team)
        self._wrong_codes.check(device)
        if code not in self.store.codes():
            self._wrong_codes.note(device, code)
            raise Refused("No room has that code, or it has ended. Check the code on the projector.")
        return None

    def join(self, code: str, token: str, device: str, typed_name: str) -> "Player":
        """The token's team, made if it is new. So a second tap on Join finds the team of the first."""
        if player := self.player(code, token, device):
            return player
        name = names.team_name(typed_name)
        with self.store.changing(code):
            # Another tap may have got in since the first look.
            return self.player(code, token, device) or self._admit(self.room(code), name, names.digest(token))

    def room(self, code: str) -> Room:
        room = self.store.room(code)
        if room is None:
            raise Refused("This room has ended.")
        return room

    def rounds(self, room: Room) -> list[Round]:
        """All of the room's rounds, in order."""
        if room.round is None:
            return []
        earlier = [self.store.round(room.code, number) for number in range(1, room.round.number)]
        return [*earlier, room.round]

    def round_apart(self, code: str, played: Round) -> Round | None:
        return played.round_apart(partial(self.store.round, code))

    def _admit(self, room: Room, name: str, digest: str) -> "Player":
        """Give the phone a new team, or the team of that name if the facilitator has released it."""
        namesake = _team_called(room, name)
        if namesake and not namesake.has_phone:
            self.store.update_team(room.code, namesake.number, digest=digest)
            return Player(self, room.code, namesake.number)
        if room.is_locked:
            raise Refused("This room takes no more teams. Ask the facilitator to let you in.")
        if namesake:
            raise _name_is_taken(name)
        if len(room.teams) >= limits.TEAMS:
            raise Refused(f"This room is full, with {limits.TEAMS} teams. Share a phone with one of them.")
        team = self.store.add_team(room.code, name, digest)
        _seat_teams(self.store, self.room(room.code))
        return Player(self, room.code, team)


@dataclass(frozen=True)
class Player:
    """What one team may do."""

    rooms: Rooms
    code: str
    team: int

    def room(self) -> Room:
        """The room as it is now. Raises Refused if it has ended, or the team has been removed."""
        room = self.rooms.room(self.code)
        if self.team not in room.teams:
            raise Refused("Your team is no longer in this room.")
        return room

    def task(self, number: int) -> tuple[Setup, Seat | None]:
        """What the team is to plan in the round of that number. Raises Refused unless it still takes plans."""
        task = self.rooms.store.open_task(self.code, number, self.team)
        if task is None:
            self.room()  # If the room or the team has gone, that is the better reason to give.
            raise Refused("Too late: that round is closed. Any plan that you submitted earlier still counts.")
        return task

    def submitted_plan(self, number: int) -> Capacities | None:
        return self.rooms.store.submitted_plan(self.code, number, self.team)

    def submit(self, number: int, capacities: Capacities) -> None:
        """Keep a plan that `plans.reviewed` has passed, in place of any earlier one in this round."""
        store = self.rooms.store
        with store.changing(self.code):
            self.task(number)  # The round may have closed since the review.
            store.put_plan(self.code, number, self.team, capacities)


@dataclass(frozen=True)
class Facilitator:
    """What the room's opener may do.

    Each step takes the `number` of the round that it is meant for, so that a second click cannot move the next one.
    """

    rooms: Rooms
    code: str

    @property
    def _store(self) -> Store:
        return self.rooms.store

    def room(self) -> Room:
        return self.rooms.room(self.code)

    def revision(self) -> int | None:
        """A number that rises with every change to the room, and is quick to look up. None once the room has ended."""
        return self._store.revision(self.code)

    def turn_to(self) -> None:
        """Note that the room is on the projector, which is where it comes back after a restart."""
        self._store.note_run(self.code)

    def start_round(self, number: int, setup: Setup, minutes: float) -> None:
        with self._changing() as room:
            last = room.round
            _check_can_start(number, setup, last)
            self._store.add_round(self.code, number, setup, ends=time.time() + 60 * minutes)
            if last and setup.game == "talk":
                _carry_over(self._store, room, last)
            _seat_teams(self._store, self.room())

    def close_round(self, number: int) -> None:
        with self._changing_round(number, "plan"):
            self._store.update_round(self.code, number, stage="closed")

    def give_time(self, number: int, minutes: float) -> None:
        """Put more time on the clock, and open the round again if it was closed."""
        with self._changing_round(number, "plan", "closed") as current:
            ends = max(current.ends, time.time()) + 60 * minutes
            self._store.update_round(self.code, number, stage="plan", ends=ends)
            _seat_teams(self._store, self.room())

    def reveal(self, number: int, plans: dict[int, Capacities], reveal: Reveal) -> None:
        """Show the future in which those plans were billed. Until the debrief, another may take its place."""
        with self._changing_round(number, "closed", "reveal") as current:
            if current.plans != plans:
                raise Refused(_MOVED_ON)
            if current.reveal:  # Its scores may have been completed since the billing began.
                reveal = replace(reveal, scores=current.reveal.scores)
            self._store.put_reveal(self.code, number, reveal)
            self._store.update_round(self.code, number, stage="reveal")

    def keep_scores(self, number: int, scores: Scores) -> None:
        """Put fuller scores in place of a revealed round's. The game may have moved on since."""
        with self._store.changing(self.code):
            latest = self.room().round
            reveal = self._store.round(self.code, number).reveal
            assert latest and reveal
            self._store.put_reveal(self.code, number, replace(reveal, scores=scores))
            if latest.stage == "debrief":  # No other step shows them on a phone.
                self._store.note_announcement(self.code)
        self.rooms.announce()

    def debrief(self, number: int) -> None:
        with self._changing_round(number, "reveal"):
            self._store.update_round(self.code, number, stage="debrief")

    def rename(self, team: int, typed_name: str) -> None:
        name = names.team_name(typed_name)
        with self._changing() as room:
            namesake = _team_called(room, name)
            if namesake and namesake.number != team:
                raise _name_is_taken(name)
            self._store.update_team(self.code, team, name=name)

    def hide(self, team: int, is_hidden: bool) -> None:
        """Show the team to the others under a number in place of its name, or stop doing so."""
        with self._changing():
            self._store.update_team(self.code, team, is_hidden=is_hidden)

    def release(self, team: int) -> None:
        """Part a team from its phone. The next phone to join under its name carries on with its plans."""
        with self._changing():
            self._store.update_team(self.code, team, digest=None)

    def remove(self, team: int) -> None:
        """Take a team out of the room and of the round under way. Revealed rounds stay as they were played."""
        with self._changing():
            self._store.remove_team(self.code, team)

    def lock(self, is_locked: bool) -> None:
        """Take no more teams, or take them again."""
        with self._changing():
            self._store.lock_room(self.code, is_locked)

    def delete(self) -> None:
        self._store.erase_room(self.code)
        self.rooms.announce()

    @contextmanager
    def _changing(self) -> Iterator[Room]:
        """One change to the room, of which the phones are then told."""
        with self._store.changing(self.code):
            yield self.room()
            self._store.note_run(self.code)
            self._store.note_announcement(self.code)
        self.rooms.announce()

    @contextmanager
    def _changing_round(self, number: int, *stages: Stage) -> Iterator[Round]:
        """As `_changing`, but refused unless that round is the latest, and at one of those stages."""
        with self._changing() as room:
            if room.round is None or room.round.number != number or room.round.stage not in stages:
                raise Refused(_MOVED_ON)
            yield room.round


def _check_can_start(number: int, setup: Setup, last: Round | None) -> None:
    """Raise Refused unless a round with that number and setup may follow the `last`."""
    next_number = last.number + 1 if last else 1
    if number != next_number or (last and last.stage == "plan"):
        raise Refused(_MOVED_ON)
    if number > limits.ROUNDS:
        raise Refused(f"A room has at most {limits.ROUNDS} rounds. Open another room.")
    have_seen_their_sum = last and last.reveal and last.setup.clusters == setup.clusters
    if setup.game == "talk" and not have_seen_their_sum:
        raise Refused("The ministries talk once their plans have been added up. Let them plan apart first.")


def _carry_over(store: Store, room: Room, last: Round) -> None:
    """Let the same governments plan again in the next round, each ministry starting with the plan that it had."""
    for team, seat in last.seats.items():
        if team not in room.teams:
            continue
        store.add_seat(room.code, last.number + 1, team, seat)
        if team in last.plans:
            store.put_plan(room.code, last.number + 1, team, last.plans[team], is_carried=True)


def _team_called(room: Room, name: str) -> Team | None:
    """The team that has this name, however it is spelt."""
    key = names.name_key(name)
    return next((team for team in room.teams.values() if names.name_key(team.name) == key), None)


def _name_is_taken(name: str) -> Refused:
    return Refused(f"Another team is called “{name}”. Choose a different name.")


def _seat_teams(store: Store, room: Room) -> None:
    """While ministries plan, give each team that has no seat the first that is free."""
    current = room.round
    if current is None or current.stage != "plan" or not current.setup.clusters:
        return
    free_seats = _free_seats(current)
    for team in room.teams:
        if team not in current.seats:
            store.add_seat(room.code, current.number, team, next(free_seats))


def _free_seats(current: Round) -> Iterator[Seat]:
    """The seats that no team holds, one government after another, without end."""
    taken = set(current.seats.values())
    for government in count():
        for ministry in range(len(current.setup.clusters)):
            if Seat(government, ministry) not in taken:
                yield Seat(government, ministry)
