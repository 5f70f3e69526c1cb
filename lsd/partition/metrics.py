"""The two measures of a partition: coordination (CS) and the size of its largest cluster (SSmax)."""

from functools import cache

import numpy as np

from lsd.scenarios.couplings import Dynamics, product, variable_count, wanted_counts
from lsd.support.formatting import roughly

# A cluster as the positions of its subsystems, in ascending order.
Group = tuple[int, ...]
# A partition as its groups, ordered by their first members.
Groups = tuple[Group, ...]

# Coordination is rounded to this many digits, so that equal sums tie in whatever order they were added up.
_DIGITS = 13


class Metrics:
    """Measures the partitions of one system. It remembers each cluster, since partitions share most of theirs.

    `delta` holds the dynamic couplings. `counts[i, j]` is S_ij, the number of j's scenarios that i tells apart.
    """

    def __init__(self, dynamics: Dynamics, mapping: str) -> None:
        self.delta = dynamics.delta
        self.counts = wanted_counts(dynamics, mapping)
        # Every subsystem has its local scenarios once in each of the drivers' states.
        self.counts[np.diag_indices_from(self.counts)] *= dynamics.states
        self.conditions = dynamics.conditions
        self.size = cache(self._size)
        self.cut = cache(self._cut)

    def largest(self, groups: Groups) -> int:
        """SSmax: the size of the largest cluster."""
        return max(map(self.size, groups))

    def coordination(self, groups: Groups) -> float:
        """CS: the sum of the dynamic couplings that cross from one cluster to another."""
        return roughly(sum(map(self.cut, groups)), _DIGITS)

    def _size(self, group: Group) -> int:
        """The number of variables in the cluster's own problem, with no cap on scenarios."""
        counts_within = self.counts[np.ix_(group, group)]
        local_scenarios = [product(row) for row in counts_within]
        return variable_count(local_scenarios, self.conditions)

    def _cut(self, group: Group) -> float:
        """The sum of the dynamic couplings from the cluster's members to all other subsystems."""
        to_outsiders = np.delete(self.delta[list(group)], group, axis=1)
        return float(to_outsiders.sum())
