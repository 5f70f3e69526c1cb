"""Finds where tables stand on a sheet: their lines of figures, and the levels of labels above and beside them.

A table shows itself by a row of labels of which some come again, in any order, down a column to the left.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from lsd.files.sheets import Sheet
from lsd.files.sheets.grid import Position
from lsd.importers.tables.blocks import Side
from lsd.importers.tables.cells import is_figure
from lsd.importers.tables.keys import loose_keys
from lsd.support import progress

Frame = tuple[Side, Side]

_CODE = re.compile(r"\(?([0-9]{1,9}(?:\.[0-9]{1,2})?)\)?")
_LABEL_COLUMNS, _HEADER_ROWS = 12, 8
_MOST_TRIES = 60


class SheetScan:
    """Which of a sheet's cells hold figures and which hold text."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.figures: list[set[int]] = []
        self.texts: list[set[int]] = []
        for row, cells in enumerate(sheet.rows):
            progress.report(row / len(sheet.rows), "Looking for the table")
            self.figures.append({at for at, cell in enumerate(cells) if is_figure(cell)})
            self.texts.append({at for at, cell in enumerate(cells) if cell is not None} - self.figures[-1])

    def frames(self) -> list[Frame]:
        frames: list[Frame] = []
        tries = 0
        anchors = self._anchors()
        # A row of figures that happen to count upward is no header if its own label is in one.
        sectors = {
            row
            for (top, _), pairs in anchors.items()
            for row, column in pairs
            if column in self.texts[top] and column in self.figures[row]
        }
        for (top, left), pairs in sorted(anchors.items(), key=lambda item: -_size(item[1])):
            if tries == _MOST_TRIES:
                break
            if top in sectors and len(self.figures[top]) > len(self.texts[top] & {c for _, c in pairs}):
                continue
            if any(_spans(down, across, top) and _spans(across, down, left) for down, across in frames):
                continue
            tries += 1
            frame = self._frame_at(top, left, pairs)
            if frame and not any(_overlap(frame, other) for other in frames):
                frames.append(frame)
        return frames

    def frame_from(self, rows: Sequence[int], columns: Sequence[int]) -> Frame:
        """The table that starts with these lines and runs on to the next labels."""
        later_rows = self._rows_from(rows[-1] + 1, set(columns))
        later_columns = self._columns_from(columns[-1] + 1, rows, ())
        return self._labelled([*rows, *later_rows], [*columns, *later_columns], rows, columns)

    def _anchors(self) -> dict[Position, set[Position]]:
        """For each row of labels and column of labels, the cells at which a label of each meets its like."""
        sheet = self.sheet
        by_column: dict[int, list[Position]] = defaultdict(list)
        for row, columns in enumerate(self.figures):
            for column in columns:
                by_column[column].append((row, column))
        labels = [(row, column) for row, columns in enumerate(self.texts) for column in columns]
        labels += [cell for cells in by_column.values() if self._are_codes(cells) for cell in cells]
        beside: dict[str, list[Position]] = defaultdict(list)
        for cell in sorted(labels):
            for key in loose_keys(sheet.text(*cell)):
                if len(beside[key]) < 40:  # A word that is everywhere is no sector's name.
                    beside[key].append(cell)
        anchors: dict[Position, set[Position]] = defaultdict(set)
        for top, columns in enumerate(self.texts):
            numbers = [(top, column) for column in sorted(self.figures[top])]
            if self._are_codes(numbers) or self._are_known(numbers, beside):
                columns = columns | self.figures[top]
            for column in sorted(columns) if len(columns) > 1 else ():
                for key in loose_keys(sheet.text(top, column)):
                    for row, left in beside.get(key, ()):
                        if row > top and left < column:
                            anchors[top, left].add((row, column))
        return {corner: pairs for corner, pairs in anchors.items() if _size(pairs) > 1}

    def _are_codes(self, cells: Sequence[Position]) -> bool:
        """Whether the numbers along a line count upward, or are 1, 2, 3 in some order."""
        found = (_CODE.fullmatch(self.sheet.text(*cell)) for cell in cells[:60])
        codes = [float(code[1]) if code else -1 for code in found]
        rising = sum(0 < a < b for a, b in pairwise(codes))
        if len(codes) > 1 and sorted(codes) == list(range(1, len(codes) + 1)):
            return True
        if codes and all(re.match("0[0-9]", self.sheet.text(*cell)) for cell in cells[:2]):
            return True
        return rising >= max(0.8 * (len(codes) - 1), 1) and (rising >= 3 or codes[0] == 1)

    def _are_known(self, cells: Sequence[Position], known: Collection[str]) -> bool:
        """Whether the numbers along a line all differ, and all are labels elsewhere."""
        texts = [self.sheet.text(*cell) for cell in cells[:60]]
        return len(set(texts)) == len(texts) > 1 and all(
            _CODE.fullmatch(text) and any(key in known for key in loose_keys(text)) for text in texts
        )

    def _frame_at(self, top: int, left: int, pairs: set[Position]) -> Frame | None:
        seen = [row for row in {row for row, _ in pairs} if self.figures[row] - {left}]
        matched = {column for column in {column for _, column in pairs} if not self._is_text(column, seen)}
        if len(matched) < 2 or not seen:
            return None
        matched_rows = {row for row, column in pairs if column in matched}
        first = top + 1
        while (
            first not in matched_rows and first < len(self.figures) and self._is_header(first, matched, left)
        ):
            first += 1
        rows = self._rows_from(first, matched, matched_rows)
        sectors = [row for row in rows if row in matched_rows]
        if len(sectors) < 2:
            return None
        start = max(
            column for column in range(left, min(matched)) if column == left or self._is_text(column, sectors)
        )
        start += 1
        while start < min(matched) and self._is_numbering(start, sectors):
            start += 1
        columns = self._columns_from(start, sectors, matched)
        return self._labelled(rows, columns, sectors, sorted(matched & set(columns))) if columns else None

    def _is_text(self, column: int, rows: Iterable[int]) -> bool:
        return sum((column in self.texts[row]) - (column in self.figures[row]) for row in rows) > 0

    def _is_numbering(self, column: int, rows: Sequence[int]) -> bool:
        texts = [self.sheet.text(row, column) for row in rows]
        return all(map(str.isdecimal, texts)) and all(
            0 < int(b[:18]) - int(a[:18]) <= 3 or b[0] == "0" != b for a, b in pairwise(texts)
        )

    def _is_header(self, row: int, columns: set[int], left: int) -> bool:
        """Whether a row holds more labels for the columns, or nothing."""
        numbers = [(row, column) for column in sorted(self.figures[row] & columns)]
        if len(numbers) <= len(self.texts[row] & columns):
            return True
        is_unnamed = not any(self.sheet.text(row, column) for column in range(left, min(columns)))
        return self._are_codes(numbers) or (
            is_unnamed and len({self.sheet.text(*at) for at in numbers}) == len(numbers)
        )

    def _rows_from(self, first: int, columns: set[int], kept: Collection[int] = ()) -> list[int]:
        """The rows with figures, down to the next table. Those in `kept` may be empty.

        A table made for print repeats its header on each page, and goes on with new rows after it.
        """
        rows: list[int] = []
        some = sorted(columns)[:10]
        headers = {self._along(row, some) for row in range(max(first - _HEADER_ROWS, 0), first)}
        seen, is_interrupted = set[tuple[str, ...]](), False
        for row in range(first, len(self.figures)):
            figures, texts = len(self.figures[row] & columns), len(self.texts[row] & columns)
            is_text = texts > max(figures, 1, len(columns) / 2)
            if (
                row not in kept
                and figures + texts > 1
                and self._along(row, some) in headers
                and (is_text or self._are_codes([(row, at) for at in some]))
            ):
                is_interrupted = True
            elif is_text:
                break
            elif figures or row in kept or any(column > some[0] for column in self.figures[row]):
                caption = self._along(row, sorted(at for at in self.texts[row] if at < some[0]))
                if is_interrupted and figures and (caption in seen or row not in kept):
                    break
                is_interrupted = is_interrupted and not figures
                seen.add(caption)
                rows.append(row)
        return rows

    def _along(self, row: int, columns: Sequence[int]) -> tuple[str, ...]:
        return tuple(self.sheet.text(row, column) for column in columns)

    def _columns_from(self, first: int, rows: Sequence[int], kept: Collection[int]) -> list[int]:
        """The columns with figures, up to the next table's labels. Those in `kept` may be empty."""
        with_figures = set().union(*(self.figures[row] for row in rows))
        with_text = set().union(*(self.texts[row] for row in rows))
        columns: list[int] = []
        for column in sorted(at for at in {*with_figures, *with_text, *kept} if at >= first):
            if not (column in with_text and self._is_text(column, rows)):
                if column in kept or not self._repeats_labels(column, first, rows):
                    columns.append(column)
            elif all(column in self.texts[row] for row in rows) and not self._goes_on(
                column, columns, rows[0]
            ):
                break
        return columns

    def _repeats_labels(self, column: int, first: int, rows: Sequence[int]) -> bool:
        """Whether a column holds the rows' numbers again, as at the right edge of a wide table."""
        earlier = range(max(first - _LABEL_COLUMNS, 0), first)
        texts = [self.sheet.text(row, column) for row in rows[:60]]
        return self._is_numbering(column, rows[:60]) and any(
            texts == [self.sheet.text(row, at) for row in rows[:60]] for at in earlier
        )

    def _goes_on(self, column: int, earlier: Sequence[int], first_row: int) -> bool:
        """Whether new columns follow a column of labels. Another table would start with the same ones again."""
        above = range(max(first_row - 3, 0), first_row)
        following = [at for at in self.figures[first_row] if at > column]
        if not following or not earlier:
            return False
        known = {self.sheet.text(row, at) for row in above for at in earlier}
        is_same_rows = any(
            self.sheet.cell(first_row, column) == self.sheet.cell(first_row, at) for at in range(earlier[0])
        )
        return is_same_rows and not all(
            self.sheet.text(row, min(following) + step) in known for row in above[-1:] for step in (0, 1)
        )

    def _labelled(
        self, rows: Sequence[int], columns: Sequence[int], sectors: Sequence[int], matched: Sequence[int]
    ) -> Frame:
        """The lines with their levels of labels, judged along the rows and columns known to be sectors."""
        label_columns = [
            column
            for column in range(max(columns[0] - _LABEL_COLUMNS, 0), columns[0])
            if self._is_text(column, rows)
            or self._is_text(column, sectors)
            or self._are_codes([(row, column) for row in sectors if column in self.figures[row]])
        ]
        known = {key for row in sectors for c in label_columns for key in loose_keys(self.sheet.text(row, c))}
        header_rows: list[int] = []
        for row in range(rows[0] - 1, max(rows[0] - 1 - _HEADER_ROWS, -1), -1):
            numbers = [(row, column) for column in matched if column in self.figures[row]]
            is_figures = len(numbers) > max(len(self.texts[row] & set(matched)), 1)
            if (
                is_figures
                and header_rows
                and not (self._are_codes(numbers) or self._are_known(numbers, known))
            ):
                break
            # Text in the first column alone is a title.
            if (self.texts[row] | self.figures[row]) & set(columns[1:] or columns):
                header_rows.insert(0, row)
        return (
            Side(self.sheet, True, tuple(rows), tuple(label_columns)),
            Side(self.sheet, False, tuple(columns), tuple(header_rows)),
        )

    def squares(self) -> Iterator[tuple[list[int], list[int]]]:
        """With no labels to go by, the figures count only if they form one square."""
        rows = [row for row, columns in enumerate(self.figures) if len(columns) > 1]
        columns = sorted({column for row in rows for column in self.figures[row]})
        if len(rows) == len(columns) > 1:
            yield rows, columns


def _size(pairs: set[Position]) -> int:
    return min(len(set(lines)) for lines in zip(*pairs, strict=True))


def _spans(side: Side, other: Side, line: int) -> bool:
    """Whether a line lies among the side's own lines, or the other side's labels before them."""
    return min(other.levels, default=side.lines[0]) <= line <= side.lines[-1]


def _overlap(first: Frame, second: Frame) -> bool:
    return all(set(one.lines) & set(other.lines) for one, other in zip(first, second, strict=True))
