"""A subsystem's local scenario grid, and the two mappings by which one grid reads another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Self

import numpy as np
from scipy import sparse

from lsd.model.demand import Scenarios
from lsd.support.arrays import Floats, Ints

MAPPINGS = ("paper", "aligned")
# Cumulative probabilities that differ by less than these are equal: over a whole grid, and along one axis.
_GRID_ROUNDING = 1e-12
_AXIS_ROUNDING = 1e-14


def axis_probabilities(demand: Scenarios, count: int) -> Floats:
    """An axis of full length carries the demand's own probabilities; a shorter one has equal parts."""
    return demand.probabilities if count == len(demand) else np.full(count, 1 / count)


@dataclass(frozen=True, eq=False)
class Grid:
    """One subsystem's local scenarios: every combination of a few values of each demand that matters to it.

    `axes` maps each such demand's subsystem to the probabilities along its axis. An axis of length 1 is left out, and
    the first varies fastest (the paper's Appendix A).
    """

    axes: dict[int, Floats]

    @classmethod
    def of(cls, demands: Sequence[Scenarios], counts: Ints) -> Self:
        """The grid with `counts[j]` scenarios on subsystem j's axis."""
        return cls(
            {j: axis_probabilities(demands[j], counts[j]) for j in np.flatnonzero(counts > 1).tolist()}
        )

    @cached_property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @cached_property
    def is_even(self) -> bool:
        """Whether all scenarios are equally likely."""
        return all((axis == axis[0]).all() for axis in self.axes.values())

    @cached_property
    def probabilities(self) -> Floats:
        return reduce(lambda fast, slow: np.outer(slow, fast).ravel(), self.axes.values(), np.ones(1))

    def positions(self, axis: int) -> Ints:
        """Where each scenario lies on one subsystem's axis."""
        if axis not in self.axes:
            return np.zeros(self.size, dtype=np.int64)
        stride = math.prod(len(other) for j, other in self.axes.items() if j < axis)
        return np.arange(self.size) // stride % len(self.axes[axis])


def paper_reading(supplier: Grid, consumer: Grid) -> Ints:
    """The consumer's scenario that each of the supplier's reads: ceil(k sigma_j / sigma_i), from 0."""
    if supplier.is_even and consumer.is_even:
        return (np.arange(1, supplier.size + 1) * consumer.size - 1) // supplier.size
    # With unequal probabilities, it is the first at which the consumer's cumulative chance reaches the supplier's.
    reached = np.cumsum(consumer.probabilities, dtype=np.longdouble)
    wanted = np.cumsum(supplier.probabilities, dtype=np.longdouble)
    return np.minimum(np.searchsorted(reached, wanted - _GRID_ROUNDING), consumer.size - 1)


def overlap(known: Floats, other: Floats) -> Floats:
    """P(interval of `other` | interval of `known`), for two ways of cutting [0, 1] into probabilities."""
    if np.array_equal(known, other):
        return np.eye(len(known))
    ends = np.cumsum(known)
    other_ends = np.cumsum(other)
    shared = np.minimum.outer(ends, other_ends) - np.maximum.outer(ends - known, other_ends - other)
    shared[shared < _AXIS_ROUNDING] = 0
    # An interval too narrow to measure reads the one it lies in.
    narrow = np.flatnonzero(~shared.any(axis=1))
    shared[narrow, np.minimum(np.searchsorted(other_ends, ends[narrow]), len(other) - 1)] = 1
    conditional: Floats = shared / shared.sum(axis=1, keepdims=True)
    return conditional


@dataclass(frozen=True, eq=False)
class Reading:
    """The supplier's scenario k reads `weights[rows[k]] @ (the consumer's levels)`.

    Scenarios that know the same about the consumer share a row, which keeps `weights` small.
    """

    weights: sparse.csr_array
    rows: Ints


def reading(supplier: Grid, consumer: Grid, mapping: str) -> Reading:
    """How the supplier's scenarios read the consumer's under a mapping."""
    if mapping == "paper":
        return Reading(sparse.eye_array(consumer.size, format="csr"), paper_reading(supplier, consumer))
    # The aligned mapping reads the consumer's mean, given what the supplier knows along each of the consumer's axes.
    weights = sparse.csr_array(np.ones((1, 1)))
    rows = np.zeros(supplier.size, dtype=np.int64)
    for axis, probabilities in consumer.axes.items():
        rows += supplier.positions(axis) * weights.shape[0]
        step = overlap(supplier.axes.get(axis, np.ones(1)), probabilities)
        weights = sparse.csr_array(sparse.kron(sparse.csr_array(step), weights, format="csr"))
    return Reading(weights, rows)
