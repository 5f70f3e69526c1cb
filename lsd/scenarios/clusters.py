"""Reads and checks a partition of the subsystems into clusters."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import listing, shortened

Clusters = tuple[tuple[str, ...], ...]

_TOKEN = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,|]*))([,|]|$)')


def parse_partition(text: str) -> list[list[str]]:
    """Clusters from 'A,B|C'. A name that holds a comma or a bar goes in double quotes.

    >>> parse_partition('A, "B, C" | D')
    [['A', 'B, C'], ['D']]
    """
    clusters: list[list[str]] = [[]]
    for quoted, plain, separator in _TOKEN.findall(text):
        if name := quoted.replace('""', '"') or plain.strip():
            clusters[-1].append(name)
        if separator == "|":
            clusters.append([])
    return clusters


def checked_partition(partition: Iterable[Iterable[str]] | None, names: Sequence[str]) -> Clusters:
    """The partition in the model's own order. Raises ModelError unless it holds each name exactly once."""
    given = list(partition) if isinstance(partition, Iterable) and not isinstance(partition, str) else []
    if not given or any(isinstance(cluster, str) or not isinstance(cluster, Iterable) for cluster in given):
        raise ModelError(
            'The partitioned method needs a partition: a list of clusters such as [["A", "B"], ["C"]], '
            'or --partition "A,B|C" on the command line.'
        )
    clusters = [[str(name) for name in cluster] for cluster in given]
    seen = Counter(name for cluster in clusters for name in cluster)
    problems = [
        *(
            f"The partition names '{n}', which is no subsystem. {suggest(n, names)}"
            for n in seen
            if n not in names
        ),
        *(
            f"The partition lists {name} {count} times. Keep one."
            for name, count in seen.items()
            if count > 1
        ),
        *(f"The partition leaves out {name}. Add it to a cluster." for name in names if name not in seen),
        *(f"The partition's cluster {at} is empty. Remove it." for at, c in enumerate(clusters, 1) if not c),
    ]
    if problems:
        raise ModelError(*problems)
    ordered = sorted(sorted(map(names.index, cluster)) for cluster in clusters)
    return tuple(tuple(names[member] for member in cluster) for cluster in ordered)


def clusters_text(clusters: Clusters) -> str:
    """The clusters for a sentence: their names if those are few enough to read, else their sizes."""
    if len(label := partition_label(clusters)) <= 110:
        return f"“{label}”"
    ordered = sorted(clusters, key=len)
    if len(clusters) == 2 and len(ordered[0]) <= 3:
        return f"{listing(ordered[0])} on one side and the other {len(ordered[1])} on the other"
    return f"{len(clusters)} clusters, the largest of {len(ordered[-1])}"


def partition_label(clusters: Clusters, room: int | None = None) -> str:
    """'A, B | C'. With too little room, the largest cluster is left as the rest, which the others imply.

    >>> partition_label((("Water", "Power", "Crops"), ("Hydrogen",)), 25)
    'Hydrogen | the other 3'
    """
    whole, largest = " | ".join(map(", ".join, clusters)), max(clusters, key=len)
    if room is None or len(whole) <= room:
        return whole
    if len(largest) > 1:
        whole = " | ".join(
            [*(", ".join(c) for c in clusters if c is not largest), f"the other {len(largest)}"]
        )
    return shortened(whole, room)
