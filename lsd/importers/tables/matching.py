"""Says which column belongs to which row, from their labels alone.

A line has a label on each level: a region, a code, a name. Lines are paired by keys that only one row and one
column have: first whole labels and their combinations, then the code or the name within '01 Farming', then codes
without a prefix (TTL_01T02 and D01T02), and last bare numbers. Serial numbers say nothing about what a line is,
so they count only if they run equally far and no names speak against them.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import permutations

from lsd.importers.tables.words import is_imports, is_non_sector, is_output, is_total, is_value_added
from lsd.support.formatting import label_key

# One line's labels, from the outermost level in.
Labels = tuple[str, ...]
# For each line, its keys and how many levels each stands on.
_Keys = list[dict[str, int]]

_PREFIX = re.compile(r"[^\W\d_]+(?:_(?=\w)|[ .-]?(?=\d))")
_MOST_LEVELS = 5
_AFTER_SECTORS = (is_total, is_output, is_imports, is_value_added)


@dataclass
class Matching:
    """`pairs` leads from rows to columns. `numbered` counts both if serial numbers paired them and are in doubt."""

    pairs: dict[int, int] = field(default_factory=dict)
    numbered: tuple[int, int] | None = None


def match(rows: Sequence[Labels], columns: Sequence[Labels]) -> Matching:
    tiers = list(zip(_tiers(rows), _tiers(columns), strict=True))
    pairs: dict[int, int] = {}
    for row_keys, column_keys in tiers:
        _pair(_only(row_keys, _has_letters), _only(column_keys, _has_letters), pairs)
    numbers = [_numbers([tier[side] for tier in tiers]) for side in (0, 1)]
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
    against = sum(_is_named(rows[row]) and _is_named(columns[column]) for row, column in added)
    return Matching(pairs, (down, across) if added and (down != across or 2 * against > len(added)) else None)


def loose_keys(text: str) -> set[str]:
    """Every key by which a label might match another."""
    parts = {text, *_code_and_name(text)}
    parts |= {part[prefix.end() :] for part in parts if (prefix := _PREFIX.match(part))}
    parts |= {part[prefix.end() :] for part in parts if (prefix := _PREFIX.match(part))}
    parts |= set(re.split(r" ?[_|/:] ?| - |, ", text, maxsplit=1)) | set(text.split(" ", 1)[1:])
    return {key.lstrip("0") or key for part in parts if (key := label_key(part))}


def with_outer_labels(lines: Sequence[Labels]) -> list[Labels]:
    """The labels with an outer one, which is written only once, repeated for each line under it."""
    result: list[Labels] = []
    for labels in lines:
        above = result[-1] if result else labels
        result.append(
            tuple(text or (above[at] if any(labels[at + 1 :]) else "") for at, text in enumerate(labels))
        )
    return result


def _code_and_name(text: str) -> tuple[str, ...]:
    if bracketed := re.fullmatch(r"(.+?) [(\[]([^()\[\]]+)[)\]]", text):
        return bracketed.groups()
    first, *rest = re.split(r"[: ]+", text, maxsplit=1)
    is_code = any(map(str.isdigit, first)) or (first.isupper() and len(first) <= 6) or "_" in first
    return (first, *rest) if is_code and rest else ()


def _tiers(lines: Sequence[Labels]) -> list[_Keys]:
    whole: _Keys = []
    for own, labels in zip(lines, with_outer_labels(lines), strict=True):
        levels = [key for text in labels if (key := label_key(text))][-_MOST_LEVELS:]
        keys = {"".join(group): size for size in (2, 3) for group in permutations(levels, size)}
        keys = {key: size for key, size in keys.items() if _has_letters(key)}
        whole.append(keys | {key: 1 for text in own if label_key(text) for key in (text, label_key(text))})
    parts = [[part for text in labels for part in (text, *_code_and_name(text))] for labels in lines]
    return [whole, *([_keyed(texts) for texts in each] for each in (parts, _without_prefixes(parts, lines)))]


def _keyed(texts: Sequence[str]) -> dict[str, int]:
    return {key: 1 for text in texts if (key := label_key(text))}


def _without_prefixes(parts: list[list[str]], lines: Sequence[Labels]) -> list[list[str]]:
    """Adds each label without a prefix that many lines share. P3, for consumption, keeps its P."""
    is_code = [is_non_sector(labels, by_code=True) and not is_non_sector(labels) for labels in lines]
    for _ in range(2):  # CPA_A01 has two.
        found = [{text: prefix[0] for text in texts if (prefix := _PREFIX.match(text))} for texts in parts]
        counts = Counter(
            prefix
            for prefixes, skip in zip(found, is_code, strict=True)
            if not skip
            for prefix in set(prefixes.values())
        )
        least = max(2, max(counts.values(), default=0) / 2, len(lines) / 5)
        shared = {prefix for prefix, count in counts.items() if count >= least}
        shared |= {prefix for prefixes in found[:1] for prefix in prefixes.values() if counts[prefix] > 1}
        parts = [
            [*texts, *(text[len(start) :] for text, start in prefixes.items() if start in shared)]
            for texts, prefixes in zip(parts, found, strict=True)
        ]
    return parts


def _has_letters(key: str) -> bool:
    return any(map(str.isalpha, key))


def _is_named(labels: Labels) -> bool:
    parts = (part for text in labels for part in _code_and_name(text) or (text,))
    return any(len(part) > 1 and _has_letters(part) and not any(map(str.isdigit, part)) for part in parts)


def _only(keys: _Keys, wanted: Callable[[str], bool]) -> _Keys:
    return [{key: size for key, size in line.items() if wanted(key)} for line in keys]


def _numbers(tiers: Sequence[_Keys]) -> _Keys:
    """The keys that are whole numbers, without leading zeros."""
    return [
        {str(int(key)): 1 for keys in line for key in keys if key.isdecimal() and len(key) < 12}
        for line in zip(*tiers, strict=True)
    ]


def _serial_run(numbers: _Keys, lines: Sequence[Labels]) -> Sequence[int]:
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


def _pair(row_keys: _Keys, column_keys: _Keys, pairs: dict[int, int]) -> None:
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


def _holders(keys: _Keys) -> dict[str, list[int]]:
    holders = defaultdict(list)
    for at, line in enumerate(keys):
        for key in line:
            holders[key].append(at)
    return holders
