"""Applies the user's selection: picks the sheet, the column of figures and the records."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from lsd.importers.histories.columns import value_columns
from lsd.importers.histories.selection import Question, Selection, Unclear
from lsd.importers.histories.table import Table
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import label_key

# For some headings, the labels of which a record must have one.
Labels = Mapping[str, list[str]]


def choose_table(tables: Sequence[Table], selection: Selection) -> Table:
    """The table on the sheet that is named, or else the only one with the columns that are named."""
    by_name = {table.sheet.name: table for table in tables}
    if selection.sheet is not None:
        return by_name[_look_up("sheet with a history", selection.sheet, list(by_name))]

    wanted = {label_key(heading) for heading, _ in selection.where}
    if selection.value:
        wanted.add(label_key(selection.value))
    fitting = [
        name for name, table in by_name.items() if wanted <= {*_heading_keys(table), *table.short_headings}
    ]
    names = fitting or list(by_name)
    if len(names) > 1:
        raise Unclear(Question("sheet", "Several sheets hold a history.", {name: name for name in names}))
    return by_name[names[0]]


def choose_labels(table: Table, selection: Selection) -> Labels:
    """The headings and labels of the selection's `where`, spelt as the table spells them."""
    chosen = defaultdict(list)
    for given_heading, given_label in selection.where:
        heading = _look_up("column", table.in_full(given_heading), list(table.columns))
        known_labels = list(dict.fromkeys(table.columns[heading]))
        chosen[heading].append(_look_up(heading, given_label, known_labels))
    return dict(chosen)


def choose_value(table: Table, selection: Selection, labels: Labels) -> str:
    """The heading of the column of figures: the one that is named, or else the only one that there is."""
    options = [heading for heading in value_columns(table) if heading not in labels]
    if selection.value is not None:
        # Headings are long, so a part of one will do if no other has that part.
        in_full = table.in_full(selection.value)
        given = label_key(in_full)
        containing = [heading for heading in options if given in label_key(heading)]
        if len(containing) == 1 and given not in _heading_keys(table):
            return containing[0]
        return _look_up("column", in_full, list(table.columns))
    if not options:
        raise ModelError(f"{table.sheet.place()} has no other column of numbers. Choose fewer labels.")
    if len(options) > 1:
        raise Unclear(Question("value", "Several columns hold numbers.", {name: name for name in options}))
    return options[0]


def choose_records(table: Table, labels: Labels, selection: Selection) -> list[int]:
    """The records that have the labels, and lie in the selected years."""
    records = list(range(len(table.times)))
    for heading, allowed in labels.items():
        records = [record for record in records if table.columns[heading][record] in allowed]
    if not records:
        raise ModelError(f"{table.sheet.place()} has no row with {described(labels)}. Choose other labels.")
    since = selection.since or 0
    until = selection.until or math.inf
    return [record for record in records if since <= table.times[record].year <= until]


def described(labels: Labels) -> str:
    """The labels for a sentence.

    >>> described({"Kind": ["Water"], "Plant": ["Old", "New"]})
    'Kind = Water, Plant = Old or New'
    """
    return ", ".join(f"{heading} = {' or '.join(allowed)}" for heading, allowed in labels.items())


def _heading_keys(table: Table) -> set[str]:
    return {label_key(heading) for heading in table.columns}


def _look_up(what: str, given: str, known: Sequence[str]) -> str:
    """The one of `known` that `given` spells, whatever its case and punctuation. `what` is for the error."""
    if given in known:
        return given
    alike = [name for name in known if label_key(name) == label_key(given)]
    if len(alike) != 1:
        raise ModelError(f"There is no {what} called '{given}'. {suggest(given, known)}")
    return alike[0]
