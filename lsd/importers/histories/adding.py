"""Leaves one figure for each period, by adding up the records that share it or by making sure that none do.

Here a part is one of the series that are added up, such as one plant's output. `figures` are by record.
"""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from datetime import datetime

from lsd.forecast.history import year_ranges
from lsd.importers.histories.columns import is_unit_heading, label_question
from lsd.importers.histories.periods import Period, Time
from lsd.importers.histories.selection import Question, Unclear
from lsd.importers.histories.table import Table
from lsd.importers.histories.yearly import as_periods
from lsd.support.errors import ModelError
from lsd.support.formatting import listing

_TOTAL_LABEL = re.compile(
    r"\b(totale?s?|all|sum|overall|world|(city|state|system)-?wide|(ins)?gesamt|totaal)\b", re.I
)
# A published total differs a little from the sum of its parts, since each was rounded.
_TOTAL_TOLERANCE = 0.005
# A series is a total if it equals the sum of the others in more than this share of its periods.
_TOTAL_SHARE = 0.8
_SECONDS_IN_LEAP_YEAR = 366 * 86_400


def one_per_period(table: Table, figures: Mapping[int, float], notes: list[str]) -> dict[Time, float]:
    """Each period's only figure. Raises Unclear if a period has two different ones."""
    records_of = _records_by_period(table, figures)
    for first, *others in records_of.values():
        for other in others:
            if figures[other] != figures[first]:
                problem = (
                    f"{table.place(other)} is for the same period as row {table.origins[first].row + 1}, with "
                    "another figure. Remove one, unless both are parts of one demand."
                )
                raise Unclear(Question("add_up", problem, {}))
    if len(records_of) < len(figures):
        notes.append("Rows that repeat another were counted once.")
    return {period: figures[records[0]] for period, records in records_of.items()}


def sum_by_period(
    table: Table, figures: Mapping[int, float], series_headings: Sequence[str], notes: list[str]
) -> dict[Time, float]:
    """Each period's sum over the parts, which the labels under `series_headings` name.

    A part may start late or end early, as a plant does, and counts as zero before and after. But a period in which
    a part has a hole would look low, so it is left out.
    """
    records_of = _records_by_period(table, figures)
    periods_of: dict[str, set[Time]] = defaultdict(set)
    for period, records in records_of.items():
        for record in records:
            part = ", ".join(table.columns[heading][record] for heading in series_headings)
            periods_of[part].add(period)

    last_year = max(period.year for period in records_of)
    incomplete: set[Time] = set()
    short_parts = []
    for part, present in periods_of.items():
        absent = records_of.keys() - present
        holes = _holes(present, absent, last_year)
        incomplete |= holes
        if holes:
            notes.append(f"A figure for {part} is missing in {_years_text(holes)}, so the sum is too.")
        if absent - holes:
            short_parts.append(f"{part} ({_years_text(present)})")
    if short_parts:
        notes.append(
            f"Counted as zero before their first figure and after their last: {listing(short_parts, 4)}."
        )
    return {
        period: math.fsum(figures[record] for record in records)
        for period, records in records_of.items()
        if period not in incomplete
    }


def check_units(table: Table, records: Sequence[int]) -> None:
    """Raise ModelError unless the records, which are to be added, share a unit."""
    for heading in filter(is_unit_heading, table.columns):
        units = sorted(set(table.texts(heading, records)))
        if len(units) > 1:
            raise ModelError(
                f"The rows are in different units, {listing(units)}, and cannot be added. Choose one."
            )


def check_no_total(table: Table, figures: Mapping[int, float], heading: str) -> None:
    """Raise ModelError if a label under `heading` is called a total, or is as large as the others together."""
    overall: dict[Time, float] = defaultdict(float)
    by_label: dict[str, dict[Time, float]] = defaultdict(lambda: defaultdict(float))
    for record, figure in figures.items():
        label = table.columns[heading][record]
        time = table.times[record]
        by_label[label][time] += figure
        overall[time] += figure

    full_names = label_question(table, list(figures), heading).options
    has_several_others = len(by_label) > 2  # Of two equal series, neither is a total.
    for label, series in by_label.items():
        name = full_names[label]
        if _TOTAL_LABEL.search(name) or (has_several_others and _equals_the_rest(series, overall)):
            raise ModelError(
                f"{heading} = {name} looks like a total, and adding it to its parts would count them "
                f"twice. Choose it alone, or name each {heading} to be added."
            )


def _equals_the_rest(series: Mapping[Time, float], overall: Mapping[Time, float]) -> bool:
    """Whether the series is mostly half of the `overall` sum, which includes it."""
    matches = sum(math.isclose(2 * series[time], overall[time], rel_tol=_TOTAL_TOLERANCE) for time in series)
    return matches > _TOTAL_SHARE * len(series)


def _holes(present: Set[Time], absent: Set[Time], last_year: int) -> set[Time]:
    """Those of the periods `absent` from a part in which its figure is missing, rather than zero."""
    first = min(map(_start, present))
    last = max(map(_start, present))
    between = {period for period in absent if first < _start(period) < last}
    after = {period for period in absent if _start(period) > last}
    # A part that stops just before the table does is more likely late with its figures than closed.
    is_late = all(period.year == last_year for period in after)
    return between | after if is_late else between


def _records_by_period(table: Table, figures: Mapping[int, float]) -> dict[Time, list[int]]:
    period_of = as_periods({table.times[record] for record in figures})
    records_of = defaultdict(list)
    for record in figures:
        period = period_of[table.times[record]]
        records_of[period].append(record)
    return records_of


def _start(time: Time) -> tuple[int, float]:
    """The year, and the share of it that has passed when the time starts. This orders periods and dates alike."""
    if isinstance(time, Period):
        return time.year, (time.number - 1) / time.per_year
    elapsed = time - datetime(time.year, 1, 1)
    return time.year, elapsed.total_seconds() / _SECONDS_IN_LEAP_YEAR


def _years_text(periods: Set[Time]) -> str:
    return year_ranges(period.year for period in periods)
