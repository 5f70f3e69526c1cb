"""A seeded heuristic for systems with too many partitions to list.

It starts from the partitions that some well-known methods find in the graph of dynamic couplings: hierarchical
clustering, Louvain communities, the minimum cut and a Kernighan-Lin bisection. Then it takes a series of size
limits. For each, the most promising starts are cut down to fit, and improved by the local search in moves.py.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import squareform

from lsd.partition.metrics import Groups, Metrics
from lsd.partition.moves import LocalSearch, is_split
from lsd.support import progress
from lsd.support.arrays import Floats, Ints

# The larger the system, in subsystems, the less is tried.
_MOST_FOR_RANDOM_STARTS = 20
_SMALL = 40
_MEDIUM = 150
# networkx works in plain Python, so it sees only this many of each subsystem's strongest links.
_LINKS_IN_GRAPH = 8
# This many of the least coupled subsystems are each tried alone against all the rest.
_LONERS = 3
# The higher the resolution, the smaller the communities that Louvain's method finds.
_RESOLUTIONS = (0.5, 1, 2, 4)


class _Effort(NamedTuple):
    """How many size limits to try, starts to improve at each, and levels to cut the clustering tree at."""

    size_limits: int
    starts: int
    tree_levels: int


def search(metrics: Metrics, size_limit: float) -> set[Groups]:
    """Good partitions at many sizes up to `size_limit`. The caller drops any that are larger."""
    weights = metrics.delta + metrics.delta.T
    count = len(weights)
    effort = _effort_for(count)
    local_search = LocalSearch(weights, np.log(metrics.counts))
    starts = _distinct(filter(is_split, _starts(weights, effort)))
    found = {_groups(labels) for labels in starts}
    random = np.random.default_rng(0)
    log_limits = _log_limits(local_search, size_limit, effort.size_limits)
    for log_limit in progress.track(log_limits, "Searching for clusters"):
        fitted = [local_search.fitted(labels, log_limit) for labels in starts]
        chosen = _distinct(sorted(fitted, key=local_search.cut))[: effort.starts]
        if count <= _MOST_FOR_RANDOM_STARTS:
            for attempt in range(effort.starts):
                clusters = 2 + attempt % 3  # Two, three and four in turn.
                chosen.append(local_search.fitted(random.integers(0, clusters, count), log_limit))
        found |= {_groups(local_search.improved(labels, log_limit)) for labels in chosen}
    return found


def _effort_for(subsystems: int) -> _Effort:
    if subsystems <= _SMALL:
        return _Effort(size_limits=16, starts=12, tree_levels=12)
    if subsystems <= _MEDIUM:
        return _Effort(size_limits=10, starts=3, tree_levels=12)
    return _Effort(size_limits=3, starts=1, tree_levels=4)


def _log_limits(local_search: LocalSearch, size_limit: float, how_many: int) -> list[float]:
    """The logarithms of the size limits to search under, from just above the least possible to `size_limit`."""
    count = len(local_search.weights)
    all_apart = local_search.log_largest(np.arange(count))
    all_together = local_search.log_largest(np.zeros(count, dtype=np.int64))
    highest = min(all_together, math.log(size_limit))
    # Sizes span hundreds of orders of magnitude, and people care most about the small ones.
    between = np.geomspace(all_apart, highest, how_many + 1)[1:-1]
    return [*between, highest]


def _starts(weights: Floats, effort: _Effort) -> Iterator[Ints]:
    """Partitions to start from, as each subsystem's cluster number. They may repeat, and may be of any size."""
    everyone = np.arange(len(weights))
    yield everyone  # Each by itself.
    for loner in weights.sum(axis=1).argsort()[:_LONERS]:
        yield (everyone == loner).astype(np.int64)
    yield from _tree_starts(weights, effort.tree_levels)
    yield from _graph_starts(weights)


def _tree_starts(weights: Floats, levels: int) -> Iterator[Ints]:
    """Average-linkage clustering, in which strongly coupled subsystems are near, cut at several levels."""
    distances = squareform(weights.max() - weights, checks=False)
    tree = linkage(distances, "average")
    cluster_counts = np.geomspace(2, len(weights), levels).round().astype(int)
    for clusters in np.unique(cluster_counts):
        yield cut_tree(tree, n_clusters=[int(clusters)]).ravel()


def _graph_starts(weights: Floats) -> Iterator[Ints]:
    """Communities and cuts of the graph of the strongest links."""
    count = len(weights)
    graph: nx.Graph[int] = nx.empty_graph(count)
    for subsystem, row in enumerate(weights):
        for neighbour in row.argsort()[-_LINKS_IN_GRAPH:]:
            if row[neighbour] > 0:
                graph.add_edge(subsystem, int(neighbour), weight=row[neighbour])
    if not graph.number_of_edges():
        return
    for resolution in _RESOLUTIONS:
        yield _labels(nx.community.louvain_communities(graph, resolution=resolution, seed=0), count)
    if not nx.is_connected(graph):
        yield _labels(nx.connected_components(graph), count)
    elif count <= _MEDIUM:
        _, sides_of_minimum_cut = nx.stoer_wagner(graph)
        yield _labels(sides_of_minimum_cut, count)
        yield _labels(nx.community.kernighan_lin_bisection(graph, seed=0), count)


def _distinct(partitions: Iterable[Ints]) -> list[Ints]:
    """One of each partition, in order, however its clusters are numbered."""
    return list({_groups(labels): labels for labels in partitions}.values())


def _labels(groups: Iterable[Iterable[int]], count: int) -> Ints:
    """Each subsystem's cluster number, from the members of each cluster."""
    labels = np.zeros(count, dtype=np.int64)
    for label, group in enumerate(groups):
        labels[list(group)] = label
    return labels


def _groups(labels: Ints) -> Groups:
    """The members of each cluster, from each subsystem's cluster number."""
    groups: dict[int, list[int]] = {}
    for member, label in enumerate(labels.tolist()):
        groups.setdefault(label, []).append(member)
    return tuple(map(tuple, groups.values()))
