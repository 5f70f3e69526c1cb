"""Widgets that show one value of the draft and edit it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from lsd.editing.cells import cell_shown, cell_text
from lsd.editing.columns import COLUMNS, FLAG_KEYS
from lsd.editing.draft import Draft, Place, owner_of
from lsd.editing.starting import assumed_in
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.schema import is_off
from lsd.ui.renewal import current_key, listener, renew_unless_showing
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import literal, say, scoped

# What a cost is paid for. {} is the subsystem's unit.
_PAID_FOR = {
    "stage1_cost": "{} built",
    "stage2_cost": "{} added",
    "running_cost": "{} in use, over all the years",
    "import_price": "{} bought in or gone without, over all the years",
}
# Each distribution, for someone who has not met its name.
_SHAPES = {
    "uniform": "Low to high (uniform)",
    "normal": "Bell curve (normal)",
    "lognormal": "Skewed (lognormal)",
    "triangular": "Peaked (triangular)",
    "values": "A list of values",
}
_AMOUNTS = ("existing_capacity", "max_capacity", "plant_size")


def synced(
    widget: Callable[..., Any],
    label: str,
    name: str,
    value: object,
    change: Callable[[Any], None],
    **settings: Any,
) -> None:
    """A widget that shows `value`, and calls `change` with a new one."""
    work, state = workspace(), st.session_state
    name, epoch = scoped(f"field-{name}", work.epoch), work.epoch
    # After an edit in a field, the cursor may have just moved on to this one.
    if work.draft is not state.get("typed-draft"):
        renew_unless_showing(name, value)
    key = current_key(name)
    if state.get(key) != value:  # Setting it on every run would overwrite what is being typed.
        state[key] = value

    def commit(entered: object) -> None:
        if work.epoch == epoch:
            change(entered)
            state["typed-draft"] = work.draft

    widget(label, key=key, on_change=listener(name, commit), **settings)


def edit_button(label: str, name: str, action: Callable[[], None], **settings: Any) -> None:
    """A button for an edit at some place in the draft. It does nothing once the places have changed."""
    work = workspace()
    epoch = work.epoch

    def commit() -> None:
        if work.epoch == epoch:
            action()

    st.button(label, key=scoped(f"edit-{name}", epoch), on_click=commit, **settings)


def cells(place: Place, columns: Sequence[str], widths: Sequence[float] | None = None) -> None:
    """A line of one subsystem's or source's fields, with their units and problems below."""
    work = workspace()
    for slot, column in zip(st.columns(widths or len(columns)), columns, strict=True):
        with slot:
            _cell(place, column)
            say(unit_of(work.draft, place, column), "unit")
    for column in columns:
        for problem in work.problems_at("subsystems", place, column):
            say(problem, "problem")


def unit_of(draft: Draft, place: Place, column: str) -> str:
    """'EUR per m3/yr built'."""
    unit = cell_text(draft.rows[owner_of(place)]["unit"])
    if column in _PAID_FOR:
        return f"{draft.head['currency']} per {_PAID_FOR[column].format(unit or 'unit')}".strip()
    return unit if column in _AMOUNTS else ""


def _cell(place: Place, column: str) -> None:
    work = workspace()
    row, name = work.draft.parts[place], f"{place}-{column}"

    def change(value: object) -> None:
        work.edit(work.draft.with_cells(place, {column: value}))

    tip = None if column in ("name", "low", "high") else literal(COLUMNS[column].description)
    if column == "distribution":
        kind = cell_text(row[column]).casefold()
        choose = partial(work.change_distribution, owner_of(place))
        choices = {"options": list(DISTRIBUTIONS), "format_func": _SHAPES.get}
        synced(
            st.selectbox,
            "Demand later",
            name,
            kind if kind in DISTRIBUTIONS else None,
            choose,
            help=tip,
            **choices,
        )
    elif column in FLAG_KEYS:
        synced(st.checkbox, COLUMNS[column].title, name, not is_off(row[column]), change, help=tip)
    elif column in assumed_in(row):
        # The field stays empty, because Streamlit reports no change when the same figure is typed again.
        marks = {"placeholder": cell_shown(row[column]), "icon": ":material/edit:"}
        synced(st.text_input, COLUMNS[column].title, name, "", change, help=tip, **marks)
    else:
        synced(st.text_input, COLUMNS[column].title, name, cell_shown(row[column]), change, help=tip)
