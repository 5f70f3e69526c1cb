"""Sorts a sheet's cells into figures and texts, and says whether a line of them is labels."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from lsd.files.sheets import Sheet
from lsd.files.sheets.grid import Position
from lsd.importers.tables.cells import is_figure
from lsd.importers.tables.keys import loose_keys
from lsd.support import progress

# The start of a line is enough to judge it by.
CELLS_JUDGED = 60
# A number that could be a sector's code, such as 7, 10.1 or (12).
_CODE = re.compile(r"\(?([0-9]{1,9}(?:\.[0-9]{1,2})?)\)?")
_NO_CODE = -1
# Codes rise at this share of their steps. Fewer rises than this could be chance, unless they start from 1.
_RISING_SHARE = 0.8
_CONVINCING_RISES = 3
# Row numbers may skip a few, where rows were left out.
_LARGEST_STEP = 3
# Python refuses to convert thousands of digits, and a cell may hold them.
_MOST_DIGITS = 18


class SheetScan:
    """`figures[row]` holds the columns in which a row has figures, and `texts[row]` those in which it has text."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.figures: list[set[int]] = []
        self.texts: list[set[int]] = []
        for row, cells in enumerate(sheet.rows):
            progress.report(row / len(sheet.rows), "Looking for the table")
            filled = {column for column, cell in enumerate(cells) if cell is not None}
            figures = {column for column, cell in enumerate(cells) if is_figure(cell)}
            self.figures.append(figures)
            self.texts.append(filled - figures)

    def along_row(self, row: int, columns: Iterable[int]) -> tuple[str, ...]:
        """What a row reads in these columns."""
        return tuple(self.sheet.text(row, column) for column in columns)

    def down_column(self, column: int, rows: Iterable[int]) -> tuple[str, ...]:
        """What a column reads in these rows."""
        return tuple(self.sheet.text(row, column) for row in rows)

    def is_mostly_text(self, column: int, rows: Sequence[int]) -> bool:
        """Whether a column holds more texts than figures in these rows."""
        texts = sum(column in self.texts[row] for row in rows)
        figures = sum(column in self.figures[row] for row in rows)
        return texts > figures

    def is_numbering(self, column: int, rows: Sequence[int]) -> bool:
        """Whether a column only numbers these rows: it counts upward in small steps, or has leading zeros."""
        texts = self.down_column(column, rows)
        if not all(map(str.isdecimal, texts)):
            return False
        return all(_can_follow(earlier, later) for earlier, later in pairwise(texts))

    def are_codes(self, cells: Sequence[Position]) -> bool:
        """Whether the numbers along a line are labels: 1, 2, 3 in any order, or with leading zeros, or rising."""
        texts = self._first_texts(cells)
        codes = [_code_in(text) for text in texts]
        if len(codes) > 1 and sorted(codes) == list(range(1, len(codes) + 1)):
            return True
        if texts and all(re.match("0[0-9]", text) for text in texts[:2]):
            return True
        rises = sum(0 < earlier < later for earlier, later in pairwise(codes))
        mostly_rises = rises >= max(_RISING_SHARE * (len(codes) - 1), 1)
        return mostly_rises and (rises >= _CONVINCING_RISES or codes[0] == 1)

    def are_known_labels(self, cells: Sequence[Position], known_keys: Collection[str]) -> bool:
        """Whether the numbers along a line all differ, and all are labels elsewhere."""
        texts = self._first_texts(cells)
        if len(texts) < 2 or len(set(texts)) < len(texts):
            return False
        return all(_CODE.fullmatch(text) and _has_key_in(text, known_keys) for text in texts)

    def _first_texts(self, cells: Sequence[Position]) -> list[str]:
        return [self.sheet.text(*cell) for cell in cells[:CELLS_JUDGED]]


def _code_in(text: str) -> float:
    code = _CODE.fullmatch(text)
    return float(code[1]) if code else _NO_CODE


def _has_key_in(text: str, keys: Collection[str]) -> bool:
    return any(key in keys for key in loose_keys(text))


def _can_follow(earlier: str, later: str) -> bool:
    """Whether two whole numbers could label one row and the next."""
    step = int(later[:_MOST_DIGITS]) - int(earlier[:_MOST_DIGITS])
    has_leading_zero = later.startswith("0") and later != "0"
    return 0 < step <= _LARGEST_STEP or has_leading_zero
