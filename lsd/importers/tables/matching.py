"""Says which column belongs to which row, from their labels alone.

A line has a label on each level: a region, a code, a name. Lines are paired by keys that only one row and one
column have: first whole labels and their combinations, then the code or the name within '01 Farming', then codes
without a prefix (TTL_01T02 and D01T02), and last bare numbers. Serial numbers say nothing about what a line is,
so they count only if they run equally far and no names speak against them.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from lsd.importers.tables.keys import (
    Keys,
    Labels,
    has_letters,
    has_name,
    key_tiers,
    number_keys,
)
from lsd.importers.tables.words import is_imports, is_non_sector, is_output, is_total, is_value_added

_AFTER_SECTORS = (is_total, is_output, is_imports, is_value_added)


@dataclass
class Matching:
    """`pairs` leads from rows to columns. `numbered` counts both if serial numbers paired them and are in doubt."""

    pairs: dict[int, int] = field(default_factory=dict)
    numbered: tuple[int, int] | None = None


def match(rows: Sequence[Labels], columns: Sequence[Labels]) -> Matching:
    tiers = list(zip(key_tiers(rows), key_tiers(columns), strict=True))
    pairs: dict[int, int] = {}
    for row_keys, column_keys in tiers:
        _pair(_only(row_keys, has_letters), _only(column_keys, has_letters), pairs)
    numbers = [number_keys([tier[side] for tier in tiers]) for side in (0, 1)]
    runs = [_serial_run(keys, lines) for keys, lines in zip(numbers, (rows, columns), strict=True)]
    if not any(runs):
        for row_keys, column_keys in tiers:
            _pair(row_keys, column_keys, pairs)
        _pair(numbers[0], numbers[1], pairs)
        return Matching(pairs)
    if sum(not is_non_sector(rows[row]) for row in pairs) > 1:
        return Matching(pairs)
    spans = [run or [sum(map(bool, keys))] for run, keys in zip(runs, numbers, strict=True)]
    common = set(spans[0]) & set(spans[1])
    down, across = (min(common or span) for span in spans)
    serials = {str(number) for number in range(min(down, across) + 1)}
    named = set(pairs)
    _pair(_only(numbers[0], serials.__contains__), numbers[1], pairs)
    added = [(row, column) for row, column in pairs.items() if row not in named]
    against = sum(has_name(rows[row]) and has_name(columns[column]) for row, column in added)
    return Matching(pairs, (down, across) if added and (down != across or 2 * against > len(added)) else None)


def _only(keys: Keys, wanted: Callable[[str], bool]) -> Keys:
    return [{key: size for key, size in line.items() if wanted(key)} for line in keys]


def _serial_run(numbers: Keys, lines: Sequence[Labels]) -> Sequence[int]:
    """How many sectors the lines numbered 1, 2, 3 may hold. Nothing if the numbers are codes, with gaps.

    The numbers may run on through final demand, and the last sectors may sound like it.
    """
    line_of = {int(key): lines[at] for at, keys in reversed(list(enumerate(numbers))) for key in keys}
    most = 0
    while most + 1 in line_of and not any(role(line_of[most + 1], False) for role in _AFTER_SECTORS):
        most += 1
    least = most
    while least > 1 and is_non_sector(line_of[least]):
        least -= 1
    others = sum(number > most and not is_non_sector(labels) for number, labels in line_of.items())
    return range(least, most + 1) if most > 1 and (most + 1 in line_of or others <= most / 10) else ()


def _pair(row_keys: Keys, column_keys: Keys, pairs: dict[int, int]) -> None:
    """Adds to `pairs` each free row and free column that have more keys in common than with any other."""
    rows, columns = _holders(row_keys), _holders(column_keys)
    shared = [key for key in rows if key in columns]
    plain = [key for key in shared if len(rows[key]) == len(columns[key]) == 1]
    # Domestic and imported products may stand under the same columns. The domestic ones come first.
    twice = [key for key in shared if sorted((len(rows[key]), len(columns[key]))) == [1, 2]]
    votes: Counter[tuple[int, int]] = Counter()
    taken = set(pairs.values())
    for key in plain + twice if len(twice) > max(len(plain), 1) else plain:
        row, column = rows[key][0], columns[key][0]
        if row not in pairs and column not in taken:
            votes[row, column] += row_keys[row][key]
    rivals: list[dict[int, list[int]]] = [defaultdict(list), defaultdict(list)]
    for pair, count in votes.items():
        for side in (0, 1):
            rivals[side][pair[side]].append(count)
    for pair, count in votes.items():
        if all(sum(other >= count for other in rivals[side][pair[side]]) == 1 for side in (0, 1)):
            pairs[pair[0]] = pair[1]


def _holders(keys: Keys) -> dict[str, list[int]]:
    holders = defaultdict(list)
    for at, line in enumerate(keys):
        for key in line:
            holders[key].append(at)
    return holders
