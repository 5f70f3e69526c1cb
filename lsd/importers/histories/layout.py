"""Finds the table in a sheet, whether time runs down or across, and lays it out with one time to a record."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from lsd.files.sheets import Sheet, Unusable, column_letters
from lsd.files.sheets.grid import FAILED, NOT_AVAILABLE
from lsd.importers.histories.figures import UNUSABLE, is_figure, is_placeholder
from lsd.importers.histories.periods import (
    WHOLE_YEAR,
    Part,
    Period,
    Time,
    numbered_part,
    read_part,
    read_times,
)
from lsd.support import progress
from lsd.support.formatting import label_key, listing, shortened
from lsd.support.numerals import reads_both_ways

Grid = list[list[str]]
Columns = dict[str, list[str]]

_LEAD_ROWS = 60
_TIME_HEADING = re.compile(
    r"(fiscal|financial|calendar|water|report(ing)?|ref(erence)?|obs(ervation)?|start|end)?"
    r"(years?|yr|fy|date|datetime|time(stamp|period)?|period|month|quarter|day|yyyy(mm(dd)?)?|yearmonth"
    r"|jahr|datum|zeit|ann[ée]e|a[ñn]o|anno|jaar|fecha)(code|id|ending|start|end)?"
)
_EDITION_HEADING = re.compile("updat|modif|releas|publi|retriev|revis|download|creat|vintage")
_PART_HEADINGS = {
    12: re.compile("months?|mon?|mm|monat|mois|m[eê]s|mese|maand"),
    4: re.compile("quarters?|qtr|q|quartal|trimestre"),
    52: re.compile("weeks?|wk|woche|semaine|semana"),
}
_DAY_HEADING = re.compile("day|dd|tag|jour|d[ií]a")
_NUMBERING = re.compile("(code|id|no|num|number|name)$")


@dataclass(frozen=True, eq=False)
class Table:
    """Records, as a list of times and a list of texts for each heading. `origins` has each one's row in the
    sheet, and its column too where time ran across."""

    sheet: Sheet
    times: list[Time]
    columns: Columns
    origins: list[tuple[int, int | None]]
    notes: tuple[str, ...] = ()

    def place(self, record: int) -> str:
        return self.sheet.place(*self.origins[record])


@dataclass(frozen=True)
class _TimeColumn:
    column: int
    first_row: int
    times: dict[str, Time]
    is_named: bool
    is_orderly: bool


def find_table(sheet: Sheet, notes: Sequence[str] = ()) -> Table | None:
    """None if the sheet has no row or column of times. `notes` are about the file, and go with the table."""
    grid = _texts(sheet)
    down, across = _time_column(grid), _time_row(grid)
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
    return Table(sheet, *_with_parts(table), table.origins, (*notes, *table.notes))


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


def _time_row(grid: Grid) -> tuple[int, dict[int, Time]] | None:
    """The heading row with the most times, and the time of each of its columns."""
    best: tuple[int, dict[int, Time]] | None = None
    for row, line in enumerate(grid[:_LEAD_ROWS]):
        times = read_times(line)
        columns = {column: times[text] for column, text in enumerate(line) if text in times}
        if len(set(columns.values())) < 2 or (best and len(columns) <= len(best[1])):
            continue
        has_figures = any(is_figure(text) and text not in times for text in line[min(columns) :])
        if not has_figures and _is_orderly(list(columns.values())):
            best = row, columns
    return best


def _time_column(grid: Grid) -> _TimeColumn | None:
    """Of the columns that hold times, one that is headed so, and the finest of those."""
    rows = [row for row, line in enumerate(grid) if sum(map(bool, line)) > 1]
    found = []
    for column in range(len(grid[0]) if grid else 0):
        filled = [row for row in rows if grid[row][column]]
        sample = [grid[row][column] for row in filled[: 2 * _LEAD_ROWS]]
        times = read_times(sample) and read_times(grid[row][column] for row in filled)
        dated = [row for row in filled if grid[row][column] in times]
        if not dated:
            continue
        figures = sum(is_figure(text) and text not in times for text in sample)
        above = [label_key(line[column]) for line in grid[max(dated[0] - 3, 0) : dated[0]]]
        is_named = any(map(_TIME_HEADING.fullmatch, above))
        if any(map(_EDITION_HEADING.search, above[-1:])) or (figures > len(sample) / 10 and not is_named):
            continue
        if is_named or len(dated) >= sum(row >= dated[0] for row in filled) / 2:
            is_orderly = _is_orderly([times[grid[row][column]] for row in dated])
            found.append(_TimeColumn(column, _first_record(grid, dated), times, is_named, is_orderly))

    def merit(option: _TimeColumn) -> tuple[bool, bool, int, bool]:
        kinds = len(set(option.times.values()))
        return kinds > 1, option.is_named, kinds if option.is_named else 0, option.is_orderly

    return max(found, key=merit, default=None)


def _first_record(grid: Grid, dated: list[int]) -> int:
    """A lead row such as 'Release date, 2021-03-04' has a time too, but no figure beside it."""
    with_figures = (row for row in dated if sum(any(map(str.isdecimal, text)) for text in grid[row]) > 1)
    first = next(with_figures, dated[0])
    earlier = set(dated)
    while first - 1 in earlier:
        first -= 1
    return first


def _is_orderly(times: Sequence[Time]) -> bool:
    """Whether the years mostly run one way, in steps that a series might take."""
    steps = [later.year - earlier.year for earlier, later in pairwise(times)]
    rising, falling = (sum(0 <= sign * step <= 25 for step in steps) for sign in (1, -1))
    return max(rising, falling) >= 0.7 * len(steps)


def _from_down(sheet: Sheet, grid: Grid, found: _TimeColumn) -> Table:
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
    return beside < len(line) and _part(line[beside], _parts_per_year(headings[beside])) is not None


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


def _with_parts(table: Table) -> tuple[list[Time], Columns]:
    """The times, refined by any columns of months, quarters and days, and the columns that are not about time."""
    times, columns = table.times, {}
    best: list[Part | None] = []
    days: list[str] = []
    for heading, texts in table.columns.items():
        per_year, distinct = _parts_per_year(heading), set(texts) - {""}
        named = {text: _part(text, per_year) for text in distinct}
        kinds = set(named.values()) - {None, WHOLE_YEAR}
        if len(kinds) >= (1 if per_year else 4) and None not in named.values():
            if len(kinds) > len(set(best) - {None, WHOLE_YEAR}):
                best = [named.get(text) for text in texts]
        elif _DAY_HEADING.fullmatch(label_key(heading)) and all(map(str.isdecimal, distinct)):
            days = texts
        elif not (
            _TIME_HEADING.fullmatch(label_key(heading)) and len(read_times(distinct)) > len(distinct) / 2
        ):
            columns[heading] = texts
    if best:
        refined = zip(times, best, days or [""] * len(times), strict=True)
        times = [_refined(time, part, day) for time, part, day in refined]
    return times, columns


def _parts_per_year(heading: str) -> int | None:
    key = _NUMBERING.sub("", label_key(heading))
    return next((count for count, form in _PART_HEADINGS.items() if form.fullmatch(key)), None)


def _part(text: str, per_year: int | None) -> Part | None:
    if per_year and text.isdecimal() and len(text) <= 2:
        return numbered_part(per_year, int(text))
    return read_part(text)


def _refined(time: Time, part: Part | None, day: str) -> Time:
    if part is None or time != Period(time.year):
        return time
    try:
        return datetime(time.year, part[1], int(day)) if day and part[0] == 12 else Period(time.year, *part)
    except (ValueError, OverflowError):  # A grid of 31 days for every month.
        return Period(time.year, *part)
