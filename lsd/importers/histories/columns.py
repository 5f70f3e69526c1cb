"""Tells what a table's columns are for: which hold figures, and which tell its series apart."""

import re
from collections.abc import Iterator, Sequence

from lsd.importers.histories.figures import is_figure, is_placeholder
from lsd.importers.histories.selection import Question
from lsd.importers.histories.table import Columns, Table
from lsd.support.formatting import label_key, listing, shortened

# This one is matched against a heading as it is written, and the others against its `label_key`.
_CODE_HEADING = re.compile(
    r"(^|[\W_])(code|id|order|decimals|mult|multiplier|footnotes?|flags?)$|^(index|no\.?|unnamed.*)$", re.I
)
_VALUE_HEADING = re.compile("(obs(ervation)?)?value")
_REMARK_HEADING = re.compile("flag|status|note|comment|remark|symbol|source|updat|conf|decimals|quality")
_UNIT_HEADING = re.compile("units?(ofmeasure|measure)?|uom")
_SERIES_HEADING = re.compile("entity|country(name)?|area|region|geo|series(name)?|variable|indicator(name)?")

# This many different texts are enough to tell whether a column holds figures.
_SAMPLE_SIZE = 200
# Any word passes for a placeholder, so a column with this many of them for each figure is one of names.
_PLACEHOLDERS_PER_FIGURE = 4
# Whole numbers can be labels, such as those of zones, if each occurs this often on average.
_FEWEST_REPEATS = 3
# With more labels than this along one series, a column is a running remark, and no change of kind.
_MOST_KINDS = 4


def value_columns(table: Table) -> list[str]:
    """The headings of the columns that could hold the demand.

    A column that is called Value is the only one. Codes and row numbers count only if there is nothing else.
    """
    numeric = [heading for heading, texts in table.columns.items() if _holds_figures(texts)]
    for heading in numeric:
        if _VALUE_HEADING.fullmatch(label_key(heading)):
            return [heading]
    quantities = [heading for heading in numeric if not _is_bookkeeping(table, heading)]
    return quantities or numeric


def series_columns(table: Table, records: Sequence[int], value_heading: str) -> list[str]:
    """The headings that tell the records' series apart, those with the fewest labels first.

    There are none if the records are all of one series.
    """
    varying = _varying_labels(table, records, value_heading)
    if not varying:
        return []
    keys = _key_columns(table, value_heading)
    by_grouping: dict[tuple[int, ...], str] = {}
    for heading, labels in varying.items():
        names_series = (
            heading in keys
            or is_unit_heading(heading)
            or _SERIES_HEADING.fullmatch(label_key(heading))
            or (not _is_remark(heading) and _is_constant_within_series(table, records, keys, heading))
        )
        if names_series:
            # A code beside its name groups the records in the same way, and says nothing new.
            by_grouping.setdefault(_grouping(labels), heading)
    return [by_grouping[grouping] for grouping in sorted(by_grouping, key=_group_count)]


def changing_label_notes(table: Table, records: Sequence[int], value_heading: str) -> Iterator[str]:
    """A note for each label that changes along one series, as from 'Actual' to 'Projected'."""
    for heading, labels in _varying_labels(table, records, value_heading).items():
        kinds = [label for label in dict.fromkeys(labels) if label]
        if 2 <= len(kinds) <= _MOST_KINDS and not _is_remark(heading) and not any(map(is_figure, kinds)):
            yield f"The rows differ in {heading} ({listing(kinds)}), and were read as one series."


def label_question(table: Table, records: Sequence[int], heading: str) -> Question:
    """Asks which label under the heading is meant. Each is shown with its fuller name, if a column has one."""
    labels = table.texts(heading, records)
    grouping = _grouping(labels)
    names = labels
    for other_heading in table.columns:
        other = table.texts(other_heading, records)
        is_fuller = sum(map(len, other)) > sum(map(len, names))
        if is_fuller and _grouping(other) == grouping:
            names = other
    options = {
        label: label if label == name else f"{label} ({shortened(name, 70)})"
        for label, name in zip(labels, names, strict=True)
    }
    return Question("where", f"The column {heading} names {len(options)} series.", options, heading)


def words_about_figures(table: Table, records: Sequence[int], value_heading: str) -> str:
    """The figures' heading with any unit from a column of units. Under Value, any label may name the unit."""
    is_bland = _VALUE_HEADING.fullmatch(label_key(value_heading))
    headings = [heading for heading in table.columns if is_bland or is_unit_heading(heading)]
    return " ".join([value_heading, *(table.columns[heading][records[0]] for heading in headings)])


def is_unit_heading(heading: str) -> bool:
    return bool(_UNIT_HEADING.fullmatch(label_key(heading)))


def _is_remark(heading: str) -> bool:
    return bool(_REMARK_HEADING.search(label_key(heading)))


def _is_code(heading: str) -> bool:
    return bool(_CODE_HEADING.search(heading))


def _holds_figures(texts: Sequence[str]) -> bool:
    sample = list(dict.fromkeys(texts))[:_SAMPLE_SIZE]
    figures = sum(map(is_figure, sample))
    placeholders = sum(map(is_placeholder, sample))
    others = len(sample) - figures - placeholders
    return figures > others and figures > placeholders / _PLACEHOLDERS_PER_FIGURE


def _is_bookkeeping(table: Table, heading: str) -> bool:
    """Whether the column holds codes, or merely numbers the rows."""
    if heading not in ("Column A", "#"):
        return _is_code(heading)
    texts = table.columns[heading]
    counting = [str(number) for number in range(len(texts) + 1)]
    return texts in (counting[:-1], counting[1:])  # From 0, or from 1.


def _label_columns(table: Table, value_heading: str) -> list[str]:
    """The headings of the columns that hold labels: names first, then codes, then numbers, then remarks."""
    numeric = value_columns(table)

    def holds_labels(heading: str) -> bool:
        if heading not in numeric:
            return True
        distinct = set(table.columns[heading])
        are_whole = all(map(str.isdecimal, distinct))
        return are_whole and len(distinct) <= len(table.times) / _FEWEST_REPEATS

    def rank(heading: str) -> tuple[bool, bool, bool]:
        return _is_remark(heading), heading in numeric, _is_code(heading)

    headings = [heading for heading in table.columns if heading != value_heading and holds_labels(heading)]
    return sorted(headings, key=rank)


def _varying_labels(table: Table, records: Sequence[int], value_heading: str) -> Columns:
    """The records' labels, under each heading where they are not all the same."""
    columns = {heading: table.texts(heading, records) for heading in _label_columns(table, value_heading)}
    return {heading: labels for heading, labels in columns.items() if len(set(labels)) > 1}


def _key_columns(table: Table, value_heading: str) -> list[str]:
    """The first columns of labels that, together with the time, tell the records apart as far as any can."""
    record_count = len(table.times)
    times_vary_and_repeat = 1 < len(set(table.times)) < record_count
    keys = []
    grouping = _grouping(table.times)
    for heading in _label_columns(table, value_heading):
        labels = table.columns[heading]
        if times_vary_and_repeat and len(set(labels)) == record_count:
            continue  # A label that no two records share names a row, and not a series.
        finer = _grouping(list(zip(grouping, labels, strict=True)))
        if _group_count(finer) > _group_count(grouping):
            keys.append(heading)
            grouping = finer
    return keys


def _is_constant_within_series(
    table: Table, records: Sequence[int], keys: Sequence[str], heading: str
) -> bool:
    """Whether each series that the `keys` tell apart has one label under `heading`, as a plant has one kind."""
    series = [tuple(table.columns[key][record] for key in keys) for record in records]
    labelled_series = zip(series, table.texts(heading, records), strict=True)
    return len(set(labelled_series)) == len(set(series))


def _grouping(items: Sequence[object]) -> tuple[int, ...]:
    """A group number for each item, shared by equal items. Lists that group their places alike get the same.

    >>> _grouping(["Oz", "Ix", "Oz"]), _grouping([36, 7, 36])
    ((0, 1, 0), (0, 1, 0))
    """
    numbers: dict[object, int] = {}
    return tuple(numbers.setdefault(item, len(numbers)) for item in items)


def _group_count(grouping: Sequence[int]) -> int:
    return max(grouping) + 1
