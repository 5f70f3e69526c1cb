"""Finds the tables on a sheet: their lines of figures, and the levels of labels above and beside them."""

from collections.abc import Sequence

from lsd.importers.tables.anchors import Anchor, find_anchors
from lsd.importers.tables.blocks import Frame, Side
from lsd.importers.tables.extent import columns_before, columns_from, rows_above, rows_from
from lsd.importers.tables.keys import loose_keys
from lsd.importers.tables.scan import SheetScan

# Each try runs down the sheet, and a sheet of prose can have thousands of anchors.
_MOST_TRIES = 60


def find_frames(scan: SheetScan) -> list[Frame]:
    """The tables that their labels give away. Of two that overlap, the one with the larger anchor is kept."""
    anchors = find_anchors(scan)
    sector_rows = _rows_of_named_sectors(scan, anchors)
    frames: list[Frame] = []
    tries = 0
    for anchor in anchors:
        if tries == _MOST_TRIES:
            break
        # A sector's figures may happen to count upward. That does not make its row a header.
        if anchor.header_row in sector_rows and _is_headed_by_figures(scan, anchor):
            continue
        if any(_lies_within(anchor, frame) for frame in frames):
            continue
        tries += 1
        frame = _frame_at(scan, anchor)
        if frame and not any(_overlap(frame, other) for other in frames):
            frames.append(frame)
    return frames


def frame_from(scan: SheetScan, rows: Sequence[int], columns: Sequence[int]) -> Frame:
    """The table that starts with these rows and columns as its sectors, and runs on to the next labels."""
    later_rows = rows_from(scan, rows[-1] + 1, set(columns))
    later_columns = columns_from(scan, columns[-1] + 1, rows)
    return _labelled(scan, [*rows, *later_rows], [*columns, *later_columns], rows, columns)


def _rows_of_named_sectors(scan: SheetScan, anchors: Sequence[Anchor]) -> set[int]:
    """The rows that have a figure under a heading in words that is like their own label."""
    rows = set()
    for anchor in anchors:
        for row, column in anchor.crossings:
            if column in scan.texts[anchor.header_row] and column in scan.figures[row]:
                rows.add(row)
    return rows


def _is_headed_by_figures(scan: SheetScan, anchor: Anchor) -> bool:
    """Whether the anchor's header has more figures than matching words."""
    matching_words = scan.texts[anchor.header_row] & anchor.columns
    return len(scan.figures[anchor.header_row]) > len(matching_words)


def _lies_within(anchor: Anchor, frame: Frame) -> bool:
    """Whether the anchor's header and its column of labels are both part of a table, or of its labels."""
    row_side, column_side = frame
    top = min(column_side.levels, default=row_side.lines[0])
    left = min(row_side.levels, default=column_side.lines[0])
    return (
        top <= anchor.header_row <= row_side.lines[-1]
        and left <= anchor.label_column <= column_side.lines[-1]
    )


def _overlap(first: Frame, second: Frame) -> bool:
    common_rows = set(first.row_side.lines) & set(second.row_side.lines)
    common_columns = set(first.column_side.lines) & set(second.column_side.lines)
    return bool(common_rows and common_columns)


def _frame_at(scan: SheetScan, anchor: Anchor) -> Frame | None:
    """The table that an anchor points to, or None if it does not have two sectors with figures."""
    rows_with_figures = [row for row in anchor.rows if scan.figures[row] - {anchor.label_column}]
    matched_columns = {
        column for column in anchor.columns if not scan.is_mostly_text(column, rows_with_figures)
    }
    if len(matched_columns) < 2 or not rows_with_figures:
        return None
    matched_rows = {row for row, column in anchor.crossings if column in matched_columns}

    first_row = _first_row(scan, anchor, matched_rows, matched_columns)
    rows = rows_from(scan, first_row, matched_columns, matched_rows)
    sector_rows = [row for row in rows if row in matched_rows]
    if len(sector_rows) < 2:
        return None

    first_column = _first_column(scan, anchor, sector_rows, min(matched_columns))
    columns = columns_from(scan, first_column, sector_rows, matched_columns)
    if not columns:
        return None
    sector_columns = sorted(matched_columns.intersection(columns))
    return _labelled(scan, rows, columns, sector_rows, sector_columns)


def _first_row(scan: SheetScan, anchor: Anchor, matched_rows: set[int], matched_columns: set[int]) -> int:
    """The first row of figures, after any further rows of labels under the anchor's header."""
    for row in range(anchor.header_row + 1, len(scan.figures)):
        if row in matched_rows or not _is_header(scan, row, matched_columns, anchor.label_column):
            return row
    return len(scan.figures)


def _is_header(scan: SheetScan, row: int, columns: set[int], label_column: int) -> bool:
    """Whether a row holds more labels for the columns, or nothing."""
    numbers = [(row, column) for column in sorted(scan.figures[row] & columns)]
    if len(numbers) <= len(scan.texts[row] & columns) or scan.are_codes(numbers):
        return True
    has_own_label = any(scan.along_row(row, range(label_column, min(columns))))
    all_differ = len({scan.sheet.text(*cell) for cell in numbers}) == len(numbers)
    return all_differ and not has_own_label


def _first_column(scan: SheetScan, anchor: Anchor, sector_rows: Sequence[int], first_matched: int) -> int:
    """The first column of figures, after any further columns of labels or row numbers."""
    between = range(anchor.label_column + 1, first_matched)
    text_columns = [column for column in between if scan.is_mostly_text(column, sector_rows)]
    column = max(text_columns, default=anchor.label_column) + 1
    while column < first_matched and scan.is_numbering(column, sector_rows):
        column += 1
    return column


def _labelled(
    scan: SheetScan,
    rows: Sequence[int],
    columns: Sequence[int],
    sector_rows: Sequence[int],
    sector_columns: Sequence[int],
) -> Frame:
    """The frame of these lines. Its levels of labels are judged along the lines that are known to be sectors."""
    label_columns = [
        column for column in columns_before(columns[0]) if _is_label_column(scan, column, rows, sector_rows)
    ]
    row_labels = [text for row in sector_rows for text in scan.along_row(row, label_columns)]
    row_keys = {key for text in row_labels for key in loose_keys(text)}
    header_rows = _header_rows(scan, rows[0], columns, sector_columns, row_keys)
    return Frame(
        Side(scan.sheet, is_rows=True, lines=tuple(rows), levels=tuple(label_columns)),
        Side(scan.sheet, is_rows=False, lines=tuple(columns), levels=tuple(header_rows)),
    )


def _is_label_column(scan: SheetScan, column: int, rows: Sequence[int], sector_rows: Sequence[int]) -> bool:
    if scan.is_mostly_text(column, rows) or scan.is_mostly_text(column, sector_rows):
        return True
    return scan.are_codes([(row, column) for row in sector_rows if column in scan.figures[row]])


def _header_rows(
    scan: SheetScan, first_row: int, columns: Sequence[int], sector_columns: Sequence[int], row_keys: set[str]
) -> list[int]:
    """The rows of labels above `first_row`, as far up as the figures of another table."""
    # Text in the first column alone is a title.
    telling_columns = set(columns[1:] or columns)
    header_rows: list[int] = []
    for row in reversed(rows_above(first_row)):
        numbers = [(row, column) for column in sector_columns if column in scan.figures[row]]
        texts = scan.texts[row].intersection(sector_columns)
        if header_rows and len(numbers) > max(len(texts), 1):
            are_labels = scan.are_codes(numbers) or scan.are_known_labels(numbers, row_keys)
            if not are_labels:
                break
        if (scan.texts[row] | scan.figures[row]) & telling_columns:
            header_rows.insert(0, row)
    return header_rows
