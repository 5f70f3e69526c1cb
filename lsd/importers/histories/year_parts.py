"""Joins a table's columns of months, quarters, weeks and days to the years beside them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from lsd.importers.histories.periods import (
    MONTHS,
    QUARTERS,
    WEEKS,
    WHOLE_YEAR,
    Part,
    Period,
    Time,
    numbered_part,
    read_part,
    read_times,
)
from lsd.importers.histories.table import Table
from lsd.importers.histories.time_axis import is_time_heading
from lsd.support.formatting import label_key

# Unless a heading says what they are, it takes this many different parts to rule out names such as May or Q1.
FEWEST_PARTS = 4

_PART_HEADINGS = {
    MONTHS: re.compile("months?|mon?|mm|monat|mois|m[eê]s|mese|maand"),
    QUARTERS: re.compile("quarters?|qtr|q|quartal|trimestre"),
    WEEKS: re.compile("weeks?|wk|woche|semaine|semana"),
}
_DAY_HEADING = re.compile("day|dd|tag|jour|d[ií]a")
# What may follow in a heading without changing its meaning, as in 'Month number'.
_HEADING_SUFFIX = re.compile("(code|id|no|num|number|name)$")


def with_parts(table: Table) -> Table:
    """The table with its years refined by its columns of parts and days, and without any column about time.

    Of several columns of parts, such as quarters and months, the finest is used.
    """
    finest_parts: list[Part | None] = []
    days = [""] * len(table.times)
    other_columns = {}
    for heading, texts in table.columns.items():
        distinct = set(texts) - {""}
        if part_by_text := _read_parts(heading, distinct):
            if _count_parts(part_by_text.values()) > _count_parts(finest_parts):
                finest_parts = [part_by_text.get(text) for text in texts]
        elif _holds_days(heading, distinct):
            days = texts
        elif not _holds_times(heading, distinct):
            other_columns[heading] = texts
    times = list(map(_refined, table.times, finest_parts, days)) if finest_parts else table.times
    return replace(table, times=times, columns=other_columns)


def parts_per_year(heading: str) -> int | None:
    """12 for a heading such as Month, 4 for Quarter and 52 for Week. None for any other."""
    key = _HEADING_SUFFIX.sub("", label_key(heading))
    for count, pattern in _PART_HEADINGS.items():
        if pattern.fullmatch(key):
            return count
    return None


def part_in(text: str, per_year: int | None) -> Part | None:
    """The part of a year that a cell names. A bare number does so only if its heading gives `per_year`."""
    if per_year and text.isdecimal() and len(text) <= 2:
        return numbered_part(per_year, int(text))
    return read_part(text)


def _read_parts(heading: str, texts: set[str]) -> dict[str, Part]:
    """The part of a year that each of a column's texts names. Empty unless the whole column is one of parts."""
    per_year = parts_per_year(heading)
    parts = {}
    for text in texts:
        part = part_in(text, per_year)
        if part is None:
            return {}
        parts[text] = part
    fewest = 1 if per_year else FEWEST_PARTS
    return parts if _count_parts(parts.values()) >= fewest else {}


def _count_parts(parts: Iterable[Part | None]) -> int:
    """How many different parts there are. The whole year is not one."""
    return len(set(parts) - {None, WHOLE_YEAR})


def _holds_days(heading: str, texts: set[str]) -> bool:
    return bool(_DAY_HEADING.fullmatch(label_key(heading))) and all(map(str.isdecimal, texts))


def _holds_times(heading: str, texts: set[str]) -> bool:
    """Whether the column gives the time once more, as Year Code does beside Year."""
    return is_time_heading(heading) and len(read_times(texts)) > len(texts) / 2


def _refined(time: Time, part: Part | None, day: str) -> Time:
    """A bare year, narrowed to the part, or to the day of that month. Any finer time stays as it is."""
    is_bare_year = time == Period(time.year)
    if part is None or not is_bare_year:
        return time
    if day and part.per_year == MONTHS:
        with suppress(ValueError, OverflowError):  # Some tables give every month 31 days.
            return datetime(time.year, part.number, int(day))
    return Period(time.year, *part)
