"""What a plan does in each state of the drivers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.formulation.costs import cost_now
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats, Ints

# For some drivers, by their places, the places of the states that they may be in.
DriverStates = Mapping[int, Sequence[int]]
_FEWEST_PER_STATE = 8


@dataclass(frozen=True, eq=False)
class Responses:
    """Means over the demands, with a row for each state in `labels`. `imports` is by subsystem, the rest by source.

    `choices` has each driver's own state in that row, by its place.
    """

    labels: list[str]
    choices: Ints
    chances: Floats
    cost_later: Floats
    added: Floats
    addition_costs: Floats
    runs: Floats
    imports: Floats
    cost_now: float
    samples: int | None
    is_local: bool

    def by_driver(self, model: Model, at: int) -> "Responses":
        """A row for each state of one driver, averaged over the other drivers."""
        driver, places = model.drivers[at], np.unique(self.choices[:, at])
        weights = (self.choices[:, at] == places[:, None]) * self.chances
        chances = weights.sum(axis=1)
        shares = weights / chances[:, None]
        return replace(
            self,
            labels=[f"{driver.name}: {driver.states[place]}" for place in places],
            choices=places[:, None],
            chances=chances,
            cost_later=shares @ self.cost_later,
            added=shares @ self.added,
            addition_costs=shares @ self.addition_costs,
            runs=shares @ self.runs,
            imports=shares @ self.imports,
        )


def responses(model: Model, capacities: Capacities) -> Responses:
    """What the plan does in each joint state. Raises ModelError if it leaves a future unserved."""
    arrays, futures = arrays_of(model), futures_in_every_state(model)
    capacity = capacity_array(model.source_names, capacities)
    outcomes = model_evaluator(model).play(capacity, futures)

    def means(values: Floats) -> Floats:
        totals = [futures.probabilities[rows] @ values[rows] for _, rows in futures.by_state]
        return np.asarray((np.array(totals).T / arrays.chances).T, dtype=float)

    return Responses(
        labels=[state.name for state in arrays.states],
        choices=choices_of(model),
        chances=arrays.chances,
        cost_later=means(outcomes.cost),
        added=means(outcomes.additions),
        addition_costs=means(outcomes.addition_costs),
        runs=means(outcomes.runs),
        imports=means(outcomes.imports),
        cost_now=float(cost_now(arrays, capacity).sum()),
        samples=futures.samples,
        is_local=outcomes.is_local,
    )


def futures_in_every_state(model: Model) -> Futures:
    """The futures that plans are judged on, unless those are a sample, which could miss a state.

    Then each state gets the same draws of the demands, so that states differ by their effects and not by luck.
    """
    states, judged = arrays_of(model).states, model_evaluator(model).futures
    if not judged.is_sample or len(states) == 1:
        return judged
    count = max(len(judged.demands) // len(states), _FEWEST_PER_STATE)
    own = [Futures.of([replace(state, chance=1.0)], 0, count) for state in states]
    return Futures(
        np.repeat(np.arange(len(states)), len(own[0].demands)),
        np.concatenate([futures.demands for futures in own]),
        np.concatenate([s.chance * futures.probabilities for s, futures in zip(states, own, strict=True)]),
        own[0].is_sample,
    )


def choices_of(model: Model) -> Ints:
    """A row for each joint state, and in it the place of each driver's own state."""
    return np.array([state.choice for state in arrays_of(model).states], dtype=int)


def likeliest_state(model: Model) -> int:
    return int(arrays_of(model).chances.argmax())


def state_at(model: Model, choice: Sequence[int]) -> int:
    """The place of the joint state in which each driver is as chosen."""
    return [state.choice for state in arrays_of(model).states].index(tuple(choice))
