"""Looks at both ends of a history, where stray dates, figures yet to come and unfinished years are found."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby, pairwise

from lsd.forecast.history import year_ranges
from lsd.importers.histories.periods import Period, Time
from lsd.importers.histories.selection import Question, Selection, Unclear
from lsd.importers.histories.steps import YEAR, Series, end_of, since_new_year, start_of
from lsd.importers.histories.table import Table
from lsd.importers.histories.yearly import MOST_MISSING
from lsd.support.formatting import listing, number

# A year is a stray if it is this many years from the rest, and also this many of the series' usual steps.
_STRAY_YEARS = 15
_STRAY_STEPS = 6
# A year in the future is a stray as soon as it is more than this many steps from the rest.
_FUTURE_STRAY_STEPS = 2
# Strays are few: the series must have this many years for each.
_YEARS_PER_STRAY = 4

# A year at an end is far from its neighbour if the change between them is this many times the largest other change,
# and about a month's share more. A few other changes show little, so the margin is at least a quarter divided by their
# number.
_FAR_CHANGES = 2.5
_FAR_MARGIN = 1 / 12
_FAR_MARGIN_OF_ONE = 1 / 4
# Only this many years at that end are compared.
_YEARS_COMPARED = 15


def without_strays(table: Table, records: Sequence[int], notes: list[str]) -> list[int]:
    """The records, less those of a year or two that lie far beyond either end of the rest."""
    kept_years = set(_trimmed(sorted(table.years_of(records))))
    stray_rows: dict[int, int] = {}
    for record in records:
        if table.times[record].year not in kept_years:
            stray_rows.setdefault(table.times[record].year, table.origins[record].row)
    if stray_rows:
        strays = [f"{year} (row {row + 1})" for year, row in sorted(stray_rows.items())]
        notes.append(f"Left out as a stray date, far from the others: {listing(strays)}.")
    return [record for record in records if table.times[record].year in kept_years]


def _trimmed(years: list[int]) -> list[int]:
    """The ascending years, without a stray pair or a single stray at either end."""
    steps = [later - earlier for earlier, later in pairwise(years)]
    usual_step = statistics.median_low(steps) if steps else 0
    far = max(_STRAY_YEARS, _STRAY_STEPS * usual_step)
    for count in (2, 1):
        if len(years) < _YEARS_PER_STRAY * count:
            continue
        gap_at_end = years[-count] - years[-count - 1]
        is_future = years[-count] > date.today().year
        if gap_at_end >= far or (is_future and gap_at_end > _FUTURE_STRAY_STEPS * usual_step):
            years = years[:-count]
        gap_at_start = years[count] - years[count - 1]
        if gap_at_start >= far:
            years = years[count:]
    return years


def without_unreported(series: Series, notes: list[str]) -> Series:
    """The series, less any zeros at its start or its end where the other years all have a demand at that season.

    Such zeros further in may be true, as when a plant stood still, so they stay, with a note.
    """
    times = sorted((time for time in series if time != Period(time.year)), key=start_of)
    unreported: set[Time] = set()
    idle: set[Time] = set()
    for is_zero, run in groupby(times, key=lambda time: series[time] == 0):
        zeros = list(run)
        is_long = end_of(zeros[-1]) - start_of(zeros[0]) >= MOST_MISSING * YEAR
        if is_zero and is_long and _is_in_season(zeros, series, set(times) - set(zeros)):
            if zeros[0] == times[0] or zeros[-1] == times[-1]:
                unreported.update(zeros)
            else:
                idle.update(zeros)
    if unreported:
        years = year_ranges(time.year for time in unreported)
        notes.append(f"The zeros in {years} were taken for figures that are not reported.")
    if idle:
        years = year_ranges(time.year for time in idle)
        notes.append(
            f"The zeros in {years} were taken as no use. If the figures are missing, empty those cells."
        )
    return {time: figure for time, figure in series.items() if time not in unreported}


def _is_in_season(zeros: Sequence[Time], series: Series, others: Iterable[Time]) -> bool:
    """Whether every year that has figures for the same days as the zeros has a share of its demand in them."""
    first = min(map(since_new_year, zeros))
    last = max(map(since_new_year, zeros))
    whole: dict[int, float] = defaultdict(float)
    in_season: dict[int, float] = defaultdict(float)
    for time in others:
        whole[time.year] += series[time]
        if first <= since_new_year(time) <= last:
            in_season[time.year] += series[time]
    return bool(in_season) and all(in_season[year] > MOST_MISSING * whole[year] for year in in_season)


def with_checked_ends(by_year: dict[int, float], selection: Selection, notes: list[str]) -> dict[int, float]:
    """The years, without the last if the user says so. Raises Unclear if they have not said, and it is in doubt."""
    years = list(by_year)
    doubt_of_last = _doubt_of_first(by_year, years[::-1])
    if doubt_of_last and selection.last_year is None:
        options = {"keep": f"{years[-1]} is whole and right", "drop": f"leave {years[-1]} out"}
        raise Unclear(Question("last_year", doubt_of_last, options))
    if selection.last_year == "drop":
        dropped = years.pop()
        notes.append(f"Left out, as you chose: {dropped}.")
    if doubt := _doubt_of_first(by_year, years):
        notes.append(f"{doubt} If so, leave it out.")
    if future := [year for year in years if year > date.today().year]:
        notes.append(
            f"The figures for {year_ranges(future)} lie in the future. If they are projections, leave them out."
        )
    return {year: by_year[year] for year in years}


def _doubt_of_first(by_year: dict[int, float], years: Sequence[int]) -> str:
    """Says that the first of these years is far from the next, if the other changes show that it is. Else empty."""
    compared = [year for year in years[:_YEARS_COMPARED] if by_year[year] > 0]
    # As in a random walk, a change over several years may be larger by the root of their number.
    changes = [
        abs(math.log(by_year[year] / by_year[neighbour])) / math.sqrt(abs(year - neighbour))
        for year, neighbour in pairwise(compared)
    ]
    if len(changes) < 2:
        return ""
    year, neighbour, *_ = compared
    change, *others = changes
    is_far = change > _FAR_CHANGES * max(others) + max(_FAR_MARGIN, _FAR_MARGIN_OF_ONE / len(others))
    if not is_far or year != years[0] or abs(year - neighbour) > 1:
        return ""
    return (
        f"The figure for {year} is {number(by_year[year])}, far from the {number(by_year[neighbour])} of "
        f"{neighbour}. It may be for only a part of the year, or be counted in another way."
    )
