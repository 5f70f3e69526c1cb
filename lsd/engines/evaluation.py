"""What a plan can expect, and how far that figure can be trusted."""

from dataclasses import dataclass, field, fields

from lsd.engines.intervals import WITHHELD, is_withheld
from lsd.engines.plan import is_worth_telling
from lsd.formulation.faults import Faults
from lsd.scenarios.futures import coverage
from lsd.support.formatting import number

# Shares of the time, by subsystem, driver and state.
ShortByState = dict[str, dict[str, dict[str, float]]]


@dataclass(frozen=True)
class Outlook:
    """What one source can expect under a plan. The amounts are means over all futures.

    `cost_later` covers expanding and running; and `imports` too, for a subsystem that is its own only source.
    Where drivers recur, `ceiling_chance` is a share of the later time.

    With a calendar, `cost_now` is cash, and `cost_later` is the present value of all the rest: also renewals, the
    credit, upkeep, and the years before the later decision. In those years the source makes `output_before`.
    """

    cost_now: float
    cost_later: float
    expansion_chance: float
    expansion: float
    imports: float = 0.0
    ceiling_chance: float = 0.0
    output: float = 0.0
    output_before: float = 0.0


@dataclass(frozen=True)
class Shortage:
    """What a subsystem with an import price buys in or goes without. `amount` and `cost` are means over all futures.

    Where drivers recur, `chance` is a share of the time, and `largest` is over all futures and conditions.
    """

    chance: float
    amount: float
    largest: float
    cost: float


@dataclass(frozen=True)
class Evaluation:
    """A plan's expected cost, with an `outlook` for each source and a `shortage` for each subsystem that may import.

    `error_bound` is proven and absolute. It is None for a sample, where `margin` is half the 95 %
    confidence interval on `samples` futures, and where Stage 2 was solved only to a local optimum.
    `margin` is infinite where the interval is withheld, and `basis` then says why.

    A plan that is not `feasible` falls short today by `shortfall`, for the reasons in `short_because`, is
    `over_ceiling` or `over_budget`, builds `part_plants`, or leaves demand `unserved` in a future of the state
    `unserved_in`, and then costs infinitely much.

    Where drivers recur, `short_by_state[subsystem][driver][state]` is the part of a shortage's `chance` that falls in
    that state. A recurring driver with very many states is left out.

    With a calendar, costs are present values, but for `cost_now`. `shortage_before` and `short_before_by_state` are for
    the years before the later decision. A plan that cannot serve those costs infinitely much, and if that is why demand
    is `unserved`, `unserved_before` is the later year.
    """

    expected_cost: float
    feasible: bool
    error_bound: float | None
    margin: float = 0.0
    samples: int | None = None
    is_local: bool = False
    shortfall: dict[str, float] = field(default_factory=dict)
    over_ceiling: dict[str, float] = field(default_factory=dict)
    outlook: dict[str, Outlook] = field(default_factory=dict)
    shortage: dict[str, Shortage] = field(default_factory=dict)
    over_budget: float = 0.0
    part_plants: dict[str, float] = field(default_factory=dict)
    unserved: dict[str, float] = field(default_factory=dict)
    unserved_in: str = ""
    short_because: tuple[str, ...] = ()
    short_by_state: ShortByState = field(default_factory=dict)
    shortage_before: dict[str, Shortage] = field(default_factory=dict)
    short_before_by_state: ShortByState = field(default_factory=dict)
    unserved_before: int | None = None

    @property
    def cost_now(self) -> float:
        return sum(outlook.cost_now for outlook in self.outlook.values())

    @property
    def basis(self) -> str:
        """How the cost was worked out, as a sentence."""
        within = ""
        if self.error_bound is not None and is_worth_telling(self.error_bound, self.expected_cost):
            within = f", to within {number(self.error_bound, 2)} (proven)"
        local = (
            " Stage 2 is solved to a local optimum, so the true cost may be lower." if self.is_local else ""
        )
        if is_withheld(self.margin):
            return f"Expected costs are worked out on a sample of {self.samples:,} futures. {WITHHELD}{local}"
        return f"Expected costs are worked out on {coverage(self.samples)}{within}.{local}"

    @property
    def fault(self) -> str:
        """Why the plan is not feasible; empty if it is."""
        if self.feasible:
            return ""
        faults = Faults(**{item.name: getattr(self, item.name) for item in fields(Faults)})
        return str(faults) or "its constraints cannot be met"
