"""Running totals, such as a meter's readings: tells them from other figures, and turns them into each year's use."""

import math
import re
from collections.abc import Collection
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from lsd.forecast.history import FEWEST_VALUES
from lsd.importers.histories.periods import Period, Time
from lsd.importers.histories.selection import MEANINGS, Question, Unclear
from lsd.importers.histories.steps import OTHER_STEP, YEAR, Series, as_periods, end_of, start_of, usual_step

_RUNNING_WORDS = re.compile(
    r"reading|cumul|kumul|running|ytd|to.date|odometer|z[äa]hlerstand|meterstand", re.I
)
_DAY = timedelta(days=1)
# Fewer steps than this may all rise by chance.
_FEWEST_STEPS = 5
# A figure that falls below this share of the one before has started again, as with a new year or a new meter.
_RESTART = 0.5
# A running total may still fall in this share of its steps, where it was misread.
_MISREAD_SHARE = 0.03
# Under a heading that calls it one, it may do so in this share.
_MISREAD_SHARE_IF_NAMED = 0.2


def check_not_running(parts: Collection[Series], heading: str) -> None:
    """Raise Unclear if most of the demand is in series that look like running totals."""
    is_named = bool(_RUNNING_WORDS.search(heading))
    whole = math.fsum(figure for series in parts for figure in series.values())
    rising = math.fsum(
        figure for series in parts if _only_rises(series, is_named) for figure in series.values()
    )
    if rising > abs(whole) / 2:
        doubt = "The figures keep rising, as a meter's readings or other running totals do."
        raise Unclear(Question("figures", doubt, {key: MEANINGS[key] for key in ("amounts", "running")}))


def _only_rises(series: Series, is_named: bool) -> bool:
    times = _times_read(series)
    steps = list(pairwise(series[time] for time in times))
    rises = sum(later > earlier for earlier, later in steps)
    restarts = sum(later < _RESTART * earlier for earlier, later in steps)
    dips = sum(later < earlier for earlier, later in steps) - restarts
    if rises <= len(steps) / 2 or restarts > len({time.year for time in times}):
        return False
    if is_named:
        return dips <= _MISREAD_SHARE_IF_NAMED * len(steps)
    years = (end_of(times[-1]) - start_of(times[0])) / YEAR
    if len(steps) < _FEWEST_STEPS or round(years, 1) < FEWEST_VALUES:
        return False
    step = usual_step(list(map(start_of, times)))
    if step < YEAR / OTHER_STEP:
        return dips <= _MISREAD_SHARE * len(steps)
    # Many a demand rises every year, but not each time by about as much as it began with.
    grows_by_its_start = all(later - earlier >= _RESTART * series[times[0]] for earlier, later in steps)
    return step < YEAR * OTHER_STEP and grows_by_its_start


def yearly_use(series: Series) -> Series:
    """The use in each year whose two ends lie at or between readings, and in which no new meter came."""
    moments, totals, breaks = _one_total(series)
    step = usual_step(moments)
    seconds = [(moment - moments[0]).total_seconds() for moment in moments]

    def total_at(new_year: datetime) -> float:
        """NaN unless there is a reading then, or one on either side with none missing between them."""
        before = max((moment for moment in moments if moment <= new_year), default=datetime.min)
        after = min((moment for moment in moments if moment >= new_year), default=datetime.max)
        if after - before > OTHER_STEP * step:
            return math.nan
        return float(np.interp((new_year - moments[0]).total_seconds(), seconds, totals))

    use: Series = {}
    for year in {time.year for time in series}:
        start = datetime(year, 1, 1)
        end = datetime(year + 1, 1, 1)
        amount = total_at(end) - total_at(start)
        if not math.isnan(amount) and not any(earlier < end and later > start for earlier, later in breaks):
            use[Period(year)] = amount
    return use


def _one_total(series: Series) -> tuple[list[datetime], list[float], list[tuple[datetime, datetime]]]:
    """The moments of reading, a total at each that never starts again, and the stretches whose use is unknown."""
    times = _times_read(series)
    restarts = {later for earlier, later in pairwise(times) if series[later] < _RESTART * series[earlier]}
    restarts_yearly = len(restarts) > max((times[-1].year - times[0].year) / 2, 1)
    # A total for the year to date takes in the whole of its period. So does a reading on a month's last day.
    is_at_month_ends = all(isinstance(time, datetime) and (time + _DAY).day == 1 for time in times)
    if restarts_yearly or is_at_month_ends:
        periods = as_periods(times)
        step = usual_step(list(map(start_of, times)))
        moments = [time + step if isinstance(time, datetime) else end_of(time) for time in periods.values()]
    else:
        moments = list(map(end_of, times))

    step = usual_step(moments)
    totals = [series[times[0]]]
    breaks = []
    for (earlier, later), stretch in zip(pairwise(times), pairwise(moments), strict=True):
        totals.append(totals[-1] + series[later] - (0 if later in restarts else series[earlier]))
        is_after_a_hole = stretch[1] - stretch[0] > OTHER_STEP * step
        if later in restarts and (is_after_a_hole or not restarts_yearly):
            breaks.append(stretch)
    new_year = datetime(times[0].year, 1, 1)
    if restarts_yearly and all(start_of(time).month == 1 for time in restarts):
        return [new_year, *moments], [0.0, *totals], breaks
    return moments, totals, breaks


def _times_read(series: Series) -> list[Time]:
    """The times in order: the whole years or the parts of years, whichever are more, without zeros for those to come."""
    years = [time for time in series if time == Period(time.year)]
    parts = [time for time in series if time != Period(time.year)]
    times = sorted(years if len(years) > len(parts) else parts, key=start_of)
    while len(times) > 1 and series[times[-1]] == 0:
        times.pop()
    return times
