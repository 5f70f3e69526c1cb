"""Tells what stretch of time each figure is for, from the steps between a series' times."""

import statistics
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from lsd.importers.histories.periods import MONTHS, WEEKS, Period, Time

# The figures of one series, by their times.
Series = dict[Time, float]
# The times of one series, by their records.
Timed = dict[int, Time]

YEAR = timedelta(days=365.25)
# Two steps are of different kinds if one is at least this many times the other.
OTHER_STEP = 1.5
_MONTH = YEAR / MONTHS
_HOUR = timedelta(hours=1)
# The lengths, in months, that divide a year evenly.
_PERIOD_LENGTHS = (1, 2, 3, 4, 6, 12)
# Holes also make longer steps, but hardly this many equal ones in a row.
_STEPS_IN_A_RUN = 4
# Uneven dates have a finer step than the usual one if they are this many times as many as that allows.
_CROWDED = 1.1
# Clocks go back at night, in the autumn of either hemisphere.
_AUTUMN_MONTHS = (2, 3, 4, 9, 10, 11)
_NIGHT_HOURS = (23, 0, 1, 2, 3)


def as_periods(times: Collection[Time]) -> dict[Time, Time]:
    """What each time stands for: dates a month or more apart are their months, quarters or years."""
    periods = {time: time for time in times}
    for day, step in _steps_of_dates(times).items():
        months_apart = round(step / _MONTH)
        if months_apart >= 1:
            length = max(length for length in _PERIOD_LENGTHS if length <= months_apart)
            periods[day] = Period(day.year, per_year=MONTHS // length, number=(day.month - 1) // length + 1)
    return periods


def spans_of(times: Collection[Time]) -> dict[Time, timedelta]:
    """How long a stretch each time stands for."""
    spans: dict[Time, timedelta] = {time: YEAR / time.per_year for time in times if isinstance(time, Period)}
    steps_by_year: dict[int, dict[Time, timedelta]] = defaultdict(dict)
    for day, step in _steps_of_dates(times).items():
        steps_by_year[day.year][day] = step
    for steps in steps_by_year.values():
        days = list(map(start_of, steps))
        new_year = datetime(days[0].year + 1, 1, 1)
        length = min(days[-1] + steps[days[-1]], new_year) - days[0]
        is_crowded = sum(steps.values(), timedelta()) > _CROWDED * length + steps[days[-1]]
        spans |= dict.fromkeys(steps, length / len(steps)) if is_crowded else steps
    return spans


def start_of(time: Time) -> datetime:
    """When the time starts. This orders periods and dates alike. Weeks are counted from New Year's Day."""
    if isinstance(time, datetime):
        return time
    elapsed = max(time.number - 1, 0)
    if time.per_year == WEEKS:
        return datetime(time.year, 1, 1) + timedelta(weeks=elapsed)
    return datetime(time.year, 1 + elapsed * MONTHS // time.per_year, 1)


def end_of(time: Time) -> datetime:
    """When a period ends. A date is a moment, which ends as it starts."""
    if isinstance(time, datetime):
        return time
    is_last = time.number >= time.per_year
    return start_of(Period(time.year + 1) if is_last else time._replace(number=time.number + 1))


def usual_step(moments: Sequence[datetime]) -> timedelta:
    """The median time from one of the ascending moments to the next. A lone one stands for a year."""
    gaps = [later - earlier for earlier, later in pairwise(moments)]
    return statistics.median_low(gaps) if gaps else YEAR


def since_new_year(time: Time) -> timedelta:
    return start_of(time) - datetime(time.year, 1, 1)


def with_repeated_hours(times: Timed) -> Timed:
    """The times, where the hour that comes again as the clocks go back is a moment later the second time."""
    seen = set()
    repeats_by_year: dict[int, dict[int, datetime]] = defaultdict(dict)
    for record, time in times.items():
        if isinstance(time, datetime) and time in seen:
            repeats_by_year[time.year][record] = time
        seen.add(time)

    distinct = dict(times)
    for repeats in repeats_by_year.values():
        first = min(repeats.values())
        is_one_hour = max(repeats.values()) - first < _HOUR and first - _HOUR in seen
        if is_one_hour and first.month in _AUTUMN_MONTHS and first.hour in _NIGHT_HOURS:
            distinct |= {record: time + timedelta(seconds=1) for record, time in repeats.items()}
    return distinct


def _steps_of_dates(times: Collection[Time]) -> dict[datetime, timedelta]:
    """The step at each date, in order. It is the usual one, except within a run of another."""
    dates = sorted(time for time in times if isinstance(time, datetime))
    gaps = [later - earlier for earlier, later in pairwise(dates)]
    usual = usual_step(dates)
    steps = dict.fromkeys(dates, usual)
    start = 0
    for step, run in groupby(map(_evened, gaps)):
        stop = start + len(list(run))
        is_other_kind = not 1 / OTHER_STEP < step / usual < OTHER_STEP
        if is_other_kind and stop - start >= _STEPS_IN_A_RUN:
            # The very last date has no gap after it, and goes with the one before.
            steps |= dict.fromkeys(dates[start : stop if stop < len(gaps) else None], step)
        start = stop
    return steps


def _evened(gap: timedelta) -> timedelta:
    """The gap in whole months if it is near one or longer, so that February equals March."""
    months = round(gap / _MONTH)
    return months * _MONTH if months else gap
