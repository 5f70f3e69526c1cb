"""Tells figures from labels, and reads them, with the signs that agencies print in place of a number."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from lsd.files.sheets import Cell, Sheet, Unusable, address, decimal_mark
from lsd.files.sheets.grid import NOT_AVAILABLE, Position
from lsd.importers.tables.reading import Cure, Refusal
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing
from lsd.support.numerals import Mark, is_number

_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
# Dots stand for nothing, or too little to show. The others may hide any amount.
_DOTS = re.compile(r"[.…·⋯ ]+|nil|\(\*\)|\*|\[(low|w|z)\]", re.IGNORECASE)
_WITHHELD = re.compile(r":( ?[a-z])?|x|#?n/?a|n\.[ad]\.?|nan|null|\((d|s|x|na)\)|\[[cx]\]", re.IGNORECASE)
_SHAPE = str.maketrans("0123456789", "1" * 10)


def is_figure(cell: Cell) -> bool:
    """Whether the cell holds a number, or something that stands where one should."""
    if not isinstance(cell, str):
        return cell is not None
    return bool(_PLAIN.fullmatch(cell)) or _is_placeholder(cell) or cell[:1] == "=" or is_number(cell)


def _is_placeholder(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_DOTS.fullmatch(cell.strip()) or _WITHHELD.fullmatch(cell.strip()))
    return cell == NOT_AVAILABLE


def decimal_mark_of(sheet: Sheet, rows: Sequence[int], columns: Sequence[int], notes: list[str]) -> Mark:
    """Judged from the figures only, since a code such as 10.1 says nothing. A few of each shape are enough."""
    seen: Counter[tuple[str, bool]] = Counter()
    sample = []
    for cell in (sheet.cell(row, column) for row in rows for column in columns):
        if isinstance(cell, str):
            shape = (cell.translate(_SHAPE), cell.lstrip("-− ")[:1] == "0")
            seen[shape] += 1
            if seen[shape] <= 8:
                sample.append(cell)
    return decimal_mark(sample, sheet.delimiter, notes)


@dataclass
class Numbers:
    """Cells as numbers. A placeholder or an unreadable cell counts as 0, and is listed."""

    sheet: Sheet
    values: Floats
    placeholders: list[Position] = field(default_factory=list)
    unreadable: list[Position] = field(default_factory=list)

    @property
    def withheld(self) -> list[Position]:
        """The placeholders that do not mean zero."""
        return [at for at in self.placeholders if not _DOTS.fullmatch(self.sheet.text(*at))]


def read_numbers(sheet: Sheet, positions: Iterable[Position], mark: Mark) -> Numbers:
    numbers, values = Numbers(sheet, np.zeros(0)), []
    for position in positions:
        cell, value = sheet.cell(*position), 0.0
        if isinstance(cell, float):
            value = cell
        elif isinstance(cell, str) and mark in (".", "usual") and _PLAIN.fullmatch(cell):
            value = float(cell)
        elif _is_placeholder(cell):
            numbers.placeholders.append(position)
        elif cell is not None:
            try:
                value = sheet.number(*position, mark)
            except ModelError:
                numbers.unreadable.append(position)
        if not abs(value) <= limits.MAGNITUDE:
            numbers.unreadable.append(position)
            value = 0.0
        values.append(value)
    numbers.values = np.array(values)
    return numbers


def unreadable_error(sheet: Sheet, positions: Sequence[Position], mark: Mark) -> ModelError:
    """The error for cells that are no numbers, with one message for each cause."""
    by_cause: dict[str, list[Position]] = {}
    for position in positions:
        cell = sheet.cell(*position)
        is_unclear = isinstance(cell, str) and is_number(cell)
        cause = cell.reason if isinstance(cell, Unusable) else "unclear" if is_unclear else "other"
        by_cause.setdefault(cause, []).append(position)
    problems = [f"{_complaint(sheet, cells[0], mark)}{likewise(cells[1:])}" for cells in by_cause.values()]
    if list(by_cause) == ["unclear"] and mark not in (".", ","):
        marks = {"point": ".", "comma": ","}
        cures = [Cure(f"read decimal {name}s", {"decimal": sign}) for name, sign in marks.items()]
        return Refusal(f"{problems[0]} The table does not show its decimal mark.", cures)
    return ModelError(*problems)


def _complaint(sheet: Sheet, position: Position, mark: Mark) -> str:
    if sheet.text(*position).startswith("="):
        return f"{sheet.place(*position)}: it holds a formula that was never calculated. Enter its value."
    try:
        sheet.number(*position, mark)
    except ModelError as error:
        return str(error)
    return f"{sheet.place(*position)}: it is above {limits.MAGNITUDE:g}. Change the unit."


def likewise(others: Sequence[Position]) -> str:
    """The sentence that follows a complaint about one cell, if more have the same cause."""
    if not others:
        return ""
    return f" The same goes for {counted(len(others), 'more cell')}: {addresses(others)}."


def addresses(positions: Sequence[Position]) -> str:
    return listing([address(*position) for position in positions], 5)
