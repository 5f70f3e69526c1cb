"""Finds the column or the row of a sheet that holds the times."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lsd.importers.histories.figures import is_figure
from lsd.importers.histories.periods import (
    Time,
    read_times,
)
from lsd.support.formatting import label_key

Grid = list[list[str]]
_LEAD_ROWS = 60
TIME_HEADING = re.compile(
    r"(fiscal|financial|calendar|water|report(ing)?|ref(erence)?|obs(ervation)?|start|end)?"
    r"(years?|yr|fy|date|datetime|time(stamp|period)?|period|month|quarter|day|yyyy(mm(dd)?)?|yearmonth"
    r"|jahr|datum|zeit|ann[ée]e|a[ñn]o|anno|jaar|fecha)(code|id|ending|start|end)?"
)
_EDITION_HEADING = re.compile("updat|modif|releas|publi|retriev|revis|download|creat|vintage")


@dataclass(frozen=True)
class TimeColumn:
    column: int
    first_row: int
    times: dict[str, Time]
    is_named: bool
    is_orderly: bool


def time_row(grid: Grid) -> tuple[int, dict[int, Time]] | None:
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


def time_column(grid: Grid) -> TimeColumn | None:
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
        is_named = any(map(TIME_HEADING.fullmatch, above))
        if any(map(_EDITION_HEADING.search, above[-1:])) or (figures > len(sample) / 10 and not is_named):
            continue
        if is_named or len(dated) >= sum(row >= dated[0] for row in filled) / 2:
            is_orderly = _is_orderly([times[grid[row][column]] for row in dated])
            found.append(TimeColumn(column, _first_record(grid, dated), times, is_named, is_orderly))

    def merit(option: TimeColumn) -> tuple[bool, bool, int, bool]:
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
