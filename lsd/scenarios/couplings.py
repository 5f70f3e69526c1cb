"""Dynamic couplings, and how many scenarios each one earns (Eq. 8 and 9, and the aligned counts)."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from lsd.model import Arrays
from lsd.model.demand import Scenarios
from lsd.model.network import damped_inverse
from lsd.scenarios.grids import MAPPINGS
from lsd.support import limits
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import ModelError, check_choice

# The basis of a coupling whose strength could not be measured, and which therefore gets all of its scenarios.
UNMEASURED = "full resolution"
# A count of 2.0000000001 is 2, not 3.
_COUNT_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Dynamics:
    """What the scenario counts are worked out from. Matrices are indexed [supplier, consumer].

    `levels` are those of the deterministic worst case, `reach` is L, and `basis` says how each coupling's delta
    was found. Every subsystem keeps each of the settling drivers' joint `states`, and each of the `conditions`.
    """

    names: tuple[str, ...]
    demands: tuple[Scenarios, ...]
    delta: Floats
    rates: Floats
    levels: Floats
    reach: Floats
    basis: NDArray[np.str_]
    states: int = 1
    conditions: int = 1

    @classmethod
    def of(cls, arrays: Arrays, shares: Floats) -> Self:
        """The capacity model's dynamics, by Eq. 9, on the mean over the states and conditions.

        The rates of a subsystem's sources are mixed by `shares`, which are by state and condition.
        """
        subsystems = len(arrays.names)
        rates = np.zeros((subsystems, subsystems))
        for state, mix in zip(arrays.states, shares, strict=True):
            mixed = np.einsum("c,cis,cs->is", state.conditions.shares, state.rates_by_condition, mix)
            rates += state.chance * arrays.by_subsystem(mixed)
        mean_factors = arrays.conditions.shares @ arrays.conditions.demands(np.ones(subsystems))
        demands = tuple(_mean_over_states(arrays, at, factor) for at, factor in enumerate(mean_factors))
        highest = np.array([demand.values[-1] for demand in demands])
        reach = damped_inverse(rates)
        levels = np.maximum(reach @ highest, 0)
        delta = relative_loads(rates * levels, highest, levels)
        basis = np.where(rates > 0, "formula", "")
        return cls(
            arrays.names,
            demands,
            delta,
            rates,
            levels,
            reach,
            basis,
            len(arrays.states),
            len(arrays.conditions),
        )

    @property
    def linked(self) -> NDArray[np.bool_]:
        """Where one subsystem draws on another."""
        links: NDArray[np.bool_] = (self.basis != "") & ~np.eye(len(self.names), dtype=bool)
        return links

    @property
    def swings(self) -> Floats:
        """w_ij = L_ij sd_j: how far j's demand moves i's level, through every path."""
        return self.reach * np.array([demand.std for demand in self.demands], dtype=np.float64)


def _mean_over_states(arrays: Arrays, subsystem: int, factor: float) -> Scenarios:
    """The subsystem's demand scenarios, each at its mean over the states, and times a factor."""
    values = factor * sum(state.chance * state.demands[subsystem].values for state in arrays.states)
    return Scenarios(np.asarray(values), arrays.states[0].demands[subsystem].probabilities)


def relative_loads(loads: Floats, worst_demand: Floats, worst_levels: Floats) -> Floats:
    """delta: each load over its supplier's own worst demand, or over its level where that is 0."""
    size = np.where(worst_demand != 0, np.abs(worst_demand), worst_levels)[:, None]
    delta: Floats = np.divide(np.abs(loads), size, out=np.zeros_like(loads), where=size > 0)
    np.fill_diagonal(delta, 0)
    return delta


def wanted_counts(dynamics: Dynamics, mapping: str) -> Ints:
    """S_ij before any cap: how many of j's scenarios subsystem i should tell apart. Its own S_i is on the diagonal."""
    check_choice("mapping", mapping, MAPPINGS)
    own = np.array([len(demand) for demand in dynamics.demands])
    if mapping == "paper":
        counts = np.minimum(_ceil(own[:, None] * np.minimum(dynamics.delta, 1)), own)
        # A supplier with a certain demand has no scenarios to share out, so it takes all of its consumers'.
        counts = np.where((own[:, None] == 1) & dynamics.linked, own, counts)
    else:
        swings = dynamics.swings
        largest = swings.max(axis=1, keepdims=True)
        counts = _ceil(own * np.divide(swings, largest, out=np.zeros_like(swings), where=largest > 0))
    counts = np.where(dynamics.basis == UNMEASURED, own, counts)
    np.fill_diagonal(counts, own)
    return counts


@dataclass(frozen=True, eq=False)
class Allocation:
    """The scenario counts within one cluster, before and after the cap."""

    members: Sequence[int]
    names: tuple[str, ...]
    counts: Ints
    wanted: Ints
    states: int

    @property
    def sigma(self) -> dict[str, int]:
        """Each subsystem's number of local scenarios (Eq. 7), in all states together."""
        return {name: self.states * product(row) for name, row in zip(self.names, self.counts, strict=True)}

    @property
    def trimmed(self) -> tuple[tuple[str, str], ...]:
        """The (supplier, consumer) pairs that the cap left with fewer scenarios than they wanted."""
        return tuple((self.names[i], self.names[j]) for i, j in np.argwhere(self.counts < self.wanted))


def allocate(
    dynamics: Dynamics,
    mapping: str,
    max_scenarios: int | None = None,
    clusters: Sequence[Sequence[int]] | None = None,
) -> list[Allocation]:
    """The whole model's counts within each cluster (default: one of all), capped to `max_scenarios`."""
    cap = _checked_cap(max_scenarios, len(dynamics.names)) // dynamics.states
    all_wanted = wanted_counts(dynamics, mapping)
    all_strengths = dynamics.delta if mapping == "paper" else dynamics.swings
    allocations = []
    for members in clusters or [range(len(dynamics.names))]:
        block = np.ix_(members, members)
        names = tuple(dynamics.names[member] for member in members)
        wanted = all_wanted[block]
        strengths = all_strengths[block]
        counts = np.array([_capped(wanted[i], i, cap, strengths[i], names) for i in range(len(names))])
        allocations.append(Allocation(members, names, counts, wanted, dynamics.states))
    return allocations


def product(counts: Ints) -> int:
    """The product as a Python integer: counts overflow int64."""
    return math.prod(counts[counts > 1].tolist())


def variable_count(sigma: Sequence[int], conditions: int = 1) -> int:
    """The paper's count: a capacity for each subsystem, and for each scenario an expansion and each condition's level."""
    return len(sigma) + (1 + conditions) * sum(sigma)


def _ceil(values: Floats) -> Ints:
    """Rounded up to a count of at least 1."""
    return np.maximum(np.ceil(values - _COUNT_ROUNDING), 1).astype(np.int64)


def _checked_cap(max_scenarios: object, size: int) -> int:
    if max_scenarios is None:
        return max(limits.DEFAULT_MAX_SCENARIOS, limits.SHARED_SCENARIOS // size)
    if isinstance(max_scenarios, int | float | np.integer) and 1 <= max_scenarios < math.inf:
        return int(max_scenarios)
    raise ModelError(f"max_scenarios is {max_scenarios}. Give a whole number, 1 or more.")


def _capped(wanted: Ints, own: int, cap: int, strength: Floats, names: Sequence[str]) -> Ints:
    """One subsystem's counts, with a product of at most `cap`. Its `own` count is never cut.

    The others start at 1. The one that is furthest below its wanted count is raised, for as long as any still fits.
    """
    if product(wanted) <= cap:
        return wanted
    counts = np.ones_like(wanted)
    counts[own] = wanted[own]
    size = int(wanted[own])

    def priority(j: int) -> tuple[float, float, str, int]:
        # Ties go to the stronger coupling, to ten digits, and then by name: never by the order of subsystems.
        return counts[j] / wanted[j], -float(f"{strength[j]:.9e}"), names[j], j

    queue = [priority(j) for j in np.flatnonzero(wanted > counts).tolist()]
    heapq.heapify(queue)
    while queue:
        *_, j = heapq.heappop(queue)
        grown = size // int(counts[j]) * int(counts[j] + 1)
        if grown <= cap:
            size = grown
            counts[j] += 1
            if counts[j] < wanted[j]:
                heapq.heappush(queue, priority(j))
    return counts
