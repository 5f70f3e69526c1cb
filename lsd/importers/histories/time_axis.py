"""Finds the column or the row of a sheet that holds the times."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lsd.importers.histories.figures import has_digit, is_figure
from lsd.importers.histories.periods import Time, read_times
from lsd.support.formatting import label_key

# The text of each cell of a sheet, in rows of equal length.
Grid = list[list[str]]

_TIME_HEADING = re.compile(
    r"(fiscal|financial|calendar|water|report(ing)?|ref(erence)?|obs(ervation)?|start|end)?"
    r"(years?|yr|fy|date|datetime|time(stamp|period)?|period|month|quarter|day|yyyy(mm(dd)?)?|yearmonth"
    r"|jahr|datum|zeit|ann[ée]e|a[ñn]o|anno|jaar|fecha)(code|id|ending|start|end)?"
)
# Under such a heading, dates say when the figures were published, and not what time they are for.
_EDITION_HEADING = re.compile("updat|modif|releas|publi|retriev|revis|download|creat|vintage")

# Titles and notes may take up this many rows before the table starts.
_LEAD_ROWS = 60
# A column's heading is looked for in this many rows above its first time.
_HEADING_ROWS = 3
# Some figures look like years. So a column without a time's heading needs more than this many cells for each figure.
_CELLS_PER_FIGURE = 10
# Beside a column of times, a row with fewer times than this is taken for a coincidence.
_FEWEST_TIMES_ACROSS = 3
# Times are orderly if this share of their steps go the same way, by no more than this many years.
_ORDERLY_SHARE = 0.7
_LONGEST_STEP = 25


@dataclass(frozen=True)
class TimeColumn:
    """A column with a time in each row from `first_row` on."""

    column: int
    first_row: int
    time_by_text: dict[str, Time]
    has_time_heading: bool
    is_orderly: bool


@dataclass(frozen=True)
class TimeRow:
    """A row of headings that are times."""

    row: int
    time_by_column: dict[int, Time]


def find_time_axis(grid: Grid) -> TimeColumn | TimeRow | None:
    """The column down which time runs, or the row across which it runs. None if the grid has neither."""
    down = _best_time_column(grid)
    across = _best_time_row(grid)
    if down is None or across is None:
        return down or across
    times_across = len(across.time_by_column)
    # A record's figures may look like a row of years, but then a convincing column of times has started already.
    is_convincing = down.has_time_heading or (down.is_orderly and len(down.time_by_text) >= times_across)
    row_is_a_record = is_convincing and down.first_row <= across.row
    return down if row_is_a_record or times_across < _FEWEST_TIMES_ACROSS else across


def is_time_heading(heading: str) -> bool:
    return bool(_TIME_HEADING.fullmatch(label_key(heading)))


def count_filled(line: Sequence[str]) -> int:
    return sum(map(bool, line))


def _best_time_row(grid: Grid) -> TimeRow | None:
    """Of the first rows, the one with the most times, in order and with no figures among them."""
    best = None
    for row, line in enumerate(grid[:_LEAD_ROWS]):
        times = read_times(line)
        by_column = {column: times[text] for column, text in enumerate(line) if text in times}
        if len(set(by_column.values())) < 2:
            continue
        if best and len(by_column) <= len(best.time_by_column):
            continue
        from_first_time = line[min(by_column) :]
        has_figures = any(is_figure(text) and text not in times for text in from_first_time)
        if not has_figures and _is_orderly(list(by_column.values())):
            best = TimeRow(row, by_column)
    return best


def _best_time_column(grid: Grid) -> TimeColumn | None:
    # A lone cell is a title or a note.
    rows = [row for row, line in enumerate(grid) if count_filled(line) > 1]
    width = len(grid[0]) if grid else 0
    candidates = [_as_time_column(grid, rows, column) for column in range(width)]
    return max(filter(None, candidates), key=_merit, default=None)


def _merit(candidate: TimeColumn) -> tuple[bool, bool, int, bool]:
    """Ranks a column: its times vary; it has a time's heading; it is the finest of those that do; it is in order."""
    distinct_times = len(set(candidate.time_by_text.values()))
    fineness = distinct_times if candidate.has_time_heading else 0
    return distinct_times > 1, candidate.has_time_heading, fineness, candidate.is_orderly


def _as_time_column(grid: Grid, rows: Sequence[int], column: int) -> TimeColumn | None:
    """The column's times in these rows, or None if it is no column of times."""
    text_by_row = {row: grid[row][column] for row in rows if grid[row][column]}
    sample = list(text_by_row.values())[: 2 * _LEAD_ROWS]
    if not read_times(sample):  # This spares reading the whole of a long column.
        return None
    times = read_times(text_by_row.values())
    dated_rows = [row for row, text in text_by_row.items() if text in times]
    if not dated_rows:
        return None

    first_dated = dated_rows[0]
    above = [line[column] for line in grid[max(first_dated - _HEADING_ROWS, 0) : first_dated]]
    if above and _EDITION_HEADING.search(label_key(above[-1])):
        return None
    has_time_heading = any(map(is_time_heading, above))
    if not has_time_heading:
        figures = sum(is_figure(text) and text not in times for text in sample)
        filled_from_first = sum(row >= first_dated for row in text_by_row)
        if figures > len(sample) / _CELLS_PER_FIGURE or len(dated_rows) < filled_from_first / 2:
            return None
    is_orderly = _is_orderly([times[text_by_row[row]] for row in dated_rows])
    return TimeColumn(column, _first_record(grid, dated_rows), times, has_time_heading, is_orderly)


def _first_record(grid: Grid, dated_rows: list[int]) -> int:
    """The row at which the records start: the top of the first run of dated rows that has a figure.

    A lead row such as 'Release date, 2021-03-04' is dated too, but has no figure beside its date.
    """
    rows_with_figures = (row for row in dated_rows if sum(map(has_digit, grid[row])) > 1)
    first = next(rows_with_figures, dated_rows[0])
    dated = set(dated_rows)
    while first - 1 in dated:
        first -= 1
    return first


def _is_orderly(times: Sequence[Time]) -> bool:
    """Whether the years mostly run one way, in steps that a series might take."""
    steps = [later.year - earlier.year for earlier, later in pairwise(times)]
    rising = sum(0 <= step <= _LONGEST_STEP for step in steps)
    falling = sum(0 <= -step <= _LONGEST_STEP for step in steps)
    return max(rising, falling) >= _ORDERLY_SHARE * len(steps)
