"""Joins columns of months, quarters, weeks and days to the years beside them."""

import re
from datetime import datetime

from lsd.importers.histories.periods import (
    WHOLE_YEAR,
    Part,
    Period,
    Time,
    numbered_part,
    read_part,
    read_times,
)
from lsd.importers.histories.table import Columns, Table
from lsd.importers.histories.time_axis import TIME_HEADING
from lsd.support.formatting import label_key

_PART_HEADINGS = {
    12: re.compile("months?|mon?|mm|monat|mois|m[eê]s|mese|maand"),
    4: re.compile("quarters?|qtr|q|quartal|trimestre"),
    52: re.compile("weeks?|wk|woche|semaine|semana"),
}
_DAY_HEADING = re.compile("day|dd|tag|jour|d[ií]a")
_NUMBERING = re.compile("(code|id|no|num|number|name)$")


def with_parts(table: Table) -> tuple[list[Time], Columns]:
    """The times, refined by any columns of months, quarters and days, and the columns that are not about time."""
    times, columns = table.times, {}
    best: list[Part | None] = []
    days: list[str] = []
    for heading, texts in table.columns.items():
        per_year, distinct = parts_per_year(heading), set(texts) - {""}
        named = {text: part_in(text, per_year) for text in distinct}
        kinds = set(named.values()) - {None, WHOLE_YEAR}
        if len(kinds) >= (1 if per_year else 4) and None not in named.values():
            if len(kinds) > len(set(best) - {None, WHOLE_YEAR}):
                best = [named.get(text) for text in texts]
        elif _DAY_HEADING.fullmatch(label_key(heading)) and all(map(str.isdecimal, distinct)):
            days = texts
        elif not (
            TIME_HEADING.fullmatch(label_key(heading)) and len(read_times(distinct)) > len(distinct) / 2
        ):
            columns[heading] = texts
    if best:
        refined = zip(times, best, days or [""] * len(times), strict=True)
        times = [_refined(time, part, day) for time, part, day in refined]
    return times, columns


def parts_per_year(heading: str) -> int | None:
    key = _NUMBERING.sub("", label_key(heading))
    return next((count for count, form in _PART_HEADINGS.items() if form.fullmatch(key)), None)


def part_in(text: str, per_year: int | None) -> Part | None:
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
