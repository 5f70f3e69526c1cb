"""Picks one series out of a table, and asks wherever more than one could be meant."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from lsd.importers.histories.columns import value_columns
from lsd.importers.histories.selection import Question, Selection, Unclear
from lsd.importers.histories.table import Table
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import label_key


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


def _known(what: str, given: str, known: Sequence[str]) -> str:
    """The one of `known` that `given` spells, whatever its case and punctuation."""
    if given in known:
        return given
    alike = [name for name in known if label_key(name) == label_key(given)]
    if len(alike) != 1:
        raise ModelError(f"There is no {what} called '{given}'. {suggest(given, known)}")
    return alike[0]
