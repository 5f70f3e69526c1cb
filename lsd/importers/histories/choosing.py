"""Picks one series out of a table, and asks wherever more than one could be meant."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from lsd.importers.histories.figures import is_figure, is_placeholder
from lsd.importers.histories.layout import Table
from lsd.importers.histories.periods import Time
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import label_key, listing, shortened
from lsd.support.numerals import Mark

_MOST_LISTED = 12
_VALUE_HEADING = re.compile("(obs(ervation)?)?value")
_CODE_HEADING = re.compile(
    r"(^|[\W_])(code|id|order|decimals|mult|multiplier|footnotes?|flags?)$|^(index|no\.?|unnamed.*)$", re.I
)
_REMARK_HEADING = re.compile("flag|status|note|comment|remark|symbol|source|updat|conf|decimals|quality")
_UNIT_HEADING = re.compile("units?(ofmeasure|measure)?|uom")
_SERIES_HEADING = re.compile("entity|country(name)?|area|region|geo|series(name)?|variable|indicator(name)?")
_TOTAL = re.compile(
    r"\b(totale?s?|all|sum|overall|world|(city|state|system)-?wide|(ins)?gesamt|totaal)\b", re.I
)


@dataclass(frozen=True)
class Selection:
    """Which series is meant. `where` pairs a heading with a label; a heading given twice takes either label."""

    where: tuple[tuple[str, str], ...] = ()
    value: str | None = None
    add_up: bool = False
    sheet: str | None = None
    decimal: Mark | None = None
    since: int | None = None
    until: int | None = None


@dataclass(frozen=True)
class Question:
    """`field` is the part of a Selection that settles it, and `options` describes each possible answer."""

    field: Literal["where", "value", "add_up", "sheet", "decimal"]
    text: str
    options: Mapping[str, str]
    column: str = ""

    def __str__(self) -> str:
        if self.field == "add_up":
            return f"{self.text} Pass --sum to add them up."
        option = f'--where "{self.column}=..."' if self.column else f"--{self.field}"
        choices = [f"'{shown}'" if shown == name else shown for name, shown in self.options.items()]
        return f"{self.text} Choose with {option} from {listing(choices, _MOST_LISTED)}."


class Unclear(ModelError):
    """The file can be read in several ways. An answer to any of `questions` leads on."""

    def __init__(self, *questions: Question) -> None:
        super().__init__(*map(str, questions))
        self.questions = questions

    def __reduce__(self) -> tuple[type, tuple[Question, ...]]:
        return Unclear, self.questions

    def __str__(self) -> str:
        return "\n".join(self.problems)


def choose_table(tables: Sequence[Table], selection: Selection) -> Table:
    by_name = {table.sheet.name: table for table in tables}
    if selection.sheet is not None:
        return by_name[_known("sheet with a history", selection.sheet, list(by_name))]
    wanted = {label_key(heading) for heading, _ in selection.where}
    if selection.value:
        wanted.add(label_key(selection.value))
    fitting = [name for name, table in by_name.items() if wanted <= set(map(label_key, table.columns))]
    names = fitting or list(by_name)
    if len(names) > 1:
        raise Unclear(Question("sheet", "Several sheets hold a history.", {name: name for name in names}))
    return by_name[names[0]]


def choose_labels(table: Table, selection: Selection) -> dict[str, list[str]]:
    """The selection's `where`, spelt as the table does."""
    chosen = defaultdict(list)
    for given, label in selection.where:
        heading = _known("column", given, list(table.columns))
        chosen[heading].append(_known(heading, label, list(dict.fromkeys(table.columns[heading]))))
    return dict(chosen)


def choose_records(table: Table, labels: Mapping[str, list[str]], selection: Selection) -> list[int]:
    records = list(range(len(table.times)))
    for heading, allowed in labels.items():
        records = [at for at in records if table.columns[heading][at] in allowed]
    if not records:
        raise ModelError(f"{table.sheet.place()} has no row with {described(labels)}. Choose other labels.")
    since, until = selection.since or 0, selection.until or math.inf
    return [at for at in records if since <= table.times[at].year <= until]


def described(labels: Mapping[str, list[str]]) -> str:
    return ", ".join(f"{heading} = {' or '.join(allowed)}" for heading, allowed in labels.items())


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


def choose_value(table: Table, selection: Selection, labels: Mapping[str, list[str]]) -> str:
    options = [heading for heading in value_columns(table) if heading not in labels]
    if selection.value is not None:
        # Headings are long, so a part of one will do if only one has it.
        partial = [heading for heading in options if label_key(selection.value) in label_key(heading)]
        is_whole = label_key(selection.value) in map(label_key, table.columns)
        if len(partial) == 1 and not is_whole:
            return partial[0]
        return _known("column", selection.value, list(table.columns))
    if not options:
        raise ModelError(f"{table.sheet.place()} has no other column of numbers. Choose fewer labels.")
    if len(options) > 1:
        raise Unclear(Question("value", "Several columns hold numbers.", {name: name for name in options}))
    return options[0]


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
            or _UNIT_HEADING.fullmatch(label_key(heading))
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


def check_units(table: Table, records: Sequence[int]) -> None:
    """Raise ModelError unless the records, which are to be added, share a unit."""
    for heading, texts in table.columns.items():
        if (
            _UNIT_HEADING.fullmatch(label_key(heading))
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


def _known(what: str, given: str, known: Sequence[str]) -> str:
    """The one of `known` that `given` spells, whatever its case and punctuation."""
    if given in known:
        return given
    alike = [name for name in known if label_key(name) == label_key(given)]
    if len(alike) != 1:
        raise ModelError(f"There is no {what} called '{given}'. {suggest(given, known)}")
    return alike[0]
