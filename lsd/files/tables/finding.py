"""Picks the sectors out of a table's lines, each a row with its column, and says what was left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import pairwise, takewhile

import numpy as np

from lsd.files.sheets import Sheet
from lsd.files.tables import words
from lsd.files.tables.blocks import Block, Side, parse_area, range_of
from lsd.files.tables.cells import is_figure, mark_of, read_numbers
from lsd.files.tables.frames import Frame, Survey
from lsd.files.tables.matching import Labels, match
from lsd.files.tables.reading import Cure, Refusal
from lsd.model.schema import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import label_key, listing

_MOST_COMPARED = 60


def find_blocks(sheet: Sheet) -> list[Block]:
    """The sheet's square blocks of two or more sectors, from the top."""
    return _found(Survey(sheet))


def block_in(sheet: Sheet, text: str) -> Block:
    """The block in a range that the user gave. Lines that no label matches are paired in their order."""
    areas = [parse_area(part, sheet) for part in re.split("[,;]", text)]
    rows, columns = (sorted({line for area in areas for line in area[side]}) for side in (0, 1))
    survey = Survey(sheet)
    around = [b for b in _found(survey) if set(b.rows) & set(rows) and set(b.columns) & set(columns)]
    if around and len(areas) == 1 and around[0].range == range_of(rows, columns) and not around[0].doubt:
        return around[0]
    frame = survey.frame_from(rows, columns)
    if around and rows[0] >= around[0].down.lines[0] and columns[0] >= around[0].across.lines[0]:
        frame = around[0].down, around[0].across
    down, across = (_within(*each) for each in ((frame[0], rows, columns), (frame[1], columns, rows)))
    if len(down.lines) != len(across.lines):
        down, across = (replace(side, lines=tuple(_unless_total(side))) for side in (down, across))
    if len(rows) == len(columns) and not len(down.lines) == len(across.lines) > 0:
        down, across = replace(down, lines=tuple(rows)), replace(across, lines=tuple(columns))
    if not len(down.lines) == len(across.lines) > 0:
        raise ModelError(
            f"{sheet.place()}: the range {text} has {len(rows)} rows and {len(columns)} columns. Give a square "
            "block: the numbers only, without names or totals."
        )
    block = _in_full((down, across), frame)
    return replace(
        block, is_part=bool(around and not around[0].doubt and set(block.rows) < set(around[0].rows))
    )


def _found(survey: Survey) -> list[Block]:
    blocks = [block for frame in survey.frames() if (block := _by_labels(frame))]
    if not blocks:
        for rows, columns in survey.squares():
            frame = survey.frame_from(rows, columns)
            inner = (replace(frame[0], lines=tuple(rows)), replace(frame[1], lines=tuple(columns)))
            blocks.append(_in_full(inner, frame))
    largest = max((len(block.rows) for block in blocks), default=0)
    blocks = [block for block in blocks if 2 * len(block.rows) > largest]
    return sorted(blocks, key=lambda block: (block.rows[0], min(block.columns)))


def _within(side: Side, lines: Sequence[int], across: Sequence[int]) -> Side:
    """The side cut down to these lines, less spacers. A sector whose cells are all empty still has its labels."""

    def is_used(line: int) -> bool:
        return any(side.labels(line)) or any(
            side.sheet.cell(*side.position(line, at)) is not None for at in across
        )

    return replace(side, lines=tuple(filter(is_used, lines)))


def _unless_total(side: Side) -> list[int]:
    return [line for line in side.lines if not words.is_total(side.labels(line))]


def _in_full(inner: Frame, frame: Frame) -> Block:
    """Every line of the square `inner` as a sector, but for totals."""
    sectors = _Sectors(*inner)
    if sectors.numbered:
        sectors.pairs.clear()
    by_position = not sectors.pairs
    sectors.pair_alike()
    sectors.guess(*sectors.free())
    sectors.drop_totals()
    block = sectors.block(frame)
    if by_position and inner[0].levels and inner[1].levels:
        warning = "no labels match the columns to the rows, so they were taken in the same order."
        block = replace(block, warnings=(warning,))
    return replace(block, by_position=by_position)


def _by_labels(frame: Frame) -> Block | None:
    sectors = _Sectors(*frame)
    if sectors.numbered:
        return replace(sectors.block(frame), doubt=_only_numbered(sectors, *sectors.numbered))
    if len(sectors.pairs) < 2:
        return None
    sectors.pair_alike()
    sectors.drop_accounts()
    sectors.fill_gaps()
    sectors.pair_last()
    sectors.extend()
    sectors.drop_totals()
    return sectors.accounted_for(frame) if len(sectors.pairs) > 1 and sectors.holds_figures() else None


def _only_numbered(sectors: "_Sectors", rows: int, columns: int) -> Refusal:
    row, column = min(sectors.pairs.items())
    start = (
        f"{sectors.down.sheet.place()}: only serial numbers match the rows to the columns, as with "
        f"{sectors.down.title(row)} and {sectors.across.title(column)}."
    )
    if rows != columns:
        return Refusal(
            f"{start} With {rows} rows and {columns} columns it looks like a supply or use table of products by "
            "industries. Import the agency's symmetric table, product by product or industry by industry."
        )
    return Refusal(start, [Cure("take them as the same sectors", {"range": sectors.range()})])


@dataclass
class _Sectors:
    """Rows paired with columns: by their labels at first, and then by what else speaks for it."""

    down: Side
    across: Side
    guessed: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sums: set[tuple[int, int]] = field(default_factory=set)

    def __post_init__(self) -> None:
        found = match(*(list(map(side.labels, side.lines)) for side in (self.down, self.across)))
        self.pairs = {self.down.lines[row]: self.across.lines[column] for row, column in found.pairs.items()}
        self.numbered = found.numbered

    def range(self) -> str:
        return range_of(list(self.pairs), list(self.pairs.values()))

    def free(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that are neither a sector nor a sum of sectors."""
        rows, columns = ({pair[side] for pair in (*self.pairs.items(), *self.sums)} for side in (0, 1))
        return [r for r in self.down.lines if r not in rows], [
            c for c in self.across.lines if c not in columns
        ]

    def guess(self, rows: Sequence[int], columns: Sequence[int]) -> None:
        self.pairs.update(zip(rows, columns, strict=True))
        self.guessed += rows

    def drop_accounts(self) -> None:
        """After the last sector, totals, output and imports can be both a row and a column."""
        while len(self.pairs) > 1:
            row = max(self.pairs)
            labels = (self.down.labels(row), self.across.labels(self.pairs[row]))
            if not all(words.is_total(each, by_code=False) for each in labels):
                if not self._stands_apart(row, labels):
                    return
                if not words.is_output(labels[0]):
                    self.notes.append(
                        f"{self.down.title(row)} is a row and a column, but not taken for a sector."
                    )
            del self.pairs[row]

    def _stands_apart(self, row: int, labels: tuple[Labels, Labels]) -> bool:
        """Whether other lines part the last pair from the sectors. A sector may well be called Production."""
        earlier = {at: column for at, column in self.pairs.items() if at != row}
        last, ends, free = (row, self.pairs[row]), (max(earlier), max(earlier.values())), self.free()
        gap = min(sum(ends[side] < at < last[side] for at in free[side]) for side in (0, 1))
        if all(words.is_account(each, by_code=gap > 0) for each in labels):
            follows_others = any(at < last[side] for side in (0, 1) for at in free[side])
            return follows_others or words.is_total(self.down.labels(ends[0]))
        if gap == 0 or len(earlier) < 2:
            return False
        matrix = self._matrix([*earlier, row], list(earlier.values()))
        is_largest = matrix[-1] >= matrix[:-1].max(axis=0)  # As only a total is, in nearly every column.
        return gap > 1 or bool(is_largest.mean() >= 0.75)

    def pair_alike(self) -> None:
        """Pairs names that are cut short or spelled a little differently."""
        rows, columns = (
            {
                line: side.labels(line)
                for line in lines[:_MOST_COMPARED]
                if not words.is_margin(side.labels(line))
            }
            for side, lines in zip((self.down, self.across), self.free(), strict=True)
        )
        alike = [
            (row, column)
            for row in rows
            for column in columns
            if any(_alike(first, second) for first in rows[row] for second in columns[column])
        ]
        for row, column in alike:
            if sum(row == other_row or column == other_column for other_row, other_column in alike) == 1:
                self.guess([row], [column])

    def fill_gaps(self) -> None:
        """Where rows and columns keep one order, as many of each between two sectors are sectors too."""
        ordered = [(-1, -1), *sorted(self.pairs.items())]
        if all(first[1] < second[1] for first, second in pairwise(ordered)):
            free = self._free_unless_accounts()
            for start, end in pairwise(ordered):
                rows, columns = ([at for at in free[side] if start[side] < at < end[side]] for side in (0, 1))
                if len(rows) == len(columns):
                    self.guess(rows, columns)

    def pair_last(self) -> None:
        """In any order, one row and one column that are left among the sectors belong together."""
        inside = self._inside()
        rows, columns = (
            [*lines, *following] for lines, following in zip(inside, self._following(), strict=True)
        )
        if any(inside) and len(rows) == len(columns) == 1:
            self.guess(rows, columns)

    def extend(self) -> None:
        """The lines that follow both ways are sectors if they are as many, and trade with themselves.

        Value added and final demand follow too, but where they cross the table is empty.
        """
        rows, columns = self._following()
        if 0 < len(rows) == len(columns) <= len(self.pairs):
            is_all = (rows, columns) == self._trailing()
            sheet = self.down.sheet
            is_filled = all(
                sheet.cell(row, column) is not None for row in rows for column in self.across.lines
            )
            if (is_all and is_filled) or self._matrix(rows, columns).diagonal().all():
                self.guess(rows, columns)

    def drop_totals(self) -> None:
        """A sector that is the sum of its neighbours, both as a row and as a column, would count them twice."""
        rows = sorted(self.pairs)
        matrix = self._matrix(rows, [self.pairs[row] for row in rows])
        kept, dropped = list(range(len(rows))), []
        for at, row in enumerate(rows):
            place = kept.index(at)
            labels = (self.down.labels(row), self.across.labels(self.pairs[row]))
            is_named = all(words.is_total(each, by_code=False) for each in labels)
            if len(kept) > 1 and (
                is_named or any(_sums(matrix, at, run) for run in (kept[:place][::-1], kept[place + 1 :]))
            ):
                kept.remove(at)
                dropped.append(self.down.title(row))
                self.sums.add((row, self.pairs.pop(row)))
        if dropped:
            self.notes.append(f"Left out as sums of other sectors: {listing(dropped)}.")

    def holds_figures(self) -> bool:
        cells = [self.down.sheet.cell(r, c) for r in list(self.pairs)[:30] for c in self.pairs.values()]
        return sum(map(is_figure, cells)) >= max(0.6 * sum(cell is not None for cell in cells), 1)

    def block(self, frame: Frame) -> Block:
        rows = sorted(self.pairs)
        guesses = [
            f"{self.across.title(self.pairs[row])} = {self.down.title(row)}"
            for row in self.guessed
            if row in self.pairs and any(self.down.labels(row)) and any(self.across.labels(self.pairs[row]))
        ]
        warnings = (
            [f"some columns are labelled otherwise than their rows. Taken as the same: {listing(guesses)}."]
            if guesses
            else []
        )
        down, across = (
            replace(side, lines=tuple(sorted({*side.lines, *inner.lines} - {pair[at] for pair in self.sums})))
            for at, (side, inner) in enumerate(zip(frame, (self.down, self.across), strict=True))
        )
        return Block(
            down,
            across,
            tuple(rows),
            tuple(map(self.pairs.__getitem__, rows)),
            tuple(self.notes),
            tuple(warnings),
        )

    def accounted_for(self, frame: Frame) -> Block:
        """The block, refused if rows and columns inside it found no partner, or with a warning if only one did."""
        block, inside = self.block(frame), self._inside()
        lone = [listing(list(map(side.title, lines)), 4) for side, lines in zip(frame, inside, strict=True)]
        if all(inside):
            reason = (
                f"{block.sheet.place()}: no column matches {lone[0]}, and no row matches "
                f"{lone[1]}. Give each sector the same name or code both ways. If the rows are products and the "
                "columns industries, import the agency's symmetric table instead."
            )
            whole = range_of([*block.rows, *inside[0]], [*block.columns, *inside[1]])
            return replace(block, doubt=Refusal(reason, [Cure("pair them in their order", {"range": whole})]))
        warnings = [
            f"no {other.noun} matches {titles}. What is not both a row and a column is left out of the sectors."
            for side, other, titles in zip(frame, frame[::-1], lone, strict=True)
            if titles
        ]
        return replace(block, warnings=(*block.warnings, *warnings))

    def _free_unless_accounts(self) -> tuple[list[int], list[int]]:
        rows, columns = (
            [line for line in lines if not words.is_account(side.labels(line))]
            for side, lines in zip((self.down, self.across), self.free(), strict=True)
        )
        return rows, columns

    def _inside(self) -> tuple[list[int], list[int]]:
        """The lines without a partner that stand before the last sector."""
        rows, columns = self._free_unless_accounts()
        last_row, last_column = max(self.pairs), max(self.pairs.values())
        return [row for row in rows if row < last_row], [column for column in columns if column < last_column]

    def _following(self) -> tuple[list[int], list[int]]:
        """The lines after the last sector, as far as they sound like more sectors."""

        def unknown(side: Side, lines: list[int]) -> list[int]:
            return list(takewhile(lambda line: not words.is_margin(side.labels(line), by_code=True), lines))

        rows, columns = self._trailing()
        return unknown(self.down, rows), unknown(self.across, columns)

    def _trailing(self) -> tuple[list[int], list[int]]:
        rows, columns = self.free()
        last_row, last_column = max(self.pairs), max(self.pairs.values())
        return [row for row in rows if row > last_row], [column for column in columns if column > last_column]

    def _matrix(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        sheet = self.down.sheet
        mark = mark_of(sheet, self.down.lines, self.across.lines, [])
        cells = ((row, column) for row in rows for column in columns)
        return read_numbers(sheet, cells, "." if mark == "unknown" else mark).values.reshape(len(rows), -1)


def _alike(first: str, second: str) -> bool:
    short, long = sorted(map(label_key, (first, second)), key=len)
    if len(short) < 3 or re.findall(r"\d+", short) != re.findall(r"\d+", long) or short.isdecimal():
        return False
    likeness = SequenceMatcher(None, short, long)
    return long.startswith(short) or (likeness.quick_ratio() > 0.8 and likeness.ratio() > 0.8)


def _sums(matrix: Floats, at: int, neighbours: Sequence[int]) -> bool:
    """Whether line `at` is the sum of the nearest two or more of `neighbours`, across and down.

    The cell where it crosses itself is often left empty, and does not count.
    """
    others = np.arange(len(matrix)) != at
    largest = int(np.argmax(matrix[at] * others))
    if len(neighbours) < 2 or largest == at or matrix[at, largest] <= 0:
        return False
    # One cell rules out nearly every run.
    near = np.abs(np.cumsum(matrix[neighbours, largest]) / matrix[at, largest] - 1) <= 0.005

    def adds_up(lines: Floats, parts: Sequence[int]) -> bool:
        total, terms = lines[at, others], lines[parts][:, others]
        is_equal = np.abs(terms.sum(axis=0) - total).sum() <= 0.005 * np.abs(total).sum()
        return bool(is_equal and np.count_nonzero(terms.any(axis=1)) > 1)

    counts = (np.flatnonzero(near[1:]) + 2).tolist()
    runs = (neighbours[:count] for count in {*counts[:5], *counts[-2:]})
    return any(adds_up(matrix, parts) and adds_up(matrix.T, parts) for parts in runs)
