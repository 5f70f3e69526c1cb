"""What a room consists of. Setup and Reveal are stored as JSON, so their fields are part of its format."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from lsd.files.models.packed import unpack
from lsd.model import Model
from lsd.scenarios.clusters import Clusters
from lsd.support.errors import ModelError
from lsd.support.formatting import listing
from lsd.workshop.controls import Control

Capacities = dict[str, float]
# In the first game a team plans the whole system. The ministries plan apart, and then again after talking.
Game = Literal["whole", "apart", "talk"]
Stage = Literal["plan", "closed", "reveal", "debrief"]
# What LSD builds when each cluster plans by itself. It also stands in for a ministry that hands in no plan.
LSD_APART = "LSD, planning apart"


class Refused(ModelError):
    """The rules of the room do not allow this. The message says what to do instead."""


@dataclass(frozen=True)
class Setup:
    """What is settled before a round opens. Of these, teams must not see `rivals` until the debrief.

    `rivals` are the computer's plans by name, the optimum first. With `clusters`, LSD_APART is among them.
    """

    game: Game
    packed_model: str
    surprises: tuple[str, ...]
    story: tuple[str, ...]
    uncertainty: tuple[str, ...]
    controls: tuple[Control, ...]
    rivals: dict[str, Capacities]
    standing: str
    clusters: Clusters = ()
    budget_shares: tuple[float, ...] = ()
    workings: tuple[str, ...] = ()

    @property
    def model(self) -> Model:
        return unpacked_model(self.packed_model)

    @property
    def yardstick(self) -> str:
        return next(iter(self.rivals))

    def controls_of(self, seat: "Seat | None") -> tuple[Control, ...]:
        if seat is None:
            return self.controls
        return tuple(c for c in self.controls if c.subsystem in self.clusters[seat.ministry])

    def ministry_name(self, ministry: int) -> str:
        return f"Ministry of {listing(self.clusters[ministry], 3)}"


class Seat(NamedTuple):
    """A team's place in the ministries game. A government has one team for each cluster. Both count from 0."""

    government: int
    ministry: int


@dataclass(frozen=True)
class Score:
    """A plan over all futures. `margin` is half the regret's 95 % interval, where the futures are a sample."""

    expected_cost: float
    regret: float
    gap: float
    margin: float = 0.0


@dataclass(frozen=True)
class Entrant:
    """One plan for the whole system, scored: a team's, the sum of a government's, or the `rival` of that name.

    `fault` says why it was not feasible as it stood. In that case `capacities` is the nearest plan that is.
    `stand_ins` are the government's ministries that handed in nothing. `mistakes` go by team.
    """

    capacities: Capacities
    score: Score
    fault: str = ""
    rival: str = ""
    teams: tuple[int, ...] = ()
    mistakes: dict[int, str] = field(default_factory=dict)
    government: int | None = None
    stand_ins: tuple[int, ...] = ()


@dataclass(frozen=True)
class Scores:
    """The rivals, the optimum first, and then everyone else. `basis` says how far the figures can be trusted."""

    entrants: tuple[Entrant, ...]
    basis: str


@dataclass(frozen=True)
class Bill:
    """What a plan costs in the revealed future, and why."""

    now: float
    later: float
    why: str

    @property
    def total(self) -> float:
        return self.now + self.later


@dataclass(frozen=True)
class Reveal:
    """One future, as the index of the drivers' state and each demand, with a bill for each entrant in `scores`."""

    state: int
    demands: dict[str, float]
    title: str
    details: str
    scores: Scores
    bills: tuple[Bill, ...]


@dataclass(frozen=True)
class Team:
    number: int
    name: str
    is_hidden: bool
    has_phone: bool

    @property
    def shown_name(self) -> str:
        """What anyone but the team itself is shown."""
        return f"Hidden team {self.number}" if self.is_hidden else self.name


@dataclass(frozen=True)
class Round:
    """`plans` and `seats` go by team number. `ends` is when the clock runs out, in seconds since 1970."""

    number: int
    stage: Stage
    ends: float
    setup: Setup
    seats: dict[int, Seat]
    plans: dict[int, Capacities]
    reveal: Reveal | None

    @property
    def title(self) -> str:
        kind = {"whole": "", "apart": ": ministries, apart", "talk": ": ministries, after talking"}
        return f"Round {self.number}{kind[self.setup.game]}"


@dataclass(frozen=True)
class Room:
    """A room at one moment. `revision` rises with every change, and `round` is the latest, if one has begun."""

    code: str
    packed_model: str
    expires: float
    is_locked: bool
    revision: int
    teams: dict[int, Team]
    round: Round | None

    @property
    def model(self) -> Model:
        return unpacked_model(self.packed_model)


@lru_cache(maxsize=8)
def unpacked_model(packed: str) -> Model:
    return Model.from_dict(unpack(packed, "room's model"))
