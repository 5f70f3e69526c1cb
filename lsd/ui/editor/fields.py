"""Widgets that show one value of the draft and edit it. A field's declaration decides which widget it gets."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from lsd.editing.cells import cell_shown, cell_text
from lsd.editing.columns import COLUMNS, DEMAND_COLUMNS, FLAG_KEYS
from lsd.editing.draft import Draft, Place, owner_of
from lsd.editing.starting import assumed_in
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.fields import Group, Unit
from lsd.model.schema import is_off
from lsd.ui.renewal import current_key, listener, renew_unless_showing
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import literal, say, scoped

# Each distribution, for someone who has not met its name.
_SHAPES = {
    "uniform": "Low to high (uniform)",
    "normal": "Bell curve (normal)",
    "lognormal": "Skewed (lognormal)",
    "triangular": "Peaked (triangular)",
    "values": "A list of values",
}
# Their labels say it all.
_WITHOUT_TOOLTIP = ("name", "low", "high")


def synced(
    widget: Callable[..., Any],
    label: str,
    name: str,
    value: object,
    change: Callable[[Any], None],
    **settings: Any,
) -> None:
    """Draw a Streamlit `widget` that shows `value`, and calls `change` when the visitor enters another.

    `name` tells it from the page's other fields. It reports nothing once the draft's places have changed.
    """
    work = workspace()
    state = st.session_state
    epoch = work.epoch
    name = scoped(f"field-{name}", epoch)
    # After an edit in a field, the cursor may have just moved on to this one, and a new widget would lose it.
    if work.draft is not state.get("typed-draft"):
        renew_unless_showing(name, value)
    key = current_key(name)
    if state.get(key, value) == value:
        # A value that is set from here is sent only once. A field that misses it, or that the browser draws anew, would
        # show its default, and report that as the visitor's choice. So the value is its default.
        settings |= _as_default(value, settings.get("options"))
    else:  # Setting it on every run would overwrite what is being typed.
        state[key] = value

    def commit(entered: object) -> None:
        if work.epoch == epoch:
            change(entered)
            state["typed-draft"] = work.draft

    widget(label, key=key, on_change=listener(name, commit), **settings)


def _as_default(value: object, options: Sequence[object] | None) -> dict[str, object]:
    """The argument that makes a widget start at `value`. One with `options` takes its place among them."""
    if options is None:
        return {"value": value}
    return {"index": options.index(value) if value in options else None}


def edit_button(label: str, name: str, action: Callable[[], None], **settings: Any) -> None:
    """A button for an edit at some place in the draft. It does nothing once the places have changed."""
    work = workspace()
    epoch = work.epoch

    def commit() -> None:
        if work.epoch == epoch:
            action()

    st.button(label, key=scoped(f"edit-{name}", epoch), on_click=commit, **settings)


def line_of_fields(place: Place, columns: Sequence[str], first_width: int = 1) -> None:
    """Some of a subsystem's or a source's fields side by side, with their units and problems below.

    The first field is `first_width` times as wide as each of the others.
    """
    work = workspace()
    widths = [first_width] + [1] * (len(columns) - 1)
    for slot, column in zip(st.columns(widths), columns, strict=True):
        with slot:
            _field(place, column)
            say(unit_of(work.draft, place, column), "unit")
    for column in columns:
        for problem in work.problems_at("subsystems", place, column):
            say(problem, "problem")


def unit_of(draft: Draft, place: Place, column: str) -> str:
    """The words below a field, such as 'EUR per m3/yr built'. A demand has none: the field Unit is just above it."""
    field = COLUMNS[column].on_basis(draft.has_calendar)
    if field.group is Group.DEMAND or column in DEMAND_COLUMNS:
        return ""
    unit = cell_text(draft.rows[owner_of(place)]["unit"])
    currency = draft.head["currency"]
    match field.unit:
        case Unit.PRICE:
            return f"{currency} per {unit or 'unit'} {field.paid_for}".strip()
        case Unit.MONEY:
            return cell_text(currency)
        case Unit.AMOUNT:
            return unit
        case Unit.YEARS:
            return "years"
    return ""


def _field(place: Place, column: str) -> None:
    work = workspace()
    row = work.draft.parts[place]
    name = f"{place}-{column}"
    field = COLUMNS[column].on_basis(work.draft.has_calendar)
    label = field.title
    tooltip = None if column in _WITHOUT_TOOLTIP else literal(field.meaning)

    def change(value: object) -> None:
        work.edit(work.draft.with_cells(place, {column: value}))

    if column == "distribution":
        _choice_of_distribution(owner_of(place), name, tooltip)
    elif column in FLAG_KEYS:
        synced(st.checkbox, label, name, not is_off(row[column]), change, help=tooltip)
    elif column in assumed_in(row):
        # The field stays empty, because Streamlit reports no change when the same figure is typed again.
        assumed = cell_shown(row[column])
        synced(
            st.text_input, label, name, "", change, help=tooltip, placeholder=assumed, icon=":material/edit:"
        )
    else:
        synced(st.text_input, label, name, cell_shown(row[column]), change, help=tooltip)


def _choice_of_distribution(at: int, name: str, tooltip: str | None) -> None:
    work = workspace()
    typed = cell_text(work.draft.rows[at]["distribution"]).casefold()
    synced(
        st.selectbox,
        COLUMNS["stage2_demand"].title,
        name,
        typed if typed in DISTRIBUTIONS else None,
        partial(work.change_distribution, at),
        help=tooltip,
        options=list(DISTRIBUTIONS),
        format_func=_SHAPES.get,
    )
