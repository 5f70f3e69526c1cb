"""A plan fitted to a sample of futures, and a bound on its regret from futures that it was not fitted to.

This is the multiple replications procedure of Mak, Morton and Wood. On any unbiased sample, the plan's cost less
that sample's own optimum is on average at least the plan's true regret. Independent samples therefore give a
one-sided confidence limit. Each is a Latin hypercube, which keeps it unbiased and its optimum close to the true one.

The draws lean towards dear peaks of demand, and the sample that the plan is fitted to also plays the highest demands.
If those show a cost that no draw came near, the interval and the bound are widened, or withheld.

Samples grow until the bound is tight enough. The rounds share the 5 % chance of error between them, so the bound
and the interval hold whichever is the last.
"""

import math
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from lsd.engines.decomposed.lshaped import LShaped
from lsd.engines.decomposed.recourse import Recourse, Underpriced
from lsd.engines.intervals import stated_margin
from lsd.formulation.caution import Caution
from lsd.formulation.linear import LinearProblem
from lsd.formulation.samples import latin_hypercube, with_probes
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures, margin_of_mean, runs_in_a_future
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import OutOfTime
from lsd.support import limits, progress
from lsd.support.arrays import Floats

# The share of the cost that the bound aims for.
TARGET = 1e-3
_REPLICATIONS = 10
_ROUNDS = 3
_GROWTH = 3
_FITTED_ON = 4  # Times the futures of one replication.
# How near each sample's own optimum is approached. A replication's gap only adds to the bound.
FITTING_GAP = TARGET / 10
_REPLICATION_GAP = TARGET / 4
# Where whole plants leave a gap open, this share of it is near enough.
_SHARE_OF_OPEN_GAP = 0.1
_CHANCE_OF_ERROR = 0.05
# In the first round a replication has so many demands in all, but at least so many futures.
_FIRST_DEMANDS = 2_000
_LEAST_FUTURES = 25
_MOST_GROWTH_FOR_CAUTION = 10


@dataclass(frozen=True, eq=False)
class Estimate:
    """`cost` is the plan's mean objective on the replications, which hold `tested_on` futures in all.

    `margin` is half of its 95 % confidence interval. That and `regret_bound` are infinite if they are withheld.
    """

    cost: float
    margin: float
    regret_bound: float
    tested_on: int


@dataclass(frozen=True, eq=False)
class _Trial:
    """All that a replication needs, in a form that can be sent to another process.

    `threshold` is where the plan's costly tail began on the sample that it was fitted to, and `usual_cost` its mean
    later cost there. A replication's search comes within the share `gap` of its optimum, in at most so many `splits`.
    If that is 0, it allows parts of plants, and starts from the `relaxed` plan.
    """

    arrays: Arrays
    unit: float
    price_cap: float
    caution: Caution
    built: Floats
    relaxed: Floats
    threshold: float
    usual_cost: float
    size: int
    splits: float
    gap: float


def sample_sizes(arrays: Arrays, caution: Caution) -> list[int]:
    """The number of futures in one replication, for each round."""
    first = max(_FIRST_DEMANDS // (len(arrays.names) * len(arrays.conditions)), _LEAST_FUTURES)
    if caution.weight:  # Only the futures in the tail count towards CVaR, so that needs more.
        first *= min(math.ceil(caution.weight / caution.tail / 2), _MOST_GROWTH_FOR_CAUTION)
    sizes = [first * _GROWTH**at for at in range(_ROUNDS)]
    largest = max(limits.RUNS_HELD // (_FITTED_ON * runs_in_a_future(arrays)), _LEAST_FUTURES)
    return sorted({min(size, largest) for size in sizes})


def fitting_sample(arrays: Arrays, size: int, seed: int) -> Futures:
    """The futures that the plan is fitted to, in the round whose replications have `size` futures."""
    return with_probes(arrays, latin_hypercube(arrays, _FITTED_ON * size, (seed, size)))


def estimate(
    search: LShaped, built: Floats, size: int, seed: int, splits: float, executor: Executor | None
) -> Estimate:
    """Test a plan that `search` has fitted with at most so many `splits`, on replications of `size` futures."""
    assert search.incumbent is not None
    recourse = search.recourse
    caution = search.caution
    fitted = search.futures
    later_costs = search.incumbent.response.costs
    open_gap = 1 - search.master.lower_bound / search.incumbent.cost if search.is_cut_short else 0.0
    trial = _Trial(
        arrays=recourse.problem.arrays,
        unit=recourse.unit,
        price_cap=recourse.price_cap,
        caution=caution,
        built=built,
        relaxed=search.relaxed.built if search.relaxed else built,
        threshold=caution.threshold(later_costs, fitted.probabilities),
        usual_cost=fitted.mean(later_costs) / fitted.probabilities.sum(),
        size=size,
        # Where branching could not close the gap on one sample, it will not on the others.
        splits=0 if search.is_cut_short else splits,
        gap=max(_REPLICATION_GAP, _SHARE_OF_OPEN_GAP * open_gap),
    )
    seeds = [(seed, size, at + 1) for at in range(_REPLICATIONS)]
    results = _replications(trial, seeds, search.deadline, executor)
    pairs = []
    for done in range(_REPLICATIONS):
        with progress.step(done, _REPLICATIONS, "Testing the plan on other futures"):
            try:
                pairs.append(next(results))
            except TimeoutError:
                raise OutOfTime from None
    costs, regrets = np.array(pairs).T
    cost = float(costs.mean())
    unseen = caution.most_emphasis * fitted.unseen(later_costs)
    chance_of_error = _CHANCE_OF_ERROR / _ROUNDS
    margin = stated_margin(cost, margin_of_mean(costs, chance_of_error) + unseen, unseen)
    # The bound is one end of an interval, so all of its chance of error may lie on that side.
    regret = regrets.mean() + margin_of_mean(regrets, 2 * chance_of_error) + unseen
    return Estimate(cost, margin, stated_margin(cost, float(regret), unseen), size * _REPLICATIONS)


def _replications(
    trial: _Trial, seeds: Sequence[Sequence[int]], deadline: Deadline, executor: Executor | None
) -> Iterator[tuple[float, float]]:
    """The result for each seed. Each starts afresh, so that any executor gives the same numbers as none."""
    if not executor:
        return (_replicate(trial, deadline, seed) for seed in seeds)
    # A worker's own clock starts only when its turn comes, so the wait for all of them is limited here as well.
    seconds = deadline.remaining if deadline.remaining < threading.TIMEOUT_MAX else None
    return executor.map(partial(_replicate_within, trial, seconds), seeds, timeout=seconds)


def _replicate_within(trial: _Trial, seconds: float | None, seed: Sequence[int]) -> tuple[float, float]:
    return _replicate(trial, Deadline(seconds), seed)


def _replicate(trial: _Trial, deadline: Deadline, seed: Sequence[int]) -> tuple[float, float]:
    """The plan's cost on one sample, and how far that sample's optimum may lie below it."""
    futures = latin_hypercube(trial.arrays, trial.size, seed)
    recourse = Recourse(LinearProblem(trial.arrays), trial.unit, trial.price_cap)
    search = LShaped(recourse, futures, trial.caution, deadline)
    plan = search.check(trial.built)
    if trial.splits:
        search.run(trial.built, trial.gap, trial.splits)
    else:
        search.relax(trial.relaxed, trial.gap)
    if search.is_underpriced(plan):
        raise Underpriced
    later = trial.caution.at_threshold(plan.response.costs, futures.probabilities, trial.threshold)
    cost = float(search.master.step_cost @ trial.built) + plan.response.cost_before + later
    regret = max(cost - search.master.lower_bound, 0.0)
    # A control variate: the chance that the draws leave over, which is 0 on average, is filled in at the usual cost.
    left_over = 1 - futures.probabilities.sum()
    return cost + (1 - trial.caution.weight) * left_over * trial.usual_cost, regret
