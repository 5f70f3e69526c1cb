"""Works out which columns of a long table name each cell's supplier, and which its consumer."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from lsd.files.sheets import Sheet
from lsd.importers.tables import words
from lsd.importers.tables.cells import is_figure
from lsd.importers.tables.keys import Labels
from lsd.importers.tables.matching import match
from lsd.support import limits

_is_supplier_heading = words.Vocabulary(
    r"\b(from|rows?|supplier|seller|source|origin|input|prod na|t rows2)\b|\bava\b|row(pi|code)|(ic|ic\w+)row|行"
)
_is_consumer_heading = words.Vocabulary(
    r"\b(to|cols?|columns?|consumer|buyer|target|destination|user?|induse|t cols2)\b|col(pi|code)|(ic|ic\w+)col|列"
)
_is_value_heading = words.Vocabulary(
    r"value|valor|valeur|wert|amount|\brates?\b|^flows?$|coefficient|価格|金額|係数",
    unless="flag|status|added",
)

_ROWS_JUDGED = 500
# A sector is named in many rows, so its column has at most this many different texts for each row.
_MOST_DISTINCT_SHARE = 0.7
# Accounts, and sectors that will be merged, come on top of those that a model can hold.
_MOST_LABELS = 3 * limits.SUBSYSTEMS
# Any two columns of numbers have a few in common, so they need at least this many different pairs.
_FEWEST_NUMERIC_PAIRS = 6


@dataclass(eq=False)
class Column:
    """One column of a long table, with its text in each row below the heading."""

    index: int
    heading: str
    texts: list[str]
    is_numeric: bool

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.texts)

    @cached_property
    def direction(self) -> int:
        """1 if the heading speaks of suppliers, -1 if of consumers, and 0 if of both or neither."""
        return _is_supplier_heading([self.heading]) - _is_consumer_heading([self.heading])

    @property
    def is_headed_as_value(self) -> bool:
        return self.is_numeric and _is_value_heading([self.heading])

    @property
    def holds_years(self) -> bool:
        return all(re.fullmatch("(19|20)[0-9][0-9]", text) for text in self.distinct)

    @property
    def tells_rows_apart(self) -> bool:
        """Whether it gives every row a label, and not all the same one."""
        return not self.is_headed_as_value and "" not in self.distinct and len(self.distinct) > 1

    @property
    def may_name_sectors(self) -> bool:
        if not self.tells_rows_apart or len(self.distinct) > _MOST_LABELS:
            return False
        holds_amounts = self.is_numeric and any("." in text or text == "0" for text in self.distinct)
        repeats = len(self.distinct) <= _MOST_DISTINCT_SHARE * len(self.texts)
        return self.direction != 0 or (repeats and not holds_amounts)

    def says_the_same_as(self, other: "Column") -> bool:
        """Whether each text of one goes with exactly one of the other, as with a code and its name."""
        if self.direction * other.direction < 0:
            return False
        pairs = set(zip(self.texts, other.texts, strict=True))
        return len(pairs) == len(self.distinct) == len(other.distinct)


# Columns that say the same thing, such as a supplier's code and its name.
_Dimension = list[Column]


def read_column(sheet: Sheet, header: int, rows: Sequence[int], index: int) -> Column:
    first_cells = [sheet.cell(row, index) for row in rows[:_ROWS_JUDGED]]
    filled = [cell for cell in first_cells if cell is not None]
    is_numeric = sum(map(is_figure, filled)) > len(filled) / 2
    texts = _in_one_spelling([sheet.text(row, index) for row in rows])
    return Column(index, sheet.text(header, index), texts, is_numeric)


def labels_in(columns: Sequence[Column]) -> list[Labels]:
    """For each row, its texts in these columns."""
    return list(zip(*(column.texts for column in columns), strict=True))


def sector_columns(columns: Sequence[Column]) -> tuple[list[Column], list[Column]]:
    """The columns that name each cell's supplier, and those that name its consumer. Both are empty if none do.

    They are known by having the same labels in them. A second such pair is the region of each sector.
    """
    dimensions = _dimensions([column for column in columns if column.may_name_sectors])
    pairs = [(_labels_in_common(one, other), one, other) for one, other in combinations(dimensions, 2)]
    pairs.sort(key=lambda pair: pair[0], reverse=True)
    suppliers: list[Column] = []
    consumers: list[Column] = []
    for in_common, one, other in pairs:
        is_taken = any(column in suppliers or column in consumers for column in one + other)
        headings_vouch = not suppliers and has_direction(one) and has_direction(other)
        if not is_taken and in_common >= (1 if headings_vouch else 2):
            suppliers = one + suppliers
            consumers = other + consumers
    if suppliers and _evidence_of_supplying(consumers) > _evidence_of_supplying(suppliers):
        return consumers, suppliers
    return suppliers, consumers


def has_direction(columns: Sequence[Column]) -> bool:
    """Whether any of the headings speaks of suppliers or of consumers."""
    return any(column.direction for column in columns)


def _in_one_spelling(texts: Sequence[str]) -> list[str]:
    """A name that is typed many times comes in several spellings. This puts the first in place of the others."""
    first_by_key: dict[str, str] = {}
    spelling = {}
    for text in dict.fromkeys(texts):
        key = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
        spelling[text] = first_by_key.setdefault(key, text)
    return [spelling[text] for text in texts]


def _dimensions(columns: Sequence[Column]) -> list[_Dimension]:
    dimensions: list[_Dimension] = []
    for column in columns:
        for dimension in dimensions:
            if column.says_the_same_as(dimension[0]):
                dimension.append(column)
                break
        else:
            dimensions.append([column])
    return dimensions


def _labels_in_common(one: _Dimension, other: _Dimension) -> int:
    """How many labels two dimensions share, or 0 if that is too few to be more than chance."""
    first = list(dict.fromkeys(labels_in(one)))
    second = list(dict.fromkeys(labels_in(other)))
    headings_vouch = one[0].direction and other[0].direction
    if (_is_numeric(one) or _is_numeric(other)) and not headings_vouch:
        # Numbers are the codes of sectors only if most pairs of them occur.
        pairs = len(set(labels_in(one + other)))
        if pairs < max(len(first) * len(second) / 2, _FEWEST_NUMERIC_PAIRS):
            return 0
    count = len(match(first, second).pairs)
    return count if count >= min(len(first), len(second)) / 5 else 0


def _is_numeric(dimension: _Dimension) -> bool:
    return all(column.is_numeric for column in dimension)


def _evidence_of_supplying(columns: Sequence[Column]) -> tuple[int, int]:
    """A score from the headings, and then one from the labels: value added is supplied, and households consume."""
    by_headings = sum(column.direction for column in columns)
    distinct = set(labels_in(columns))
    by_labels = sum(map(words.is_primary_input, distinct)) - sum(map(words.is_spending, distinct))
    return by_headings, by_labels
