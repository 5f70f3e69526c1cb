"""The two measures of a partition: coordination (CS) and the size of its largest cluster (SSmax)."""

import numpy as np

from lsd.scenarios.couplings import Dynamics, product, variable_count, wanted_counts

# Subsystems by position. Each group is ascending, and the groups are ordered by their first member.
Group = tuple[int, ...]
Groups = tuple[Group, ...]


class Metrics:
    """Remembers each cluster's measures, since options share most of their clusters."""

    def __init__(self, dynamics: Dynamics, mapping: str) -> None:
        self.delta, self.counts = dynamics.delta, wanted_counts(dynamics, mapping)
        self.counts[np.diag_indices_from(self.counts)] *= dynamics.states
        self._sizes: dict[Group, int] = {}
        self._cuts: dict[Group, float] = {}

    def size(self, group: Group) -> int:
        """The cluster's variable count, with sigma_i taken over its members only and no cap."""
        if group not in self._sizes:
            self._sizes[group] = variable_count([product(row) for row in self.counts[np.ix_(group, group)]])
        return self._sizes[group]

    def largest(self, groups: Groups) -> int:
        return max(map(self.size, groups))

    def coordination(self, groups: Groups) -> float:
        """The sum of delta across the boundaries, rounded so that equal cuts tie in any order of adding."""
        for group in groups:
            if group not in self._cuts:
                self._cuts[group] = float(np.delete(self.delta[list(group)], group, axis=1).sum())
        return float(f"{sum(self._cuts[group] for group in groups):.13g}")
