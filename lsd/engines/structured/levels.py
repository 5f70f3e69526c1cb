"""The distribution of each subsystem's least feasible Stage-2 level, under each way of forming scenarios."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lsd.engines.structured.linked import LinkedLevels, Reader
from lsd.engines.structured.sums import Level, Terms, total
from lsd.model.arrays import Arrays
from lsd.model.demand import Scenarios
from lsd.model.period import Period
from lsd.scenarios.grids import Grid, axis_probabilities, overlap, paper_reading
from lsd.support import limits
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import SolveError
from lsd.support.formatting import number
from lsd.support.progress import step, track

# A level for each subsystem.
Levels = list[Level]


def fully_flexible_levels(arrays: Arrays, most_listed: int | None = None) -> list[Levels]:
    """y = L D over every combination, in each state. `most_listed` overrides where listing gives way to convolution."""

    def levels(state: Period) -> Levels:
        demands = Terms.of(state.demands)
        return [
            _total(arrays, i, demands.scaled(state.leontief[i]), most_listed)
            for i in track(range(len(arrays.names)), "Combining scenarios")
        ]

    return _in_each_state(arrays, levels)


def local_levels(arrays: Arrays, counts: Ints, mapping: str) -> list[Levels]:
    """The levels on each subsystem's local grid, in each state."""
    levels = _paper_levels if mapping == "paper" else _aligned_levels
    return _in_each_state(arrays, lambda state: levels(arrays, state, counts))


def _in_each_state(arrays: Arrays, levels: Callable[[Period], Levels]) -> list[Levels]:
    """States that differ only in costs or availability share their levels."""
    keys = [(id(state.rates), *map(id, state.demands)) for state in arrays.states]
    distinct = dict(zip(keys, arrays.states, strict=True))
    found = {}
    for done, (key, state) in enumerate(distinct.items()):
        with step(done, len(distinct), "Combining scenarios"):
            found[key] = levels(state)
    return [found[key] for key in keys]


def _total(arrays: Arrays, subsystem: int, terms: Terms, most_listed: int | None = None) -> Level:
    """The distribution of a subsystem's level, as finely as the model's size allows."""
    if most_listed is None:
        most_listed = _most_listed(arrays, subsystem)
    return total(terms, most_listed, _cells(arrays))


def _most_listed(arrays: Arrays, subsystem: int) -> int:
    """How many values one level may list. The subsystems and the states share about 4 million, within limits."""
    subsystems = len(arrays.names)
    states = len(arrays.states)
    own_share = min(2**22 // subsystems, 2**18)
    if (
        arrays.exponent[subsystem] != 1
    ):  # A curved cost visits every listed value for each capacity that is tried.
        own_share //= 8
    # A short list is worth keeping exact even among many states, as far as memory allows.
    at_least = min(2**12, 2**24 // subsystems // states)
    return max(max(own_share, 2**12) // states, at_least)


def _cells(arrays: Arrays) -> int:
    """How many cells the grid of one level has. The subsystems share about a million, within limits."""
    own_share = min(max(2**20 // len(arrays.names), 2**14), 2**16)
    return max(int(own_share / math.sqrt(len(arrays.states))), 2**9)


def _paper_levels(arrays: Arrays, state: Period, counts: Ints) -> Levels:
    """Under the paper's mapping every local scenario is listed, and reads one scenario of each consumer."""
    grids = [Grid.of(state.demands, row) for row in counts]
    size = len(arrays.states) * sum(grid.size for grid in grids)
    if size > limits.LOCAL_SCENARIOS:
        raise SolveError(
            f"LSD would list {number(size)} scenarios; the limit is {number(limits.LOCAL_SCENARIOS)}. "
            "Lower max_scenarios."
        )

    def reader(supplier: int, consumer: int) -> Reader:
        read = paper_reading(grids[supplier], grids[consumer])
        return lambda levels: levels.take(read, axis=1)

    kinds = [grid.size if grid.is_even else grid.probabilities.tobytes() for grid in grids]
    own = [state.demands[i].values[grid.positions(i)] for i, grid in enumerate(grids)]
    values, residual = LinkedLevels(state.rates, own, kinds, reader).solve()
    terms = [Terms(row[None], grid.probabilities[None]) for row, grid in zip(values, grids, strict=True)]
    return _with_drift(arrays, state, terms, residual)


def _aligned_levels(arrays: Arrays, state: Period, counts: Ints) -> Levels:
    """A conditional mean of a sum over axes is again such a sum, so each axis is solved by itself.

    A level is then its mean plus one independent, zero-mean term for each axis of its grid.
    """
    terms = [[Scenarios.certain(mean)] for mean in state.leontief @ state.mean]
    residual = np.zeros(len(terms))
    for axis, demand in enumerate(track(state.demands, "Matching scenarios")):
        if demand.std == 0:
            continue
        # The subsystems whose grids have this axis, and the probabilities into which each divides it.
        followers = np.flatnonzero(counts[:, axis] > 1)
        divisions = [axis_probabilities(demand, counts[i, axis]) for i in followers]
        own = [
            demand.values - demand.mean if i == axis else np.zeros(len(division))
            for i, division in zip(followers, divisions, strict=True)
        ]
        rates = state.rates[np.ix_(followers, followers)]
        kinds = [len(division) for division in divisions]
        swings, missed = LinkedLevels(rates, own, kinds, partial(_aligned_reader, divisions)).solve()
        residual[followers] += missed
        for i, swing, division in zip(followers, swings, divisions, strict=True):
            terms[i].append(Scenarios(swing, division))
    return _with_drift(arrays, state, map(Terms.of, terms), residual)


def _aligned_reader(divisions: Sequence[Floats], supplier: int, consumer: int) -> Reader:
    """The supplier reads the consumer's mean level, given the part of the axis that it knows the demand to lie in."""
    weights = overlap(divisions[supplier], divisions[consumer]).T
    return lambda levels: levels @ weights


def _with_drift(arrays: Arrays, state: Period, terms: Iterable[Terms], residual: Floats) -> Levels:
    """Each subsystem's level from its terms. A `residual` in the equations can move the levels by L times as much."""
    drifts = (state.leontief @ residual).tolist()
    return [replace(_total(arrays, i, own), drift=drifts[i]) for i, own in enumerate(terms)]
