"""Turns a series' figures into amounts, which are what can be added up to years.

Most figures are amounts already. A running total, such as a meter's reading, has to be turned into differences. A
rate, such as MW, may be added up as it is, since only growth is used, unless the step changes. Where a series could
be either of those, the user is asked.
"""

import math
import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from lsd.forecast.history import FEWEST_VALUES
from lsd.importers.histories.periods import Period, Time
from lsd.importers.histories.selection import Meaning, Question, Unclear
from lsd.importers.histories.steps import OTHER_STEP, YEAR, Series, since_new_year, spans_of, start_of
from lsd.importers.histories.yearly import whole_years

_RUNNING_WORDS = re.compile(
    r"reading|cumul|kumul|running|ytd|to.date|odometer|z[äa]hlerstand|meterstand", re.I
)
_RATE_UNIT = re.compile(
    r"\b([kmgt]w|[km]va|mgd|cfs|gpm)\b|(/|\bper )(s|sec|second|min|h|hr|hour|d|day)\b", re.I
)
_AMOUNT_UNIT = re.compile(
    r"\b([kmgt]?wh|[kmgtp]j|m[3³]|[kmg]l|lit(re|er)s|gallons|cubic|t|tonnes|tons|kg|therms|(mm)?btu)\b", re.I
)
_AMOUNTS = {"amounts": "the use in each period"}

# Fewer steps than this may all rise by chance.
_FEWEST_STEPS = 5
# A figure that falls below this share of the one before has started again, as with a new year or a new meter.
_RESTART = 0.5
# A running total may still fall in this share of its steps, where it was misread.
_MISREAD_SHARE = 0.03
# Under a heading that calls it one, it may do so in this share.
_MISREAD_SHARE_IF_NAMED = 0.2
# Two readings of a series show the same growth if their ratio varies by less than this share.
_SAME_GROWTH = 1e-3


# Running totals


def check_not_running(parts: Collection[Series], heading: str) -> None:
    """Raise Unclear if most of the demand is in series that look like running totals."""
    is_named = bool(_RUNNING_WORDS.search(heading))
    sizes = [(math.fsum(series.values()), _only_rises(series, is_named)) for series in parts]
    if sum(size for size, rises in sizes if rises) > sum(size for size, _ in sizes) / 2:
        doubt = "The figures keep rising, as a meter's readings or other running totals do."
        options = _AMOUNTS | {"running": "a running total, whose differences are the use"}
        raise Unclear(Question("figures", doubt, options))


def _only_rises(series: Series, is_named: bool) -> bool:
    times = _usual_times(series)
    steps = list(pairwise(series[time] for time in times))
    rises = sum(later > earlier for earlier, later in steps)
    dips = sum(_RESTART * earlier <= later < earlier for earlier, later in steps)
    if rises <= len(steps) / 2:
        return False
    if is_named:
        return dips <= _MISREAD_SHARE_IF_NAMED * len(steps)
    length = start_of(times[-1]) - start_of(times[0])
    if len(steps) < _FEWEST_STEPS or length < (FEWEST_VALUES - 0.1) * YEAR:
        return False
    if all(map(_is_year, times)):
        # Many a demand rises every year, but not each time by about as much as it began with.
        is_every_year = times[-1].year - times[0].year == len(steps)
        return is_every_year and all(
            later - earlier >= _RESTART * series[times[0]] for earlier, later in steps
        )
    return dips <= _MISREAD_SHARE * len(steps)


def differences(series: Series, is_read_at_start: bool) -> Series:
    """The use in each period that has a running total at both of its ends.

    A total stands at its period's end, unless it `is_read_at_start`. One that starts again every year always does.
    """
    times = _usual_times(series)
    spans = spans_of(times)
    restarts = {later for earlier, later in pairwise(times) if series[later] < _RESTART * series[earlier]}
    restarts_yearly = len(restarts) > max((times[-1].year - times[0].year) / 2, 1)
    use = {}
    if restarts_yearly and since_new_year(times[0]) in map(since_new_year, restarts):
        use[times[0]] = series[times[0]]
    for earlier, later in pairwise(times):
        if start_of(later) - start_of(earlier) >= OTHER_STEP * max(spans[earlier], spans[later]):
            continue  # A figure is missing between them.
        if later not in restarts:
            period = earlier if is_read_at_start and not restarts_yearly else later
            use[period] = series[later] - series[earlier]
        elif restarts_yearly:
            use[later] = series[later]
    return use


def _usual_times(series: Series) -> list[Time]:
    """The times in order: either the whole years or the parts of years, whichever are more."""
    years = [time for time in series if _is_year(time)]
    parts = [time for time in series if not _is_year(time)]
    return sorted(years if len(years) > len(parts) else parts, key=start_of)


def _is_year(time: Time) -> bool:
    return time == Period(time.year)


# Rates


def at_one_step(series: Series, meaning: Meaning | None, unit: str, notes: list[str]) -> Series:
    """The series in figures that can be added up, even though its step may change.

    Unless the user has given their `meaning`, it is told from the text that holds their `unit`. Raises Unclear if that
    does not tell, or if the years would then jump where they otherwise would not.
    """
    spans = spans_of(series)
    if len(set(spans.values())) < 2:
        return series
    [(usual_span, _)] = Counter(spans.values()).most_common(1)
    readings = {
        "amounts": series,
        "rates": {time: series[time] * (spans[time] / usual_span) for time in series},
    }
    as_amounts = whole_years(readings["amounts"], notes=[])
    as_rates = whole_years(readings["rates"], notes=[])
    years = [year for year in as_amounts if as_amounts[year] > 0 and as_rates.get(year, 0) > 0]
    ratios = [as_rates[year] / as_amounts[year] for year in years]
    changes = [
        year
        for year, (before, after) in zip(years[1:], pairwise(ratios), strict=True)
        if not math.isclose(before, after, rel_tol=_SAME_GROWTH)
    ]
    if not changes:
        return series

    change = f"The step between the figures changes around {changes[0]}."
    options = _AMOUNTS | {"rates": "a rate or an average, such as MW"}
    if meaning is None:
        is_smoother_as_rates = _roughness(as_rates, years) < _roughness(as_amounts, years)
        meaning = "rates" if is_smoother_as_rates else "amounts"
        if meaning != _meaning_by_unit(unit, series):
            raise Unclear(Question("figures", f"{change} So it matters what each figure is.", options))
    kind = "rates" if meaning == "rates" else "amounts"
    notes.append(f"{change} Each figure was taken as {options[kind]}.")
    return readings[kind]


def _meaning_by_unit(unit: str, series: Series) -> Meaning | None:
    """Without a unit, figures for named periods are still likely to be amounts. Those for dates may be either."""
    words = unit.replace("_", " ")
    if _RATE_UNIT.search(words):
        return "rates"
    if _AMOUNT_UNIT.search(words) or all(isinstance(time, Period) for time in series):
        return "amounts"
    return None


def _roughness(by_year: dict[int, float], years: list[int]) -> float:
    return sum(abs(math.log(by_year[later] / by_year[earlier])) for earlier, later in pairwise(years))
