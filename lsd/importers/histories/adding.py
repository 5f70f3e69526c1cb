"""Leaves one figure for each period, by adding up the records that share it or by making sure that none do.

Here a part is one of the series that are added up, such as one plant's output. `figures` are by record.
"""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set

from lsd.forecast.history import year_ranges
from lsd.importers.histories.columns import is_unit_heading, label_question
from lsd.importers.histories.periods import Time
from lsd.importers.histories.selection import Question, Unclear
from lsd.importers.histories.steps import Series, Timed, as_periods, start_of, with_repeated_hours
from lsd.importers.histories.table import Table
from lsd.support.errors import ModelError
from lsd.support.formatting import listing, percent, shortened

_TOTAL_LABEL = re.compile(
    r"\b(totale?s?|all|sum|overall|world|(city|state|system)-?wide|(ins)?gesamt|totaal)\b", re.I
)
# A published total differs a little from the sum of its parts, since each was rounded.
_TOTAL_TOLERANCE = 0.005
# A series is a total if it equals the sum of the others in more than this share of its periods.
_TOTAL_SHARE = 0.8
# Parts that lack a figure count as zero if, at their usual size, they would add less than this share to the sum.
_NEGLIGIBLE_SHARE = 0.005
# A note names at most this many parts, each in at most this many characters.
_MOST_PARTS_NAMED = 3
_PART_NAME_LENGTH = 40


def records_by_part(table: Table, records: Iterable[int], series_headings: Sequence[str]) -> dict[str, Timed]:
    """Each part's records, by the labels under `series_headings` that name it. Without any, there is one part."""
    parts: dict[str, Timed] = defaultdict(dict)
    for record in records:
        part = ", ".join(table.columns[heading][record] for heading in series_headings)
        parts[part][record] = table.times[record]
    return {part: with_repeated_hours(times) for part, times in parts.items()}


def in_periods(parts: Mapping[str, Timed]) -> dict[str, Timed]:
    """The parts with each date as the month, quarter or year that it stands for, if it stands for one."""
    period_of = as_periods({time for times in parts.values() for time in times.values()})
    return {
        part: {record: period_of[time] for record, time in times.items()} for part, times in parts.items()
    }


def series_of(
    table: Table, figures: Mapping[int, float], times: Timed, add_up: bool, notes: list[str]
) -> Series:
    """One figure for each of a part's times. Raises Unclear if two differ, unless the user chose to `add_up`."""
    records_of = defaultdict(list)
    for record, time in times.items():
        records_of[time].append(record)
    if add_up:
        return {
            time: math.fsum(figures[record] for record in records) for time, records in records_of.items()
        }
    if len(records_of) < len(times):
        notes.append("Rows that repeat another were counted once.")
    return {time: _only_figure(table, figures, records) for time, records in records_of.items()}


def _only_figure(table: Table, figures: Mapping[int, float], records: Sequence[int]) -> float:
    first, *others = records
    for other in others:
        if figures[other] != figures[first]:
            problem = (
                f"{table.place(other)} is for the same period as row {table.origins[first].row + 1}, with "
                "another figure. Remove one, unless both are parts of one demand."
            )
            raise Unclear(Question("add_up", problem, {}))
    return figures[first]


def sum_of(parts: Mapping[str, Series], notes: list[str]) -> Series:
    """Each period's sum over the parts.

    A part may start late or end early, as a plant does, and counts as zero before and after. But a period in which
    a part has a hole would look low, so it is left out, unless that part is too small to matter.
    """
    figures_of = defaultdict(list)
    for series in parts.values():
        for period, figure in series.items():
            figures_of[period].append(figure)
    sums = {period: math.fsum(figures) for period, figures in figures_of.items()}

    last_year = max((period.year for period in sums), default=0)
    lacking: dict[Time, list[str]] = defaultdict(list)
    short_parts = []
    for part, series in parts.items():
        absent = sums.keys() - series.keys()
        holes = _holes(series.keys(), absent, last_year) if series else absent
        for period in holes:
            lacking[period].append(part)
        if absent - holes:
            short_parts.append(f"{shortened(part, _PART_NAME_LENGTH)} ({_years_text(series)})")

    sizes = {
        part: statistics.fmean(series.values()) if series else math.inf for part, series in parts.items()
    }
    incomplete = {
        period
        for period, lacked in lacking.items()
        if sum(abs(sizes[part]) for part in lacked) >= _NEGLIGIBLE_SHARE * abs(sums[period])
    }
    if incomplete:
        notes.append(f"{_lack_in_words(incomplete, lacking)}, so the sum is too.")
    if negligible := lacking.keys() - incomplete:
        share = percent(_NEGLIGIBLE_SHARE)
        notes.append(
            f"{_lack_in_words(negligible, lacking)}. It is under {share} of the sum, and counts as zero."
        )
    if short_parts:
        notes.append(
            "Counted as zero before their first figure and after their last: "
            f"{listing(short_parts, _MOST_PARTS_NAMED)}."
        )
    return {period: total for period, total in sums.items() if period not in incomplete}


def _lack_in_words(periods: Set[Time], lacking: Mapping[Time, list[str]]) -> str:
    names = sorted({shortened(part, _PART_NAME_LENGTH) for period in periods for part in lacking[period]})
    return f"A figure for {listing(names, _MOST_PARTS_NAMED)} is missing in {_years_text(periods)}"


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
    first = min(map(start_of, present))
    last = max(map(start_of, present))
    between = {period for period in absent if first < start_of(period) < last}
    after = {period for period in absent if start_of(period) > last}
    # A part that stops just before the table does is more likely late with its figures than closed.
    is_late = all(period.year == last_year for period in after)
    return between | after if is_late else between


def _years_text(periods: Iterable[Time]) -> str:
    return year_ranges(period.year for period in periods)
