"""Finds the table in a sheet, whether time runs down or across, and lays it out with one time to a record."""

from collections.abc import Sequence
from itertools import pairwise

from lsd.files.sheets import Sheet, Unusable, column_letters
from lsd.files.sheets.grid import FAILED, NOT_AVAILABLE
from lsd.importers.histories.figures import UNUSABLE, is_figure, is_placeholder
from lsd.importers.histories.periods import (
    WHOLE_YEAR,
    Period,
    Time,
    read_part,
)
from lsd.importers.histories.table import Columns, Table
from lsd.importers.histories.time_axis import Grid, TimeColumn, time_column, time_row
from lsd.importers.histories.year_parts import part_in, parts_per_year, with_parts
from lsd.support import progress
from lsd.support.formatting import listing, shortened
from lsd.support.numerals import reads_both_ways


def find_table(sheet: Sheet, notes: Sequence[str] = ()) -> Table | None:
    """None if the sheet has no row or column of times. `notes` are about the file, and go with the table."""
    grid = _texts(sheet)
    down, across = time_column(grid), time_row(grid)
    if down and across:
        row, columns = across
        # A record's values may look like years, but then the column of times has started already.
        is_record = down.first_row <= row and (
            down.is_named or (down.is_orderly and len(down.times) >= len(columns))
        )
        across = None if is_record or len(columns) < 3 else across
    if across:
        table = _from_across(sheet, grid, *across)
    elif down:
        table = _from_down(sheet, grid, down)
    else:
        return None
    return Table(sheet, *with_parts(table), table.origins, (*notes, *table.notes))


def _texts(sheet: Sheet) -> Grid:
    def text(row: int, column: int) -> str:
        cell = sheet.cell(row, column)
        if isinstance(cell, Unusable):
            if cell.date:
                return cell.date.isoformat()
            return "#N/A" if cell in (FAILED, NOT_AVAILABLE) else f"{UNUSABLE}{cell.reason}"
        written = sheet.text(row, column)
        # A workbook's 1.234 is a decimal, and one more digit keeps it so.
        return f"{written}0" if isinstance(cell, float) and reads_both_ways(written) else written

    grid = []
    for row in range(len(sheet.rows)):
        progress.report(row / len(sheet.rows), "Looking for the years")
        grid.append([text(row, column) for column in range(sheet.width)])
    return grid


def _from_down(sheet: Sheet, grid: Grid, found: TimeColumn) -> Table:
    headings = _headings(grid, found.first_row)
    rows = [row for row in range(found.first_row, len(grid)) if sum(map(bool, grid[row])) > 1]
    _fill_merged(grid, rows, range(found.column))
    times: dict[int, Time] = {}
    undated = []
    for row in rows:
        text, rest = grid[row][found.column], grid[row][found.column + 1 :]
        if text in found.times:
            times[row] = found.times[text]
        elif not text and row - 1 in times and _continues_year(headings, grid[row], found.column):
            times[row] = times[row - 1]
        elif any(map(is_figure, rest)):
            undated.append(f"row {row + 1} ({shortened(text, 30) or 'blank'})")
    notes = [f"Left out, for want of a date: {listing(undated, 4)}."] if undated else []
    kept = {column: heading for column, heading in enumerate(headings) if column != found.column}
    parts = {column: part for column, heading in kept.items() if (part := read_part(heading))}
    if len(set(parts.values()) - {WHOLE_YEAR}) < 4:
        columns = {heading: [grid[row][column] for row in times] for column, heading in kept.items()}
        return Table(sheet, list(times.values()), columns, [(row, None) for row in times], tuple(notes))
    # A year to a row, and a column for each month or quarter.
    cells = [(row, column) for row in times for column in parts]
    labels = {column: heading for column, heading in kept.items() if column < min(parts)}
    dated: list[Time] = [Period(times[row].year, *parts[column]) for row, column in cells]
    return Table(sheet, dated, _stacked(grid, labels, cells), list(cells), tuple(notes))


def _continues_year(headings: list[str], line: list[str], column: int) -> bool:
    """Whether a row with no year names a month or quarter, as under a year that is written only once."""
    beside = column + 1
    return beside < len(line) and part_in(line[beside], parts_per_year(headings[beside])) is not None


def _from_across(sheet: Sheet, grid: Grid, header: int, times: dict[int, Time]) -> Table:
    first = min(times)
    below = grid[header + 1] if header + 1 < len(grid) else []
    parts = {
        column: part for column, text in enumerate(below) if column >= first and (part := read_part(text))
    }
    if len(set(parts.values())) > 1:  # Each year stands over its months or quarters.
        years = {column: times[max(at for at in times if at <= column)].year for column in parts}
        times = {column: Period(years[column], *part) for column, part in parts.items()}
    notes = []
    # Columns of growth or shares may follow, headed by the last year again.
    firsts = {time: column for column, time in reversed(times.items())}
    repeats = [column for column in times if column > max(firsts.values())]
    if 0 < len(repeats) < len(firsts) / 2:
        notes.append(f"Left out, as repeating a year: column {listing(list(map(column_letters, repeats)))}.")
        times = {column: time for column, time in times.items() if column not in repeats}

    def is_series(line: list[str]) -> bool:
        """Even an empty one, but no further row of headings."""
        cells = [line[column] for column in times]
        has_values = any(map(is_figure, cells)) or all(map(is_placeholder, cells))
        return any(line) and has_values and line[first:] != grid[header][first:]

    rows = [row for row in range(header + 1, len(grid)) if is_series(grid[row])]
    _fill_merged(grid, rows, range(first - 1))
    headings = _named([grid[header][column] for column in range(sheet.width)])
    labels = {
        column: heading
        for column, heading in enumerate(headings)
        if column < first
        or (column > max(times) and grid[header][column] and not _has_figures(grid, rows, column))
    }
    cells = [(row, column) for row in rows for column in times]
    columns = _unpacked(_stacked(grid, labels, cells))
    return Table(sheet, [times[column] for _, column in cells], columns, list(cells), tuple(notes))


def _has_figures(grid: Grid, rows: list[int], column: int) -> bool:
    return any(is_figure(grid[row][column]) for row in rows)


def _stacked(grid: Grid, labels: dict[int, str], cells: list[tuple[int, int]]) -> Columns:
    """A record for each cell, with the labels of its row."""
    columns = {
        "Label" if heading == "Value" else heading: [grid[row][column] for row, _ in cells]
        for column, heading in labels.items()
    }
    return columns | {"Value": [grid[row][column] for row, column in cells]}


def _unpacked(columns: Columns) -> Columns:
    r"""Eurostat packs its labels into one column, headed like 'unit,geo\TIME_PERIOD'."""
    result: Columns = {}
    for heading, texts in columns.items():
        names = heading.partition("\\")[0].split(",")
        if "\\" in heading and all(text.count(",") == len(names) - 1 for text in texts):
            result |= {name: [text.split(",")[at] for text in texts] for at, name in enumerate(names)}
        else:
            result[heading] = texts
    return result


def _headings(grid: Grid, first_row: int) -> list[str]:
    """The fullest of the last rows above the records, with any row of units that follows it."""
    above = [line for line in grid[:first_row] if sum(map(bool, line)) > 1 or any(line[1:])][-2:]
    if len(above) == 2 and sum(map(bool, above[1])) >= sum(map(bool, above[0])):
        above = above[1:]
    return _named([" ".join(line[column] for line in above).strip() for column in range(len(grid[0]))])


def _named(headings: list[str]) -> list[str]:
    """A column with no heading, or with another's, is known by its letter."""
    return [
        heading
        if heading and headings.count(heading) == 1
        else f"{heading or 'Column'} {column_letters(column)}"
        for column, heading in enumerate(headings)
    ]


def _fill_merged(grid: Grid, rows: list[int], columns: range) -> None:
    """A label that is written once for several rows, as in merged cells, is repeated on each."""
    for earlier, row in pairwise(rows):
        for column in columns:
            if grid[row][column]:
                break
            grid[row][column] = grid[earlier][column]
