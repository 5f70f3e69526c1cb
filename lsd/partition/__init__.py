"""Ways to split a system into clusters that plan apart (the paper's section 6), ranked by coordination."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from numbers import Real
from typing import NamedTuple

from lsd.methods import Plannable, check_problem, dynamics_of
from lsd.partition.metrics import Group, Groups, Metrics
from lsd.scenarios.clusters import Clusters, checked_partition
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import number


@dataclass(frozen=True)
class Partition:
    """One way to split the subsystems into clusters, with the paper's two measures of it.

    `coordination` is CS, the sum of the dynamic couplings between clusters. `max_size` is SSmax, the number of
    variables in the largest cluster's problem. `on_front` says that no other option found is as good on both and
    better on one. `heuristic` says that it comes from a search, which may have missed better ones.
    """

    clusters: Clusters
    coordination: float
    max_size: int
    on_front: bool = False
    heuristic: bool = False


class _Candidate(NamedTuple):
    """A partition by position, with its measures first so that it sorts by them."""

    coordination: float
    max_size: int
    groups: Groups


def partitions(
    model: Plannable, max_size: float | None = None, *, mapping: str = "paper", exhaustive: bool | None = None
) -> list[Partition]:
    """The options of two or more clusters whose SSmax is at most `max_size`, lowest CS first.

    Small systems get every option, larger ones those that a search finds; `exhaustive=False` forces the
    search. A single subsystem has no options. Raises ModelError if nothing fits `max_size`.

    >>> import lsd
    >>> best = lsd.partitions(lsd.example("paper-three"))[0]
    >>> best.clusters, round(best.coordination, 4), best.max_size
    ((('A', 'B'), ('C',)), 0.1099, 114)
    """
    check_problem(model)
    metrics = Metrics(dynamics_of(model), mapping)
    count = len(model.names)
    size_limit = _checked_size_limit(max_size, metrics, count)
    is_small = count <= limits.EXHAUSTIVE_SUBSYSTEMS
    if exhaustive is None:
        exhaustive = is_small
    if exhaustive and not is_small:
        raise ModelError(
            f"Every option can be listed for up to {limits.EXHAUSTIVE_SUBSYSTEMS} subsystems. Search instead."
        )
    if count == 1:
        return []

    found: Iterable[Groups]
    if exhaustive:
        found = _every_partition(count)
    else:
        from lsd.partition.search import search  # networkx is slow to load.

        found = search(metrics, size_limit)

    @cache  # Thousands of options share a few hundred clusters.
    def names_in(group: Group) -> tuple[str, ...]:
        return tuple(model.names[member] for member in group)

    options = [
        Partition(tuple(map(names_in, groups)), coordination, size, heuristic=not exhaustive)
        for coordination, size, groups in _ranked(found, metrics, size_limit)
    ]
    return with_front(options)


def with_front(ranked: Sequence[Partition]) -> list[Partition]:
    """The options, which are in the order of `partitions`, with `on_front` saying which no other of them beats."""
    front = _pareto_front(ranked)
    marked = []
    for option in ranked:
        on_front = (option.coordination, option.max_size) in front
        marked.append(option if on_front == option.on_front else replace(option, on_front=on_front))
    return marked


def measure(model: Plannable, partition: Iterable[Iterable[str]], mapping: str = "paper") -> Partition:
    """CS and SSmax of any partition."""
    clusters = checked_partition(partition, model.names)
    metrics = Metrics(dynamics_of(model), mapping)
    groups = tuple(tuple(map(model.names.index, cluster)) for cluster in clusters)
    return Partition(clusters, metrics.coordination(groups), metrics.largest(groups))


def _checked_size_limit(max_size: float | None, metrics: Metrics, count: int) -> float:
    """`max_size`, or infinity for None. Raises ModelError if it is no number, or if no partition is that small."""
    if max_size is None:
        return math.inf
    # Only NaN differs from itself. math.isnan would overflow on a size of hundreds of digits.
    if not isinstance(max_size, Real) or max_size != max_size:
        raise ModelError(f"max_size is {max_size}. Give a number of variables.")
    smallest = max(metrics.size((member,)) for member in range(count))
    if max_size < smallest:
        raise ModelError(
            f"No partition fits a max_size of {number(max_size)}. The smallest possible size is {smallest} variables, "
            "with every subsystem by itself. Raise the limit or use fewer scenarios."
        )
    return max_size


def _ranked(found: Iterable[Groups], metrics: Metrics, size_limit: float) -> list[_Candidate]:
    """The partitions of two or more clusters that fit, by coordination and then by size."""
    candidates = []
    for groups in found:
        if len(groups) == 1:
            continue
        size = metrics.largest(groups)
        if size <= size_limit:
            candidates.append(_Candidate(metrics.coordination(groups), size, groups))
    return sorted(candidates)


def _pareto_front(ranked: Sequence[Partition]) -> set[tuple[float, int]]:
    """The pairs of coordination and size that no other pair beats: each is smaller than all that rank before it."""
    front = set()
    smallest = math.inf
    for option in ranked:
        if option.max_size < smallest:
            front.add((option.coordination, option.max_size))
            smallest = option.max_size
    return front


def _every_partition(count: int) -> Iterator[Groups]:
    """All the partitions of that many subsystems: the last one stays alone, or joins a cluster of the others."""
    if count == 0:
        yield ()
        return
    last = count - 1
    for groups in _every_partition(count - 1):
        yield (*groups, (last,))
        for at, group in enumerate(groups):
            yield (*groups[:at], (*group, last), *groups[at + 1 :])
