"""Works out what a long table's columns hold."""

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

_SUPPLIER = words.Vocabulary(
    r"\b(from|rows?|supplier|seller|source|origin|input|prod na|t rows2)\b|\bava\b|row(pi|code)|(ic|ic\w+)row|行"
)

_CONSUMER = words.Vocabulary(
    r"\b(to|cols?|columns?|consumer|buyer|target|destination|user?|induse|t cols2)\b|col(pi|code)|(ic|ic\w+)col|列"
)

_VALUE = words.Vocabulary(
    r"value|valor|valeur|wert|amount|\brates?\b|^flows?$|coefficient|価格|金額|係数",
    unless="flag|status|added",
)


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
    def side(self) -> int:
        """1 if the heading speaks of suppliers, -1 if of consumers."""
        return _SUPPLIER([self.heading]) - _CONSUMER([self.heading])

    @property
    def is_value(self) -> bool:
        return self.is_numeric and _VALUE([self.heading])

    @property
    def varies(self) -> bool:
        return not self.is_value and "" not in self.distinct and len(self.distinct) > 1

    @property
    def may_name_sectors(self) -> bool:
        is_amount = self.is_numeric and any("." in text or text == "0" for text in self.distinct)
        repeats = len(self.distinct) <= 0.7 * len(self.texts) and not is_amount
        return self.varies and len(self.distinct) <= 3 * limits.SUBSYSTEMS and (repeats or self.side != 0)

    def goes_with(self, other: "Column") -> bool:
        """Whether the two say the same, as a code and its name do."""
        pairs = set(zip(self.texts, other.texts, strict=True))
        return self.side * other.side >= 0 and len(pairs) == len(self.distinct) == len(other.distinct)


def read_column(sheet: Sheet, header: int, rows: Sequence[int], index: int) -> Column:
    some = [cell for row in rows[:500] if (cell := sheet.cell(row, index)) is not None]
    texts = [sheet.text(row, index) for row in rows]
    # A name that is typed many times comes in several spellings. The first stands for all.
    first: dict[str, str] = {}
    spelling = {
        text: first.setdefault(unicodedata.normalize("NFKC", text).casefold().rstrip("."), text)
        for text in dict.fromkeys(texts)
    }
    texts = [spelling[text] for text in texts]
    return Column(index, sheet.text(header, index), texts, 2 * sum(map(is_figure, some)) > len(some))


def labels_in(columns: Sequence[Column]) -> list[Labels]:
    return list(zip(*(column.texts for column in columns), strict=True))


def sector_columns(columns: Sequence[Column]) -> tuple[list[Column], list[Column]]:
    """The columns that name each cell's supplier, and its consumer: those that have the same labels in them."""
    kinds: list[list[Column]] = []
    for column in (column for column in columns if column.may_name_sectors):
        if twins := [kind for kind in kinds if column.goes_with(kind[0])]:
            twins[0].append(column)
        else:
            kinds.append([column])
    shared = [(_shared(one, other), one, other) for one, other in combinations(kinds, 2)]
    suppliers: list[Column] = []
    consumers: list[Column] = []
    for count, one, other in sorted(shared, key=lambda each: -each[0]):
        is_stated = all(any(column.side for column in kind) for kind in (one, other))
        # A second pair is the region of each sector.
        if not {*one, *other} & {*suppliers, *consumers} and count >= (
            1 if is_stated and not suppliers else 2
        ):
            suppliers, consumers = one + suppliers, other + consumers
    if suppliers and _supplying(consumers) > _supplying(suppliers):
        return consumers, suppliers
    return suppliers, consumers


def _shared(one: Sequence[Column], other: Sequence[Column]) -> int:
    """How many labels two kinds of column have in common. Numbers count only if most pairs of them occur."""
    first, second = (list(dict.fromkeys(labels_in(kind))) for kind in (one, other))
    if any(all(column.is_numeric for column in kind) for kind in (one, other)) and not (
        one[0].side and other[0].side
    ):
        pairs = len(set(labels_in([*one, *other])))
        if pairs < max(len(first) * len(second) / 2, 6):
            return 0
    count = len(match(first, second).pairs)
    return count if 5 * count >= min(len(first), len(second)) else 0


def _supplying(columns: Sequence[Column]) -> tuple[int, int]:
    """Headings say which side supplies. Failing that, value added is bought and households buy."""
    members = set(labels_in(columns))
    costs = sum(words.is_value_added(each) or words.is_income(each) for each in members)
    return sum(column.side for column in columns), costs - sum(map(words.is_spending, members))
