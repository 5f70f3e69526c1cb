"""Applies what was changed in an editable table to the draft that the table was made from."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from lsd.editing import sources
from lsd.editing.cells import cell_text, is_blank
from lsd.editing.columns import COLUMNS, DATED_KEYS, key_spelled
from lsd.editing.draft import Draft, Link, SourceAt, place_named
from lsd.editing.rows import Row
from lsd.model.schema import one_line
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import label_key

# As Streamlit's data editor reports them. "edited_rows" has the changed cells by their row's place, "added_rows" the
# cells of each new row, and "deleted_rows" the places of the rows that are gone.
Changes = Mapping[str, Any]
T = TypeVar("T")

# Headers that people give a column which the table calls otherwise.
_COLUMN_BY_HEADER = {"stage2_demand": "distribution", "source": "name"}


def with_blocks_spread(changes: Changes, columns: Sequence[str], row_count: int) -> Changes:
    """Spread each block of a spreadsheet that was pasted into one cell over the cells right of it and below it.

    `row_count` is the number of rows before the changes. A block that starts with headers goes by those.
    """
    edited = {int(at): cells for at, cells in changes["edited_rows"].items()}
    added: list[Row] = []
    for start, cells in sorted(edited.items()):
        first, *below = _rows_in(cells, columns)
        edited[start] = first
        for at, row in enumerate(below, start + 1):
            if at >= row_count:
                added.append(row)
            else:  # What was typed in a row since goes before what the block put there.
                edited[at] = row | edited.get(at, {})
    for cells in changes.get("added_rows", ()):
        added += _rows_in(cells, columns)
    return {"edited_rows": edited, "added_rows": added, "deleted_rows": changes.get("deleted_rows", [])}


def is_block(cell: object) -> bool:
    """Whether a cell holds several cells of a spreadsheet, which are pasted with tabs and line breaks between them."""
    text = cell_text(cell).strip()
    return "\t" in text or "\n" in text


def _rows_in(cells: Row, columns: Sequence[str]) -> list[Row]:
    """The rows that a row's changed cells amount to. There is only that one, unless a cell holds a block."""
    pasted_into = next((key for key in columns if is_block(cells.get(key))), None)
    if pasted_into is None:
        return [cells]
    reader = csv.reader(io.StringIO(cells[pasted_into]), delimiter="\t")
    lines = [line for line in reader if "".join(line).strip()]

    keys: Sequence[str | None] = columns[columns.index(pasted_into) :]
    headers = [_column_headed(text, columns) for text in lines[0]]
    known_headers = sum(key is not None for key in headers)
    if len(lines) > 1 and known_headers > len(headers) / 2:
        _refuse_dated_columns(lines, columns)
        keys = headers
        lines = lines[1:]

    first, *below = (_row_of_line(line, keys) for line in lines)
    return [{**cells, pasted_into: None, **first}, *below]


def _refuse_dated_columns(lines: Sequence[Sequence[str]], columns: Sequence[str]) -> None:
    """Raise ModelError if a block with headers fills a column that the table has only in a model with dates."""
    keys = [key_spelled(header) for header in lines[0]]
    rows = [_row_of_line(line, keys) for line in lines[1:]]
    for key in DATED_KEYS:
        if key not in columns and any(row.get(key) for row in rows):
            raise ModelError(
                f"The table was left as it was: the column {COLUMNS[key].title} needs dates. Press Add dates under "
                "Details, and paste again."
            )


def _row_of_line(line: Sequence[str], keys: Sequence[str | None]) -> Row:
    return {key: text.strip() for key, text in zip(keys, line, strict=False) if key}


def _column_headed(header: str, columns: Sequence[str]) -> str | None:
    """The one of the columns that a header means, if any."""
    key = key_spelled(header) or label_key(header)
    key = _COLUMN_BY_HEADER.get(key, key)
    if key == "subsystem" and key not in columns:
        return "name"
    return key if key in columns else None


def _filled_fields(cells: Row) -> Row:
    """The cells of a new row that set a field. The other fields keep their starting values."""
    return {key: cell for key, cell in cells.items() if key in COLUMNS and not is_blank(cell)}


def with_subsystem_changes(draft: Draft, changes: Changes) -> Draft:
    for at, cells in changes["edited_rows"].items():
        draft = draft.with_cells(int(at), cells)
    for cells in changes["added_rows"]:
        at = len(draft.rows)
        draft = draft.with_subsystem().with_cells(at, _filled_fields(cells))
    for at in sorted(changes["deleted_rows"], reverse=True):
        draft = draft.without_subsystem(at)
    return draft


def source_places(draft: Draft) -> list[SourceAt]:
    """The source in each row of the table of sources."""
    return [place for place in draft.parts if isinstance(place, SourceAt)]


def with_source_changes(draft: Draft, changes: Changes) -> Draft:
    """A source whose "subsystem" was changed is copied there, and deleted where it was."""
    places = source_places(draft)
    subsystems = {name: at for at, name in enumerate(draft.names)}
    # Deletions come last, so that every place holds until then.
    deleted = {places[at] for at in changes["deleted_rows"]}
    for at, cells in changes["edited_rows"].items():
        place = places[int(at)]
        draft = draft.with_cells(place, {key: cell for key, cell in cells.items() if key in COLUMNS})
        owner = _look_up(cells["subsystem"], subsystems) if cells.get("subsystem") else place.subsystem
        if owner != place.subsystem and place not in deleted:
            draft = sources.copied_to(draft, place, owner)
            deleted.add(place)
    for cells in changes["added_rows"]:
        owner = _look_up(cells.get("subsystem"), subsystems)
        draft, place = sources.with_room_for_source(draft, owner)
        draft = draft.with_cells(place, _filled_fields(cells))
    for place in sorted(deleted, reverse=True):
        draft = sources.without_source(draft, place)
    return draft


def with_coupling_changes(draft: Draft, changes: Changes) -> Draft:
    subsystems = {name: at for at, name in enumerate(draft.names)}
    parts = {name: place for place, name in draft.part_names.items()}

    def changed(link: Link, cells: Row) -> Link:
        if "supplier" in cells:
            link = replace(
                link, supplier=_look_up(cells["supplier"], subsystems) if cells["supplier"] else None
            )
        if "consumer" in cells:
            link = replace(link, consumer=_look_up(cells["consumer"], parts) if cells["consumer"] else None)
        return replace(link, rate=cells.get("rate", link.rate))

    links = list(draft.links)
    for at, cells in changes["edited_rows"].items():
        links[int(at)] = changed(links[int(at)], cells)
    deleted = set(changes["deleted_rows"])
    kept = [link for at, link in enumerate(links) if at not in deleted]
    added = [changed(Link(None, None, None), cells) for cells in changes["added_rows"]]
    return draft.with_links(kept + added)


def with_matrix_changes(draft: Draft, changes: Changes) -> Draft:
    """The matrix has a row for each supplier, and a column such as 'to 1.0' for each consumer's place."""
    for row, cells in changes["edited_rows"].items():
        supplier = int(row)
        for column, rate in cells.items():
            consumer = place_named(column.removeprefix("to "))
            if is_blank(rate):
                draft = draft.without_coupling(supplier, consumer)
            else:
                draft = draft.with_rate(supplier, consumer, rate)
    return draft


def _look_up(cell: object, places: Mapping[str, T]) -> T:
    """The place of the part that a cell names. Raises ModelError if there is none."""
    name = one_line(cell_text(cell))
    if name not in places:
        raise ModelError(
            f"The table was left as it was: '{name[:80]}' is not in the model. {suggest(name, places)}"
        )
    return places[name]
