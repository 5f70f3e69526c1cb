"""Shows the graph, and turns the gestures made on it into edits."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from lsd.charts.placement import free_spot
from lsd.charts.scene import GRAPH_CSS, GRAPH_JS, MOST_ARROWS, MOST_BOXES, Drawing
from lsd.editing.draft import Draft, Place, SourceAt, owner_of, place_named
from lsd.editing.sources import with_source, without_source
from lsd.editing.starting import starting_rate
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import component, notify, script, workspace
from lsd.ui.runtime.workspace import Workspace
from lsd.ui.widgets import scoped

_JS = GRAPH_JS + script("editor.js")
_CSS = GRAPH_CSS + script("editor.css")
_MOST_BOXES_IN_HALF_THE_WIDTH = 8


def is_wide(count: int) -> bool:
    """Whether a graph of this many subsystems needs the page's whole width to be read."""
    return count > _MOST_BOXES_IN_HALF_THE_WIDTH


def beside_graph(count: int, widths: tuple[float, float] = (1, 1), **settings: Any) -> list[Any]:
    """Two places for the graph and its companion: side by side if there is room, else one above the other."""
    return [st.container(), st.container()] if is_wide(count) else st.columns(widths, **settings)


def show_graph(drawing: Drawing, name: str) -> None:
    """A graph that cannot be edited. `name` tells it from others on the page."""
    data = {"scene": drawing.scene(), "height": _height(len(drawing.names))}
    component("lsd_graph", _JS, _CSS)(key=f"graph-{name}", data=data)


def _height(count: int) -> int:
    """In pixels, for a graph of this many subsystems."""
    if is_wide(count):
        return 520
    return 430 if count > 4 else 330


def edit_graph() -> None:
    """The draft's graph, open to gestures. Of a large one, the visitor chooses which part is drawn."""
    work = workspace()
    drawing = _drawing(work)
    count = len(drawing.names)
    is_partial = len(drawing.arrows) > MOST_ARROWS or count > MOST_BOXES
    centre_key = scoped("around", work.epoch)
    centre = st.session_state.get(centre_key) if is_partial else None
    is_above_panel = is_wide(count) or is_narrow()
    data = {
        "editable": True,
        "scene": drawing.scene(centre, work.selected),
        "height": 545 if is_wide(count) else 480,
        "selected": list(map(str, work.selected)),
        "epoch": _epoch_stamp(work),
        "handled": st.session_state.get("handled", 0),
        "below": "The fields of what you click are below the graph." if is_above_panel else "",
    }
    component("lsd_graph", _JS, _CSS)(key="canvas", data=data, on_operations_change=_receive)
    if is_partial:
        _choice_of_centre(drawing.names, centre_key)


def _choice_of_centre(names: Sequence[str], key: str) -> None:
    labels: dict[int | None, str] = {None: "The strongest couplings"}
    labels |= {at: f"Neighbours of {name}" for at, name in enumerate(names)}
    st.selectbox("The graph shows", labels, format_func=labels.__getitem__, key=key, placeholder=labels[None])


def _drawing(work: Workspace) -> Drawing:
    return Drawing.of_draft(work.draft, work.model, work.loop)


def _epoch_stamp(work: Workspace) -> str:
    """What a gesture sends back, to show that the places on its drawing are still those of the draft."""
    return f"{work.visitor}-{work.epoch}"


def _receive() -> None:
    """Carry out the new gestures. The browser sends each again until it hears that its number was handled."""
    work = workspace()
    state = st.session_state
    operations = state.get("canvas", {}).get("operations") or {}
    for operation in operations.get("list", []):
        if operation["id"] > state.get("handled", 0):
            state["handled"] = operation["id"]
            # A gesture on an outdated drawing could hit the wrong subsystem.
            if operation["epoch"] == _epoch_stamp(work):
                apply(work, operation)


def apply(work: Workspace, operation: dict[str, Any]) -> None:
    """Carry out one gesture.

    Its "do" names the action. Its "at" has the place of a subsystem or a source, or for a coupling those of the
    supplier and the consumer. Some actions also have an "x" and a "y", or the "text" that was typed.
    """
    draft = work.draft
    places = tuple(map(place_named, operation.get("at", ())))
    if not all(place in draft.parts for place in places):
        return
    drawing = _drawing(work)
    # Positions are fixed before the structure changes, or the automatic layout would move every box.
    pinned = draft.with_positions(drawing.positions) if len(draft.rows) <= MOST_BOXES else draft
    match operation["do"], places:
        case "select", _:
            work.selected = places
        case "add", _:
            spot = _spot_of(operation) if "x" in operation else free_spot(drawing.positions)
            work.edit(pinned.with_subsystem(spot))
            work.selected = (len(draft.rows),)
        case "source", (part,):
            # A source lies inside its subsystem's box, so the graph has no new box to pin the others for.
            work.edit(with_source(draft, owner_of(part)))
            work.selected = (work.draft.sources_at(owner_of(part))[-1],)
        case "undo", _:
            work.undo()
        case "redo", _:
            work.redo()
        case "tidy", _:
            work.edit(draft.with_positions(drawing.tidy_positions))
        case "move", (int(subsystem),):
            x, y = _spot_of(operation)
            work.edit(pinned.with_cells(subsystem, {"x": float(x), "y": float(y)}))
        case "rename", (part,):
            work.edit(draft.with_cells(part, {"name": operation["text"]}))
        case "couple", (int(supplier), consumer):
            if draft.link_at(supplier, consumer) is None:
                rate = starting_rate(work.model, supplier, owner_of(consumer))
                work.edit(pinned.with_rate(supplier, consumer, rate))
            work.selected = places
        case "rate", (int(supplier), consumer):
            work.edit(pinned.with_rate(supplier, consumer, operation["text"]))
        case "delete", _:
            _delete(work, pinned, places)


def _spot_of(operation: dict[str, Any]) -> tuple[int, int]:
    return round(operation["x"]), round(operation["y"])


def _delete(work: Workspace, draft: Draft, places: tuple[Place, ...]) -> None:
    """Delete the source, the subsystem or the coupling at these places."""
    match places:
        case (SourceAt() as source,):
            work.edit(without_source(draft, source))
            work.selected = (source.subsystem,)
        case (_,) if len(draft.rows) == 1:
            notify("warning", "A model needs at least one subsystem. Rename this one, or add another first.")
        case (int(subsystem),):
            work.edit(draft.without_subsystem(subsystem))
        case (int(supplier), consumer):
            work.edit(draft.without_coupling(supplier, consumer))
            work.selected = ()
