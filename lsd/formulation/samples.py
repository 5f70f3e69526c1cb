"""The futures that a computation works through: all of them, or a seeded sample that leans towards the bottlenecks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from lsd.formulation.bottlenecks import bottlenecks_of
from lsd.model.arrays import Arrays
from lsd.model.system import System
from lsd.scenarios.futures import Futures, count_futures, most_futures_listed, runs_in_a_future
from lsd.scenarios.mixture import Mixture, independent, positions_at, stratified
from lsd.support.limits import FutureLimit

# A sample carries the highest demands of at most one state for so many of its draws, but always of a few.
_DRAWS_PER_PROBE = 10
_FEWEST_PROBES = 8


def futures_within(limit: FutureLimit, problem: Arrays | System) -> Futures:
    """As many futures as the limit allows a problem of this size."""
    samples = max(limit.sampled // runs_in_a_future(problem), limit.fewest)
    if count_futures(problem.states) <= max(most_futures_listed(limit, problem), samples):
        return Futures.every(problem.states)
    return with_probes(problem, independent_sample(problem, samples))


def independent_sample(problem: Arrays | System, count: int, seed: int = 0) -> Futures:
    """So many independent draws, whose probabilities sum to 1."""
    positions, weights = _mixture_of(problem).draw(count, independent, np.random.default_rng(seed))
    return Futures.at(problem.states, positions, weights / weights.sum())


def latin_hypercube(arrays: Arrays, count: int, seed: Sequence[int]) -> Futures:
    """So many stratified draws. Their means are unbiased, and so their probabilities sum to 1 only on average."""
    positions, weights = _mixture_of(arrays).draw(count, stratified, np.random.default_rng([1, *seed]))
    return Futures.at(arrays.states, positions, weights / count)


def alike_in_every_state(arrays: Arrays, count: int) -> Futures:
    """The same `count` draws of the demands in each state in turn, each time with the state's highest demands."""
    whole = _mixture_of(arrays)
    certain_state = np.ones(1)
    of_demands = Mixture(
        true=[*whole.true[:-1], certain_state],
        leaning=[[*law[:-1], certain_state] for law in whole.leaning],
    )
    positions, weights = of_demands.draw(count, independent, np.random.default_rng(0))
    highest = [len(chances) - 1 for chances in of_demands.true]
    positions = np.column_stack((positions, highest))
    shares = np.append(weights / weights.sum(), 0)

    in_every_state = np.tile(positions, len(arrays.states))
    in_every_state[-1] = np.repeat(np.arange(len(arrays.states)), len(shares))
    return Futures.at(arrays.states, in_every_state, np.outer(arrays.chances, shares).ravel())


def one_future(arrays: Arrays, seed: int) -> Futures:
    """One certain future, drawn by the true chances."""
    true = Mixture.of(arrays.states).true
    quantiles = independent(np.random.default_rng(seed), len(true), 1)
    return replace(Futures.at(arrays.states, positions_at(true, quantiles), np.ones(1)), is_sample=False)


def with_probes(problem: Arrays | System, sample: Futures) -> Futures:
    """The sample, followed by the states' highest demands, which weigh nothing. They show what no draw came near."""
    most = max(len(sample.demands) // _DRAWS_PER_PROBE, _FEWEST_PROBES)
    states = list(range(len(problem.states)))
    if len(states) > most and isinstance(problem, Arrays):
        states = problem.hardest_states[:most]
    highest = [[demand.values[-1] for demand in problem.states[at].demands] for at in states]
    return Futures(
        np.append(sample.states, states),
        np.vstack((sample.demands, highest)),
        np.append(sample.probabilities, np.zeros(len(states))),
        is_sample=True,
    )


def _mixture_of(problem: Arrays | System) -> Mixture:
    """Nothing is known of the prices in subsystems of your own, so only the probes guard their samples."""
    return _leaning_mixture(problem) if isinstance(problem, Arrays) else Mixture.of(problem.states)


@lru_cache(maxsize=4)
def _leaning_mixture(arrays: Arrays) -> Mixture:
    return Mixture.of(arrays.states, bottlenecks_of(arrays))
