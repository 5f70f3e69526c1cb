"""Finds the signs of a table on a sheet: a row of labels, of which some come again down a column to the left."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from lsd.files.sheets.grid import Position
from lsd.importers.tables.keys import loose_keys
from lsd.importers.tables.scan import SheetScan

# A word that is everywhere is no sector's name, so only its first cells are kept.
_MOST_CELLS_FOR_A_KEY = 40


@dataclass(frozen=True)
class Anchor:
    """A row of labels and a column of labels that have some in common, in any order.

    At each of the `crossings`, the label to the left is like the one above. In a table, these are the cells in
    which a sector supplies itself.
    """

    header_row: int
    label_column: int
    crossings: set[Position]

    @property
    def rows(self) -> set[int]:
        return {row for row, _ in self.crossings}

    @property
    def columns(self) -> set[int]:
        return {column for _, column in self.crossings}

    @property
    def size(self) -> int:
        """How many sectors it suggests."""
        return min(len(self.rows), len(self.columns))


def find_anchors(scan: SheetScan) -> list[Anchor]:
    """The anchors that suggest two or more sectors, the largest first."""
    cells_with = _row_labels_by_key(scan)
    crossings: dict[Position, set[Position]] = defaultdict(set)
    for header_row in range(len(scan.texts)):
        for column in _possible_headings(scan, header_row, cells_with):
            keys = loose_keys(scan.sheet.text(header_row, column))
            like_cells = [cell for key in keys for cell in cells_with.get(key, ())]
            for row, label_column in like_cells:
                if row > header_row and label_column < column:
                    crossings[header_row, label_column].add((row, column))
    anchors = [Anchor(*corner, cells) for corner, cells in crossings.items()]
    return sorted((anchor for anchor in anchors if anchor.size > 1), key=lambda anchor: -anchor.size)


def _row_labels_by_key(scan: SheetScan) -> dict[str, list[Position]]:
    """The cells that could label a row, under each of their keys. They are all texts, and columns of codes."""
    labels = [(row, column) for row, columns in enumerate(scan.texts) for column in columns]
    figures_by_column: dict[int, list[Position]] = defaultdict(list)
    for row, columns in enumerate(scan.figures):
        for column in columns:
            figures_by_column[column].append((row, column))
    for cells in figures_by_column.values():
        if scan.are_codes(cells):
            labels += cells

    cells_with: dict[str, list[Position]] = defaultdict(list)
    for cell in sorted(labels):
        for key in loose_keys(scan.sheet.text(*cell)):
            if len(cells_with[key]) < _MOST_CELLS_FOR_A_KEY:
                cells_with[key].append(cell)
    return cells_with


def _possible_headings(scan: SheetScan, row: int, known_keys: Collection[str]) -> list[int]:
    """The columns that this row could label: with its texts, and with its numbers if they are codes."""
    columns = scan.texts[row]
    numbers = [(row, column) for column in sorted(scan.figures[row])]
    if scan.are_codes(numbers) or scan.are_known_labels(numbers, known_keys):
        columns = columns | scan.figures[row]
    return sorted(columns) if len(columns) > 1 else []
