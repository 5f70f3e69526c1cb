"""Adds days, months and quarters up to whole years, and leaves out partial years."""

import calendar
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from lsd.forecast.history import year_ranges
from lsd.importers.histories.periods import HALVES, MONTHS, QUARTERS, WEEKS, Time
from lsd.importers.histories.steps import spans_of

_PART_NAMES = {HALVES: "Half-years", QUARTERS: "Quarters", MONTHS: "Months", WEEKS: "Weeks"}
# A year of days or hours may lack this share of them, about a week, and still count.
MOST_MISSING = 0.02
# How far a published total may be from the sum of its parts, each of which was rounded.
_ROUNDING_TOLERANCE = 0.02
# How far a formula's sum or average may be from ours, as it may be shown with few digits.
_FORMULA_TOLERANCE = 1e-3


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


def _sums_of_dates(figures: Mapping[datetime, float], notes: list[str]) -> dict[int, float]:
    """The sums of the years that weeks, days or hours cover, each scaled to the year's exact length."""
    spans = spans_of(figures)
    dates_by_year = defaultdict(list)
    for day in figures:
        dates_by_year[day.year].append(day)

    sums = {}
    scaled_years = []
    for year, dates in dates_by_year.items():
        length = timedelta(days=366 if calendar.isleap(year) else 365)
        covered = sum((spans[day] for day in dates), timedelta())
        if covered >= (1 - MOST_MISSING) * length:
            sums[year] = math.fsum(figures[day] for day in dates) * (length / covered)
            if covered != length:
                scaled_years.append(year)
    if scaled_years:
        notes.append(
            f"The dates do not cover {year_ranges(scaled_years)} exactly, so sums were scaled to the full year."
        )
    return sums
