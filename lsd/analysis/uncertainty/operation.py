"""How the plant runs while the recurring drivers vary: in one future, or on average over all."""

from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.formulation.costs import import_prices, running_prices
from lsd.formulation.outcomes import Outcomes
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures
from lsd.support import limits
from lsd.support.arrays import Floats, Ints

# Conditions that are too many to name are told in so many slices of the time.
_SLICES = 10


@dataclass(frozen=True, eq=False)
class Operation:
    """What each source `runs` and each subsystem `imports`, with a row for each condition.

    `states` has the name of each recurring driver's state in each row, or is None if the conditions are too many to
    name. They are then put in order of what they cost to run, the cheapest first, and a row is the mean over a slice of
    them. Each row lasts for one of `shares` of the time.
    """

    states: list[tuple[str, ...]] | None
    shares: Floats
    runs: Floats
    imports: Floats


def mean_operation(model: Model, capacities: Capacities) -> Operation:
    """The plan's operation, on average over the futures. Raises ModelError if it leaves one unserved."""
    evaluator = model_evaluator(model)
    outcomes = evaluator.play(capacity_array(model.source_names, capacities), evaluator.futures)
    return operation_in(arrays_of(model), evaluator.futures, outcomes)


def operation_in(arrays: Arrays, futures: Futures, outcomes: Outcomes) -> Operation:
    """The mean operation in these futures."""
    conditions = arrays.conditions
    runs = np.tensordot(futures.probabilities, outcomes.runs_by_condition, axes=1)
    imports = np.tensordot(futures.probabilities, outcomes.imports_by_condition, axes=1)
    if len(conditions) <= limits.NAMED_STATES:
        drivers = conditions.drivers
        states = [
            tuple(driver.states[at] for driver, at in zip(drivers, choice, strict=True))
            for choice in conditions.choices
        ]
        return Operation(states, conditions.shares, runs, imports)

    slices = _slices(conditions.shares, _costs_by_condition(arrays, futures, outcomes))
    time_in_slice = (slices == np.unique(slices)[:, None]) * conditions.shares
    shares = time_in_slice.sum(axis=1)
    averaging = time_in_slice / shares[:, None]
    return Operation(None, shares, averaging @ runs, averaging @ imports)


def _costs_by_condition(arrays: Arrays, futures: Futures, outcomes: Outcomes) -> Floats:
    """What is paid for running and imports in each condition, for as long as it lasts, on average over the futures."""
    costs = np.zeros(len(arrays.conditions))
    for at, rows in futures.by_state:
        state = arrays.states[at]
        running = (running_prices(state) * outcomes.runs_by_condition[rows]).sum(axis=-1)
        importing = (import_prices(state) * outcomes.imports_by_condition[rows]).sum(axis=-1)
        costs += futures.probabilities[rows] @ (running + importing)
    return costs


def _slices(shares: Floats, costs: Floats) -> Ints:
    """For each condition, the slice of the time in which its middle lies, once they are in order of their costs."""
    cheapest_first = np.argsort(costs / shares, kind="stable")
    middles = np.cumsum(shares[cheapest_first]) - shares[cheapest_first] / 2
    slices = np.empty(len(shares), dtype=np.int64)
    slices[cheapest_first] = np.floor(_SLICES * middles)
    return slices
