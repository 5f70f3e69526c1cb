"""Applies what was changed in an editable table to the draft that the table was made from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from lsd.editing import sources
from lsd.editing.cells import cell_text, is_blank
from lsd.editing.columns import COLUMNS
from lsd.editing.draft import Draft, Link, Place, SourceAt, place_named
from lsd.editing.rows import Row
from lsd.model.schema import one_line
from lsd.support.errors import ModelError, suggest

# As Streamlit's data editor reports them. "edited_rows" has the changed cells by their row's place, "added_rows" the
# cells of each new row, and "deleted_rows" the places of the rows that are gone.
Changes = Mapping[str, Any]
T = TypeVar("T")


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


def source_rows(draft: Draft) -> list[Row]:
    """Each source's row, with the name of its subsystem."""
    names = draft.names
    return [draft.parts[place] | {"subsystem": names[place.subsystem]} for place in source_places(draft)]


def coupling_rows(draft: Draft) -> list[Row]:
    """Each coupling's row, in which an end that is not chosen yet is None."""
    names: dict[Place | None, str | None] = {None: None}
    names.update(draft.part_names.items())
    return [
        {"supplier": names[link.supplier], "consumer": names[link.consumer], "rate": link.rate}
        for link in draft.links
    ]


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
    if not name:
        raise ModelError(
            "The table was left as it was: a new source needs its subsystem. Give that a column too."
        )
    if name not in places:
        raise ModelError(
            f"The table was left as it was: '{name[:80]}' is not in the model. {suggest(name, places)}"
        )
    return places[name]
