"""What would make a plan add capacity later, or import.

Each such step has an amount in every future. Its trigger is the states of the drivers that best separate large
amounts from small ones, found as a regression tree finds a split. Where no driver does that, it is the level of the
one demand that the amount follows most closely. A result also holds what happens otherwise, or how likely the step is
in all, since the trigger need not be the whole story.

A recurring driver is never a trigger, since one addition serves all of its states. Where drivers recur, imports are a
matter of running the plant too, and are left to `later`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.uncertainty.states import DriverStates, choices_of, futures_in_every_state, likeliest_state
from lsd.formulation.outcomes import Outcomes
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.model.driver import settling
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Flags, Floats, Ints

# The share of an amount's variance that the first driver must explain, and that each further one must add.
_FIRST_GAIN = 0.1
_FURTHER_GAIN = 0.08
# A trigger with more drivers than this is too hard to read.
_MOST_DRIVERS = 3
# A level is looked for among so many points, and then again between two of them: to 1 / 32,768 of the demand's range.
_POINTS = 33
_ROUNDS = 3
# A step that costs less than this share of the mean later cost is free, but for rounding.
_NEGLIGIBLE_COST = 1e-9
# An amount whose variance is below this share of its squared mean is the same in every future, but for rounding.
_NEGLIGIBLE_VARIANCE = 1e-14
# Keeps a divisor above 0.
_TINY = 1e-300


@dataclass(frozen=True)
class Step:
    """Adding to the source `name` later, or importing the subsystem `name`. `place` is its place in the model."""

    name: str
    unit: str
    is_import: bool
    place: int

    def amounts_in(self, outcomes: Outcomes) -> Floats:
        """The step's amount in each future."""
        amounts = outcomes.imports if self.is_import else outcomes.additions
        return np.ascontiguousarray(amounts[:, self.place])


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
    is_sampled: bool


def triggers(model: Model, capacities: Capacities, most: int = 4) -> list[Trigger]:
    """The later steps on which the plan expects to spend most. Raises ModelError if it leaves a future unserved."""
    capacity = capacity_array(model.source_names, capacities)
    futures = futures_in_every_state(model)
    outcomes = model_evaluator(model).play(capacity, futures)
    steps = _costliest_steps(model, futures, outcomes)[:most]
    amounts = {step: step.amounts_in(outcomes) for step in steps}

    by_drivers = {step: _by_drivers(model, futures, amounts[step]) for step in steps}
    unexplained = {step: amounts[step] for step in steps if by_drivers[step] is None}
    by_demand = _by_demand(model, capacity, futures, unexplained)
    return [
        Trigger(
            step=step,
            overall=_summarise(amounts[step], futures.probabilities),
            cause=by_drivers[step] or by_demand.get(step),
            is_sampled=futures.is_sample,
        )
        for step in steps
    ]


def _costliest_steps(model: Model, futures: Futures, outcomes: Outcomes) -> list[Step]:
    """The steps by their mean cost, highest first. One that is free needs no decision, and is left out."""
    addition_costs = futures.probabilities @ outcomes.addition_costs
    import_costs = futures.probabilities @ outcomes.import_costs
    costs = {}
    for at, name in enumerate(model.source_names):
        costs[Step(name, model.subsystem(name).unit, is_import=False, place=at)] = addition_costs[at]
    if not arrays_of(model).has_conditions:
        for at, subsystem in enumerate(model.subsystems):
            costs[Step(subsystem.name, subsystem.unit, is_import=True, place=at)] = import_costs[at]

    negligible = _NEGLIGIBLE_COST * futures.mean(outcomes.cost)
    paid_for = [step for step, cost in costs.items() if cost > negligible]
    return sorted(paid_for, key=lambda step: -costs[step])


def _summarise(amounts: Floats, chances: Floats) -> Amounts:
    """The amounts in some futures, of which at least one takes the step."""
    is_taken = amounts > 0
    taken = amounts[is_taken]
    return Amounts(
        chance=float(chances[is_taken].sum() / chances.sum()),
        is_always_taken=bool(is_taken.all()),
        smallest=float(taken.min()),
        mean=float(np.average(taken, weights=chances[is_taken])),
        largest=float(taken.max()),
    )


# The drivers as a cause


class _Split(NamedTuple):
    """Some of one driver's `states`, and the variance that is explained by setting them against all else."""

    explained: float
    states: list[int]


def _by_drivers(model: Model, futures: Futures, amounts: Floats) -> ByDrivers | None:
    """The drivers as the cause of a step with these amounts, or None if they say little about it."""
    states = _states_with_large_amounts(model, futures, amounts) if settling(model.drivers) else {}
    if not states:
        return None
    inside = _matches(model, states)[futures.states]
    chances = futures.probabilities
    then = _summarise(amounts[inside], chances[inside])
    otherwise = _summarise(amounts[~inside], chances[~inside]) if amounts[~inside].any() else None
    places = [at for at, driver in enumerate(model.drivers) if not driver.recurs]
    return ByDrivers({places[at]: own for at, own in states.items()}, then, otherwise)


def _states_with_large_amounts(model: Model, futures: Futures, amounts: Floats) -> DriverStates:
    """Narrow the futures down by one driver after another, while each explains enough more of the variance.

    Here and in `_matches`, a driver's place is that among the settling ones.
    """
    mean = futures.mean(amounts)
    variance = futures.mean((amounts - mean) ** 2)
    if variance <= _NEGLIGIBLE_VARIANCE * mean**2:
        return {}

    chances = arrays_of(model).chances
    choices = choices_of(model)
    surplus = np.bincount(futures.states, futures.probabilities * (amounts - mean)).astype(float)
    chosen: dict[int, list[int]] = {}
    share_needed = _FIRST_GAIN
    drivers = len(settling(model.drivers))
    while len(chosen) < min(_MOST_DRIVERS, drivers):
        inside = _matches(model, chosen)
        unused = [at for at in range(drivers) if at not in chosen]
        splits = {at: _best_split(choices[:, at], surplus * inside, chances * inside) for at in unused}
        driver = max(splits, key=lambda at: splits[at].explained)
        share_explained = splits[driver].explained / variance
        if share_explained < share_needed:
            break
        chosen[driver] = splits[driver].states
        share_needed = share_explained + _FURTHER_GAIN
    return chosen


def _best_split(own_states: Ints, joint_surplus: Floats, joint_chances: Floats) -> _Split:
    """The states of one driver that explain most variance. They are its first few, in the order of their mean amounts.

    `own_states` is its state in each joint state. A surplus is a chance times how far the amount then exceeds its mean.
    """
    surplus = np.bincount(own_states, joint_surplus)
    chances = np.bincount(own_states, joint_chances)
    possible = np.flatnonzero(chances)
    largest_first = possible[np.argsort(-surplus[possible] / chances[possible], kind="stable")]
    candidates = largest_first[:-1]  # To take every state would split nothing.
    if not len(candidates):
        return _Split(0.0, [])

    chance_inside = np.cumsum(chances[candidates])
    surplus_inside = np.maximum(np.cumsum(surplus[candidates]), 0)
    explained = surplus_inside**2 / np.maximum(chance_inside * (1 - chance_inside), _TINY)
    count = int(explained.argmax()) + 1
    return _Split(float(explained.max()), sorted(candidates[:count].tolist()))


def _matches(model: Model, states: DriverStates) -> Flags:
    """For each joint state, whether the drivers are in these states."""
    choices = choices_of(model)
    matches = np.ones(len(choices), dtype=bool)
    for driver, allowed in states.items():
        matches &= np.isin(choices[:, driver], allowed)
    return matches


# A demand as a cause


def _by_demand(
    model: Model, capacity: Floats, futures: Futures, amounts: Mapping[Step, Floats]
) -> dict[Step, ByDemand]:
    """The cause of each of these steps that one demand decides. Nothing decides one that is always taken."""
    followed = _followed_demands(futures, amounts)
    states = arrays_of(model).states
    likeliest = states[likeliest_state(model)]
    uncertain_demands = int(np.count_nonzero(likeliest.highest > likeliest.lowest))
    causes = {}
    for step, level in _levels(model, capacity, followed).items():
        if not amounts[step].all():
            subsystem = model.subsystems[followed[step]]
            causes[step] = ByDemand(
                subsystem.name,
                subsystem.unit,
                level,
                other_demands_vary=uncertain_demands > 1,
                drivers_vary=len(states) > 1,
            )
    return causes


def _followed_demands(futures: Futures, amounts: Mapping[Step, Floats]) -> dict[Step, int]:
    """For each step, the place of the subsystem whose demand is most closely correlated with its amount."""
    centred = futures.demands - futures.demands[0]  # So that a certain demand is exactly 0.
    centred -= futures.probabilities @ centred
    deviations = np.sqrt(futures.probabilities @ centred**2)
    divisors = np.where(deviations > 0, deviations, np.inf)
    followed = {}
    for step, own_amounts in amounts.items():
        covariances = (futures.probabilities * own_amounts) @ centred
        followed[step] = int((covariances / divisors).argmax())
    return followed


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
