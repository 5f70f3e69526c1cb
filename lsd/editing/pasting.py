"""Reads a block of spreadsheet cells that was pasted into one of the editable tables.

A block that starts with headers goes by those, and may fill any field, whether or not the table shows it. Any other
runs right and down from the cell that it was pasted on. Whatever does not reach the draft is named in `notes`.
"""

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, zip_longest
from typing import NamedTuple

from lsd.editing import tables
from lsd.editing.cells import cell_text, is_blank
from lsd.editing.columns import (
    COLUMNS,
    COUPLING_COLUMNS,
    DATED_KEYS,
    DEMAND_COLUMNS,
    LONGEST_HEADER,
    POSITION_COLUMNS,
    SOURCE_COLUMNS,
    SUBSYSTEM_COLUMNS,
    UNIT_IN_BRACKETS,
    demand_columns,
    key_spelled,
)
from lsd.editing.draft import Draft
from lsd.editing.rows import Row
from lsd.editing.starting import assumed_in, starting_row
from lsd.editing.tables import Changes
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.schema import one_line
from lsd.support.errors import ModelError
from lsd.support.formatting import label_key, listing, shortened
from lsd.support.numerals import is_dash, is_number

# Titles may take up this many lines above the headers.
_MOST_TITLE_LINES = 2
_QUOTED_LENGTH = 40

_Line = list[str]


class Paste(NamedTuple):
    """A block's text, and the cell that it was pasted on, by its row and by its place among the `columns` on show."""

    text: str
    row: int
    column: int
    columns: Sequence[str]


def is_block(cell: object) -> bool:
    """Whether a cell holds several cells of a spreadsheet, which are pasted with tabs and line breaks between them."""
    text = cell_text(cell).strip()
    return "\t" in text or "\n" in text


def block_among(changes: Changes, columns: Sequence[str], row_count: int) -> tuple[Changes, Paste | None]:
    """Takes a block that landed in one cell out of a table's changes. `row_count` is the number of rows before them."""
    edited = {int(at): dict(cells) for at, cells in changes["edited_rows"].items()}
    added = [dict(cells) for cells in changes["added_rows"]]
    deleted = changes["deleted_rows"]
    paste = None
    for at, cells in [*edited.items(), *enumerate(added, row_count)]:
        if key := next((key for key in columns if is_block(cells.get(key))), None):
            row = at - sum(gone < at for gone in deleted)
            paste = Paste(cells.pop(key), row, columns.index(key), columns)
            if at >= row_count and not cells.get(columns[0]):  # The row is there only to take the block.
                del added[at - row_count]
            break
    return {"edited_rows": edited, "added_rows": added, "deleted_rows": deleted}, paste


# The tables with a row for each subsystem, source or coupling


@dataclass(frozen=True)
class ListTable:
    """`fields` are all that a row can state, and `named_by` those that tell it from the others."""

    fields: tuple[str, ...]
    named_by: tuple[str, ...]
    rows_of: Callable[[Draft], Sequence[Row]]
    with_changes: Callable[[Draft, Changes], Draft]
    # Headers that people give a field which the table calls otherwise.
    other_headers: Mapping[str, str]

    def with_paste(self, draft: Draft, paste: Paste, notes: list[str]) -> Draft:
        """Under headers, a line goes to the row that it names. Other lines fill the rows from that of the paste on."""
        lines = _lines_of(paste.text)
        rows = self.rows_of(draft)
        header_at = self._header_among(lines)
        keys: Sequence[str | None]
        if header_at is None:
            # A new row starts with its name, wherever on the last line it was pasted.
            keys = paste.columns[paste.column if paste.row < len(rows) else 0 :]
            _note_cells(
                "has no column to go in", [text for line in lines for text in line[len(keys) :]], notes
            )
        else:
            _note_cells(
                "stands above the headers", [text for line in lines[:header_at] for text in line], notes
            )
            header, *lines = lines[header_at:]
            keys = self._keys_of(header)
            self._note_unread_columns(header, keys, lines, notes)
        pasted = [{key: text for key, text in zip(keys, line, strict=False) if key} for line in lines]
        if not draft.has_calendar:
            _refuse_dated_columns(pasted)

        row_by_name = {} if header_at is None else {self._name_of(row): at for at, row in enumerate(rows)}
        named = [row_by_name.pop(self._name_of(cells), None) for cells in pasted]
        free = (at for at in count(paste.row) if at not in named)
        edited = {}
        added = []
        for cells, at in zip(pasted, named, strict=True):
            at = next(free) if at is None else at
            if at < len(rows):
                edited[at] = _fitted(cells, rows[at], notes)
            else:
                added.append(_fitted(cells, starting_row() if "distribution" in self.fields else {}, notes))
        return self.with_changes(draft, {"edited_rows": edited, "added_rows": added, "deleted_rows": []})

    def _name_of(self, row: Row) -> tuple[str, ...]:
        return tuple(one_line(cell_text(row.get(key))) for key in self.named_by)

    def _header_among(self, lines: Sequence[_Line]) -> int | None:
        """The place of the line of headers, if there is one: it names two fields, or one and holds no number."""
        for at, line in enumerate(lines[: _MOST_TITLE_LINES + 1]):
            known = sum(key is not None for key in self._keys_of(line))
            has_number = any(is_number(text) and not is_dash(text) for text in line)
            if known > 1 or (known and not has_number and lines[at + 1 :]):
                return at
            if has_number:
                break
        return None

    def _keys_of(self, header: _Line) -> list[str | None]:
        """Each header's field. None stands for one that is unknown, or that another header has taken."""
        texts = [UNIT_IN_BRACKETS.sub("", text[:LONGEST_HEADER]) for text in header]
        spelt = [key_spelled(text) or label_key(text) for text in texts]
        keys: list[str | None] = []
        for key in spelt:
            if key in self.other_headers and self.other_headers[key] not in spelt:
                key = self.other_headers[key]
            keys.append(key if key in self.fields and key not in keys else None)
        return keys

    def _note_unread_columns(
        self, header: _Line, keys: Sequence[str | None], lines: Sequence[_Line], notes: list[str]
    ) -> None:
        if not lines:
            notes.append("Only headers were pasted. Copy the rows below them too.")
        unread = []
        unheaded = []
        for at, (heading, *texts) in enumerate(zip_longest(header, *lines, fillvalue="")):
            if not heading:
                unheaded += texts
            elif keys[at] is None and any(texts):
                unread.append(_quoted(heading))
        if unread:
            free = [key for key in self.fields if key in COLUMNS and key not in (*keys, *POSITION_COLUMNS)]
            titles = [COLUMNS[key].title for key in free]
            cure = (
                f" To use one, head it with one of these and paste again: {', '.join(titles)}."
                if free
                else ""
            )
            notes.append(f"Columns that were not read: {listing(unread, len(unread))}.{cure}")
        _note_cells("has no header", unheaded, notes)


def _refuse_dated_columns(pasted: Sequence[Row]) -> None:
    for key in DATED_KEYS:
        if any(cells.get(key) for cells in pasted):
            raise ModelError(
                f"The table was left as it was: the column {COLUMNS[key].title} needs dates. Press Add dates under "
                "Details, and paste again."
            )


def _fitted(cells: Row, row: Row, notes: list[str]) -> Row:
    """The cells that change the row. An empty one does not replace an assumed figure, or a choice from a list."""
    kept_if_empty = (*assumed_in(row), "distribution", "subsystem")
    cells = {key: text for key, text in cells.items() if text or key not in kept_if_empty}
    return _with_distribution(cells, row, notes) if "distribution" in row else cells


def _with_distribution(cells: Row, row: Row, notes: list[str]) -> Row:
    """A subsystem's cells with the distribution that their figures are for, and without those that it has no use for."""
    figures = [key for key in DEMAND_COLUMNS if cells.get(key) and not is_dash(cells[key])]
    candidates = [row["distribution"], "uniform", "normal", *DISTRIBUTIONS]
    distribution = cells.get("distribution") or max(
        candidates, key=lambda name: len(set(figures) & set(demand_columns(name)))
    )
    used = (
        demand_columns(distribution) or DEMAND_COLUMNS
    )  # An unknown distribution gets a problem of its own.
    if unused := [f"{COLUMNS[key].title} {_quoted(cells[key])}" for key in figures if key not in used]:
        name = shortened(cell_text(cells.get("name") or row["name"]), _QUOTED_LENGTH)
        notes.append(
            f"Not read for {name}, whose later demand is {distribution}: {listing(unused, len(unused))}."
        )
    kept = {key: text for key, text in cells.items() if key in used or key not in DEMAND_COLUMNS}
    is_same = one_line(distribution).casefold() == row["distribution"]
    kept.pop("distribution", None)
    return kept if is_same else kept | {"distribution": distribution}


SUBSYSTEMS = ListTable(
    SUBSYSTEM_COLUMNS,
    ("name",),
    lambda draft: draft.rows,
    tables.with_subsystem_changes,
    {"stage2_demand": "distribution", "subsystem": "name", "units": "unit"},
)
SOURCES = ListTable(
    ("subsystem", *SOURCE_COLUMNS),
    ("name",),
    tables.source_rows,
    tables.with_source_changes,
    {"source": "name"},
)
COUPLINGS = ListTable(
    COUPLING_COLUMNS,
    ("supplier", "consumer"),
    tables.coupling_rows,
    tables.with_coupling_changes,
    {"from": "supplier", "to": "consumer"},
)


# The matrix


def with_matrix_paste(draft: Draft, paste: Paste, notes: list[str]) -> Draft:
    """The consumers' names may stand above the rates, and the suppliers' names beside them."""
    lines = _lines_of(paste.text, keep_empty=True)
    row_by_name = {name: at for at, name in enumerate(draft.names)}
    column_by_name = {name: f"to {place}" for place, name in draft.part_names.items()}
    header = lines.pop(0) if _are_names(lines[0][1:] or lines[0], column_by_name) else None

    suppliers: Sequence[int | None] = range(paste.row, len(draft.rows))
    consumers: Sequence[str | None] = paste.columns[max(paste.column, 1) :]
    unknown = []
    if _are_names([line[0] for line in lines], row_by_name):
        if header and len(header) >= max(map(len, lines)):
            del header[0]  # The corner.
        names = [line.pop(0) for line in lines]
        suppliers = [row_by_name.get(one_line(name)) for name in names]
        unknown += [name for name in names if one_line(name) not in row_by_name]
    if header:
        consumers = [column_by_name.get(one_line(name)) for name in header]
        unknown += [name for name in header if one_line(name) not in column_by_name]

    edited: dict[int, Row] = {}
    unplaced = []
    for line, supplier in zip_longest(lines, suppliers[: len(lines)]):
        for rate, consumer in zip_longest(line, consumers[: len(line)]):
            if supplier is None or consumer is None:
                unplaced.append(rate)
            else:
                edited.setdefault(supplier, {})[consumer] = rate
    _note_cells("is not a name in the model", unknown, notes)
    _note_cells("has no place in the matrix", unplaced, notes)
    return tables.with_matrix_changes(draft, {"edited_rows": edited})


def _are_names(texts: Sequence[str], known: Mapping[str, object]) -> bool:
    """Whether some of the texts are known names, and none of the others is a number."""
    others = [text for text in texts if text and one_line(text) not in known]
    return any(one_line(text) in known for text in texts) and not any(map(is_number, others))


# Either kind


def _lines_of(text: str, keep_empty: bool = False) -> list[_Line]:
    """The block's cells. A spreadsheet puts quotes around one that holds a line break."""
    stream = io.StringIO(text.rstrip("\r\n"), newline=None)
    try:
        lines = list(csv.reader(stream, delimiter="\t", strict=True))
    except csv.Error:  # Those quotes were a part of the text.
        lines = [line.split("\t") for line in text.splitlines()]
    stripped = [[cell.strip() for cell in line or [""]] for line in lines]
    return [line for line in stripped if keep_empty or any(line)]


def _note_cells(reason: str, texts: Sequence[str], notes: list[str]) -> None:
    if filled := [_quoted(text) for text in texts if not is_blank(text)]:
        notes.append(f"Not read, since it {reason}: {listing(filled)}.")


def _quoted(text: str) -> str:
    return f"'{shortened(text, _QUOTED_LENGTH)}'"
