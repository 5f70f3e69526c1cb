"""Solves the equations that tie subsystems' levels together when each has a grid of scenarios of its own."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, lgmres

from lsd.model.network import solvable_inverse
from lsd.support.arrays import Floats
from lsd.support.progress import report, track

# Takes the levels of some consumers, one a row, to what a supplier's scenarios read of them.
Reader = Callable[[Floats], Floats]

# Sweeps stop when no level moves by this share of its size. After so many, a Krylov method takes over.
_SETTLED = 1e-15
_MOST_SWEEPS = 200
_KRYLOV_TOLERANCE = 1e-14
_MOST_KRYLOV_RESTARTS = 50


@dataclass(frozen=True, eq=False)
class _Link:
    """How one group supplies another: the `rates` between their members, and how it reads the other's levels."""

    consumer_group: int
    rates: Floats
    read: Reader

    def load(self, levels: Floats) -> Floats:
        # Read whichever side of the product has fewer rows.
        supplier_count, consumer_count = self.rates.shape
        if supplier_count <= consumer_count:
            return self.read(self.rates @ levels)
        return self.rates @ self.read(levels)


class LinkedLevels:
    """Solves y_i = own_i + sum_j d_ij read_ij(y_j), where y_i has a level for each of subsystem i's scenarios.

    `reader(i, j)` gives read_ij. Subsystems with equal `kinds` have the same grid, so they read each other directly.
    They form a group, which is solved at once with its own Leontief inverse. Gauss-Seidel sweeps over the groups then
    contract at least as fast as d does.
    """

    def __init__(
        self,
        rates: Floats,
        own: Sequence[Floats],
        kinds: Sequence[Hashable],
        reader: Callable[[int, int], Reader],
    ) -> None:
        by_kind: dict[Hashable, list[int]] = {}
        for subsystem, kind in enumerate(kinds):
            by_kind.setdefault(kind, []).append(subsystem)
        self.groups = list(by_kind.values())
        self.own = [np.array([own[i] for i in group]) for group in self.groups]
        self.inner_rates = [rates[np.ix_(group, group)] for group in self.groups]
        self.inverses = [solvable_inverse(block) for block in self.inner_rates]
        self.links = [self._links_of(group, rates, reader) for group in self.groups]
        self.sizes = solvable_inverse(rates) @ np.array([np.abs(values).max() for values in own])

    def _links_of(self, group: list[int], rates: Floats, reader: Callable[[int, int], Reader]) -> list[_Link]:
        links = []
        for at, consumers in enumerate(self.groups):
            if consumers is not group:
                block = rates[np.ix_(group, consumers)]
                if block.any():
                    links.append(_Link(at, block, reader(group[0], consumers[0])))
        return links

    def solve(self) -> tuple[list[Floats], Floats]:
        """Each subsystem's levels, and the largest residual of each one's equations."""
        levels = self._by_group()
        rows: dict[int, Floats] = {}
        residual = np.zeros(len(self.sizes))
        for at, group in enumerate(self.groups):
            rows.update(zip(group, levels[at], strict=True))
            needed = self._load(at, levels, self.own) + self.inner_rates[at] @ levels[at]
            residual[group] = np.abs(needed - levels[at]).max(axis=1)
        return [rows[i] for i in range(len(rows))], residual

    def _by_group(self) -> list[Floats]:
        """The levels, as a matrix for each group with a row for each member."""
        levels = [np.zeros_like(own) for own in self.own]
        for _ in track(range(_MOST_SWEEPS), "Matching scenarios"):
            before = levels
            levels = self._sweep(before, self.own)
            if all(map(self._has_settled, self.groups, before, levels)):
                return levels
        return self._krylov(levels)

    def _has_settled(self, group: list[int], before: Floats, after: Floats) -> bool:
        return bool((np.abs(after - before).max(axis=1) <= _SETTLED * self.sizes[group]).all())

    def _load(self, at: int, levels: Sequence[Floats], own: Sequence[Floats]) -> Floats:
        """A group's own demands, plus what the other groups draw on it at these levels."""
        load = own[at].copy()
        for link in self.links[at]:
            load += link.load(levels[link.consumer_group])
        return load

    def _sweep(self, start: Sequence[Floats], own: Sequence[Floats]) -> list[Floats]:
        """Solve each group in turn, given the latest levels of the others."""
        levels = list(start)
        for at, inverse in enumerate(self.inverses):
            levels[at] = inverse @ self._load(at, levels, own)
        return levels

    def _krylov(self, start: Sequence[Floats]) -> list[Floats]:
        """Solve y - sweep(y) = 0 with LGMRES. Sweeps alone crawl where loops consume nearly all that they make."""
        scales = [np.where(self.sizes[group] > 0, self.sizes[group], 1)[:, None] for group in self.groups]
        ends = np.cumsum([own.size for own in self.own])
        nothing = [np.zeros_like(own) for own in self.own]

        def pack(levels: Sequence[Floats]) -> Floats:
            return np.concatenate(
                [(part / scale).ravel() for part, scale in zip(levels, scales, strict=True)]
            )

        def unpack(vector: Floats) -> list[Floats]:
            parts = zip(np.split(vector, ends[:-1]), scales, strict=True)
            return [part.reshape(len(scale), -1) * scale for part, scale in parts]

        def apply(vector: Floats) -> Floats:
            report(1, "Matching scenarios")
            return vector - pack(self._sweep(unpack(vector), nothing))

        operator = LinearOperator((ends[-1], ends[-1]), matvec=apply, dtype=np.float64)
        rhs = pack(self._sweep(nothing, self.own))
        solution, _ = lgmres(
            operator, rhs, x0=pack(start), rtol=_KRYLOV_TOLERANCE, maxiter=_MOST_KRYLOV_RESTARTS
        )
        return unpack(np.asarray(solution, dtype=float))
