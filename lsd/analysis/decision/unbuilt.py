"""Why a plan adds none of a source: what a little more of it would cost now, against what that would save later."""

from dataclasses import dataclass

from lsd.analysis.decision.additions import additions
from lsd.analysis.decision.worth import small_step
from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.optimum import Optimum
from lsd.analysis.sources import SourceFacts, source_facts, typical_amounts
from lsd.formulation.costs import cost_of_owning
from lsd.methods import evaluator_of
from lsd.model import Model, arrays_of
from lsd.support import progress

# Each takes a pass over the futures.
MOST_TRIED = 6
# Amounts or costs that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Trial:
    """The optimum with `step` more of a source: that has a `cost` now, and a mean `saving` later.

    With a calendar the cost `is_over_the_years`: it takes in upkeep, renewals and the credit.

    `chance_of_adding` is the chance that the optimum itself adds to the source later. A step that `would_pay` saves
    more than it costs. It may still be `over_budget`, or leave the subsystems in `short_today` short.
    """

    source: SourceFacts
    step: float
    cost: float
    is_over_the_years: bool
    saving: float
    is_estimate: bool
    chance_of_adding: float
    would_pay: bool
    over_budget: bool
    short_today: list[str]


@dataclass(frozen=True)
class Unbuilt:
    """The sources that a plan passes over: the `trials` of the first few, and the names of the others."""

    trials: list[Trial]
    untried: list[str]


def why_not_built(model: Model, optimum: Optimum) -> Unbuilt:
    """Try one plant, or a small step, of each source that is passed over although its ceiling leaves room."""
    sources = source_facts(model)
    amounts = typical_amounts(model)
    steps = {}
    for name, addition in additions(model, optimum.capacity).items():
        source = sources[name]
        step = source.one_plant or small_step(amounts[model.names[source.owner]])
        has_room = source.existing + step <= source.ceiling * (1 + _ROUNDING)
        if has_room and not addition.amount:
            steps[name] = step

    names = list(steps)
    tried = progress.track(names[:MOST_TRIED], "Trying what was not built")
    trials = [_trial(model, optimum, sources[name], steps[name]) for name in tried]
    return Unbuilt(trials, untried=names[MOST_TRIED:])


def _trial(model: Model, optimum: Optimum, source: SourceFacts, step: float) -> Trial:
    larger_plan = optimum.capacity | {source.name: optimum.capacity[source.name] + step}
    before = optimum.evaluation
    after = evaluator_of(model).evaluate(larger_plan)

    rounding = _ROUNDING * optimum.cost
    cost = _cost_of_owning(model, larger_plan) - _cost_of_owning(model, optimum.capacity)
    fall_later = before.expected_cost + cost - after.expected_cost
    saving = fall_later if fall_later > rounding else 0.0
    return Trial(
        source=source,
        step=step,
        cost=cost,
        is_over_the_years=model.calendar is not None,
        saving=saving,
        is_estimate=bool(before.samples) or before.is_local,
        chance_of_adding=before.outlook[source.name].expansion_chance,
        would_pay=saving > cost + rounding,
        over_budget=bool(after.over_budget),
        short_today=list(after.shortfall),
    )


def _cost_of_owning(model: Model, plan: Capacities) -> float:
    return float(cost_of_owning(arrays_of(model), capacity_array(model.source_names, plan)).sum())
