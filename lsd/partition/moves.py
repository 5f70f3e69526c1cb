"""Local moves that lower a partition's coordination within a size limit. Sizes overflow, so they are logarithms."""

import math
from collections.abc import Iterator

import numpy as np

from lsd.support import progress
from lsd.support.arrays import Floats, Ints

_SLACK = 1e-10
_TRIED = 60


class Improver:
    """Works on `labels`, each subsystem's cluster number. `weights` is delta plus its transpose."""

    def __init__(self, weights: Floats, log_counts: Floats) -> None:
        self.weights, self.log_counts = weights, log_counts
        self._noise = 1e-12 * weights.max()
        self._sizes: dict[bytes, float] = {}

    def cut(self, labels: Ints) -> float:
        return float(self.weights[labels[:, None] != labels].sum() / 2)

    def log_size(self, members: Ints) -> float:
        if (key := members.tobytes()) not in self._sizes:
            sigma = self.log_counts[members][:, members].sum(axis=1)
            self._sizes[key] = float(
                np.logaddexp(math.log(len(members)), math.log(2) + np.logaddexp.reduce(sigma))
            )
        return self._sizes[key]

    def log_largest(self, labels: Ints) -> float:
        return max(self.log_size(np.flatnonzero(labels == label)) for label in np.unique(labels))

    def fitted(self, labels: Ints, limit: float) -> Ints:
        """Two or more clusters that fit: each that is too large sheds its least attached members."""
        labels = labels.copy()
        for label in np.unique(labels):
            members = np.flatnonzero(labels == label)
            attached = self.weights[members][:, members].sum(axis=1)
            while len(members) == len(labels) or (
                len(members) > 1 and self.log_size(members) > limit + _SLACK
            ):
                # A large cluster sheds several at a time, or this would take cubic time.
                leaving = attached.argsort()[: 1 + len(members) // 40]
                labels[members[leaving]] = labels.max() + 1 + np.arange(len(leaving))
                attached = np.delete(
                    attached - self.weights[members[leaving]][:, members].sum(axis=0), leaving
                )
                members = np.delete(members, leaving)
        return labels

    def improved(self, labels: Ints, limit: float) -> Ints:
        """Merge, move and swap until nothing that fits lowers the cut."""
        for _ in range(min(3 * len(labels), 20_000_000 // len(labels) ** 2)):
            progress.report(1.0, "Searching for clusters")
            labels = np.unique(labels, return_inverse=True)[1]
            changed, touched = labels.copy(), set[int]()
            # Changes to different clusters do not affect each other, so one pass makes several.
            for changes in self._changes(labels, limit):
                clusters = {*changes.values(), *(int(labels[member]) for member in changes)}
                if clusters & touched:
                    continue
                trial = changed.copy()
                trial[list(changes)] = list(changes.values())
                grown = (np.flatnonzero(trial == label) for label in set(changes.values()))
                if np.ptp(trial) and all(self.log_size(members) <= limit + _SLACK for members in grown):
                    changed, touched = trial, touched | clusters
            if not touched:
                break
            labels = changed
        return labels

    def _changes(self, labels: Ints, limit: float) -> Iterator[dict[int, int]]:
        """Changes that lower the cut, as {member: new cluster}; moves, then merges, then swaps."""
        member_of = np.eye(labels.max() + 1)[labels]
        everyone = np.arange(len(labels))
        pull = self.weights @ member_of
        gain = pull - pull[everyone, labels][:, None]
        sigma = self.log_counts @ member_of
        # Each cluster's size with each newcomer, as a share of the limit.
        with np.errstate(over="ignore"):
            hosts = (
                np.exp(np.minimum(sigma[everyone, labels][:, None] + self.log_counts - limit, 1)).T
                @ member_of
            )
            guest = np.exp(np.minimum(sigma + np.diag(self.log_counts)[:, None] - limit, 1))
        for member, label in self._best(np.where(2 * (hosts + guest) <= 1, gain, 0)):
            yield {member: label}
        sizes = member_of.sum(axis=0)
        for first, second in self._best(np.triu(member_of.T @ pull, 1) / np.sqrt(np.outer(sizes, sizes))):
            yield dict.fromkeys(np.flatnonzero(labels == second).tolist(), first)
        swap = gain[:, labels] + gain[:, labels].T - 2 * self.weights
        for first, second in self._best(np.triu(swap, 1)):
            yield {first: int(labels[second]), second: int(labels[first])}

    def _best(self, gains: Floats) -> list[tuple[int, int]]:
        rows, columns = np.nonzero(gains > self._noise)
        order = np.argsort(-gains[rows, columns], kind="stable")[:_TRIED]
        return list(zip(rows[order].tolist(), columns[order].tolist(), strict=True))
