"""Which driver matters most, and what it would be worth to learn its state before anything is built.

That worth is the expected value of partial perfect information. For each of the driver's states the model is solved
again with that state certain, and the new plan and the old are costed on the same futures of that state.
"""

from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import by_name
from lsd.analysis.optimum import Optimum
from lsd.analysis.uncertainty.states import Responses, choices_of, futures_in_every_state
from lsd.methods import model_evaluator, optimise
from lsd.model import Model, arrays_of
from lsd.model.driver import chances_of
from lsd.scenarios.futures import Futures
from lsd.support import limits, progress
from lsd.support.arrays import Flags, Floats
from lsd.support.errors import SolveError
from lsd.support.formatting import counted, listing, named, number, percent, quantity

_DOUBTS = {
    "time limit": "Some solves stopped at their time limit, so these figures are estimates.",
    "local optimum": "Some plans are local optima, not proven best, so these figures are estimates.",
    "sampled": "The plans were fitted to samples of futures, so these figures are estimates.",
    "optimal": "Each plan is a proven optimum.",
}


@dataclass(frozen=True, eq=False)
class Influence:
    """The plan's mean total cost in each state of one driver, and the standard deviation of those `costs`."""

    driver: str
    states: list[str]
    chances: Floats
    costs: Floats
    spread: float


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
    """`forecasts`, the most valuable first. `standing` says how far they can be trusted."""

    forecasts: list[Forecast]
    standing: str


def influences(model: Model, responses: Responses) -> list[Influence]:
    """For each driver, the one that moves the cost most first."""
    found = []
    for at, driver in enumerate(model.drivers):
        own = responses.by_driver(model, at)
        costs, states = own.cost_now + own.cost_later, [driver.states[place] for place in own.choices[:, 0]]
        spread = float(np.sqrt(own.chances @ (costs - own.chances @ costs) ** 2))
        found.append(
            Influence(driver.name, states, own.chances, costs, spread * (spread > 1e-9 * costs.max()))
        )
    return sorted(found, key=lambda influence: -influence.spread)


def influence_headline(model: Model, ranked: list[Influence]) -> str:
    first = ranked[0]
    if not first.spread:
        return "No driver changes what this plan costs on average."
    low, high = int(first.costs.argmin()), int(first.costs.argmax())
    matters = "matters"
    if len(ranked) > 1:
        matters += " as much as any" if ranked[1].spread > first.spread * (1 - 1e-6) else " most"
    return (
        f"{named(first.driver)} {matters}: the plan costs {quantity(first.costs[high], model.currency)} on average "
        f"if it turns out “{first.states[high]}”, and {number(first.costs[low])} if “{first.states[low]}”."
    )


def solves_to_learn(model: Model) -> int:
    return sum(len(chances) for chances in map(chances_of, model.drivers) if len(chances) > 1)


def value_of_learning(model: Model, optimum: Optimum) -> Learning:
    """Raises SolveError where the model is too large to be solved fully flexible."""
    if optimum.plan is None:
        raise SolveError(
            "This needs the fully flexible optimum, and with economies of scale this model has too many futures "
            "for that. Use fewer scenarios or states, or scale exponents of 1."
        )
    arrays, judge, futures = arrays_of(model), model_evaluator(model), futures_in_every_state(model)
    unknowing = judge.costs(optimum.capacity, futures)
    solves, done, statuses, forecasts = solves_to_learn(model), 0, {optimum.plan.status}, []
    for driver, own in zip(model.drivers, choices_of(model).T, strict=True):
        if len(chances := chances_of(driver)) == 1:
            continue
        saved, informed = np.zeros(len(unknowing)), []
        for place, chance in chances.items():
            with progress.step(done, solves, f"Solving {done + 1} of {solves}"):
                known = arrays.with_states([arrays.states[at] for at in np.flatnonzero(own == place)])
                solution = optimise(known, max(0.8 * limits.JOB_SECONDS / solves, 5))
                capacity, rows = by_name(model, solution.capacity), own[futures.states] == place
                saved[rows] = unknowing[rows] - judge.costs(capacity, _part(futures, rows))
            saving = float(futures.probabilities[rows] @ saved[rows]) / chance
            if saving <= 1e-7 * optimum.cost:  # The old plan is still open to someone who knows.
                capacity, saving, saved[rows] = optimum.capacity, 0.0, 0.0
            informed.append(Informed(driver.states[place], chance, capacity, saving))
            statuses.add(solution.status)
            done += 1
        forecasts.append(Forecast(driver.name, informed, _margin(arrays.chances, futures, saved)))
    standing = next(doubt for status, doubt in _DOUBTS.items() if status in statuses)
    if futures.samples:
        standing += (
            f" Savings are measured on a seeded sample of {counted(futures.samples, 'future')} (± gives the 95 % "
            "confidence interval)."
        )
    return Learning(sorted(forecasts, key=lambda forecast: -forecast.worth), standing)


def learning_headline(model: Model, optimum: Optimum, learning: Learning) -> str:
    worthless = [named(forecast.driver) for forecast in learning.forecasts if not forecast.worth]
    if len(worthless) == len(learning.forecasts):
        return (
            "Learning a driver's state before building would save nothing: the same plan suits every state."
        )
    best = learning.forecasts[0]
    margin = f" ± {number(best.margin, 2)}" if best.margin else ""
    amount = f"{number(best.worth)}{margin} {model.currency}".rstrip()
    alone = ", each on its own," if len(worthless) > 1 else ""
    nothing = f" Knowing {listing(worthless, 3)}{alone} would not change the plan." if worthless else ""
    return (
        f"Knowing {named(best.driver)} before building would save {amount} on average "
        f"({percent(best.worth / optimum.cost)}). No forecast of it is worth more.{nothing}"
    )


def _part(futures: Futures, rows: Flags) -> Futures:
    return Futures(
        futures.states[rows], futures.demands[rows], futures.probabilities[rows], futures.is_sample
    )


def _margin(chances: Floats, futures: Futures, saved: Floats) -> float:
    """Every state has the same draws of the demands, so one observation is a draw's mean over the states."""
    first = _part(futures, futures.states == 0)
    draws = Futures(first.states, first.demands, first.probabilities / chances[0], futures.is_sample)
    return draws.margin(chances @ saved.reshape(len(chances), -1))
