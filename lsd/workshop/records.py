"""What a room consists of.

Setup and Reveal are stored as JSON, with all that they hold, so their fields' names are part of the file's format.
A field with an alias is stored under that.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from lsd.files.models.packed import unpack
from lsd.model import Model
from lsd.scenarios.clusters import Clusters
from lsd.support.errors import ModelError
from lsd.support.formatting import listing
from lsd.workshop.controls import Control

# A plan, or a part of one: the total capacity of each source, by name.
Capacities = dict[str, float]
# In the first game a team plans the "whole" system. The ministries plan "apart", and then again after they "talk".
Game = Literal["whole", "apart", "talk"]
# The stages that a round goes through, in order.
Stage = Literal["plan", "closed", "reveal", "debrief"]
# What LSD builds when each cluster plans by itself. It also stands in for a ministry that hands in no plan.
LSD_APART = "LSD, planning apart"


class Refused(ModelError):
    """The rules of the room do not allow this. The message says what to do instead."""


@dataclass(frozen=True)
class Setup:
    """What is settled before a round opens.

    `surprises`, `story`, `uncertainty` and `workings` are sentences for the teams. `reference_plans` are the
    computer's plans by name, the best first, which teams must not see until the debrief. `optimum_note` says whether
    that best plan is proven, and which mapping LSD used. In the ministries game, `clusters` has the subsystems of each
    ministry, `budget_shares` its part of any budget, and LSD_APART is among the reference plans.
    """

    game: Game
    packed_model: str
    surprises: tuple[str, ...]
    story: tuple[str, ...]
    uncertainty: tuple[str, ...]
    controls: tuple[Control, ...]
    reference_plans: Annotated[dict[str, Capacities], Field(alias="rivals")]
    optimum_note: Annotated[str, Field(alias="standing")]
    clusters: Clusters = ()
    budget_shares: tuple[float, ...] = ()
    workings: tuple[str, ...] = ()

    @property
    def model(self) -> Model:
        return _unpacked_model(self.packed_model)

    @property
    def best_name(self) -> str:
        """'The optimum' or 'The best plan found'."""
        return next(iter(self.reference_plans))

    @property
    def best_plan(self) -> Capacities:
        return self.reference_plans[self.best_name]

    def controls_of(self, seat: "Seat | None") -> tuple[Control, ...]:
        """The controls of the ministry in that seat, or all of them for a team that plans the whole system."""
        if seat is None:
            return self.controls
        cluster = self.clusters[seat.ministry]
        return tuple(control for control in self.controls if control.subsystem in cluster)

    def portfolio(self, ministry: int) -> str:
        """The ministry's subsystems, such as 'Power and CO2'."""
        return listing(self.clusters[ministry], 3)

    def ministry_name(self, ministry: int) -> str:
        return f"Ministry of {self.portfolio(ministry)}"


class Seat(NamedTuple):
    """A team's place in the ministries game. A government has one team for each cluster. Both count from 0."""

    government: int
    ministry: int


@dataclass(frozen=True)
class Score:
    """A plan over all futures. `margin` is half the regret's 95 % interval, where the futures are a sample.

    `figures` is the plan's row of the scorecard, by the columns' keys. The worst tenth joins it after the reveal.
    """

    expected_cost: float
    regret: float
    gap: float
    margin: float = 0.0
    figures: dict[str, float] = field(default_factory=dict)

    @property
    def has_gap(self) -> bool:
        """Where the best plan costs nothing, a regret is no share of its cost."""
        return math.isfinite(self.gap)


@dataclass(frozen=True)
class Entrant:
    """One plan for the whole system, scored: a team's, the sum of a government's, or the `reference` plan of that name.

    `fault` says why it was not feasible as it stood. In that case `capacities` is the nearest plan that is.
    `mistakes` gets a sentence for each of its `teams` after the reveal. `stand_ins` are the government's ministries that
    handed in nothing, so that LSD's plan stood in for them.
    """

    capacities: Capacities
    score: Score
    fault: str = ""
    reference: Annotated[str, Field(alias="rival")] = ""
    teams: tuple[int, ...] = ()
    mistakes: dict[int, str] = field(default_factory=dict)
    government: int | None = None
    stand_ins: tuple[int, ...] = ()


@dataclass(frozen=True)
class Scores:
    """The reference plans, the best first, and then the teams'. `basis` says how far the figures can be trusted."""

    entrants: tuple[Entrant, ...]
    basis: str


@dataclass(frozen=True)
class Bill:
    """What a plan costs in the revealed future, and `why`, with a line for each paragraph.

    With a calendar, `now` is cash, and `later` is the present value of all the rest. A credit can make that negative.
    """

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
    """`has_phone` is false from when the facilitator releases the team until another phone takes it over."""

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
    """`plans` and `seats` go by team number. `ends` is when the clock runs out, in seconds since 1970.

    After talking, a ministry's first plan stands until it submits another. Until then the team is among the `carried`.
    """

    number: int
    stage: Stage
    ends: float
    setup: Setup
    seats: dict[int, Seat]
    plans: dict[int, Capacities]
    carried: frozenset[int]
    reveal: Reveal | None

    @property
    def submitters(self) -> set[int]:
        """The teams that have submitted a plan in this very round."""
        return self.plans.keys() - self.carried

    @property
    def holders(self) -> dict[Seat, int]:
        """The team in each seat that is taken."""
        return {seat: team for team, seat in self.seats.items()}

    @property
    def title(self) -> str:
        kind = {"whole": "", "apart": ": ministries, apart", "talk": ": ministries, after talking"}
        return f"Round {self.number}{kind[self.setup.game]}"

    def round_apart(self, round_numbered: Callable[[int], "Round"]) -> "Round | None":
        """For a round after talking, the one in which the same governments planned apart."""
        if self.setup.game != "talk":
            return None
        before = round_numbered(self.number - 1)
        return before.round_apart(round_numbered) or before


@dataclass(frozen=True)
class Room:
    """A room at one moment. `revision` rises with every change, and `round` is the latest, if one has begun.

    `last_run` is when the facilitator last turned to it. The `removed` teams count only in the rounds that they played.
    """

    code: str
    packed_model: str
    expires: float
    last_run: float
    is_locked: bool
    revision: int
    teams: dict[int, Team]
    removed: dict[int, Team]
    round: Round | None

    @property
    def model(self) -> Model:
        return _unpacked_model(self.packed_model)

    @cached_property
    def all_teams(self) -> dict[int, Team]:
        """The teams in the room, and then those that were removed."""
        return self.teams | self.removed

    def teams_of(self, entrant: Entrant) -> list[Team]:
        """The entrant's teams. In format 1 a removed team was erased, so some may be missing."""
        return [self.all_teams[number] for number in entrant.teams if number in self.all_teams]


@lru_cache(maxsize=8)
def _unpacked_model(packed: str) -> Model:
    return Model.from_dict(unpack(packed, "room's model"))
