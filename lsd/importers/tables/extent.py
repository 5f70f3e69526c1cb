"""Follows a table's figures down and to the right, until the labels of another table begin.

A table made for print repeats its labels on each page, and goes on with new lines after them.
"""

from collections.abc import Collection, Sequence

from lsd.importers.tables.scan import CELLS_JUDGED, SheetScan

# How far above and to the left of the figures their labels are looked for.
_HEADER_ROWS = 8
_LABEL_COLUMNS = 12
# A header is recognised again by its first few columns, and a column by the last few rows of its heading.
_COLUMNS_COMPARED = 10
_HEADING_ROWS_COMPARED = 3


def rows_above(first_row: int) -> range:
    """The rows that may hold the labels of a table whose figures start in this row."""
    return range(max(first_row - _HEADER_ROWS, 0), first_row)


def columns_before(first_column: int) -> range:
    """The columns that may hold the labels of a table whose figures start in this column."""
    return range(max(first_column - _LABEL_COLUMNS, 0), first_column)


def rows_from(scan: SheetScan, first: int, columns: set[int], sector_rows: Collection[int] = ()) -> list[int]:
    """The rows with figures, from `first` down to the next table. The `sector_rows` count even if they are empty."""
    first_columns = sorted(columns)[:_COLUMNS_COMPARED]
    leftmost = first_columns[0]
    headers = {scan.along_row(row, first_columns) for row in rows_above(first)}

    def repeats_header(row: int) -> bool:
        filled = len(scan.figures[row] & columns) + len(scan.texts[row] & columns)
        if row in sector_rows or filled < 2 or scan.along_row(row, first_columns) not in headers:
            return False
        return _is_row_of_text(scan, row, columns) or scan.are_codes([(row, at) for at in first_columns])

    rows: list[int] = []
    seen_labels: set[tuple[str, ...]] = set()
    is_new_page = False
    for row in range(first, len(scan.figures)):
        if repeats_header(row):
            is_new_page = True
            continue
        if _is_row_of_text(scan, row, columns):
            break
        has_figures = bool(scan.figures[row] & columns)
        if not (has_figures or row in sector_rows or any(column > leftmost for column in scan.figures[row])):
            continue
        labels = scan.along_row(row, sorted(column for column in scan.texts[row] if column < leftmost))
        if is_new_page and has_figures:
            # The same table goes on only if the page starts with a sector that it has not had yet.
            if labels in seen_labels or row not in sector_rows:
                break
            is_new_page = False
        seen_labels.add(labels)
        rows.append(row)
    return rows


def columns_from(
    scan: SheetScan, first: int, rows: Sequence[int], sector_columns: Collection[int] = ()
) -> list[int]:
    """The columns with figures, from `first` to the next table. The `sector_columns` count even if they are empty."""
    with_figures = set().union(*(scan.figures[row] for row in rows))
    with_text = set().union(*(scan.texts[row] for row in rows))
    in_use = {*with_figures, *with_text, *sector_columns}
    columns: list[int] = []
    for column in sorted(column for column in in_use if column >= first):
        if column in with_text and scan.is_mostly_text(column, rows):
            labels_every_row = all(column in scan.texts[row] for row in rows)
            if labels_every_row and not _starts_new_page(scan, column, columns, rows[0]):
                break
        elif column in sector_columns or not _repeats_row_numbers(scan, column, first, rows):
            columns.append(column)
    return columns


def _is_row_of_text(scan: SheetScan, row: int, columns: set[int]) -> bool:
    """Whether a row has text in most of these columns, as a header has. One remark among figures is not enough."""
    texts = len(scan.texts[row] & columns)
    figures = len(scan.figures[row] & columns)
    return texts > max(figures, 1, len(columns) / 2)


def _repeats_row_numbers(scan: SheetScan, column: int, first: int, rows: Sequence[int]) -> bool:
    """Whether a column holds the rows' numbers again, as at the right edge of a wide table."""
    rows = rows[:CELLS_JUDGED]
    if not scan.is_numbering(column, rows):
        return False
    numbers = scan.down_column(column, rows)
    return any(numbers == scan.down_column(earlier, rows) for earlier in columns_before(first))


def _starts_new_page(scan: SheetScan, label_column: int, earlier: Sequence[int], first_row: int) -> bool:
    """Whether a column repeats the rows' labels, and new columns follow it.

    Another table would start with the same headings as the `earlier` columns have.
    """
    sheet = scan.sheet
    following = [column for column in scan.figures[first_row] if column > label_column]
    if not following or not earlier or first_row == 0:
        return False
    label = sheet.cell(first_row, label_column)
    has_same_rows = any(label == sheet.cell(first_row, column) for column in range(earlier[0]))
    heading_rows = range(max(first_row - _HEADING_ROWS_COMPARED, 0), first_row)
    earlier_headings = {sheet.text(row, column) for row in heading_rows for column in earlier}
    next_column = min(following)
    next_headings = scan.along_row(first_row - 1, [next_column, next_column + 1])
    return has_same_rows and not earlier_headings.issuperset(next_headings)
