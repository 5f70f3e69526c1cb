"""Local search that lowers a partition's coordination within a limit on the size of a cluster.

A partition is given as `labels`, the number of each subsystem's cluster. Its *cut* is the weight of the links
between clusters, which is its coordination. Three kinds of change can lower that: moving one subsystem to another
cluster, merging two clusters, and swapping two subsystems. Sizes overflow a float, so they are kept as logarithms.
"""

import math
from collections.abc import Iterator

import numpy as np

from lsd.support import progress
from lsd.support.arrays import Flags, Floats, Ints

# The new cluster of each subsystem that a change moves.
Change = dict[int, int]

# A cluster that is exactly at the limit must fit, although its logarithm has been rounded.
_LOG_TOLERANCE = 1e-10
# A gain below this share of the strongest link is a rounding error, and chasing it could go on for ever.
_GAIN_TOLERANCE = 1e-12
# Of each kind of change, a pass tries this many of the most promising.
_CHANGES_TRIED = 60
# A pass works on matrices with an entry for each pair of subsystems. This bounds the entries of all passes together.
_MOST_ENTRIES = 20_000_000
_PASSES_PER_SUBSYSTEM = 3
# A cluster that is too large sheds one in this many of its members at a time, or fitting would take cubic time.
_SHED_ONE_IN = 40


class LocalSearch:
    """`weights` is delta plus its transpose, and `log_counts` the logarithms of the scenario counts S_ij."""

    def __init__(self, weights: Floats, log_counts: Floats) -> None:
        self.weights = weights
        self.log_counts = log_counts
        self._least_gain = _GAIN_TOLERANCE * weights.max()
        self._log_sizes: dict[bytes, float] = {}

    def cut(self, labels: Ints) -> float:
        """The weight of the links between different clusters."""
        is_across = labels[:, None] != labels
        return float(self.weights[is_across].sum() / 2)

    def log_size(self, members: Ints) -> float:
        """The logarithm of a cluster's size: a variable for each member, and two for each local scenario."""
        key = members.tobytes()
        if key not in self._log_sizes:
            log_scenarios = self.log_counts[members][:, members].sum(axis=1)
            log_later_variables = math.log(2) + np.logaddexp.reduce(log_scenarios)
            self._log_sizes[key] = float(np.logaddexp(math.log(len(members)), log_later_variables))
        return self._log_sizes[key]

    def log_largest(self, labels: Ints) -> float:
        """The logarithm of the size of the largest cluster."""
        return max(self.log_size(_members(labels, label)) for label in np.unique(labels))

    def fitted(self, labels: Ints, log_limit: float) -> Ints:
        """The partition cut down to two or more clusters that fit.

        Each cluster that is too large sheds its least attached members, which become clusters of one.
        """
        labels = labels.copy()
        for label in np.unique(labels):
            members = _members(labels, label)
            attachment = self.weights[members][:, members].sum(axis=1)
            while self._must_shed(members, log_limit):
                weakest = attachment.argsort()[: 1 + len(members) // _SHED_ONE_IN]
                leaving = members[weakest]
                labels[leaving] = labels.max() + 1 + np.arange(len(leaving))
                lost = self.weights[leaving][:, members].sum(axis=0)
                attachment = np.delete(attachment - lost, weakest)
                members = np.delete(members, weakest)
        return labels

    def improved(self, labels: Ints, log_limit: float) -> Ints:
        """Move, merge and swap until nothing that fits lowers the cut."""
        count = len(labels)
        passes = min(_PASSES_PER_SUBSYSTEM * count, _MOST_ENTRIES // count**2)
        for _ in range(passes):
            progress.report(1.0, "Searching for clusters")
            _, labels = np.unique(labels, return_inverse=True)  # Number the clusters from 0, without gaps.
            changed = self._after_one_pass(labels, log_limit)
            if changed is None:
                break
            labels = changed
        return labels

    def _fits(self, members: Ints, log_limit: float) -> bool:
        return self.log_size(members) <= log_limit + _LOG_TOLERANCE

    def _must_shed(self, members: Ints, log_limit: float) -> bool:
        is_whole_system = len(members) == len(self.weights)
        return is_whole_system or (len(members) > 1 and not self._fits(members, log_limit))

    def _after_one_pass(self, labels: Ints, log_limit: float) -> Ints | None:
        """The labels after the promising changes that fit, or None if there is none.

        Changes to different clusters do not affect each other's gains, so a pass makes one for each cluster.
        """
        changed = labels
        touched: set[int] = set()
        for change in self._promising_changes(labels, log_limit):
            gaining = set(change.values())
            losing = {int(labels[member]) for member in change}
            if touched & (gaining | losing):
                continue
            trial = changed.copy()
            trial[list(change)] = list(change.values())
            if is_split(trial) and all(self._fits(_members(trial, label), log_limit) for label in gaining):
                changed = trial
                touched |= gaining | losing
        return changed if touched else None

    def _promising_changes(self, labels: Ints, log_limit: float) -> Iterator[Change]:
        """Changes that lower the cut: the best moves, then the best merges, then the best swaps."""
        # These three are indexed [subsystem, cluster]. `pull` is the weight of the links between the two.
        membership = np.eye(labels.max() + 1)[labels]
        pull = self.weights @ membership
        move_gains = pull - _in_own_cluster(pull, labels)

        has_room = self._has_room(labels, membership, log_limit)
        for member, label in self._best(np.where(has_room, move_gains, 0)):
            yield {member: label}

        # The weight between two clusters is scaled by their headcounts, so that small clusters merge first.
        headcounts = membership.sum(axis=0)
        merge_gains = np.triu(membership.T @ pull, 1) / np.sqrt(np.outer(headcounts, headcounts))
        for staying, joining in self._best(merge_gains):
            yield dict.fromkeys(_members(labels, joining).tolist(), staying)

        # A swap is two moves, but the link between the two subsystems stays cut, and each move counted it.
        to_cluster_of = move_gains[:, labels]
        swap_gains = to_cluster_of + to_cluster_of.T - 2 * self.weights
        for first, second in self._best(np.triu(swap_gains, 1)):
            yield {first: int(labels[second]), second: int(labels[first])}

    def _has_room(self, labels: Ints, membership: Floats, log_limit: float) -> Flags:
        """For each [subsystem, cluster], whether the local scenarios would still fit if it joined that cluster."""

        def share_of_limit(log_scenarios: Floats) -> Floats:
            # Whatever is over the limit is cut off a little above it, so that nothing overflows.
            return np.exp(np.minimum(log_scenarios - log_limit, 1))

        log_scenarios = self.log_counts @ membership
        # A newcomer multiplies the local scenarios of each member, and brings its own.
        of_members = share_of_limit(_in_own_cluster(log_scenarios, labels) + self.log_counts).T @ membership
        of_newcomer = share_of_limit(log_scenarios + np.diag(self.log_counts)[:, None])
        return 2 * (of_members + of_newcomer) <= 1

    def _best(self, gains: Floats) -> list[tuple[int, int]]:
        """The (row, column) of the largest gains, best first."""
        rows, columns = np.nonzero(gains > self._least_gain)
        order = np.argsort(-gains[rows, columns], kind="stable")[:_CHANGES_TRIED]
        return list(zip(rows[order].tolist(), columns[order].tolist(), strict=True))


def is_split(labels: Ints) -> bool:
    """Whether there are two clusters or more."""
    return bool(labels.min() != labels.max())


def _members(labels: Ints, label: int) -> Ints:
    return np.flatnonzero(labels == label)


def _in_own_cluster(table: Floats, labels: Ints) -> Floats:
    """From a table by [subsystem, cluster], each subsystem's entry for its own cluster, as a column."""
    return table[np.arange(len(labels)), labels][:, None]
