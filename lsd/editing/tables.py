"""Applies what was changed in an editable table to the draft that the table was made from."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lsd.editing import sources
from lsd.editing.cells import cell_text, is_blank
from lsd.editing.columns import COLUMNS, key_spelled
from lsd.editing.draft import Draft, Link, SourceAt, place_named
from lsd.editing.rows import Row
from lsd.model.schema import one_line
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import label_key

# As Streamlit's data editor reports them: edited_rows by their place, added_rows and deleted_rows.
Changes = Mapping[str, Any]


def with_blocks_spread(changes: Changes, columns: Sequence[str], count: int) -> Changes:
    """Rows of a spreadsheet that were pasted into one cell go to the cells right of it and below it.

    `count` is the number of rows before the changes. A block that starts with headers goes by those.
    """
    edited = {int(at): cells for at, cells in changes["edited_rows"].items()}
    added: list[Row] = []
    for at, cells in sorted(edited.items()):
        for row, line in enumerate(_lines(cells, columns), at):
            if row >= count:
                added.append(line)
            else:  # What was typed in a row since goes before what the block put there.
                edited[row] = line if row == at else line | edited.get(row, {})
    added += [line for cells in changes.get("added_rows", ()) for line in _lines(cells, columns)]
    return {"edited_rows": edited, "added_rows": added, "deleted_rows": changes.get("deleted_rows", [])}


def _lines(cells: Row, columns: Sequence[str]) -> list[Row]:
    first = next((key for key in columns if {"\t", "\n"} & set(cell_text(cells.get(key)).strip())), None)
    if first is None:
        return [cells]
    block = [line for line in csv.reader(io.StringIO(cells[first]), delimiter="\t") if "".join(line).strip()]
    keys: Sequence[str | None] = columns[columns.index(first) :]
    headers = [_column_headed(text, columns) for text in block[0]]
    if len(block) > 1 and sum(key is not None for key in headers) > len(headers) / 2:
        keys, block = headers, block[1:]
    lines = [{key: text.strip() for key, text in zip(keys, line, strict=False) if key} for line in block]
    return [{**cells, first: None, **lines[0]}, *lines[1:]]


def _column_headed(text: str, columns: Sequence[str]) -> str | None:
    key = key_spelled(text) or label_key(text)
    key = {"stage2_demand": "distribution", "source": "name"}.get(key, key)
    if key == "subsystem" and key not in columns:
        return "name"
    return key if key in columns else None


def _typed(cells: Row) -> Row:
    return {key: cell for key, cell in cells.items() if key in COLUMNS and not is_blank(cell)}


def with_subsystem_changes(draft: Draft, changes: Changes) -> Draft:
    for at, cells in changes["edited_rows"].items():
        draft = draft.with_cells(int(at), cells)
    for cells in changes["added_rows"]:
        draft = draft.with_subsystem().with_cells(len(draft.rows), _typed(cells))
    for at in sorted(changes["deleted_rows"], reverse=True):
        draft = draft.without_subsystem(at)
    return draft


def source_places(draft: Draft) -> list[SourceAt]:
    """The rows of the table of sources."""
    return [place for place in draft.parts if isinstance(place, SourceAt)]


def with_source_changes(draft: Draft, changes: Changes) -> Draft:
    places, owners = source_places(draft), {name: at for at, name in enumerate(draft.names)}
    deleted = {places[at] for at in changes["deleted_rows"]}
    for at, cells in changes["edited_rows"].items():
        place = places[int(at)]
        draft = draft.with_cells(place, {key: cell for key, cell in cells.items() if key in COLUMNS})
        owner = _named(cells["subsystem"], owners) if cells.get("subsystem") else place.subsystem
        if owner != place.subsystem and place not in deleted:
            draft = sources.copied_to(draft, place, owner)
            deleted.add(place)
    for cells in changes["added_rows"]:
        draft, place = sources.with_room_for_source(draft, _named(cells.get("subsystem"), owners))
        draft = draft.with_cells(place, _typed(cells))
    for place in sorted(deleted, reverse=True):
        draft = sources.without_source(draft, place)
    return draft


def with_coupling_changes(draft: Draft, changes: Changes) -> Draft:
    suppliers = {name: at for at, name in enumerate(draft.names)}
    consumers = {name: place for place, name in draft.part_names.items()}

    def changed(link: Link, cells: Row) -> Link:
        ends = {
            end: _named(cells[end], places) if cells[end] else None
            for end, places in (("supplier", suppliers), ("consumer", consumers))
            if end in cells
        }
        return replace(link, **ends, rate=cells.get("rate", link.rate))

    links = list(draft.links)
    for at, cells in changes["edited_rows"].items():
        links[int(at)] = changed(links[int(at)], cells)
    added = [changed(Link(None, None, None), cells) for cells in changes["added_rows"]]
    deleted = set(changes["deleted_rows"])
    return draft.with_links([*(link for at, link in enumerate(links) if at not in deleted), *added])


def with_matrix_changes(draft: Draft, changes: Changes) -> Draft:
    """A column is called 'to ' and its consumer's place."""
    for row, cells in changes["edited_rows"].items():
        for column, rate in cells.items():
            ends = int(row), place_named(column.removeprefix("to "))
            draft = draft.without_coupling(*ends) if is_blank(rate) else draft.with_rate(*ends, rate)
    return draft


def _named(cell: object, places: Mapping[str, Any]) -> Any:
    if (name := one_line(cell_text(cell))) not in places:
        raise ModelError(
            f"The table was left as it was: '{name[:80]}' is not in the model. {suggest(name, places)}"
        )
    return places[name]
