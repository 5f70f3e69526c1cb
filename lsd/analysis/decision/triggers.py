"""What would make a plan add capacity later, or go short.

Each such step has an amount in every future. Its trigger is the states of the drivers that best separate large
amounts from small ones. Where no driver does that, it is the level of the one demand that the amount follows most
closely. A result also holds what happens otherwise, and how likely the step is in all, since the trigger need not be
the whole story.

A recurring driver never triggers an addition, since one addition serves all of its states. It can cause a shortage,
whose chances are then shares of the time.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from lsd.analysis.decision.driver_causes import Occasions, states_with_large_amounts
from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.roles import caps
from lsd.analysis.uncertainty.states import DriverStates, futures_in_every_state, likeliest_state
from lsd.formulation.outcomes import Outcomes
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats

# A level is looked for among so many points, and then again between two of them: to 1 / 32,768 of the demand's range.
_POINTS = 33
_ROUNDS = 3
# An addition that costs less than this share of the mean later cost is free, but for rounding.
_NEGLIGIBLE_COST = 1e-9


@dataclass(frozen=True)
class Step:
    """Adding to the source `name` later, or going short of the subsystem `name`. `place` is its place in the model.

    `cost` is its mean over all futures. To be short of a subsystem that `is_cap` is to exceed that cap. A shortage
    that `is_before` comes in the years before the later decision.
    """

    name: str
    unit: str
    place: int
    cost: float
    is_import: bool = False
    is_cap: bool = False
    is_before: bool = False

    def amounts_in(self, outcomes: Outcomes) -> Floats:
        """The step's amount in each future."""
        amounts = outcomes.imports if self.is_import else outcomes.additions
        return np.ascontiguousarray(amounts[:, self.place])

    def amounts_by_occasion(self, outcomes: Outcomes) -> Floats:
        """The same, but a shortage has one for each condition of each future."""
        if self.is_import:
            return outcomes.imports_by_condition[..., self.place].ravel()
        return self.amounts_in(outcomes)


@dataclass(frozen=True)
class Amounts:
    """The `chance` that a step is taken among some futures, and how large it is when it is taken."""

    chance: float
    is_always_taken: bool
    smallest: float
    mean: float
    largest: float


@dataclass(frozen=True)
class ByDrivers:
    """A step's amounts while the drivers are in these `states`, and `otherwise`: None if it is then never taken."""

    states: DriverStates
    then: Amounts
    otherwise: Amounts | None


@dataclass(frozen=True)
class ByDemand:
    """A step is taken once the demand for `subsystem` passes `level`.

    That holds with the drivers in their likeliest states and other demands at their means. The two flags say whether
    there are any such drivers or demands.
    """

    subsystem: str
    unit: str
    level: float
    other_demands_vary: bool
    drivers_vary: bool


@dataclass(frozen=True)
class Trigger:
    """A later step, its amounts over all futures, and its `cause`: None if no one thing decides it."""

    step: Step
    overall: Amounts
    cause: ByDrivers | ByDemand | None


@dataclass(frozen=True)
class Steps:
    """All steps of one kind, the costliest first. The first few are `explained`, and the `others` only listed."""

    explained: list[Trigger]
    others: list[Step]


@dataclass(frozen=True)
class Triggers:
    """All that a plan adds later, and all that it goes short of."""

    additions: Steps
    shortages: Steps
    is_sampled: bool

    @property
    def explained(self) -> list[Trigger]:
        return [*self.additions.explained, *self.shortages.explained]


@dataclass(frozen=True, eq=False)
class _Played:
    """What a plan does on some occasions. `futures` is None before the later decision, while demand is certain."""

    outcomes: Outcomes
    occasions: Occasions
    futures: Futures | None


def triggers(model: Model, capacities: Capacities, most: int | None = None) -> Triggers:
    """The plan's later steps, with the causes of the `most` costliest of each kind, or of all.

    Raises ModelError if the plan leaves a future unserved.
    """
    capacity = capacity_array(model.source_names, capacities)
    evaluator = model_evaluator(model)
    futures = futures_in_every_state(model)
    outcomes = evaluator.play(capacity, futures)
    played = _Played(outcomes, Occasions.of(model, futures), futures)
    additions = dict.fromkeys(_additions(model, futures, outcomes), played)

    shortages = {}
    if model.has_imports:
        # These are counted on the futures that plans are costed on, so that every page gives the same chance.
        usual = evaluator.futures
        if usual is not futures:
            outcomes = evaluator.play(capacity, usual)
        played = _Played(outcomes, Occasions.of(model, usual).in_each_condition(model), usual)
        shortages = dict.fromkeys(_shortages(model, usual.probabilities, outcomes), played)
        shortages |= _shortages_before(model, capacity)
    return Triggers(
        additions=_costliest_explained(model, capacity, additions, most),
        shortages=_costliest_explained(model, capacity, shortages, most),
        is_sampled=futures.is_sample or (model.has_imports and evaluator.futures.is_sample),
    )


def _additions(model: Model, futures: Futures, outcomes: Outcomes) -> list[Step]:
    """An addition that is free needs no decision, and is left out."""
    costs = futures.probabilities @ outcomes.addition_costs
    negligible = _NEGLIGIBLE_COST * futures.mean(outcomes.cost)
    return [
        Step(name, model.subsystem(name).unit, at, float(costs[at]))
        for at, name in enumerate(model.source_names)
        if costs[at] > negligible
    ]


def _shortages(model: Model, chances: Floats, outcomes: Outcomes) -> list[Step]:
    """One for each subsystem that is ever short, however little that costs."""
    costs = chances @ outcomes.import_costs
    amounts = chances @ outcomes.imports
    capped = {model.subsystem(name).name for name in caps(model)}
    return [
        Step(name, model.subsystems[at].unit, at, float(costs[at]), is_import=True, is_cap=name in capped)
        for at, name in enumerate(model.names)
        if amounts[at] > 0
    ]


def _shortages_before(model: Model, capacity: Floats) -> dict[Step, _Played]:
    outcomes = model_evaluator(model).commitment(capacity).before
    if outcomes is None:
        return {}
    certain = Occasions.certain()
    played = _Played(outcomes, certain.in_each_condition(model), futures=None)
    return {replace(step, is_before=True): played for step in _shortages(model, certain.chances, outcomes)}


def _costliest_explained(
    model: Model, capacity: Floats, steps: Mapping[Step, _Played], most: int | None
) -> Steps:
    costliest_first = sorted(steps, key=lambda step: -step.cost)
    found = [_by_drivers(step, steps[step]) for step in costliest_first[:most]]
    unexplained = {trigger.step: steps[trigger.step] for trigger in found if trigger.cause is None}
    by_demand = _by_demand(model, capacity, unexplained)
    explained = [replace(trigger, cause=trigger.cause or by_demand.get(trigger.step)) for trigger in found]
    return Steps(explained, others=costliest_first[len(explained) :])


def _summarise(amounts: Floats, chances: Floats) -> Amounts:
    """The amounts on some occasions, of which at least one takes the step."""
    is_taken = amounts > 0
    taken = amounts[is_taken]
    return Amounts(
        chance=float(chances[is_taken].sum() / chances.sum()),
        is_always_taken=bool(is_taken.all()),
        smallest=float(taken.min()),
        mean=float(np.average(taken, weights=chances[is_taken])),
        largest=float(taken.max()),
    )


def _by_drivers(step: Step, played: _Played) -> Trigger:
    """The step with the drivers as its cause, or with none if they say little about it."""
    amounts = step.amounts_by_occasion(played.outcomes)
    chances = played.occasions.chances
    overall = _summarise(amounts, chances)
    states = states_with_large_amounts(played.occasions, amounts)
    if not states:
        return Trigger(step, overall, cause=None)
    inside = played.occasions.matching(states)
    then = _summarise(amounts[inside], chances[inside])
    otherwise = _summarise(amounts[~inside], chances[~inside]) if amounts[~inside].any() else None
    return Trigger(step, overall, ByDrivers(states, then, otherwise))


def _by_demand(model: Model, capacity: Floats, steps: Mapping[Step, _Played]) -> dict[Step, ByDemand]:
    """The cause of each of these steps that one demand decides. Nothing decides one that is always taken."""
    followed = _followed_demands(steps)
    states = arrays_of(model).states
    likeliest = states[likeliest_state(model)]
    uncertain_demands = int(np.count_nonzero(likeliest.highest > likeliest.lowest))
    causes = {}
    for step, level in _levels(model, capacity, followed).items():
        subsystem = model.subsystems[followed[step]]
        causes[step] = ByDemand(
            subsystem.name,
            subsystem.unit,
            level,
            other_demands_vary=uncertain_demands > 1,
            drivers_vary=len(states) > 1,
        )
    return causes


def _followed_demands(steps: Mapping[Step, _Played]) -> dict[Step, int]:
    """For each step that is not always taken, the place of the demand that is most closely correlated with it."""
    followed = {}
    standardised: dict[_Played, Floats] = {}
    for step, played in steps.items():
        amounts = step.amounts_in(played.outcomes)
        if played.futures is None or amounts.all():
            continue
        if played not in standardised:
            standardised[played] = _standardised_demands(played.futures)
        covariances = (played.futures.probabilities * amounts) @ standardised[played]
        followed[step] = int(covariances.argmax())
    return followed


def _standardised_demands(futures: Futures) -> Floats:
    """Each demand less its mean, in standard deviations. One that is certain is exactly 0."""
    centred = futures.demands - futures.demands[0]
    centred -= futures.probabilities @ centred
    deviations = np.sqrt(futures.probabilities @ centred**2)
    return np.asarray(centred / np.where(deviations > 0, deviations, np.inf))


def _levels(model: Model, capacity: Floats, followed: Mapping[Step, int]) -> dict[Step, float]:
    """For each step, the level of its demand above which it is taken, with all else as expected.

    A step is left out if that demand does not decide it within its own range.
    """
    state = arrays_of(model).states[likeliest_state(model)]
    brackets = {step: (state.lowest[demand], state.highest[demand]) for step, demand in followed.items()}
    for _ in range(_ROUNDS):
        if not brackets:
            break
        points = {step: np.linspace(low, high, _POINTS) for step, (low, high) in brackets.items()}
        outcomes = model_evaluator(model).play(capacity, _futures_along(model, points, followed))
        brackets = {}
        for block, (step, levels) in enumerate(points.items()):
            is_taken = step.amounts_in(outcomes).reshape(-1, _POINTS)[block] > 0
            first = int(is_taken.argmax())
            if first > 0 and is_taken[first:].all():
                brackets[step] = levels[first - 1], levels[first]
    return {step: float(low) for step, (low, _) in brackets.items()}


def _futures_along(model: Model, points: Mapping[Step, Floats], followed: Mapping[Step, int]) -> Futures:
    """A block of futures for each step, in which its demand takes each of its points and all else is as expected."""
    state = likeliest_state(model)
    demands = np.tile(arrays_of(model).states[state].mean, (len(points), _POINTS, 1))
    for block, (step, levels) in enumerate(points.items()):
        demands[block, :, followed[step]] = levels
    count = len(points) * _POINTS
    return Futures(np.full(count, state), demands.reshape(count, -1), np.full(count, 1 / count))
