"""Says which column belongs to which row, from their labels alone.

A line has a label on each level: a region, a code, a name. Lines are paired by keys that only one row and one
column have: first whole labels and their combinations, then the code or the name within '01 Farming', then codes
without a prefix (TTL_01T02 and D01T02), and last bare numbers. Serial numbers say nothing about what a line is,
so they count only if they run equally far and no names speak against them.

Rows and columns are counted here by their place in the lists of labels, not on the sheet.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple

from lsd.importers.tables import words
from lsd.importers.tables.keys import Keys, Labels, has_letters, has_name, key_tiers, number_keys
from lsd.support.formatting import label_key

# Lines of these kinds come after the last sector, even if the numbering runs on through them.
_AFTER_SECTORS = (words.is_total, words.is_output, words.is_imports, words.is_value_added)
# Two labels are spellings of one name if they have this many characters, and are more alike than this, from 0 to 1.
_SHORTEST_ALIKE = 3
_LIKENESS = 0.8


class SerialCounts(NamedTuple):
    """How many rows and how many columns are numbered as sectors."""

    rows: int
    columns: int


@dataclass
class Matching:
    """`pairs` leads from rows to columns. `doubtful_serials` is set if only numbers in doubt paired them."""

    pairs: dict[int, int]
    doubtful_serials: SerialCounts | None = None


class _LabelledLines:
    """The rows or the columns, with the keys that their labels give."""

    def __init__(self, labels: Sequence[Labels]) -> None:
        self.labels = labels
        self.tiers = key_tiers(labels)
        self.numbers = number_keys(self.tiers)
        self.serial_run = _serial_run(self.numbers, labels)

    def sector_counts(self) -> set[int]:
        """How many sectors there may be, going by the lines' numbers."""
        numbered = sum(1 for keys in self.numbers if keys)
        return set(self.serial_run) or {numbered}


def match(row_labels: Sequence[Labels], column_labels: Sequence[Labels]) -> Matching:
    """Pairs rows with columns, each at most once."""
    rows = _LabelledLines(row_labels)
    columns = _LabelledLines(column_labels)
    tiers = list(zip(rows.tiers, columns.tiers, strict=True))
    pairs: dict[int, int] = {}
    for row_keys, column_keys in tiers:
        _add_pairs(pairs, _only(row_keys, has_letters), _only(column_keys, has_letters))

    numbers_are_codes = not rows.serial_run and not columns.serial_run
    if numbers_are_codes:
        for row_keys, column_keys in tiers:
            _add_pairs(pairs, row_keys, column_keys)
        _add_pairs(pairs, rows.numbers, columns.numbers)
        return Matching(pairs)

    named_sectors = sum(not words.is_non_sector(row_labels[row]) for row in pairs)
    if named_sectors > 1:
        return Matching(pairs)
    return _by_serial_numbers(rows, columns, pairs)


def are_alike(first: str, second: str) -> bool:
    """Whether one label is the other cut short, or spelled a little differently. Their numbers must be the same."""
    short, long = sorted([label_key(first), label_key(second)], key=len)
    if len(short) < _SHORTEST_ALIKE or short.isdecimal():
        return False
    if re.findall(r"\d+", short) != re.findall(r"\d+", long):
        return False
    if long.startswith(short):
        return True
    matcher = SequenceMatcher(None, short, long)
    return matcher.quick_ratio() > _LIKENESS and matcher.ratio() > _LIKENESS


def _by_serial_numbers(rows: _LabelledLines, columns: _LabelledLines, by_name: dict[int, int]) -> Matching:
    """Adds the lines that have the same serial number to those that were paired by name."""
    row_counts = rows.sector_counts()
    column_counts = columns.sector_counts()
    common = row_counts & column_counts
    counts = SerialCounts(min(common or row_counts), min(common or column_counts))
    serials = {str(number) for number in range(min(counts) + 1)}
    pairs = dict(by_name)
    _add_pairs(pairs, _only(rows.numbers, lambda key: key in serials), columns.numbers)

    added = [row for row in pairs if row not in by_name]
    # If both lines have a name and only their numbers matched, the names differ.
    named_otherwise = sum(
        has_name(rows.labels[row]) and has_name(columns.labels[pairs[row]]) for row in added
    )
    is_doubtful = counts.rows != counts.columns or named_otherwise > len(added) / 2
    return Matching(pairs, counts if added and is_doubtful else None)


def _serial_run(numbers: Sequence[Keys], lines: Sequence[Labels]) -> Sequence[int]:
    """How many sectors the lines numbered 1, 2, 3 may hold. It is empty if the numbers are codes, with gaps.

    The numbers may run on through final demand, and the last sectors may sound like it, so several counts can fit.
    """
    labels_of: dict[int, Labels] = {}
    for keys, labels in zip(numbers, lines, strict=True):
        for key in keys:
            labels_of.setdefault(int(key), labels)

    most = 0
    while most + 1 in labels_of and not _comes_after_sectors(labels_of[most + 1]):
        most += 1
    least = most
    while least > 1 and words.is_non_sector(labels_of[least]):
        least -= 1

    ends_at_gap = most + 1 not in labels_of
    later_sectors = sum(
        number > most and not words.is_non_sector(labels) for number, labels in labels_of.items()
    )
    are_codes = ends_at_gap and later_sectors > most / 10
    return range(least, most + 1) if most > 1 and not are_codes else ()


def _comes_after_sectors(labels: Labels) -> bool:
    return any(is_of_kind(labels, by_code=False) for is_of_kind in _AFTER_SECTORS)


def _only(lines: Sequence[Keys], is_wanted: Callable[[str], bool]) -> list[Keys]:
    """Each line with only the keys that are wanted."""
    return [{key: weight for key, weight in keys.items() if is_wanted(key)} for keys in lines]


def _add_pairs(pairs: dict[int, int], row_keys: Sequence[Keys], column_keys: Sequence[Keys]) -> None:
    """Pairs each free row and free column that have more keys in common with each other than with any other."""
    rows_with = _lines_by_key(row_keys)
    columns_with = _lines_by_key(column_keys)
    taken_columns = set(pairs.values())
    votes: Counter[tuple[int, int]] = Counter()
    for key in _telling_keys(rows_with, columns_with):
        row = rows_with[key][0]
        column = columns_with[key][0]
        if row not in pairs and column not in taken_columns:
            votes[row, column] += row_keys[row][key]

    votes_by_row = defaultdict(list)
    votes_by_column = defaultdict(list)
    for (row, column), count in votes.items():
        votes_by_row[row].append(count)
        votes_by_column[column].append(count)
    for (row, column), count in votes.items():
        if _wins_outright(count, votes_by_row[row]) and _wins_outright(count, votes_by_column[column]):
            pairs[row] = column


def _lines_by_key(lines: Sequence[Keys]) -> dict[str, list[int]]:
    lines_with = defaultdict(list)
    for line, keys in enumerate(lines):
        for key in keys:
            lines_with[key].append(line)
    return lines_with


def _telling_keys(rows_with: dict[str, list[int]], columns_with: dict[str, list[int]]) -> list[str]:
    """The keys that exactly one row and one column have.

    Domestic and imported products may stand under the same columns, with the domestic ones first. So keys that
    come twice on one side count too, if they are the greater part.
    """
    holders = {key: len(rows_with[key]) + len(columns_with[key]) for key in rows_with if key in columns_with}
    once = [key for key, count in holders.items() if count == 2]
    twice = [key for key, count in holders.items() if count == 3]
    return once + twice if len(twice) > max(len(once), 1) else once


def _wins_outright(count: int, counts: Sequence[int]) -> bool:
    """Whether `count`, which is one of `counts`, is above all the others."""
    return sum(other >= count for other in counts) == 1
