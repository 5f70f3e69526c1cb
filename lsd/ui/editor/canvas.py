"""Shows the graph, and turns the gestures made on it into edits."""

from typing import Any

import streamlit as st

from lsd.charts.placement import free_spot
from lsd.charts.scene import GRAPH_CSS, GRAPH_JS, MOST_ARROWS, MOST_BOXES, Drawing
from lsd.editing.draft import SourceAt, owner_of, place_named
from lsd.editing.sources import with_source, without_source
from lsd.editing.starting import starting_rate
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import component, notify, script, workspace
from lsd.ui.runtime.workspace import Workspace
from lsd.ui.widgets import scoped

_JS, _CSS = GRAPH_JS + script("editor.js"), GRAPH_CSS + script("editor.css")


def is_wide(count: int) -> bool:
    """Whether a graph of this many subsystems needs the page's whole width to be read."""
    return count > 8


def beside_graph(count: int, widths: tuple[float, float] = (1, 1), **settings: Any) -> list[Any]:
    """Two places for the graph and its companion: side by side if there is room, else one above the other."""
    return [st.container(), st.container()] if is_wide(count) else st.columns(widths, **settings)


def show_graph(drawing: Drawing, name: str) -> None:
    count = len(drawing.names)
    data = {"scene": drawing.scene(), "height": 520 if is_wide(count) else 430 if count > 4 else 330}
    component("lsd_graph", _JS, _CSS)(key=f"graph-{name}", data=data)


def edit_graph() -> None:
    work = workspace()
    drawing, key = _drawing(work), scoped("around", work.epoch)
    is_partial = len(drawing.arrows) > MOST_ARROWS or len(drawing.names) > MOST_BOXES
    is_above_panel = is_wide(len(drawing.names)) or is_narrow()
    data = {
        "editable": True,
        "scene": drawing.scene(st.session_state.get(key) if is_partial else None, work.selected),
        "height": 545 if is_wide(len(drawing.names)) else 480,
        "selected": list(map(str, work.selected)),
        "epoch": f"{work.visitor}-{work.epoch}",
        "handled": st.session_state.get("handled", 0),
        "below": "The fields of what you click are below the graph." if is_above_panel else "",
    }
    component("lsd_graph", _JS, _CSS)(key="canvas", data=data, on_operations_change=_receive)
    if is_partial:
        labels = {None: "The strongest couplings"} | {
            at: f"Neighbours of {name}" for at, name in enumerate(drawing.names)
        }
        st.selectbox(
            "The graph shows", labels, format_func=labels.__getitem__, key=key, placeholder=labels[None]
        )


def _drawing(work: Workspace) -> Drawing:
    return Drawing.of_draft(work.draft, work.model, work.loop)


def _receive() -> None:
    work, state = workspace(), st.session_state
    for operation in (state.get("canvas", {}).get("operations") or {}).get("list", []):
        if operation["id"] > state.get("handled", 0):
            state["handled"] = operation["id"]
            # A gesture on an outdated drawing could hit the wrong subsystem.
            if operation["epoch"] == f"{work.visitor}-{work.epoch}":
                apply(work, operation)


def apply(work: Workspace, operation: dict[str, Any]) -> None:
    """Carry out one gesture. `at` is the place of a subsystem or a source, or a supplier's and a consumer's."""
    at, action, draft = tuple(map(place_named, operation.get("at", ()))), operation["do"], work.draft
    if not all(place in draft.parts for place in at):
        return
    drawing = _drawing(work)
    # Positions are fixed before the structure changes, or the automatic layout would move every box.
    pinned = draft.with_positions(drawing.positions) if len(draft.rows) <= MOST_BOXES else draft
    match action, at:
        case "select", _:
            work.selected = at
        case "add", _:
            spot = (
                (round(operation["x"]), round(operation["y"]))
                if "x" in operation
                else free_spot(drawing.positions)
            )
            work.edit(pinned.with_subsystem(spot))
            work.selected = (len(draft.rows),)
        case "source", (part,):
            work.edit(with_source(draft, owner_of(part)))
            work.selected = (work.draft.sources_at(owner_of(part))[-1],)
        case "undo", _:
            work.undo()
        case "redo", _:
            work.redo()
        case "tidy", _:
            work.edit(draft.with_positions(drawing.tidy_positions))
        case "move", (int(place),):
            work.edit(pinned.with_cells(place, {axis: float(round(operation[axis])) for axis in "xy"}))
        case "rename", (part,):
            work.edit(draft.with_cells(part, {"name": operation["text"]}))
        case "couple", (int(supplier), consumer):
            if draft.link_at(supplier, consumer) is None:
                rate = starting_rate(work.model, supplier, owner_of(consumer))
                work.edit(pinned.with_rate(supplier, consumer, rate))
            work.selected = at
        case "rate", (int(supplier), consumer):
            work.edit(pinned.with_rate(supplier, consumer, operation["text"]))
        case "delete", (SourceAt() as source,):
            work.edit(without_source(pinned, source))
            work.selected = (source.subsystem,)
        case "delete", (_,) if len(draft.rows) == 1:
            notify("warning", "A model needs at least one subsystem. Rename this one, or add another first.")
        case "delete", (int(place),):
            work.edit(pinned.without_subsystem(place))
        case "delete", (int(supplier), consumer):
            work.edit(pinned.without_coupling(supplier, consumer))
            work.selected = ()
