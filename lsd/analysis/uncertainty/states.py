"""What a plan does in each state of the drivers that settle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.formulation.samples import alike_in_every_state
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.model.driver import settling
from lsd.scenarios.futures import Futures, count_futures
from lsd.support.arrays import Floats, Ints

# For some drivers, by their places, the places of the states that they may be in.
DriverStates = Mapping[int, Sequence[int]]
# However many states share a sample, each gets at least so many futures.
_FEWEST_PER_STATE = 8


@dataclass(frozen=True, eq=False)
class Responses:
    """What a plan does later, as means over the demands. Each array has a row for each state in `labels`.

    `choices` has a column for each settling driver, with the place of its own state. `imports` has one for each
    subsystem, and `added`, `addition_costs` and `runs` one for each source. The means are over `samples` futures, or
    over all if that is None. With `is_local`, a cheaper way to serve some futures may exist.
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

    @property
    def total_costs(self) -> Floats:
        """What is paid now and later, in each state."""
        return self.cost_now + self.cost_later

    @property
    def mean_addition_costs(self) -> Floats:
        """What is spent on adding to each source later, on average over the states."""
        return self.chances @ self.addition_costs

    def by_driver(self, model: Model, at: int) -> "Responses":
        """A row for each state of the driver at this place among the settling ones, averaged over the others."""
        driver = settling(model.drivers)[at]
        places = np.unique(self.choices[:, at])
        # These have a row for each of the driver's states, and a column for each joint state.
        belongs = self.choices[:, at] == places[:, None]
        joint_chances = belongs * self.chances
        chances = joint_chances.sum(axis=1)
        shares = joint_chances / chances[:, None]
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
    arrays = arrays_of(model)
    futures = futures_in_every_state(model)
    capacity = capacity_array(model.source_names, capacities)
    outcomes = model_evaluator(model).play(capacity, futures)
    commitment = model_evaluator(model).commitment(capacity)

    def means(values: Floats) -> Floats:
        """The mean of the futures' rows within each state."""
        by_state = [
            futures.probabilities[rows] @ values[rows] / arrays.chances[at] for at, rows in futures.by_state
        ]
        return np.array(by_state, dtype=float)

    return Responses(
        labels=[state.name for state in arrays.states],
        choices=choices_of(model),
        chances=arrays.chances,
        cost_later=commitment.cost_to_come + means(outcomes.cost),
        added=means(outcomes.additions),
        addition_costs=means(outcomes.addition_costs),
        runs=means(outcomes.runs),
        imports=means(outcomes.imports),
        cost_now=float(commitment.spent.sum()),
        samples=futures.samples,
        is_local=outcomes.is_local,
    )


def futures_in_every_state(model: Model) -> Futures:
    """The futures that plans are costed on, unless those are a sample, which could miss a state.

    Then each state gets the same draws of the demands, so that states differ by their effects and not by luck.
    """
    states = arrays_of(model).states
    usual = model_evaluator(model).futures
    if not usual.is_sample or len(states) == 1:
        return usual

    count = max(len(usual.demands) // len(states), _FEWEST_PER_STATE)
    if count_futures(states[:1]) <= count:
        return Futures.every(states)
    return alike_in_every_state(arrays_of(model), count)


def choices_of(model: Model) -> Ints:
    """A row for each joint state, and in it the place of each settling driver's own state."""
    return np.array([state.choice for state in arrays_of(model).states], dtype=int)


def likeliest_state(model: Model) -> int:
    """The place of the joint state with the highest chance."""
    return int(arrays_of(model).chances.argmax())


def state_at(model: Model, choice: Sequence[int]) -> int:
    """The place of the joint state in which each settling driver's own state is at its place in `choice`."""
    choices = [state.choice for state in arrays_of(model).states]
    return choices.index(tuple(choice))
