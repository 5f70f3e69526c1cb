"""Tells what a table's columns are for."""

import re
from collections.abc import Iterator, Sequence

from lsd.importers.histories.figures import is_figure, is_placeholder
from lsd.importers.histories.selection import Question
from lsd.importers.histories.table import Table
from lsd.support.formatting import label_key, listing, shortened

_VALUE_HEADING = re.compile("(obs(ervation)?)?value")
_CODE_HEADING = re.compile(
    r"(^|[\W_])(code|id|order|decimals|mult|multiplier|footnotes?|flags?)$|^(index|no\.?|unnamed.*)$", re.I
)
_REMARK_HEADING = re.compile("flag|status|note|comment|remark|symbol|source|updat|conf|decimals|quality")
UNIT_HEADING = re.compile("units?(ofmeasure|measure)?|uom")
_SERIES_HEADING = re.compile("entity|country(name)?|area|region|geo|series(name)?|variable|indicator(name)?")


def value_columns(table: Table) -> list[str]:
    """The columns that hold figures, less codes and the like if there are others."""
    numeric = []
    for heading, texts in table.columns.items():
        sample = list(dict.fromkeys(texts))[:200]
        figures, words = sum(map(is_figure, sample)), sum(map(is_placeholder, sample))
        if figures > max(len(sample) - figures - words, words / 4):
            numeric.append(heading)
    named = [heading for heading in numeric if _VALUE_HEADING.fullmatch(label_key(heading))]
    return named[:1] or [heading for heading in numeric if not _is_bookkeeping(table, heading)] or numeric


def varying_labels(table: Table, records: Sequence[int], value: str) -> dict[str, list[str]]:
    """The records' labels, under each heading where they are not all the same."""
    columns = {
        heading: [table.columns[heading][at] for at in records] for heading in _label_columns(table, value)
    }
    return {heading: texts for heading, texts in columns.items() if len(set(texts)) > 1}


def splices(table: Table, records: Sequence[int], value: str) -> Iterator[str]:
    """A note for each label that changes along one series, as from 'Actual' to 'Projected'."""
    for heading, texts in varying_labels(table, records, value).items():
        labels = list(dict.fromkeys(filter(None, texts)))
        if 2 <= len(labels) <= 4 and not _is_remark(heading) and not any(map(is_figure, labels)):
            yield f"The rows differ in {heading} ({listing(labels)}), and were read as one series."


def series_columns(table: Table, records: Sequence[int], value: str) -> list[str]:
    """The columns that tell the records' series apart, those with the fewest labels first."""
    varying = varying_labels(table, records, value)
    keys = _keys(table, value) if varying else []
    found: dict[tuple[int, ...], str] = {}
    for heading, texts in varying.items():
        is_telling = (
            heading in keys
            or UNIT_HEADING.fullmatch(label_key(heading))
            or _SERIES_HEADING.fullmatch(label_key(heading))
            or (not _is_remark(heading) and _groups_series(table, records, keys, heading))
        )
        if is_telling:
            found.setdefault(_pattern(texts), heading)  # A code beside its name says nothing new.
    return [found[pattern] for pattern in sorted(found, key=max)]


def label_question(table: Table, records: Sequence[int], heading: str) -> Question:
    """Each label is shown with its fuller name, if another column has one."""
    labels = [table.columns[heading][at] for at in records]
    pattern, names = _pattern(labels), labels
    for texts in table.columns.values():
        other = [texts[at] for at in records]
        if sum(map(len, other)) > sum(map(len, names)) and _pattern(other) == pattern:
            names = other
    options = {
        label: label if label == name else f"{label} ({shortened(name, 70)})"
        for label, name in zip(labels, names, strict=True)
    }
    return Question("where", f"The column {heading} names {len(options)} series.", options, heading)


def _label_columns(table: Table, value: str) -> list[str]:
    """Names first, then codes, then remarks. Figures are labels only if they are whole and repeat."""
    figures = value_columns(table)

    def is_label(heading: str) -> bool:
        distinct = set(table.columns[heading])
        is_whole = all(map(str.isdecimal, distinct))
        return heading not in figures or (is_whole and len(distinct) <= len(table.times) / 3)

    return sorted(
        (heading for heading in table.columns if heading != value and is_label(heading)),
        key=lambda heading: (_is_remark(heading), heading in figures, bool(_CODE_HEADING.search(heading))),
    )


def _keys(table: Table, value: str) -> list[str]:
    """The first columns that, with the time, tell the table's records apart as far as any can."""
    keys, identities = [], _pattern(table.times)
    for heading in _label_columns(table, value):
        if len(set(table.columns[heading])) == len(table.times) > len(set(table.times)) > 1:
            continue  # A row's own number.
        finer = _pattern(list(zip(identities, table.columns[heading], strict=True)))
        if max(finer) > max(identities):
            keys.append(heading)
            identities = finer
    return keys


def _groups_series(table: Table, records: Sequence[int], keys: Sequence[str], heading: str) -> bool:
    """Whether each series has one label under `heading`, as each plant has one kind."""
    series = [tuple(table.columns[key][at] for key in keys) for at in records]
    return len(set(series)) == len(
        set(zip(series, (table.columns[heading][at] for at in records), strict=True))
    )


def _is_remark(heading: str) -> bool:
    return bool(_REMARK_HEADING.search(label_key(heading)))


def _is_bookkeeping(table: Table, heading: str) -> bool:
    """A code, or the rows' numbers."""
    texts = table.columns[heading]
    counts_rows = heading in ("Column A", "#") and any(
        texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1)
    )
    return counts_rows or bool(_CODE_HEADING.search(heading))


def _pattern(items: Sequence[object]) -> tuple[int, ...]:
    """Each item's rank of first appearance, which two lists share if they group their places alike."""
    ranks: dict[object, int] = {}
    return tuple(ranks.setdefault(item, len(ranks)) for item in items)
