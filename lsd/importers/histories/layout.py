"""Finds the table in a sheet, whether time runs down or across, and lays it out with one time to a record."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from lsd.files.sheets import Sheet, Unusable, column_letters
from lsd.files.sheets.grid import FAILED, NOT_AVAILABLE, Position
from lsd.importers.histories.figures import has_digit, is_figure, is_placeholder, unusable_placeholder
from lsd.importers.histories.periods import WHOLE_YEAR, Part, Period, Time, read_part
from lsd.importers.histories.table import Columns, Origin, Table
from lsd.importers.histories.time_axis import Grid, TimeColumn, TimeRow, count_filled, find_time_axis
from lsd.importers.histories.year_parts import FEWEST_PARTS, part_in, parts_per_year, with_parts
from lsd.support import progress
from lsd.support.formatting import label_key, listing, shortened
from lsd.support.numerals import reads_both_ways


def find_table(sheet: Sheet, notes: Sequence[str] = ()) -> Table | None:
    """The sheet's table, or None if it has no times. `notes` are about the file, and are kept with the table."""
    grid = _grid_of(sheet)
    axis = find_time_axis(grid)
    if axis is None:
        return None
    table = _read_across(sheet, grid, axis) if isinstance(axis, TimeRow) else _read_down(sheet, grid, axis)
    return replace(with_parts(table), notes=(*notes, *table.notes))


def _grid_of(sheet: Sheet) -> Grid:
    grid = []
    for row in range(len(sheet.rows)):
        progress.report(row / len(sheet.rows), "Looking for the years")
        grid.append([_cell_text(sheet, row, column) for column in range(sheet.width)])
    return grid


def _cell_text(sheet: Sheet, row: int, column: int) -> str:
    """The cell as a CSV file would spell it, so that one reader serves every kind of file."""
    cell = sheet.cell(row, column)
    if isinstance(cell, Unusable):
        if cell.date:
            moment = datetime.combine(cell.date, cell.time or datetime.min.time())
            return moment.isoformat(" ", "minutes").removesuffix(" 00:00")
        if cell.time:
            return cell.time.isoformat("minutes")
        return "#N/A" if cell in (FAILED, NOT_AVAILABLE) else unusable_placeholder(cell.reason)
    text = sheet.text(row, column)
    if isinstance(cell, float) and reads_both_ways(text):
        return f"{text}0"  # A workbook's 1.234 is a decimal, and one more digit keeps it so.
    return text


# Time runs down


def _read_down(sheet: Sheet, grid: Grid, axis: TimeColumn) -> Table:
    """A record for each row. If the columns are months or quarters, there is a record for each cell instead."""
    headings = _headings_above(grid, axis)
    rows = [row for row in range(axis.first_row, len(grid)) if count_filled(grid[row]) > 1]
    _fill_labels_down(grid, rows, range(axis.column))
    time_by_row = _time_by_row(grid, rows, axis, headings)
    notes = _undated_notes(grid, [row for row in rows if row not in time_by_row], axis.column)
    other_headings = {column: heading for column, heading in enumerate(headings) if column != axis.column}

    part_by_column = _named_parts(other_headings)
    if len(set(part_by_column.values()) - {WHOLE_YEAR}) >= FEWEST_PARTS:
        first_part = min(part_by_column)
        label_headings = {
            column: heading for column, heading in other_headings.items() if column < first_part
        }
        cells = [(row, column) for row in time_by_row for column in part_by_column]
        times: list[Time] = [Period(time_by_row[row].year, *part_by_column[column]) for row, column in cells]
        columns = _record_per_cell(grid, label_headings, cells)
        origins = list(map(Origin._make, cells))
    else:
        times = list(time_by_row.values())
        columns = {
            heading: [grid[row][column] for row in time_by_row] for column, heading in other_headings.items()
        }
        origins = [Origin(row) for row in time_by_row]
    return Table(sheet, times, columns, origins, notes, _short_headings(grid, axis, other_headings))


def _short_headings(grid: Grid, axis: TimeColumn, headings: Mapping[int, str]) -> dict[str, str]:
    """The headings by the key that each would have from the last row above the records alone."""
    not_titles = [line for line in grid[: axis.first_row] if any(line[1:])]
    if not not_titles:
        return {}
    keys = [label_key(short) for short in _made_unique(not_titles[-1])]
    taken = set(map(label_key, headings.values()))
    return {keys[column]: heading for column, heading in headings.items() if keys[column] not in taken}


def _headings_above(grid: Grid, axis: TimeColumn) -> list[str]:
    """Each column's heading, from the last row above the records that is no title.

    The row before that one is joined to it where it has the names and the last has units. That shows in its being
    fuller, in units that repeat, or in a time's column that neither row heads.
    """
    not_titles = [line for line in grid[: axis.first_row] if any(line[1:])]
    lines = not_titles[-2:]
    if len(lines) == 2:
        upper, lower = lines
        repeats_itself = len(set(filter(None, lower))) < count_filled(lower)
        heads_same_columns = list(map(bool, upper)) == list(map(bool, lower)) and not lower[axis.column]
        if not (count_filled(upper) > count_filled(lower) or repeats_itself or heads_same_columns):
            lines = [lower]
    width = len(grid[0])
    headings = [" ".join(line[column] for line in lines).strip() for column in range(width)]
    return _made_unique(headings)


def _time_by_row(grid: Grid, rows: list[int], axis: TimeColumn, headings: list[str]) -> dict[int, Time]:
    """The time of each row that has one. A year that is written only once also serves the months below it."""
    times: dict[int, Time] = {}
    for row in rows:
        text = grid[row][axis.column]
        if text in axis.time_by_text:
            times[row] = axis.time_by_text[text]
        elif not text and row - 1 in times and _names_a_part(grid[row], headings, axis.column + 1):
            times[row] = times[row - 1]
    return times


def _names_a_part(line: list[str], headings: list[str], column: int) -> bool:
    """Whether the line has a month, a quarter or another part of a year in this column."""
    return column < len(line) and part_in(line[column], parts_per_year(headings[column])) is not None


def _undated_notes(grid: Grid, undated_rows: list[int], time_column: int) -> tuple[str, ...]:
    """A note on the rows that have figures but no time."""
    places = []
    for row in undated_rows:
        if any(map(is_figure, grid[row][time_column + 1 :])):
            text = shortened(grid[row][time_column], 30) or "blank"
            places.append(f"row {row + 1} ({text})")
    return _for_want_of_a_date(places)


# Time runs across


def _read_across(sheet: Sheet, grid: Grid, axis: TimeRow) -> Table:
    """A record for each cell that lies under a time and in the row of a series."""
    header = grid[axis.row]
    first_column = min(axis.time_by_column)
    time_by_column = _with_parts_below(grid, axis)
    notes = []
    if repeats := _repeating_columns(time_by_column):
        letters = [column_letters(column) for column in repeats]
        notes.append(f"Left out, as repeating a year: column {listing(letters)}.")
        time_by_column = {column: time for column, time in time_by_column.items() if column not in repeats}

    def is_series(line: list[str]) -> bool:
        """Whether the line is a series, even one with no figures yet, and not a further row of headings."""
        texts = [line[column] for column in time_by_column]
        has_values = any(map(is_figure, texts)) or all(map(is_placeholder, texts))
        repeats_header = line[first_column:] == header[first_column:]
        return any(line) and has_values and not repeats_header

    rows = [row for row in range(axis.row + 1, len(grid)) if is_series(grid[row])]
    _fill_labels_down(grid, rows, range(first_column - 1))
    last_column = max(time_by_column)

    def holds_labels(column: int) -> bool:
        """Labels stand before the times. After them, only a headed column without figures holds labels."""
        if column > last_column and header[column]:
            return not any(is_figure(grid[row][column]) for row in rows)
        return column < first_column

    undated = [
        f"column {column_letters(column)} ({shortened(header[column], 30)})"
        for column in range(first_column, len(header))
        if column not in axis.time_by_column
        and has_digit(header[column])
        and any(is_figure(grid[row][column]) for row in rows)
    ]
    notes += _for_want_of_a_date(undated)

    headings = _made_unique(header)
    label_headings = {column: heading for column, heading in enumerate(headings) if holds_labels(column)}
    cells = [(row, column) for row in rows for column in time_by_column]
    times = [time_by_column[column] for _, column in cells]
    columns = _unpacked(_record_per_cell(grid, label_headings, cells))
    return Table(sheet, times, columns, list(map(Origin._make, cells)), tuple(notes))


def _with_parts_below(grid: Grid, axis: TimeRow) -> dict[int, Time]:
    """Each column's time. Where each year stands over its months or quarters, those are the times."""
    years = axis.time_by_column
    first_column = min(years)
    below = grid[axis.row + 1] if axis.row + 1 < len(grid) else []
    part_by_column = _named_parts(dict(enumerate(below[first_column:], first_column)))
    if len(set(part_by_column.values())) < 2:
        return years
    times: dict[int, Time] = {}
    for column, part in part_by_column.items():
        year_column = max(other for other in years if other <= column)
        times[column] = Period(years[year_column].year, *part)
    return times


def _repeating_columns(time_by_column: Mapping[int, Time]) -> list[int]:
    """A few columns at the end that are headed by an earlier time again, as those of growth or of shares are."""
    first_column_of: dict[Time, int] = {}
    for column, time in time_by_column.items():
        first_column_of.setdefault(time, column)
    last_new_column = max(first_column_of.values())
    repeats = [column for column in time_by_column if column > last_new_column]
    are_few = len(repeats) < len(first_column_of) / 2
    return repeats if are_few else []


def _unpacked(columns: Columns) -> Columns:
    r"""Splits the column into which Eurostat packs its labels, with a heading such as 'unit,geo\TIME_PERIOD'."""
    unpacked: Columns = {}
    for heading, texts in columns.items():
        names = heading.partition("\\")[0].split(",")
        is_packed = "\\" in heading and all(text.count(",") == len(names) - 1 for text in texts)
        if not is_packed:
            unpacked[heading] = texts
            continue
        for index, name in enumerate(names):
            unpacked[name] = [text.split(",")[index] for text in texts]
    return unpacked


# Either way


def _for_want_of_a_date(places: list[str]) -> tuple[str, ...]:
    return (f"Left out, for want of a date: {listing(places, 4)}.",) if places else ()


def _named_parts(text_by_column: Mapping[int, str]) -> dict[int, Part]:
    """The month, quarter or other part of a year, for each column whose text names one."""
    parts = {column: read_part(text) for column, text in text_by_column.items()}
    return {column: part for column, part in parts.items() if part}


def _record_per_cell(grid: Grid, label_headings: Mapping[int, str], cells: list[Position]) -> Columns:
    """Columns in which each cell's text stands under Value, beside the labels of its row."""
    columns = {}
    for column, heading in label_headings.items():
        free_heading = "Label" if heading == "Value" else heading
        columns[free_heading] = [grid[row][column] for row, _ in cells]
    columns["Value"] = [grid[row][column] for row, column in cells]
    return columns


def _made_unique(headings: list[str]) -> list[str]:
    """The headings, where one that is blank or occurs twice gets its column's letter.

    >>> _made_unique(["Year", "", "GWh", "GWh"])
    ['Year', 'Column B', 'GWh C', 'GWh D']
    """
    unique = []
    for column, heading in enumerate(headings):
        if heading and headings.count(heading) == 1:
            unique.append(heading)
        else:
            unique.append(f"{heading or 'Column'} {column_letters(column)}")
    return unique


def _fill_labels_down(grid: Grid, rows: list[int], columns: range) -> None:
    """Fills each row's leading blanks from the row above, where a label is written once for several rows."""
    for row_above, row in pairwise(rows):
        for column in columns:
            if grid[row][column]:
                break
            grid[row][column] = grid[row_above][column]
