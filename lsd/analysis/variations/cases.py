"""Cases: a model and a plan pinned under a name, ranked and compared with others."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from lsd.analysis.evaluation import capacity_array
from lsd.analysis.optimum import Optimum, Verdict, compare_with_optimum, find_optimum
from lsd.analysis.variations.inputs import inputs_of
from lsd.model import Model, sources_of
from lsd.support import progress
from lsd.support.errors import ModelError
from lsd.support.formatting import listing
from lsd.support.limits import NAME_LENGTH
from lsd.support.numerals import plain


@dataclass(frozen=True)
class Case:
    name: str
    model: Model
    capacity: dict[str, float]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not 0 < len(self.name.strip()) <= NAME_LENGTH:
            raise ModelError(f"A case needs a name, of at most {NAME_LENGTH} characters. Give it one.")
        capacity_array(self.model.source_names, self.capacity)


@dataclass(frozen=True)
class RankedCase:
    """A case's place: 1 is the cheapest, equal costs share a place, and an infeasible plan has none."""

    name: str
    rank: int | None
    verdict: Verdict
    is_proven: bool


def rank_cases(cases: Sequence[Case]) -> list[RankedCase]:
    """The cases by expected cost, each judged on its own model and ranked among those in its currency."""
    optima: dict[Model, Optimum] = {}
    verdicts = []
    for done, case in enumerate(cases):
        with progress.step(done, len(cases), "Judging the cases"):
            if case.model not in optima:
                optima[case.model] = find_optimum(case.model)
            verdicts.append(compare_with_optimum(case.model, case.capacity, optima[case.model]))
    costs = [v.evaluation.expected_cost if v.evaluation.feasible else math.inf for v in verdicts]
    standings = []
    for currency in dict.fromkeys(case.model.currency for case in cases):
        peers = [at for at, case in enumerate(cases) if case.model.currency == currency]
        for at in sorted(peers, key=costs.__getitem__):
            rank = 1 + sum(costs[other] < costs[at] * (1 - 1e-9) for other in peers)
            is_proven = optima[cases[at].model].is_proven
            standings.append(
                RankedCase(cases[at].name, rank if costs[at] < math.inf else None, verdicts[at], is_proven)
            )
    return standings


def differences(cases: Sequence[Case]) -> pd.DataFrame:
    """The inputs on which the cases differ, a row each, with a column for each case."""
    columns = [_facts(case.model) for case in cases]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows = [[label, *(column.get(label, "–") for column in columns)] for label in labels]
    return pd.DataFrame(
        [row for row in rows if len(set(row[1:])) > 1], columns=["Input", *(c.name for c in cases)]
    )


def _facts(model: Model) -> dict[str, float | str]:
    facts: dict[str, float | str] = {
        item.label: item.value for item in inputs_of(model) if item.field != "values"
    }
    for subsystem in model.subsystems:
        demand = subsystem.stage2_demand.model_dump(exclude_none=True)
        facts[f"{subsystem.name}: unit"] = subsystem.unit or "–"
        for field in ("distribution", "scenarios", "values", "probabilities"):
            if (value := demand.get(field)) is not None:
                shown = listing([plain(v) for v in value], len(value)) if isinstance(value, tuple) else value
                facts[f"{subsystem.name}: demand later, {field}"] = shown
        for source in sources_of(subsystem):
            facts[f"{source.name}: can expand later"] = "yes" if source.can_expand else "no"
    return facts | {"Today draws on": model.today_draws_on, "Currency": model.currency or "–"}
