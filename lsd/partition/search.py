"""A seeded heuristic for systems with too many partitions to list.

Communities, minimum cuts and a merge tree give the starts. For each of a ladder of size limits, the
most promising starts are cut down to fit and improved by local moves.
"""

import math
from collections.abc import Iterable, Iterator

import networkx as nx
import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import squareform

from lsd.partition.metrics import Groups, Metrics
from lsd.partition.moves import Improver
from lsd.support import progress
from lsd.support.arrays import Floats, Ints

# networkx works in plain Python, so it sees only each subsystem's strongest links.
_LINKS = 8
_MOST_FOR_CUTS = 150


def search(metrics: Metrics, limit: float) -> set[Groups]:
    """Good partitions at many sizes up to `limit`. The caller drops any that are larger."""
    weights = metrics.delta + metrics.delta.T
    count = len(weights)
    improver = Improver(weights, np.log(metrics.counts))
    starts = list({_groups(labels): labels for labels in _starts(weights) if np.ptp(labels)}.values())
    found = {_groups(labels) for labels in starts}
    lowest, whole = (
        improver.log_largest(labels) for labels in (np.arange(count), np.zeros(count, dtype=np.int64))
    )
    highest = min(whole, math.log(limit))
    rungs, tries = (16, 12) if count <= 40 else (10, 3) if count <= 150 else (3, 1)
    random = np.random.default_rng(0)
    # Sizes span hundreds of orders of magnitude, and people care most about the small ones.
    for rung in progress.track(
        [*np.geomspace(lowest, highest, rungs + 1)[1:-1], highest], "Searching for clusters"
    ):
        fitted = sorted((improver.fitted(labels, rung) for labels in starts), key=improver.cut)
        fitted = list({_groups(labels): labels for labels in fitted}.values())[:tries]
        if count <= 20:
            fitted += [improver.fitted(random.integers(0, 2 + at % 3, count), rung) for at in range(tries)]
        found |= {_groups(improver.improved(labels, rung)) for labels in fitted}
    return found


def _starts(weights: Floats) -> Iterator[Ints]:
    count = len(weights)
    yield np.arange(count)
    for weakest in weights.sum(axis=1).argsort()[:3]:
        yield (np.arange(count) == weakest).astype(np.int64)
    tree = linkage(squareform(weights.max() - weights, checks=False), "average")
    for clusters in np.unique(np.geomspace(2, count, 12 if count <= 150 else 4).round().astype(int)):
        yield cut_tree(tree, n_clusters=[int(clusters)]).ravel()
    graph: nx.Graph[int] = nx.empty_graph(count)
    for i, row in enumerate(weights):
        graph.add_weighted_edges_from((i, int(j), row[j]) for j in row.argsort()[-_LINKS:] if row[j] > 0)
    if not graph.number_of_edges():
        return
    for resolution in (0.5, 1, 2, 4):
        yield _labels(nx.community.louvain_communities(graph, resolution=resolution, seed=0), count)
    if not nx.is_connected(graph):
        yield _labels(nx.connected_components(graph), count)
    elif count <= _MOST_FOR_CUTS:
        yield _labels(nx.stoer_wagner(graph)[1], count)
        yield _labels(nx.community.kernighan_lin_bisection(graph, seed=0), count)


def _labels(groups: Iterable[Iterable[int]], count: int) -> Ints:
    labels = np.zeros(count, dtype=np.int64)
    for label, group in enumerate(groups):
        labels[list(group)] = label
    return labels


def _groups(labels: Ints) -> Groups:
    groups: dict[int, list[int]] = {}
    for member, label in enumerate(labels.tolist()):
        groups.setdefault(label, []).append(member)
    return tuple(map(tuple, groups.values()))
