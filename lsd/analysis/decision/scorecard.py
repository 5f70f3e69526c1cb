"""Several plans side by side, on what a board asks: the money, the risk, the shortages and the caps."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

import pandas as pd

from lsd.analysis.decision.later import use_of_caps
from lsd.analysis.evaluation import Capacities, fault_of
from lsd.analysis.optimum import Optimum, Verdict, compare_with_optimum, find_optimum
from lsd.analysis.roles import caps
from lsd.analysis.uncertainty.risk import CVAR_90, cost_distribution
from lsd.methods import check_problem, model_evaluator
from lsd.model import Model
from lsd.support import progress
from lsd.support.errors import ModelError

_HOW_TO_GIVE_PLANS = "Give each plan a name, as in {'Ours': plan.stage1_capacity}."


class Measure(Enum):
    """What a column measures. On each, less is better."""

    COST_NOW = "cost_now"
    EXPECTED_COST = "expected_cost"
    REGRET = "regret"
    WORST_TENTH = "worst_tenth"
    SHORT = "short"
    USE = "use"


@dataclass(frozen=True)
class Column:
    """A measure of the whole plan, or else of one `subject`: the subsystem that goes short, or the cap that is used."""

    measure: Measure
    subject: str = ""

    @property
    def key(self) -> str:
        """The column's name in the public table, such as 'short: Water'."""
        return f"{self.measure.value}: {self.subject}" if self.subject else self.measure.value


COST_NOW = Column(Measure.COST_NOW)
EXPECTED_COST = Column(Measure.EXPECTED_COST)
REGRET = Column(Measure.REGRET)
WORST_TENTH = Column(Measure.WORST_TENTH)


@dataclass(frozen=True)
class Score:
    """A feasible plan's `figures`, and the 95 % `margins` of its costs, by their columns' keys."""

    verdict: Verdict
    figures: dict[str, float]
    margins: dict[str, float]


def scorecard(model: Model, plans: Mapping[str, Capacities]) -> pd.DataFrame:
    """A row for each plan, by its name. Every plan faces the same futures.

    `cost_now` and `expected_cost` are those of `evaluate`. `regret` is the expected cost less the fully flexible
    optimum's, and `worst_tenth` is the mean cost of the costliest tenth of futures. `short: NAME` is the share of the
    later time for which a subsystem imports or goes short. `use: NAME` is the mean amount that is drawn on a cap later.

    The table's `attrs` say how far the figures can be trusted: `optimum_is_proven`, `is_local`, the number of
    `samples` if futures were sampled, and the 95 % `margins` of each plan's costs.
    Raises ModelError, with the plan's name, unless every plan is feasible.

    >>> import lsd
    >>> ours = {"Water": 2100, "Electricity": 5000, "Rice": 100}
    >>> float(lsd.scorecard(lsd.example("nexus"), {"Ours": ours}).loc["Ours", "cost_now"])
    5551.0
    """
    check_problem(model)
    if not isinstance(model, Model):
        raise ModelError("A scorecard needs an lsd.Model. For subsystems of your own, use lsd.evaluate.")
    _check_plans(model, plans)

    optimum = find_optimum(model)
    scores = [score(model, plan, optimum) for plan in progress.track(plans.values(), "Scoring each plan")]
    evaluations = [optimum.evaluation, *(found.verdict.evaluation for found in scores)]

    rows = [found.figures for found in scores]
    keys = [column.key for column in columns_of(model)]
    table = pd.DataFrame(rows, index=pd.Index(list(plans), name="plan"), columns=keys)
    table.attrs = {
        "optimum_is_proven": optimum.is_proven,
        "is_local": any(evaluation.is_local for evaluation in evaluations),
        "samples": sampled_futures(model),
        "margins": {name: found.margins for name, found in zip(plans, scores, strict=True)},
    }
    return table


def score(model: Model, capacities: Capacities, optimum: Optimum) -> Score:
    """The plan has to be feasible."""
    verdict = compare_with_optimum(model, capacities, optimum)
    tail, tail_margin = worst_tenth(model, capacities)
    margins = {
        EXPECTED_COST.key: verdict.evaluation.margin,
        REGRET.key: regret_margin(verdict, optimum.cost),
        WORST_TENTH.key: tail_margin,
    }
    return Score(verdict, figures_of(model, verdict) | {WORST_TENTH.key: tail}, margins)


def columns_of(model: Model) -> list[Column]:
    """The columns of the model's scorecard, in order."""
    importers = [subsystem.name for subsystem in model.subsystems if subsystem.import_price is not None]
    shortages = [Column(Measure.SHORT, name) for name in importers]
    uses = [Column(Measure.USE, name) for name in caps(model)]
    return [COST_NOW, EXPECTED_COST, REGRET, WORST_TENTH, *shortages, *uses]


def figures_of(model: Model, verdict: Verdict) -> dict[str, float]:
    """A feasible plan's figures by their keys. The worst tenth is not among them, since it takes work of its own."""
    evaluation = verdict.evaluation
    figures = {COST_NOW: evaluation.cost_now, EXPECTED_COST: evaluation.expected_cost, REGRET: verdict.regret}
    for name, shortage in evaluation.shortage.items():
        figures[Column(Measure.SHORT, name)] = shortage.chance
    for use in use_of_caps(model, evaluation):
        figures[Column(Measure.USE, use.name)] = use.mean
    return {column.key: figure for column, figure in figures.items()}


def worst_tenth(model: Model, capacities: Capacities) -> tuple[float, float]:
    """The mean cost of the plan's costliest tenth of futures, and its 95 % margin if those are a sample."""
    distribution = cost_distribution(model, capacities)
    return distribution.measures[CVAR_90], distribution.margins[CVAR_90]


def regret_margin(verdict: Verdict, best_cost: float) -> float:
    """Half the regret's 95 % confidence interval. It is 0 unless the futures are a sample."""
    return verdict.gap_margin * abs(best_cost) if best_cost else 0.0


def sampled_futures(model: Model) -> int | None:
    """The size of the sample behind the worst tenth, or None if that covers every future.

    An expected cost may be exact even so, where it has a closed form.
    """
    return model_evaluator(model).futures.samples


def _check_plans(model: Model, plans: Mapping[str, Capacities]) -> None:
    if not isinstance(plans, Mapping) or not plans:
        raise ModelError(f"A scorecard needs at least one plan. {_HOW_TO_GIVE_PLANS}")
    if not plans.keys().isdisjoint(model.source_names) and not any(map(_has_names, plans.values())):
        raise ModelError(f"These are the capacities of one plan. {_HOW_TO_GIVE_PLANS}")
    problems = []
    for name, capacities in plans.items():
        problems += [f"Plan '{name}': {problem}" for problem in _problems_of(model, capacities)]
    if problems:
        raise ModelError(*problems)


def _has_names(capacities: object) -> bool:
    return hasattr(capacities, "keys")


def _problems_of(model: Model, capacities: Capacities) -> list[str]:
    try:
        fault = fault_of(model, capacities)
    except ModelError as error:
        return list(error.problems)
    return [f"It is infeasible: {fault}. Mend it, or leave it out."] if fault else []
