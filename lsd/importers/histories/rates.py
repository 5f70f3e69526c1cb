"""Tells amounts, such as kWh, from rates, such as MW, where a series' step changes.

At one step, either may be added up to years, since only growth is used. At a finer step, amounts get smaller and
rates do not.
"""

import math
import re
from collections import Counter
from itertools import pairwise

from lsd.importers.histories.periods import Period
from lsd.importers.histories.selection import MEANINGS, Meaning, Question, Unclear
from lsd.importers.histories.steps import Series, spans_of
from lsd.importers.histories.yearly import whole_years

_RATE_UNIT = re.compile(
    r"\b([kmgt]w|[km]va|mgd|cfs|gpm)\b|(/|\bper )(s|sec|second|min|h|hr|hour|d|day)\b", re.I
)
_AMOUNT_UNIT = re.compile(
    r"\b([kmgt]?wh|[kmgtp]j|m[3³]|[kmg]l|lit(re|er)s|gallons|cubic|t|tonnes|tons|kg|therms|(mm)?btu)\b", re.I
)
# Two readings of a series show the same growth if their ratio varies by less than this share.
_SAME_GROWTH = 1e-3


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
    options = {key: MEANINGS[key] for key in readings}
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
