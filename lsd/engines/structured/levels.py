"""The distribution of each subsystem's least feasible Stage-2 level, under each way of forming scenarios."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import LinearOperator, lgmres

from lsd.engines.structured.sums import Level, Terms, total
from lsd.model.arrays import Arrays, Period
from lsd.model.demand import Scenarios
from lsd.model.network import solvable_inverse
from lsd.scenarios.grids import Grid, axis_probabilities, overlap, paper_reading
from lsd.support import limits
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import SolveError
from lsd.support.formatting import number
from lsd.support.progress import report, step, track

# Takes the levels of some consumers, one a row, to what a supplier's scenarios read of them.
_Reader = Callable[[Floats], Floats]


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
    distinct, found = dict(zip(keys, arrays.states, strict=True)), {}
    for done, (key, state) in enumerate(distinct.items()):
        with step(done, len(distinct), "Combining scenarios"):
            found[key] = levels(state)
    return [found[key] for key in keys]


def _total(arrays: Arrays, subsystem: int, terms: Terms, most_listed: int | None = None) -> Level:
    size, states = len(arrays.names), len(arrays.states)
    if most_listed is None:
        # A curved cost has to visit every listed value for each capacity tried; a linear one does not.
        most_listed = max(min(2**18, 2**22 // size) // (1 if arrays.exponent[subsystem] == 1 else 8), 2**12)
        most_listed = max(most_listed // states, min(2**12, 2**24 // size // states))
    cells = min(max(2**20 // size, 2**14), 2**16)
    return total(terms, most_listed, max(int(cells / math.sqrt(states)), 2**9))


def _paper_levels(arrays: Arrays, state: Period, counts: Ints) -> Levels:
    grids = [Grid.of(state.demands, row) for row in counts]
    if (size := len(arrays.states) * sum(grid.size for grid in grids)) > limits.LOCAL_SCENARIOS:
        raise SolveError(
            f"LSD would list {number(size)} scenarios; the limit is {number(limits.LOCAL_SCENARIOS)}. "
            "Lower max_scenarios."
        )

    def reader(supplier: int, consumer: int) -> _Reader:
        read = paper_reading(grids[supplier], grids[consumer])
        return lambda levels: levels.take(read, axis=1)

    kinds = [grid.size if grid.is_even else grid.probabilities.tobytes() for grid in grids]
    own = [state.demands[i].values[grid.positions(i)] for i, grid in enumerate(grids)]
    values, residual = _LinkedLevels(state.rates, own, kinds, reader).solve()
    return [
        replace(_total(arrays, i, Terms(values[i][None], grids[i].probabilities[None])), drift=drift)
        for i, drift in enumerate((state.leontief @ residual).tolist())
    ]


def _aligned_levels(arrays: Arrays, state: Period, counts: Ints) -> Levels:
    """A conditional mean of a sum over axes is again such a sum, so each axis is solved by itself.

    A level is then its mean plus one independent, zero-mean term for each axis of its grid.
    """
    terms = [[Scenarios.certain(mean)] for mean in state.leontief @ state.mean]
    residual = np.zeros(len(terms))
    for axis, demand in enumerate(track(state.demands, "Matching scenarios")):
        if demand.std == 0:
            continue
        followers = np.flatnonzero(counts[:, axis] > 1)
        cuts = [axis_probabilities(demand, counts[i, axis]) for i in followers]

        def reader(supplier: int, consumer: int, cuts: list[Floats] = cuts) -> _Reader:
            weights = overlap(cuts[supplier], cuts[consumer]).T
            return lambda levels: levels @ weights

        own = [
            demand.values - demand.mean if i == axis else np.zeros(len(cut))
            for i, cut in zip(followers, cuts, strict=True)
        ]
        rates = state.rates[np.ix_(followers, followers)]
        swings, missed = _LinkedLevels(rates, own, [len(cut) for cut in cuts], reader).solve()
        residual[followers] += missed
        for i, swing, cut in zip(followers, swings, cuts, strict=True):
            terms[i].append(Scenarios(swing, cut))
    return [
        replace(_total(arrays, i, Terms.of(terms[i])), drift=drift)
        for i, drift in enumerate((state.leontief @ residual).tolist())
    ]


class _LinkedLevels:
    """Solves y_i = own_i + sum_j d_ij read_ij(y_j).

    Subsystems of one kind have the same grid, so they read each other directly and are solved together
    with their own Leontief inverse. Sweeps over the kinds then contract at least as fast as d does.
    """

    def __init__(
        self,
        rates: Floats,
        own: Sequence[Floats],
        kinds: Sequence[Hashable],
        reader: Callable[[int, int], _Reader],
    ) -> None:
        self.groups = [[i for i, k in enumerate(kinds) if k == kind] for kind in dict.fromkeys(kinds)]
        self.own = [np.array([own[i] for i in group]) for group in self.groups]
        self.inner = [rates[np.ix_(group, group)] for group in self.groups]
        self.inverses = [solvable_inverse(block) for block in self.inner]
        self.links = [
            [
                (other, block, reader(group[0], consumers[0]))
                for other, consumers in enumerate(self.groups)
                if consumers is not group and (block := rates[np.ix_(group, consumers)]).any()
            ]
            for group in self.groups
        ]
        self.size = solvable_inverse(rates) @ np.array([np.abs(values).max() for values in own])

    def solve(self) -> tuple[list[Floats], Floats]:
        """Each subsystem's levels, and the largest residual of each one's equations."""
        levels = [np.zeros_like(own) for own in self.own]
        for _ in track(range(200), "Matching scenarios"):
            before, levels = levels, self._sweep(levels, self.own)
            changes = zip(self.groups, before, levels, strict=True)
            if all((np.abs(new - old).max(axis=1) <= 1e-15 * self.size[g]).all() for g, old, new in changes):
                break
        else:
            levels = self._krylov(levels)
        rows: dict[int, Floats] = {}
        residual = np.zeros(len(self.size))
        for at, group in enumerate(self.groups):
            rows.update(zip(group, levels[at], strict=True))
            needed = self._load(at, levels, self.own) + self.inner[at] @ levels[at]
            residual[group] = np.abs(needed - levels[at]).max(axis=1)
        return [rows[i] for i in range(len(rows))], residual

    def _load(self, at: int, levels: Sequence[Floats], own: Sequence[Floats]) -> Floats:
        load = own[at].copy()
        for other, block, read in self.links[at]:
            # Read whichever side of the product has fewer rows.
            load += (
                read(block @ levels[other]) if len(block) <= block.shape[1] else block @ read(levels[other])
            )
        return load

    def _sweep(self, start: Sequence[Floats], own: Sequence[Floats]) -> list[Floats]:
        levels = list(start)
        for at, inverse in enumerate(self.inverses):
            levels[at] = inverse @ self._load(at, levels, own)
        return levels

    def _krylov(self, start: Sequence[Floats]) -> list[Floats]:
        """Finish a system whose loops keep so little that sweeps crawl."""
        scales = [np.where(self.size[group] > 0, self.size[group], 1)[:, None] for group in self.groups]
        cuts = np.cumsum([own.size for own in self.own])
        nothing = [np.zeros_like(own) for own in self.own]

        def pack(levels: Sequence[Floats]) -> Floats:
            return np.concatenate(
                [(part / scale).ravel() for part, scale in zip(levels, scales, strict=True)]
            )

        def unpack(vector: Floats) -> list[Floats]:
            parts = zip(np.split(vector, cuts[:-1]), scales, strict=True)
            return [part.reshape(len(scale), -1) * scale for part, scale in parts]

        def apply(vector: Floats) -> Floats:
            report(1, "Matching scenarios")
            return vector - pack(self._sweep(unpack(vector), nothing))

        operator = LinearOperator((cuts[-1], cuts[-1]), matvec=apply, dtype=np.float64)
        right = pack(self._sweep(nothing, self.own))
        return unpack(
            np.asarray(lgmres(operator, right, x0=pack(start), rtol=1e-14, maxiter=50)[0], dtype=float)
        )
