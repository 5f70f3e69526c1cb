"""Cases: a model and a plan pinned under a name, and ranked among others."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lsd.analysis.evaluation import capacity_array
from lsd.analysis.optimum import Optimum, Verdict, compare_with_optimum, find_optimum
from lsd.analysis.own_plans import is_same_plan
from lsd.model import Model
from lsd.support import progress
from lsd.support.errors import ModelError
from lsd.support.limits import NAME_LENGTH

# Cases whose costs differ by less than this share have the same rank.
_SAME_COST = 1e-9


@dataclass(frozen=True)
class Case:
    """A model and a plan for it, under a name. Raises ModelError if the name is bad or the plan does not fit.

    With a `hold`, the plan is the best one that has those total capacities. `lineage` is shared by the cases that
    were pinned on one model as it was edited. It is empty for a model that has never been edited.
    """

    name: str
    model: Model
    capacity: dict[str, float]
    hold: dict[str, float] = field(default_factory=dict)
    lineage: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not 0 < len(self.name.strip()) <= NAME_LENGTH:
            raise ModelError(f"A case needs a name, of at most {NAME_LENGTH} characters. Give it one.")
        if not isinstance(self.hold, dict) or not isinstance(self.lineage, str):
            raise ModelError("Its hold or its lineage is damaged. Remove those two keys.")
        capacity_array(self.model.source_names, self.capacity)
        capacity_array(self.model.source_names, self.capacity | self.hold)

    @property
    def owner(self) -> str | Model:
        """What it belongs to: every version of a model, or else just the one that it holds."""
        return self.lineage or self.model

    def has_content_of(self, other: "Case") -> bool:
        return (self.model, self.capacity, self.hold) == (other.model, other.capacity, other.hold)


@dataclass(frozen=True)
class RankedCase:
    """A case's `rank`: 1 is the cheapest, equal costs share a rank, and an infeasible plan has none.

    `verdict` sets it against its own model's best plan, and `is_proven` says whether that is a proven optimum.
    """

    name: str
    rank: int | None
    verdict: Verdict
    is_proven: bool


def rank_cases(cases: Sequence[Case]) -> list[RankedCase]:
    """The cases by expected cost, each costed on its own model and ranked among those on its `basis_of`."""
    optima: dict[Model, Optimum] = {}
    by_basis: dict[tuple[str | float, ...], list[RankedCase]] = {}
    for done, case in enumerate(cases):
        with progress.step(done, len(cases), "Judging the cases"):
            if case.model not in optima:
                optima[case.model] = find_optimum(case.model)
            optimum = optima[case.model]
            verdict = compare_with_optimum(case.model, case.capacity, optimum)
        unranked = RankedCase(case.name, None, verdict, optimum.is_proven)
        by_basis.setdefault(basis_of(case), []).append(unranked)

    ranking = []
    for peers in by_basis.values():
        ranking += [_ranked(peer, peers) for peer in sorted(peers, key=_cost)]
    return ranking


def basis_of(case: Case) -> tuple[str | float, ...]:
    """Costs compare only in one currency, over the same years and at one discount rate."""
    calendar = case.model.calendar
    years = (calendar.today, calendar.until, calendar.discount_rate) if calendar else ()
    return case.model.currency, *years


def departures(case: Case) -> dict[str, float]:
    """The case's plan, or nothing if that is its model's best plan."""
    try:
        best = find_optimum(case.model).capacity
    except ModelError:
        return case.capacity
    return {} if is_same_plan(case.model, case.capacity, best) else case.capacity


def _ranked(case: RankedCase, peers: list[RankedCase]) -> RankedCase:
    if math.isinf(_cost(case)):
        return case
    cheaper = [peer for peer in peers if _cost(peer) < _cost(case) * (1 - _SAME_COST)]
    return replace(case, rank=len(cheaper) + 1)


def _cost(case: RankedCase) -> float:
    evaluation = case.verdict.evaluation
    return evaluation.expected_cost if evaluation.feasible else math.inf
