"""Cases: a model and a plan pinned under a name, and ranked among others."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lsd.analysis.evaluation import capacity_array
from lsd.analysis.optimum import Optimum, Verdict, compare_with_optimum, find_optimum
from lsd.model import Model
from lsd.support import progress
from lsd.support.errors import ModelError
from lsd.support.limits import NAME_LENGTH

# Cases whose costs differ by less than this share have the same rank.
_SAME_COST = 1e-9


@dataclass(frozen=True)
class Case:
    """A model and a plan for it, under a name. Raises ModelError if the name is bad or the plan does not fit."""

    name: str
    model: Model
    capacity: dict[str, float]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not 0 < len(self.name.strip()) <= NAME_LENGTH:
            raise ModelError(f"A case needs a name, of at most {NAME_LENGTH} characters. Give it one.")
        capacity_array(self.model.source_names, self.capacity)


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
    """The cases by expected cost, each costed on its own model and ranked among those in its currency."""
    optima: dict[Model, Optimum] = {}
    by_currency: dict[str, list[RankedCase]] = {}
    for done, case in enumerate(cases):
        with progress.step(done, len(cases), "Judging the cases"):
            if case.model not in optima:
                optima[case.model] = find_optimum(case.model)
            optimum = optima[case.model]
            verdict = compare_with_optimum(case.model, case.capacity, optimum)
        unranked = RankedCase(case.name, None, verdict, optimum.is_proven)
        by_currency.setdefault(case.model.currency, []).append(unranked)

    ranking = []
    for peers in by_currency.values():
        ranking += [_ranked(peer, peers) for peer in sorted(peers, key=_cost)]
    return ranking


def _ranked(case: RankedCase, peers: list[RankedCase]) -> RankedCase:
    if math.isinf(_cost(case)):
        return case
    cheaper = [peer for peer in peers if _cost(peer) < _cost(case) * (1 - _SAME_COST)]
    return replace(case, rank=len(cheaper) + 1)


def _cost(case: RankedCase) -> float:
    evaluation = case.verdict.evaluation
    return evaluation.expected_cost if evaluation.feasible else math.inf
