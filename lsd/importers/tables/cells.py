"""Tells figures from labels, and reads them, with the signs that agencies print in place of a number."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lsd.files.sheets import Cell, Sheet, Unusable, address, decimal_mark
from lsd.files.sheets.grid import NOT_AVAILABLE, Position
from lsd.importers.tables.reading import Cure, Refusal
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing
from lsd.support.numerals import Mark, is_number

# Most cells hold a number that `float` can read, which is much quicker than trying every way to write one.
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
# There are two kinds of placeholder. These stand for nothing, or too little to show.
_NEGLIGIBLE = re.compile(r"[.…·⋯ ]+|nil|\(\*\)|\*|\[(low|w|z)\]", re.IGNORECASE)
# These may hide any amount.
_WITHHELD = re.compile(r":( ?[a-z])?|x|#?n/?a|n\.[ad]\.?|nan|null|\((d|s|x|na)\)|\[[cx]\]", re.IGNORECASE)
# 4,250.5 and 9,100.2 have the same shape, 1,111.1, and say the same about the decimal mark.
_TO_SHAPE = str.maketrans("0123456789", "1" * 10)
_SAMPLES_OF_A_SHAPE = 8


@dataclass
class Numbers:
    """Cells read as numbers. A placeholder or an unreadable cell counts as 0, and its position is kept."""

    sheet: Sheet
    values: Floats
    placeholders: list[Position]
    unreadable: list[Position]

    @property
    def withheld(self) -> list[Position]:
        """The placeholders that do not mean zero."""
        return [cell for cell in self.placeholders if not _NEGLIGIBLE.fullmatch(self.sheet.text(*cell))]


class _Fault(Enum):
    """Why a cell that holds text or a number cannot be read."""

    UNCLEAR_NUMBER = auto()
    OTHER = auto()


def is_figure(cell: Cell) -> bool:
    """Whether the cell holds a number, or something that stands where one should: a placeholder or a formula."""
    if not isinstance(cell, str):
        return cell is not None
    return (
        bool(_PLAIN_NUMBER.fullmatch(cell))
        or _is_placeholder(cell)
        or cell.startswith("=")
        or is_number(cell)
    )


def decimal_mark_of(sheet: Sheet, rows: Sequence[int], columns: Sequence[int], notes: list[str]) -> Mark:
    """The decimal mark, judged from these rows and columns only, since a code such as 10.1 would mislead."""
    seen: Counter[tuple[str, bool]] = Counter()
    sample = []
    for cell in (sheet.cell(row, column) for row in rows for column in columns):
        if isinstance(cell, str):
            # 0,250 shows its decimal mark, and 4,250 does not.
            starts_with_zero = cell.lstrip("-− ").startswith("0")
            shape = (cell.translate(_TO_SHAPE), starts_with_zero)
            seen[shape] += 1
            if seen[shape] <= _SAMPLES_OF_A_SHAPE:
                sample.append(cell)
    return decimal_mark(sample, sheet.delimiter, notes)


def read_numbers(sheet: Sheet, positions: Iterable[Position], mark: Mark) -> Numbers:
    """Reads every cell, and raises nothing. A number above the limit is unreadable too."""
    values = []
    placeholders = []
    unreadable = []
    mark_is_point = mark in (".", "usual")
    for position in positions:
        cell = sheet.cell(*position)
        value = 0.0
        if isinstance(cell, float):
            value = cell
        elif isinstance(cell, str) and mark_is_point and _PLAIN_NUMBER.fullmatch(cell):
            value = float(cell)
        elif _is_placeholder(cell):
            placeholders.append(position)
        elif cell is not None:
            try:
                value = sheet.number(*position, mark)
            except ModelError:
                unreadable.append(position)
        if not abs(value) <= limits.MAGNITUDE:  # This holds for NaN too.
            unreadable.append(position)
            value = 0.0
        values.append(value)
    return Numbers(sheet, np.array(values), placeholders, unreadable)


def unreadable_error(sheet: Sheet, positions: Sequence[Position], mark: Mark) -> ModelError:
    """The error for cells that are no numbers, with one message for each cause."""
    by_cause: dict[Unusable | _Fault, list[Position]] = defaultdict(list)
    for position in positions:
        by_cause[_cause(sheet.cell(*position))].append(position)
    problems = [_complaint(sheet, first, mark) + likewise(others) for first, *others in by_cause.values()]
    if list(by_cause) == [_Fault.UNCLEAR_NUMBER] and mark not in (".", ","):
        cures = [Cure("read decimal points", {"decimal": "."}), Cure("read decimal commas", {"decimal": ","})]
        return Refusal(f"{problems[0]} The table does not show its decimal mark.", cures)
    return ModelError(*problems)


def likewise(others: Sequence[Position]) -> str:
    """The sentence that follows a complaint about one cell, if more have the same cause."""
    if not others:
        return ""
    return f" The same goes for {counted(len(others), 'more cell')}: {addresses(others)}."


def addresses(positions: Sequence[Position]) -> str:
    """The first few cells in words, such as 'B2, C4 and D9'."""
    return listing([address(*position) for position in positions], most=5)


def _is_placeholder(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_NEGLIGIBLE.fullmatch(cell.strip()) or _WITHHELD.fullmatch(cell.strip()))
    return cell == NOT_AVAILABLE


def _cause(cell: Cell) -> Unusable | _Fault:
    """What an unreadable cell has in common with the others that one message can cover."""
    if isinstance(cell, Unusable):
        return Unusable(cell.reason)  # Without its date, since all dates have the same fault.
    if isinstance(cell, str) and is_number(cell):
        return _Fault.UNCLEAR_NUMBER
    return _Fault.OTHER


def _complaint(sheet: Sheet, position: Position, mark: Mark) -> str:
    """Says what is wrong with an unreadable cell."""
    if sheet.text(*position).startswith("="):
        return f"{sheet.place(*position)}: it holds a formula that was never calculated. Enter its value."
    try:
        sheet.number(*position, mark)
    except ModelError as error:
        return str(error)
    return f"{sheet.place(*position)}: it is above {limits.MAGNITUDE:g}. Change the unit."
