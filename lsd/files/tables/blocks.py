"""Finds the square block of an input-output table, and its sectors' names, among titles, codes and totals.

A block shows itself by labels that run along a row above it and, in the same order, down a column beside it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise

import numpy as np

from lsd.files.sheets import Cell, Sheet, Unusable, address
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import label_key
from lsd.support.numerals import is_number

_TOTAL = re.compile(
    r"\b(sub-?)?(totals?|totale?s?|totaal|totalt|sum|summe|suma|soma|insgesamt|zusammen|gesamt|ensemble|razem|"
    r"celkem|yhteensä|итого|всего)\b|合計|合计|部門計|합계",
    re.IGNORECASE,
)
_AREA = re.compile(r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})(?::\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6}))?")
_LABEL_COLUMNS = 12


@dataclass(frozen=True, eq=False)
class Block:
    """Sector k's row is `rows[k]` and its column is `columns[k]`. Spacers and subtotals are skipped."""

    sheet: Sheet
    rows: tuple[int, ...]
    columns: tuple[int, ...]

    @property
    def range(self) -> str:
        return f"{address(self.rows[0], self.columns[0])}:{address(self.rows[-1], self.columns[-1])}"

    def names(self, notes: list[str]) -> list[str]:
        """The most descriptive of the labels beside or above the block."""
        sheet, left, top = self.sheet, self.columns[0], self.rows[0]
        lines = [
            [(row, column) for row in self.rows]
            for column in range(left - 1, max(left - _LABEL_COLUMNS, -1), -1)
        ]
        lines += [[(row, column) for column in self.columns] for row in range(top - 1, max(top - 7, -1), -1)]
        texts = [[sheet.text(*cell) for cell in line] for line in lines]
        usable = [at for at, line in enumerate(texts) if len(set(line) - {""}) > len(line) / 2]
        if not usable:
            notes.append("The table has no names beside it, so its sectors are numbered.")
            return [f"Sector {at}" for at in range(1, len(self.rows) + 1)]
        beside = [at for at in usable if lines[at][0][1] < left and _wordiness(texts[at]) > 4]
        best = max(beside or usable, key=lambda at: _wordiness(texts[at]))
        if blank := [cell for cell, text in zip(lines[best], texts[best], strict=True) if not text]:
            raise ModelError(
                *(
                    f"{sheet.place(*cell)}: this sector's name is blank or unusable. Type one."
                    for cell in blank
                )
            )
        names = [text[: limits.NAME_LENGTH - 10] for text in texts[best]]
        return [name if names.count(name) == 1 else f"{name} ({at})" for at, name in enumerate(names, 1)]

    def heading(self, column: int) -> str:
        """The text above the block's rows in a column."""
        rows = range(max(self.rows[0] - 6, 0), self.rows[0])
        return " ".join(filter(None, (self.sheet.text(row, column) for row in rows)))

    def caption(self, row: int) -> str:
        """The text to the left of the block's columns in a row."""
        return " ".join(filter(None, (self.sheet.text(row, column) for column in range(self.columns[0]))))


def is_total(label: str) -> bool:
    return bool(_TOTAL.search(label.replace("_", " ")))


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float | Unusable) or (isinstance(cell, str) and is_number(cell))


def parse_areas(text: str, sheet: Sheet) -> list[tuple[range, range]]:
    """The rows and columns of each area in text such as 'I2:I7,K2:M7'."""
    areas = []
    for part in re.split("[,;]", text.upper().replace(" ", "")):
        if not (match := _AREA.fullmatch(part)):
            raise ModelError(
                f"'{text[:60]}' is not a range. Write one like C10:N21, as a spreadsheet names cells."
            )
        letters = (match[1], match[3] or match[1])
        left, right = sorted(
            sum((ord(c) - 64) * 26**at for at, c in enumerate(name[::-1])) for name in letters
        )
        top, bottom = sorted(map(int, (match[2], match[4] or match[2])))
        if bottom > len(sheet.rows) or right > sheet.width:
            end = address(len(sheet.rows) - 1, max(sheet.width - 1, 0))
            raise ModelError(
                f"{sheet.place()}: the range {part} goes past the table's last cell, {end}. Correct it."
            )
        areas.append((range(top - 1, bottom), range(left - 1, right)))
    return areas


def block_in(sheet: Sheet, text: str) -> Block:
    """The block in a range that the user gave. If that is not square, its empty rows and columns are dropped."""
    areas = parse_areas(text, sheet)
    rows, columns = (sorted({line for area in areas for line in area[side]}) for side in (0, 1))
    if max(len(rows), len(columns)) <= 3 * limits.SUBSYSTEMS:
        everything = Block(sheet, tuple(rows), tuple(columns))
        # A sector whose cells are all empty still has its labels.
        used_rows = [
            r for r in rows if everything.caption(r) or any(sheet.cell(r, c) is not None for c in columns)
        ]
        used_columns = [
            c for c in columns if everything.heading(c) or any(sheet.cell(r, c) is not None for r in rows)
        ]
        if len(used_rows) == len(used_columns) > 0:
            rows, columns = used_rows, used_columns
    if len(rows) != len(columns):
        raise ModelError(
            f"{sheet.place()}: the range {text} has {len(rows)} rows and {len(columns)} columns. Give a square "
            "block: the numbers only, without names or totals."
        )
    return Block(sheet, tuple(rows), tuple(columns))


def find_blocks(sheet: Sheet) -> list[Block]:
    """The sheet's square blocks of two or more sectors, from the top."""
    finder = _Finder(sheet)
    blocks: list[Block] = []
    for block in sorted(finder.labelled(), key=lambda block: -len(block.rows)):
        if not any(set(block.rows) & set(b.rows) and set(block.columns) & set(b.columns) for b in blocks):
            blocks.append(block)
    blocks = [block for block in blocks if 2 * len(block.rows) > len(blocks[0].rows)]
    return sorted(blocks, key=lambda block: (block.rows[0], block.columns[0])) or finder.unlabelled()


def _wordiness(labels: Sequence[str]) -> float:
    """Higher for 'Trade group' than for 'trade_group', 'cpa_g' or '4'."""
    total = sum(sum(map(str.isalpha, label)) + label.count(" ") - 3 * label.count("_") for label in labels)
    return total / len(labels) * len(set(labels)) / len(labels)


def _keys(text: str) -> set[str]:
    """The ways in which a label can be recognised: whole, or by the code or the name in '01 Farming'."""
    first, _, rest = text.partition(" ")
    last = re.fullmatch(r"(.+?) [(\[]([^()\[\]]+)[)\]]", text)
    is_code = rest and (any(map(str.isdigit, first)) or (first.isupper() and len(first) <= 6))
    parts = (text, *((first, rest) if is_code else ()), *(last.groups() if last else ()))
    return {key.lstrip("0") or key for part in parts if (key := label_key(part))}


class _Finder:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet

    @cached_property
    def numeric(self) -> list[set[int]]:
        """For each row, the columns that hold a number."""
        return [{at for at, cell in enumerate(row) if is_numeric(cell)} for row in self.sheet.rows]

    def _labels(self, cells: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Of the cells along one line, those that hold text, or all if the numbers among them count upward."""
        numbers = [self.sheet.text(*cell) for cell in cells if cell[1] in self.numeric[cell[0]]]
        codes = [float(text) if re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,2})?", text) else -1 for text in numbers]
        rising = sum(0 < a < b for a, b in pairwise(codes))
        are_codes = rising >= max(0.8 * (len(codes) - 1), 1) and (rising >= 3 or codes[0] == 1)
        return [cell for cell in cells if are_codes or cell[1] not in self.numeric[cell[0]]]

    def labelled(self) -> Iterator[Block]:
        sheet = self.sheet
        filled = [
            [(r, c) for c, cell in enumerate(row) if cell is not None] for r, row in enumerate(sheet.rows)
        ]
        by_column: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for cell in (cell for line in filled for cell in line):
            by_column[cell[1]].append(cell)
        beside: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for cell in (cell for line in by_column.values() for cell in self._labels(line)):
            for key in _keys(sheet.text(*cell)):
                if len(beside[key]) < 40:  # A word that is everywhere is no sector's name.
                    beside[key].append(cell)
        for top, line in enumerate(filled):
            matches: dict[int, set[tuple[int, int]]] = defaultdict(set)
            for _, column in self._labels(line) if len(line) > 1 else ():
                for row, left in (
                    cell for key in _keys(sheet.text(top, column)) for cell in beside.get(key, ())
                ):
                    if row > top and left < column:
                        matches[left].add((row, column))
            for left, pairs in matches.items():
                if len(pairs) > 1:
                    yield from self._runs(top, left, pairs)

    def _runs(self, top: int, left: int, pairs: set[tuple[int, int]]) -> Iterator[Block]:
        """Blocks along each diagonal of matching labels. A few labels on it may be spelled differently."""
        sheet = self.sheet
        low, high = min(column for _, column in pairs), max(column for _, column in pairs)
        matched_rows, matched_columns = {row for row, _ in pairs}, {column for _, column in pairs}
        last = max(matched_rows)
        rows = [
            r
            for r in range(top + 1, min(last + 4, len(sheet.rows)))
            if r in matched_rows
            or (any(low <= c <= high for c in self.numeric[r]) and not self._is_header(r, left))
        ]
        columns = [
            c
            for c in range(left + 1, min(high + 4, sheet.width))
            if c in matched_columns
            or (sheet.text(top, c) and any(c in self.numeric[r] for r in matched_rows))
        ]
        rows = [r for r in rows if not is_total(sheet.text(r, left))]
        columns = [c for c in columns if not is_total(sheet.text(top, c))]
        row_at, column_at = ({line: at for at, line in enumerate(lines)} for lines in (rows, columns))
        diagonals: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(pairs):
            if row in row_at and column in column_at:
                diagonals[column_at[column] - row_at[row]].append(row_at[row])
        for shift, places in diagonals.items():
            start, end = places[0], places[-1] + 1
            if len(places) < max(2, (end - start) / 2) or start > 2:
                continue
            start = max(0, -shift)  # Rows of numbers between the header and the first match are sectors too.
            while end < min(len(rows), len(columns) - shift) and self._alike(
                (rows[end], left), (top, columns[end + shift])
            ):
                end += 1
            block, longer = (
                Block(sheet, tuple(rows[start:stop]), tuple(columns[start + shift : stop + shift]))
                for stop in (end, end + 1)
            )
            block = self._without_sum(longer if self._ends_at_subtotals(longer) else block)
            if self._holds_numbers(block):
                yield block

    def _is_header(self, row: int, left: int) -> bool:
        """Whether a row with numbers is another line of codes: it has no label, or counts 1, 2, 3."""
        texts = [self.sheet.text(row, column) for column in sorted(self.numeric[row]) if column > left][:4]
        counts = len(texts) > 2 and all(
            text.strip("()").lstrip("0") == str(at) for at, text in enumerate(texts, 1)
        )
        return counts or not any(self.sheet.text(row, column) for column in range(left + 2))

    def _alike(self, first: tuple[int, int], second: tuple[int, int]) -> bool:
        short, long = sorted((label_key(self.sheet.text(*cell)) for cell in (first, second)), key=len)
        return len(short) > 2 and (long.startswith(short) or SequenceMatcher(None, short, long).ratio() > 0.8)

    def _ends_at_subtotals(self, block: Block) -> bool:
        """Whether the next row and the next column sum the block, which proves a last sector whatever its labels.

        Value added and final demand lead to sums too, but those are the outputs, equal both ways.
        """
        if len(block.rows) != len(block.columns):
            return False
        rows, columns = (*block.rows, block.rows[-1] + 1), (*block.columns, block.columns[-1] + 1)
        if not any(column > columns[-1] for row in block.rows for column in self.numeric[row]):
            return False
        for mark in (".", ","):
            with suppress(ModelError):
                cells = np.array([[self.sheet.number(r, c, mark) for c in columns] for r in rows])
                inner, across, down = cells[:-1, :-1], cells[:-1, -1], cells[-1, :-1]
                sums = [(inner.sum(axis=1), across), (inner.sum(axis=0), down), (across[:-1], down[:-1])]
                return [np.allclose(*pair, rtol=0.005, atol=0) for pair in sums] == [True, True, False]
        return False

    def _holds_numbers(self, block: Block) -> bool:
        wanted = set(block.columns)
        numbers = sum(len(self.numeric[row] & wanted) for row in block.rows)
        filled = sum(self.sheet.cell(row, column) is not None for row in block.rows for column in wanted)
        return len(block.rows) > 1 and numbers > 0 and numbers >= 0.6 * filled

    def _without_sum(self, block: Block) -> Block:
        """Drop a last sector that is only the sum of the others, whatever it is called."""
        for mark in (".", ","):
            try:
                sums = [[self.sheet.number(r, c, mark) for r in block.rows] for c in block.columns[:-1][:30]]
            except ModelError:
                continue
            is_sum = all(abs(sum(column[:-1]) - column[-1]) <= 0.005 * abs(column[-1]) for column in sums)
            if is_sum and len(block.rows) > 2 and sum(column[-1] != 0 for column in sums) > 1:
                return Block(self.sheet, block.rows[:-1], block.columns[:-1])
        return block

    def unlabelled(self) -> list[Block]:
        """With no labels to go by, the numbers count only if they form one square."""
        rows = [row for row, columns in enumerate(self.numeric) if len(columns) > 1]
        columns = sorted({column for row in rows for column in self.numeric[row]})
        if len(rows) != len(columns) or not rows:
            return []
        block = self._without_sum(Block(self.sheet, tuple(rows), tuple(columns)))
        return [block] if self._holds_numbers(block) else []
