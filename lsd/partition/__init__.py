"""Ways to split a system into clusters that plan apart (the paper's section 6), ranked by coordination."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Real

from lsd.methods import Plannable, check_problem, dynamics_of
from lsd.partition.metrics import Groups, Metrics
from lsd.scenarios.clusters import Clusters, checked_partition
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import number


@dataclass(frozen=True)
class Partition:
    """One option. `coordination` is CS and `max_size` is SSmax.

    `on_front`: no other option found is as good on both and better on one. `heuristic`: it comes from a
    search that may have missed better ones.
    """

    clusters: Clusters
    coordination: float
    max_size: int
    on_front: bool = False
    heuristic: bool = False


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
    names, metrics = model.names, Metrics(dynamics_of(model), mapping)
    if max_size is not None and (not isinstance(max_size, Real) or max_size != max_size):
        raise ModelError(f"max_size is {max_size}. Give a number of variables.")
    limit = math.inf if max_size is None else max_size
    if limit < (smallest := max(metrics.size((member,)) for member in range(len(names)))):
        raise ModelError(
            f"No partition fits a max_size of {number(limit)}. The smallest possible size is {smallest} variables, "
            "with every subsystem by itself. Raise the limit or use fewer scenarios."
        )
    is_small = len(names) <= limits.EXHAUSTIVE_SUBSYSTEMS
    if exhaustive and not is_small:
        raise ModelError(
            f"Every option can be listed for up to {limits.EXHAUSTIVE_SUBSYSTEMS} subsystems. Search instead."
        )
    if len(names) == 1:
        return []
    heuristic = not is_small if exhaustive is None else not exhaustive
    found: Iterable[Groups]
    if heuristic:
        from lsd.partition.search import search  # networkx is slow to load.

        found = search(metrics, limit)
    else:
        found = _every_split(len(names))
    scored = [
        (metrics.coordination(groups), metrics.largest(groups), groups) for groups in found if len(groups) > 1
    ]
    options, best = [], (math.nan, math.inf)
    for coordination, size, groups in sorted(score for score in scored if score[1] <= limit):
        best = (coordination, size) if size < best[1] else best
        clusters = tuple(tuple(names[member] for member in group) for group in groups)
        options.append(Partition(clusters, coordination, size, (coordination, size) == best, heuristic))
    return options


def measure(model: Plannable, partition: Iterable[Iterable[str]], mapping: str = "paper") -> Partition:
    """CS and SSmax of any partition."""
    clusters = checked_partition(partition, model.names)
    metrics = Metrics(dynamics_of(model), mapping)
    groups = tuple(tuple(map(model.names.index, cluster)) for cluster in clusters)
    return Partition(clusters, metrics.coordination(groups), metrics.largest(groups))


def _every_split(count: int) -> Iterator[Groups]:
    if count == 0:
        yield ()
        return
    for groups in _every_split(count - 1):
        yield (*groups, (count - 1,))
        for at, group in enumerate(groups):
            yield (*groups[:at], (*group, count - 1), *groups[at + 1 :])
