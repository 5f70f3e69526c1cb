"""Leaves one figure for each period, by adding up the rows that share it or by making sure that none do."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

from lsd.forecast.history import year_ranges
from lsd.importers.histories.columns import UNIT_HEADING, label_question
from lsd.importers.histories.periods import Period, Time
from lsd.importers.histories.selection import Question, Unclear
from lsd.importers.histories.table import Table
from lsd.importers.histories.yearly import as_periods
from lsd.support.errors import ModelError
from lsd.support.formatting import label_key, listing


def singles(table: Table, figures: Mapping[int, float], notes: list[str]) -> dict[Time, float]:
    """Raises Unclear if a period has two different figures."""
    records = _by_period(table, figures)
    for first, *others in records.values():
        if clashes := [at for at in others if figures[at] != figures[first]]:
            problem = (
                f"{table.place(clashes[0])} is for the same period as row {table.origins[first][0] + 1}, with "
                "another figure. Remove one, unless both are parts of one demand."
            )
            raise Unclear(Question("add_up", problem, {}))
    if len(records) < len(figures):
        notes.append("Rows that repeat another were counted once.")
    return {period: figures[found[0]] for period, found in records.items()}


def sums(
    table: Table, figures: Mapping[int, float], parts: Sequence[str], notes: list[str]
) -> dict[Time, float]:
    """The labels under `parts` name what is added. A part may start late or end early, as a plant does, but a
    period in which one has a hole would look low, and is left out. So is the last year if a part stops just
    before it ends, since that part is more likely late than closed."""
    records = _by_period(table, figures)
    periods_of: dict[str, set[Time]] = defaultdict(set)
    for period, found in records.items():
        for at in found:
            periods_of[", ".join(table.columns[heading][at] for heading in parts)].add(period)
    lacking: set[Time] = set()
    shorter, last_year = [], max(period.year for period in records)
    for name, periods in periods_of.items():
        first, last = min(periods, key=_order), max(periods, key=_order)
        absent = records.keys() - periods
        holes = {period for period in absent if _order(first) < _order(period) < _order(last)}
        later = {period for period in absent if _order(period) > _order(last)}
        if all(period.year == last_year for period in later):
            holes |= later
        lacking |= holes
        if holes:
            years = year_ranges(period.year for period in holes)
            notes.append(f"A figure for {name} is missing in {years}, so the sum is too.")
        if absent - holes:
            shorter.append(f"{name} ({year_ranges(period.year for period in periods)})")
    if shorter:
        notes.append(
            f"Counted as zero before their first figure and after their last: {listing(shorter, 4)}."
        )
    return {
        period: math.fsum(figures[at] for at in found)
        for period, found in records.items()
        if period not in lacking
    }


def _by_period(table: Table, figures: Mapping[int, float]) -> dict[Time, list[int]]:
    periods = as_periods({table.times[at] for at in figures})
    records = defaultdict(list)
    for at in figures:
        records[periods[table.times[at]]].append(at)
    return records


def _order(time: Time) -> tuple[int, float]:
    """The year, and how far into it the time starts."""
    if isinstance(time, Period):
        return time.year, (time.number - 1) / time.per_year
    return time.year, (time - datetime(time.year, 1, 1)).total_seconds() / (366 * 86_400)


_TOTAL = re.compile(
    r"\b(totale?s?|all|sum|overall|world|(city|state|system)-?wide|(ins)?gesamt|totaal)\b", re.I
)


def check_units(table: Table, records: Sequence[int]) -> None:
    """Raise ModelError unless the records, which are to be added, share a unit."""
    for heading, texts in table.columns.items():
        if (
            UNIT_HEADING.fullmatch(label_key(heading))
            and len(units := sorted({texts[at] for at in records})) > 1
        ):
            raise ModelError(
                f"The rows are in different units, {listing(units)}, and cannot be added. Choose one."
            )


def check_no_total(table: Table, figures: Mapping[int, float], heading: str) -> None:
    """Raise ModelError if a label under `heading` is called a total, or is as large as the others together."""
    everything: dict[Time, float] = defaultdict(float)
    sums: dict[str, dict[Time, float]] = defaultdict(lambda: defaultdict(float))
    for at, figure in figures.items():
        sums[table.columns[heading][at]][table.times[at]] += figure
        everything[table.times[at]] += figure
    names = label_question(table, list(figures), heading).options
    for label, own in sums.items():
        halves = sum(math.isclose(2 * own[time], everything[time], rel_tol=0.005) for time in own)
        if _TOTAL.search(names[label]) or (len(sums) > 2 and halves > 0.8 * len(own)):
            raise ModelError(
                f"{heading} = {names[label]} looks like a total, and adding it to its parts would count them "
                f"twice. Choose it alone, or name each {heading} to be added."
            )
