"""Which driver matters most, and what it would be worth to learn its state before anything is built.

That worth is the expected value of partial perfect information. For each of the driver's states the model is solved
again with that state certain, and the new plan and the old are costed on the same futures of that state.

Only drivers that settle are meant here, and places are among those. One that recurs has no single state to learn.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lsd.analysis.evaluation import by_name
from lsd.analysis.optimum import Optimum, least_certain
from lsd.analysis.uncertainty.states import Responses, choices_of, futures_in_every_state
from lsd.engines.plan import Status
from lsd.methods import model_evaluator, optimise
from lsd.model import Driver, Model, arrays_of
from lsd.model.driver import chances_of, settling
from lsd.scenarios.futures import Futures
from lsd.support import limits, progress
from lsd.support.arrays import Flags, Floats
from lsd.support.errors import SolveError

# A spread of costs below this share of the highest is only rounding.
_NEGLIGIBLE_SPREAD = 1e-9
# A saving below this share of the optimum's cost is within the solver's tolerance.
_NEGLIGIBLE_SAVING = 1e-7
# The solves share this much of a job's time, and the rest is left for costing their plans.
_SHARE_FOR_SOLVING = 0.8


@dataclass(frozen=True, eq=False)
class Influence:
    """The plan's mean total cost in each state of one driver. `spread` is the standard deviation of those `costs`."""

    driver: str
    states: list[str]
    chances: Floats
    costs: Floats
    spread: float

    @property
    def mean(self) -> float:
        """The plan's expected cost, which is the same whichever driver it is split by."""
        return float(self.chances @ self.costs)


@dataclass(frozen=True)
class Informed:
    """The best plan for someone who knows that a driver will be in this `state`, and what it then saves."""

    state: str
    chance: float
    capacity: dict[str, float]
    saving: float


@dataclass(frozen=True)
class Forecast:
    """Learning one driver's state beforehand. `margin` is half the 95 % interval of `worth`, where it is sampled."""

    driver: str
    informed: list[Informed]
    margin: float

    @property
    def worth(self) -> float:
        return sum(plan.chance * plan.saving for plan in self.informed)


@dataclass(frozen=True)
class Learning:
    """A forecast of each uncertain driver, the most valuable first.

    `status` is that of the least certain solve. Savings are measured on `samples` futures, or on all if that is None.
    """

    forecasts: list[Forecast]
    status: Status
    samples: int | None


def influences(model: Model, responses: Responses) -> list[Influence]:
    """One for each driver, beginning with the one that moves the cost most."""
    found = []
    for at, driver in enumerate(settling(model.drivers)):
        by_state = responses.by_driver(model, at)
        states = [driver.states[place] for place in by_state.choices[:, 0]]
        costs = by_state.total_costs
        mean = by_state.chances @ costs
        spread = float(np.sqrt(by_state.chances @ (costs - mean) ** 2))
        if spread <= _NEGLIGIBLE_SPREAD * costs.max():
            spread = 0.0
        found.append(Influence(driver.name, states, by_state.chances, costs, spread))
    return sorted(found, key=lambda influence: -influence.spread)


def solves_to_learn(model: Model) -> int:
    """How many solves `value_of_learning` takes: one for each possible state of each uncertain driver."""
    counts = [len(chances_of(driver)) for driver in settling(model.drivers)]
    return sum(count for count in counts if count > 1)


def value_of_learning(model: Model, optimum: Optimum) -> Learning:
    """What a perfect forecast of each driver is worth.

    Raises SolveError where the model is too large to be solved fully flexible.
    """
    if optimum.plan is None:
        raise SolveError(
            "This needs the fully flexible optimum, and with economies of scale this model has too many futures "
            "for that. Use fewer scenarios or states, or scale exponents of 1."
        )
    futures = futures_in_every_state(model)
    uninformed_costs = model_evaluator(model).costs(optimum.capacity, futures)
    solves = solves_to_learn(model)
    statuses = [optimum.plan.status]
    forecasts = []
    done = 0
    for at, driver in enumerate(settling(model.drivers)):
        if len(chances_of(driver)) == 1:
            continue
        plans = []
        for state in chances_of(driver):
            with progress.step(done, solves, f"Solving {done + 1} of {solves}"):
                plans.append(_plan_knowing(model, at, state, futures))
            done += 1
        statuses += [plan.status for plan in plans]
        forecasts.append(_forecast(model, optimum, driver, plans, futures, uninformed_costs))
    forecasts.sort(key=lambda forecast: -forecast.worth)
    return Learning(forecasts, least_certain(statuses), futures.samples)


class _StatePlan(NamedTuple):
    """The optimum if a driver's `state` is certain, and its `costs` in the futures with that state: those at `rows`."""

    state: int
    capacity: dict[str, float]
    status: Status
    rows: Flags
    costs: Floats


def _plan_knowing(model: Model, driver: int, state: int, futures: Futures) -> _StatePlan:
    """Solve with one driver's state certain. Both are given by their places."""
    arrays = arrays_of(model)
    still_possible = [period for period in arrays.states if period.choice[driver] == state]
    share_of_job = _SHARE_FOR_SOLVING * limits.JOB_SECONDS / solves_to_learn(model)
    solution = optimise(arrays.with_states(still_possible), max(share_of_job, limits.SIDE_SOLVE_SECONDS))

    capacity = by_name(model, solution.capacity)
    rows = choices_of(model)[futures.states, driver] == state
    costs = model_evaluator(model).costs(capacity, _only(futures, rows))
    return _StatePlan(state, capacity, solution.status, rows, costs)


def _forecast(
    model: Model,
    optimum: Optimum,
    driver: Driver,
    plans: list[_StatePlan],
    futures: Futures,
    uninformed_costs: Floats,
) -> Forecast:
    """What each state's own plan saves in that state's futures, against what the optimum costs in them."""
    chances = chances_of(driver)
    savings = np.zeros(len(uninformed_costs))
    informed = []
    for plan in plans:
        name = driver.states[plan.state]
        chance = chances[plan.state]
        saved = uninformed_costs[plan.rows] - plan.costs
        saving = float(futures.probabilities[plan.rows] @ saved) / chance
        if saving > _NEGLIGIBLE_SAVING * optimum.cost:
            savings[plan.rows] = saved
            informed.append(Informed(name, chance, plan.capacity, saving))
        else:  # The old plan is still open to someone who knows.
            informed.append(Informed(name, chance, optimum.capacity, 0.0))
    return Forecast(driver.name, informed, _margin(arrays_of(model).chances, futures, savings))


def _only(futures: Futures, rows: Flags) -> Futures:
    return Futures(
        futures.states[rows], futures.demands[rows], futures.probabilities[rows], futures.is_sample
    )


def _margin(chances: Floats, futures: Futures, savings: Floats) -> float:
    """Half the 95 % interval of the mean saving.

    Every state has the same draws of the demands, so one observation is a draw's mean over the states.
    """
    first_state = _only(futures, futures.states == 0)
    draws = Futures(
        first_state.states, first_state.demands, first_state.probabilities / chances[0], futures.is_sample
    )
    saving_by_draw = chances @ savings.reshape(len(chances), -1)
    return draws.margin(saving_by_draw)
