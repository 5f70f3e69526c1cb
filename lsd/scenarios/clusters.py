"""Reads and checks a partition of the subsystems into clusters."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import listing, shortened

Clusters = tuple[tuple[str, ...], ...]

# A name, in double quotes or plain, and the comma, bar or end that follows it.
_TOKEN = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,|]*))([,|]|$)')
# A sentence has room for a label of so many characters.
_LONGEST_LABEL = 110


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
    unknown = [name for name in seen if name not in names]
    problems = [
        f"The partition names '{name}', which is no subsystem. {suggest(name, names)}" for name in unknown
    ]
    problems += [
        f"The partition lists {name} {count} times. Keep one." for name, count in seen.items() if count > 1
    ]
    problems += [
        f"The partition leaves out {name}. Add it to a cluster." for name in names if name not in seen
    ]
    empty = [number for number, cluster in enumerate(clusters, 1) if not cluster]
    problems += [f"The partition's cluster {number} is empty. Remove it." for number in empty]
    if problems:
        raise ModelError(*problems)
    ordered = sorted(sorted(map(names.index, cluster)) for cluster in clusters)
    return tuple(tuple(names[member] for member in cluster) for cluster in ordered)


def clusters_text(clusters: Clusters) -> str:
    """The clusters for a sentence: their names if those are few enough to read, else their sizes."""
    label = partition_label(clusters)
    if len(label) <= _LONGEST_LABEL:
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
    label = " | ".join(", ".join(cluster) for cluster in clusters)
    if room is None or len(label) <= room:
        return label
    return shortened(brief_label(clusters, most_named=1), room)


def brief_label(clusters: Clusters, most_named: int = 3) -> str:
    """The label with its largest cluster left as the rest, if that has more than `most_named` members.

    >>> brief_label((("A", "B", "C", "D"), ("E",))), brief_label((("A", "B"), ("E",)))
    ('E | the other 4', 'A, B | E')
    """
    largest = max(clusters, key=len)
    if len(largest) <= most_named:
        return partition_label(clusters)
    named = [", ".join(cluster) for cluster in clusters if cluster is not largest]
    return " | ".join([*named, f"the other {len(largest)}"])
