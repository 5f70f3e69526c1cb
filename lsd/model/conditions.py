"""Conditions: the joint states of the drivers that recur, all of which a period passes through.

They are kept as arrays with a row for each condition, since a year of hours has 8,760 of them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import sparse

from lsd.model.driver import SUBSYSTEM_INPUTS, Driver, state_name
from lsd.support.arrays import Flags, Floats, Ints

# A sum below this share of one of its terms is only rounding.
_CANCELLED = 1e-12


@dataclass(frozen=True, eq=False)
class Conditions:
    """The conditions that the recurring `drivers` make. Without any there is one, in which all is as usual.

    `choices` has the place of each driver's own state, and `shares` each condition's share of the time. `factors` has
    an array for each input that is moved, under the name that an effect gives it. `loads` are amounts that are added to
    the demands: what other clusters draw.
    """

    drivers: tuple[Driver, ...] = ()
    choices: Ints = field(default_factory=lambda: np.zeros((1, 0), dtype=np.int64))
    shares: Floats = field(default_factory=lambda: np.ones(1))
    factors: Mapping[str, Floats] = field(default_factory=dict)
    loads: Floats | None = None

    def __len__(self) -> int:
        return len(self.shares)

    def name(self, at: int) -> str:
        """Such as 'Rainfall: Dry, Season: Summer'."""
        return state_name(self.drivers, self.choices[at].tolist())

    def moved(self, key: str, usual: Floats) -> Floats:
        """An input in each condition, along a new first axis. A price that is infinite stays so."""
        if len(self) == 1 and key not in self.factors:
            return usual[None]
        unmoved = np.broadcast_to(usual, (len(self), *usual.shape))
        if key not in self.factors:
            return unmoved
        return np.multiply(usual, self.factors[key], out=unmoved.copy(), where=np.isfinite(usual))

    def demands(self, usual: Floats) -> Floats:
        """Demands in each condition, along a new axis before the last, which is that of the subsystems."""
        factors = self.factors["demand"] if "demand" in self.factors else np.ones((len(self), 1))
        moved = usual[..., None, :] * factors
        return moved if self.loads is None else with_loads(moved, self.loads)

    def is_ever_negative(self, usual: Floats) -> Flags:
        """For each subsystem, whether its usual demand is below 0 in any condition."""
        return np.asarray((self.demands(usual) < 0).any(axis=0))

    def alike_in(self, *keys: str) -> list[Ints]:
        """The places of the conditions, in groups within which these inputs are the same."""
        moved = [self.factors[key].reshape(len(self), -1) for key in keys if key in self.factors]
        if not moved:
            return [np.arange(len(self))]
        _, group_of = np.unique(varying_columns(np.hstack(moved)), axis=0, return_inverse=True)
        ends = np.cumsum(np.bincount(group_of))
        return np.split(group_of.argsort(kind="stable"), ends[:-1])

    def among(self, places: Ints, shares: Floats | None = None) -> Self:
        """These conditions alone. They share all of the time, in proportion to `shares` or else to their own."""
        if shares is None:
            shares = self.shares[places]
        return replace(
            self,
            choices=self.choices[places],
            shares=shares / shares.sum(),
            factors={key: factors[places] for key, factors in self.factors.items()},
            loads=None if self.loads is None else self.loads[places],
        )

    def merged(self, cells: Ints) -> Self:
        """A condition for each cell, with the mean inputs of those in it. `cells` gives each condition's, from 0 on."""
        shares = np.bincount(cells, self.shares).astype(float)
        averaging = sparse.csr_array((self.shares / shares[cells], (cells, np.arange(len(self)))))

        def mean(values: Floats) -> Floats:
            return np.reshape(averaging @ values.reshape(len(self), -1), (len(shares), *values.shape[1:]))

        _, firsts = np.unique(cells, return_index=True)
        return replace(
            self,
            choices=self.choices[firsts],
            shares=shares,
            factors={key: mean(factors) for key, factors in self.factors.items()},
            loads=None if self.loads is None else mean(self.loads),
        )

    def only(self, subsystems: Sequence[int], sources: Ints) -> Self:
        """The conditions of these subsystems and their sources alone."""

        def kept(key: str, factors: Floats) -> Floats:
            if key == "rate":
                return factors[:, subsystems][:, :, sources]
            return factors[:, subsystems if key in SUBSYSTEM_INPUTS else sources]

        return replace(
            self,
            factors={key: kept(key, factors) for key, factors in self.factors.items()},
            loads=None if self.loads is None else self.loads[:, subsystems],
        )


def with_loads(demands: Floats, loads: Floats) -> Floats:
    """The sums. Where a load cancels a negative demand that is exactly 0, or a solver would take the rest for a size."""
    total = demands + loads
    return np.where(np.abs(total) > _CANCELLED * loads, total, 0.0)


def varying_columns(table: Floats) -> Floats:
    """The table without the columns that are the same in every row."""
    return table[:, (table != table[0]).any(axis=0)]


def undominated(strain: Floats) -> Ints:
    """The places of the rows that no other row matches or exceeds in every column. Of equal rows, the first is kept.

    >>> undominated(np.array([[1, 1], [2, 1], [0, 3], [2, 1]])).tolist()
    [1, 2]
    """
    strain = varying_columns(strain)
    # In this order a row comes after any that dominates it, and those that dominate most tend to come first.
    ranks = np.array([np.unique(column, return_inverse=True)[1] for column in strain.T], dtype=np.int64)
    remaining = np.argsort(-ranks.reshape(-1, len(strain)).sum(axis=0), kind="stable")
    kept = []
    while len(remaining):
        first = remaining[0]
        kept.append(first)
        remaining = remaining[(strain[remaining] > strain[first]).any(axis=1)]
    return np.sort(kept)
