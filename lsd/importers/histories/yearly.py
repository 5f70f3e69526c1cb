"""Adds days, months and quarters up to whole years, and leaves out partial years and stray dates."""

import calendar
import math
import statistics
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

from lsd.forecast.history import year_ranges
from lsd.importers.histories.periods import HALVES, MONTHS, QUARTERS, WEEKS, Period, Time

_PART_NAMES = {HALVES: "Half-years", QUARTERS: "Quarters", MONTHS: "Months", WEEKS: "Weeks"}
_DAY = timedelta(days=1)
_AVERAGE_MONTH = timedelta(days=30.4)
# The lengths, in months, that divide a year evenly.
_PERIOD_LENGTHS = (1, 2, 3, 4, 6, 12)
# A year of days or hours may lack this share of them, about a week, and still count.
_MOST_MISSING = 0.02
# How far a published total may be from the sum of its parts, each of which was rounded.
_ROUNDING_TOLERANCE = 0.02
# How far a formula's sum or average may be from ours, as it may be shown with few digits.
_FORMULA_TOLERANCE = 1e-3
# A year is a stray if it is this many years from the rest, and also this many of the series' usual steps.
_STRAY_YEARS = 15
_STRAY_STEPS = 6
# A year in the future is a stray as soon as it is more than this many steps from the rest.
_FUTURE_STRAY_STEPS = 2
# Strays are few: the series must have this many years for each.
_YEARS_PER_STRAY = 4


def as_periods(times: Collection[Time]) -> dict[Time, Time]:
    """What each time stands for: dates a month or more apart are their months, quarters or years."""
    periods = {time: time for time in times}
    dates = [time for time in times if isinstance(time, datetime)]
    months_apart = round(_usual_step(dates) / _AVERAGE_MONTH)
    if months_apart >= 1:
        length = max(length for length in _PERIOD_LENGTHS if length <= months_apart)
        for day in dates:
            periods[day] = Period(day.year, per_year=MONTHS // length, number=(day.month - 1) // length + 1)
    return periods


def whole_years(figures: Mapping[Time, float], notes: list[str]) -> dict[int, float]:
    """Each whole year's figure, in order: the published one, or else the sum of the year's parts."""
    published: dict[int, float] = {}
    by_date: dict[datetime, float] = {}
    # By how many such parts a year has, and then by year.
    parts: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for time, figure in figures.items():
        if isinstance(time, datetime):
            by_date[time] = figure
        elif time.per_year == 1:
            published[time.year] = figure
        else:
            parts[time.per_year][time.year].append(figure)

    sums = _sums_of_dates(by_date, notes)
    what_was_added = "Dates"
    for per_year in sorted(parts, reverse=True):  # The coarsest parts come last, so that their sums prevail.
        for year, part_figures in parts[per_year].items():
            if len(part_figures) >= per_year:
                sums[year] = math.fsum(part_figures)
                what_was_added = _PART_NAMES.get(per_year, "Parts of years")
            elif year in published and _is_year_to_date(published[year], part_figures):
                del published[year]

    by_year = _published_or_summed(published, sums, what_was_added, notes)
    all_years = {time.year for time in figures}
    if partial := all_years - published.keys() - sums.keys():
        notes.append(f"Left out as partial: {year_ranges(partial)}.")
    return dict(sorted(by_year.items()))


def without_strays(by_year: dict[int, float], notes: list[str]) -> dict[int, float]:
    """Leaves out a year or two that lie far beyond either end of the rest, and notes any years in the future."""
    this_year = date.today().year
    kept = _trimmed(sorted(by_year), this_year)
    if strays := by_year.keys() - kept:
        notes.append(f"Left out as a stray date, far from the others: {year_ranges(strays)}.")
    if future := [year for year in kept if year > this_year]:
        notes.append(
            f"The figures for {year_ranges(future)} lie in the future. If they are projections, leave them out."
        )
    return {year: by_year[year] for year in kept}


def _trimmed(years: list[int], this_year: int) -> list[int]:
    """The ascending years, without a stray pair or a single stray at either end."""
    steps = [later - earlier for earlier, later in pairwise(years)]
    usual_step = statistics.median_low(steps) if steps else 0
    far = max(_STRAY_YEARS, _STRAY_STEPS * usual_step)
    for count in (2, 1):
        if len(years) < _YEARS_PER_STRAY * count:
            continue
        gap_at_end = years[-count] - years[-count - 1]
        is_future = years[-count] > this_year
        if gap_at_end >= far or (is_future and gap_at_end > _FUTURE_STRAY_STEPS * usual_step):
            years = years[:-count]
        gap_at_start = years[count] - years[count - 1]
        if gap_at_start >= far:
            years = years[count:]
    return years


def _is_year_to_date(yearly_figure: float, part_figures: Sequence[float]) -> bool:
    """Whether the figure is only the sum or the average of the parts so far, as a spreadsheet's formula gives."""
    total = math.fsum(part_figures)
    average = total / len(part_figures)
    return any(math.isclose(yearly_figure, so_far, rel_tol=_FORMULA_TOLERANCE) for so_far in (total, average))


def _published_or_summed(
    published: dict[int, float], sums: dict[int, float], what_was_added: str, notes: list[str]
) -> dict[int, float]:
    """The published figures, with the sums for the other years if the two agree wherever a year has both.

    Where they disagree, the published figures are something else, such as averages, and the two must not be mixed.
    """
    with_both = sums.keys() & published.keys()
    only_summed = sums.keys() - published.keys()
    if all(math.isclose(sums[year], published[year], rel_tol=_ROUNDING_TOLERANCE) for year in with_both):
        if only_summed:
            notes.append(f"{what_was_added} were added up to whole years.")
        return sums | published
    if only_summed:
        notes.append(
            f"Left out {year_ranges(only_summed)}: the yearly figure is missing, and elsewhere it is not the sum "
            "of the year's parts."
        )
    return published


def _usual_step(dates: Collection[datetime]) -> timedelta:
    """The median time from one date to the next. A lone date stands for a year."""
    steps = [later - earlier for earlier, later in pairwise(sorted(set(dates)))]
    return statistics.median_low(steps) if steps else 365 * _DAY


def _sums_of_dates(figures: Mapping[datetime, float], notes: list[str]) -> dict[int, float]:
    """The sums of the years that weeks, days or hours cover, each scaled to the year's exact length."""
    step = _usual_step(figures)
    by_year = defaultdict(list)
    for time, figure in figures.items():
        by_year[time.year].append(figure)

    sums = {}
    scaled_years = []
    for year, year_figures in by_year.items():
        days = 366 if calendar.isleap(year) else 365
        expected_count = days * _DAY / step
        count = len(year_figures)
        if count >= (1 - _MOST_MISSING) * expected_count:
            sums[year] = math.fsum(year_figures) * (expected_count / count)
            if count != expected_count:
                scaled_years.append(year)
    if scaled_years:
        notes.append(
            f"The dates do not cover {year_ranges(scaled_years)} exactly, so sums were scaled to the full year."
        )
    return sums
