"""A plan fitted to a sample of futures, and a bound on its regret from futures that it was not fitted to.

This is the multiple replications procedure of Mak, Morton and Wood. On any unbiased sample, the plan's cost less
that sample's own optimum is on average at least the plan's true regret. Independent samples therefore give a
one-sided confidence limit. Each is a Latin hypercube, which keeps it unbiased and its optimum close to the true one.

Samples grow until the bound is tight enough. The rounds share the 5 % chance of error between them, so the bound
holds whichever is the last.
"""

import math
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import stdtrit

from lsd.engines.decomposed.lshaped import LShaped
from lsd.engines.decomposed.recourse import Recourse
from lsd.formulation.caution import Caution
from lsd.formulation.linear import LinearProblem
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures, margin_of_mean
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import OutOfTime
from lsd.support import progress
from lsd.support.arrays import Floats

# The share of the cost that the bound aims for.
TARGET = 1e-3
_REPLICATIONS = 10
_ROUNDS = 3
_GROWTH = 3
_FITTED_ON = 4  # Times the futures of one replication.
# How near each sample's own optimum is approached. A replication's gap only adds to the bound.
GAP, _REPLICATION_GAP = TARGET / 10, TARGET / 4


@dataclass(frozen=True, eq=False)
class Estimate:
    """`cost` is the plan's mean objective on the replications, which hold `tested_on` futures in all.

    `margin` is half of its 95 % confidence interval.
    """

    cost: float
    margin: float
    regret_bound: float
    tested_on: int


def sample_sizes(arrays: Arrays, caution: Caution) -> list[int]:
    """The futures of one replication, in each round. Only the tail's count towards CVaR, so that needs more."""
    first = max(2_000 // len(arrays.names), 25)
    first *= min(math.ceil(caution.weight / caution.tail / 2), 10) or 1
    return [first * _GROWTH**at for at in range(_ROUNDS)]


def fitting_sample(arrays: Arrays, size: int, seed: int) -> Futures:
    return Futures.stratified(arrays.states, _FITTED_ON * size, (seed, size))


def estimate(search: LShaped, built: Floats, size: int, seed: int, executor: Executor | None) -> Estimate:
    """Test a plan that `search` has fitted."""
    assert search.best is not None
    threshold = search.caution.threshold(search.best.response.costs, search.futures.probabilities)
    recourse = search.recourse
    # Each replication starts afresh, so that any executor gives the same numbers as none.
    replicate = partial(
        _replicate,
        (recourse.problem.arrays, recourse.unit, recourse.dearest),
        search.caution,
        search.deadline.remaining if executor else search.deadline,
        (built, threshold),
        size,
    )
    seeds = [(seed, size, at + 1) for at in range(_REPLICATIONS)]
    results: Iterator[tuple[float, float]] = map(replicate, seeds)
    if executor:  # A worker's own clock starts only when its turn comes.
        wait = search.deadline.remaining
        results = executor.map(replicate, seeds, timeout=wait if wait < threading.TIMEOUT_MAX else None)
    pairs = []
    for done in range(_REPLICATIONS):
        with progress.step(done, _REPLICATIONS, "Testing the plan on other futures"):
            try:
                pairs.append(next(results))
            except TimeoutError:
                raise OutOfTime from None
    costs, regrets = np.array(pairs).T
    margin = stdtrit(_REPLICATIONS - 1, 1 - 0.05 / _ROUNDS) * regrets.std(ddof=1) / math.sqrt(_REPLICATIONS)
    return Estimate(
        float(costs.mean()), margin_of_mean(costs), float(regrets.mean() + margin), size * _REPLICATIONS
    )


def _replicate(
    priced: tuple[Arrays, float, float],
    caution: Caution,
    deadline: Deadline | float,
    plan: tuple[Floats, float],
    size: int,
    seed: tuple[int, ...],
) -> tuple[float, float]:
    """The plan's cost on one sample, and how far that sample's optimum may lie below it."""
    (arrays, unit, dearest), (built, threshold) = priced, plan
    if not isinstance(deadline, Deadline):
        deadline = Deadline(deadline if deadline < math.inf else None)
    futures = Futures.stratified(arrays.states, size, seed)
    search = LShaped(Recourse(LinearProblem(arrays), unit, dearest), futures, caution, deadline)
    search.run(built, _REPLICATION_GAP)
    assert search.start is not None
    if search.is_underpriced(search.start):
        raise Underpriced
    later = caution.at_threshold(search.start.response.costs, futures.probabilities, threshold)
    cost = float(search.master.cost_now @ built) + later
    return cost, max(cost - search.master.lower, 0.0)


class Underpriced(Exception):
    """The plan pays a price that was cut, so its cost is understated."""
