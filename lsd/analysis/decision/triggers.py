"""What would make a plan add capacity later, or import, in words.

Each such step has an amount in every future. Its trigger is the condition on the drivers that best separates large
amounts from small ones, found as a regression tree finds a split. Where no driver does that, it is the level of the
one demand that the amount follows most closely. A sentence also says what happens otherwise, or how likely the step is
in all, so that it stays true where the trigger is not the whole story.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.uncertainty.states import (
    Condition,
    choices_of,
    futures_in_every_state,
    likeliest_state,
    when,
)
from lsd.formulation.outcomes import Outcomes
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Flags, Floats, Ints
from lsd.support.formatting import likelihood, named, number, quantity, roughly

# The share of an amount's variance that a condition must explain, and that each further driver in it must add.
_FIRST_GAIN, _FURTHER_GAIN, _MOST_DRIVERS = 0.1, 0.08, 3
# A level is looked for among so many points, and then again between two of them: to 1 / 32,768 of the demand's range.
_POINTS, _ROUNDS = 33, 3


@dataclass(frozen=True)
class Trigger:
    """A later step: adding to the source `name`, or importing the subsystem `name`. `chance` is over all futures."""

    name: str
    is_import: bool
    chance: float
    sentence: str


@dataclass(frozen=True)
class _Step:
    """Adding to the source at this place, or importing the subsystem there."""

    at: int
    is_import: bool
    name: str
    unit: str

    def amounts(self, outcomes: Outcomes) -> Floats:
        return (outcomes.imports if self.is_import else outcomes.additions)[:, self.at]

    @property
    def verb(self) -> str:
        return "import or go without" if self.is_import else "add"


def triggers(model: Model, capacities: Capacities, most: int = 4) -> list[Trigger]:
    """The later steps on which the plan expects to spend most. Raises ModelError if it leaves a future unserved."""
    capacity, futures = capacity_array(model.source_names, capacities), futures_in_every_state(model)
    outcomes = model_evaluator(model).play(capacity, futures)
    steps = _costliest_steps(model, futures, outcomes)[:most]
    taken = {step: np.ascontiguousarray(step.amounts(outcomes)) for step in steps}
    conditions = {step: _condition(model, futures, taken[step]) for step in steps if model.drivers}
    followed = _followed_demands(futures, {step: taken[step] for step in steps if not conditions.get(step)})
    levels = _levels(model, capacity, followed)
    found = []
    for step, amounts in taken.items():
        chances = futures.probabilities
        if conditions.get(step):
            sentence = _by_state(model, step, conditions[step], futures, amounts)
        else:
            sentence = _by_demand(model, step, followed[step], levels.get(step), amounts, chances)
        if futures.is_sample:
            sentence = f"{sentence.removesuffix('.')} (from a sample of futures)."
        found.append(Trigger(step.name, step.is_import, _chance(amounts, chances), sentence))
    return found


def _costliest_steps(model: Model, futures: Futures, outcomes: Outcomes) -> list[_Step]:
    """A step that is free needs no decision, and is left out."""
    spent = {
        False: futures.probabilities @ outcomes.addition_costs,
        True: futures.probabilities @ outcomes.import_costs,
    }
    costs = {
        _Step(at, is_import, name, model.subsystem(name).unit): cost
        for is_import, names in ((False, model.source_names), (True, model.names))
        for at, (name, cost) in enumerate(zip(names, np.asarray(spent[is_import]).tolist(), strict=True))
    }
    dust = 1e-9 * futures.mean(outcomes.cost)
    return sorted((step for step in costs if costs[step] > dust), key=lambda step: -costs[step])


# Finding the trigger


def _condition(model: Model, futures: Futures, amounts: Floats) -> Condition:
    """The drivers' states in which the amount is large; empty if they say little about it."""
    chances, choices = arrays_of(model).chances, choices_of(model)
    mean = futures.mean(amounts)
    variance = futures.mean((amounts - mean) ** 2)
    if variance <= 1e-14 * mean**2:
        return {}
    surplus = np.bincount(futures.states, futures.probabilities * (amounts - mean)).astype(float)
    condition: dict[int, list[int]] = {}
    needed = _FIRST_GAIN
    while len(condition) < min(_MOST_DRIVERS, len(model.drivers)):
        holds = _holds(model, condition)
        splits = {
            at: _best_split(own, surplus * holds, chances * holds)
            for at, own in enumerate(choices.T)
            if at not in condition
        }
        best = max(splits, key=lambda at: splits[at][0])
        explained, states = splits[best]
        if explained / variance < needed:
            break
        condition[best], needed = states, explained / variance + _FURTHER_GAIN
    return condition


def _best_split(own: Ints, joint_surplus: Floats, joint_chances: Floats) -> tuple[float, list[int]]:
    """The most variance that some of one driver's states explain against all else, and those states.

    `own` is its state in each joint state. A surplus is a chance times how far the amount then exceeds its mean.
    """
    surplus, chances = np.bincount(own, joint_surplus), np.bincount(own, joint_chances)
    possible = np.flatnonzero(chances)
    order = possible[np.argsort(-surplus[possible] / chances[possible], kind="stable")][:-1]
    if not len(order):
        return 0.0, []
    inside = np.cumsum(chances[order])
    explained = np.maximum(np.cumsum(surplus[order]), 0) ** 2 / np.maximum(inside * (1 - inside), 1e-300)
    return float(explained.max()), sorted(order[: int(explained.argmax()) + 1].tolist())


def _holds(model: Model, condition: Condition) -> Flags:
    """For each joint state, whether the condition is met."""
    choices = choices_of(model)
    holds = np.ones(len(choices), dtype=bool)
    for at, states in condition.items():
        holds &= np.isin(choices[:, at], states)
    return holds


def _followed_demands(futures: Futures, taken: Mapping[_Step, Floats]) -> dict[_Step, int]:
    """For each step, the subsystem whose demand is most closely correlated with its amount."""
    centred = futures.demands - futures.demands[0]  # So that a certain demand is exactly 0.
    centred -= futures.probabilities @ centred
    spread = np.sqrt(futures.probabilities @ centred**2)
    scale = np.where(spread > 0, spread, np.inf)
    return {
        step: int(((futures.probabilities * amounts) @ centred / scale).argmax())
        for step, amounts in taken.items()
    }


def _levels(model: Model, capacity: Floats, followed: Mapping[_Step, int]) -> dict[_Step, float]:
    """For each step, the level of its demand above which it is taken, with all else as expected.

    A step is left out if that demand does not decide it within its own range.
    """
    at, judge = likeliest_state(model), model_evaluator(model)
    state = arrays_of(model).states[at]
    spans = {step: (state.lowest[demand], state.highest[demand]) for step, demand in followed.items()}
    for _ in range(_ROUNDS):
        if not spans:
            break
        lines = {step: np.linspace(*span, _POINTS) for step, span in spans.items()}
        demands = np.tile(state.mean, (len(lines), _POINTS, 1))
        for block, (step, line) in zip(demands, lines.items(), strict=True):
            block[:, followed[step]] = line
        count = len(lines) * _POINTS
        tried = Futures(np.full(count, at), demands.reshape(count, -1), np.full(count, 1 / count))
        outcomes, spans = judge.play(capacity, tried), {}
        for row, (step, line) in enumerate(lines.items()):
            is_taken = step.amounts(outcomes).reshape(-1, _POINTS)[row] > 0
            first = int(is_taken.argmax())
            if first and is_taken[first:].all():
                spans[step] = line[first - 1], line[first]
    return {step: float(low) for step, (low, _) in spans.items()}


# Wording it


def _by_state(model: Model, step: _Step, condition: Condition, futures: Futures, amounts: Floats) -> str:
    holds, chances = _holds(model, condition)[futures.states], futures.probabilities
    others = amounts[~holds]
    if not others.any():
        otherwise = "Otherwise there is no need."
    elif others.all():
        otherwise = f"Otherwise, {_size(step, others, chances[~holds], of='')}."
    else:
        otherwise = f"Otherwise the chance of needing any is {likelihood(_chance(others, chances[~holds]))}."
    return f"If {when(model, condition)}, {_action(step, amounts[holds], chances[holds])}. {otherwise}"


def _by_demand(
    model: Model, step: _Step, demand: int, level: float | None, amounts: Floats, chances: Floats
) -> str:
    if amounts.all():
        return f"Whatever happens, {_action(step, amounts, chances)}."
    if level is None:
        causes = "the drivers and demands" if model.drivers else "demands"
        return f"Depending on how {causes} combine, {_action(step, amounts, chances)}."
    subsystem, states = model.subsystems[demand], arrays_of(model).states
    likeliest, held = states[likeliest_state(model)], []
    if np.count_nonzero(likeliest.highest > likeliest.lowest) > 1:
        held.append("other demands at their means")
    if len(states) > 1:
        held.append("each driver in its likeliest state")
    proviso = f", with {' and '.join(held)}" if held else ""
    passes = f"{named(subsystem.name)} passes {quantity(roughly(level, 4), subsystem.unit)}{proviso}"
    action = f"{step.verb} {'some' if step.is_import else 'more'} {named(step.name)}"
    size = _size(step, amounts[amounts > 0], chances[amounts > 0], of="")
    chance = likelihood(_chance(amounts, chances))
    return f"If demand for {passes}, {action}. The chance of having to is {chance}, for {size}."


def _action(step: _Step, amounts: Floats, chances: Floats) -> str:
    taken = amounts > 0
    doing = f"{step.verb} {_size(step, amounts[taken], chances[taken], of=f' of {named(step.name)}')}"
    return doing if taken.all() else f"the chance is {likelihood(_chance(amounts, chances))} that you {doing}"


def _size(step: _Step, amounts: Floats, chances: Floats, of: str) -> str:
    mean, largest = roughly(float(np.average(amounts, weights=chances))), roughly(float(amounts.max()))
    if roughly(float(amounts.min())) == largest:
        return f"{quantity(largest, step.unit)}{of}"
    return f"about {quantity(mean, step.unit)}{of} (at most {number(largest)})"


def _chance(amounts: Floats, chances: Floats) -> float:
    return float(chances[amounts > 0].sum() / chances.sum())
