"""Adds days, months and quarters up to whole years, and leaves out partial years and stray dates."""

import calendar
import math
import statistics
from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, datetime, timedelta
from itertools import pairwise

from lsd.forecast.history import year_ranges
from lsd.importers.histories.periods import Period, Time

_PART_NAMES = {2: "Half-years", 4: "Quarters", 12: "Months", 52: "Weeks"}
_DAY = timedelta(days=1)
# A year of days or hours may lack this share of them, about a week, and still count.
_MOST_MISSING = 0.02
# How far a published total may be from the sum of its parts.
_ROUNDING = 0.02


def as_periods(times: Collection[Time]) -> dict[Time, Time]:
    """What each time stands for: dates a month or more apart are their months, quarters or years."""
    dates = [time for time in times if isinstance(time, datetime)]
    months = round(_step(dates) / timedelta(days=30.4)) if dates else 0
    length = max((length for length in (1, 2, 3, 4, 6, 12) if length <= months), default=0)
    return {
        time: Period(time.year, 12 // length, (time.month - 1) // length + 1)
        if length and isinstance(time, datetime)
        else time
        for time in times
    }


def whole_years(figures: Mapping[Time, float], notes: list[str]) -> dict[int, float]:
    """Each whole year's figure: the published one, or else the sum of its parts."""
    parts: dict[int, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for time, figure in figures.items():
        if isinstance(time, Period):
            parts[time.per_year][time.year].append(figure)
    published = {year: found[0] for year, found in parts.pop(1, {}).items()}
    added = _added_days(
        {time: figure for time, figure in figures.items() if isinstance(time, datetime)}, notes
    )
    name = "Dates"
    for per_year in sorted(parts, reverse=True):
        whole = {year: math.fsum(found) for year, found in parts[per_year].items() if len(found) >= per_year}
        added |= whole
        name = _PART_NAMES.get(per_year, "Parts of years") if whole else name
        for year, found in parts[per_year].items():
            # A total or average of the year so far, as a spreadsheet's formula gives, is not the year's.
            so_far = year in published and any(
                math.isclose(published[year], math.fsum(found) / count, rel_tol=1e-3)
                for count in (1, len(found))
            )
            if so_far and year not in whole:
                del published[year]
    if any(
        not math.isclose(added[year], published[year], rel_tol=_ROUNDING) for year in added.keys() & published
    ):
        if unused := added.keys() - published:
            notes.append(
                f"Left out {year_ranges(unused)}: the yearly figure is missing, and elsewhere it is not the sum "
                "of the year's parts."
            )
        years = published
    else:
        years = added | published
        if added.keys() - published:
            notes.append(f"{name} were added up to whole years.")
    if partial := {time.year for time in figures} - years.keys() - added.keys():
        notes.append(f"Left out as partial: {year_ranges(partial)}.")
    return dict(sorted(years.items()))


def without_strays(years: dict[int, float], notes: list[str]) -> dict[int, float]:
    """Leaves out a year or two that lie far beyond either end of the rest."""
    kept, this_year = sorted(years), date.today().year
    step = statistics.median_low([later - earlier for earlier, later in pairwise(kept)] or [0])
    far = max(15, 6 * step)
    for count in (2, 1):
        if len(kept) >= 4 * count:
            gap = kept[-count] - kept[-count - 1]
            is_stray = gap >= far or (kept[-count] > this_year and gap > 2 * step)
            kept = kept[:-count] if is_stray else kept
            kept = kept[count:] if kept[count] - kept[count - 1] >= far else kept
    if strays := years.keys() - kept:
        notes.append(f"Left out as a stray date, far from the others: {year_ranges(strays)}.")
    if future := [year for year in kept if year > this_year]:
        notes.append(
            f"The figures for {year_ranges(future)} lie in the future. If they are projections, leave them out."
        )
    return {year: years[year] for year in kept}


def _step(dates: Collection[datetime]) -> timedelta:
    gaps = [later - earlier for earlier, later in pairwise(sorted(set(dates)))]
    return statistics.median_low(gaps) if gaps else 365 * _DAY


def _added_days(figures: Mapping[datetime, float], notes: list[str]) -> dict[int, float]:
    """The sums of the years that weeks, days or hours cover, each brought to the year's exact length."""
    step, by_year = _step(figures), defaultdict(list)
    for time, figure in figures.items():
        by_year[time.year].append(figure)
    sums, stretched = {}, []
    for year, found in by_year.items():
        expected = (366 if calendar.isleap(year) else 365) * _DAY / step
        if len(found) >= (1 - _MOST_MISSING) * expected:
            sums[year] = math.fsum(found) * (expected / len(found))
            if len(found) != expected:
                stretched.append(year)
    if stretched:
        notes.append(
            f"The dates do not cover {year_ranges(stretched)} exactly, so sums were scaled to the full year."
        )
    return sums
