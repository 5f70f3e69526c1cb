"""The panel beside the canvas: the fields of the selected subsystem or coupling, or of the model itself."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from lsd.charts.plans import demand_preview
from lsd.editing.costs import later_cost
from lsd.editing.rows import COLUMNS, cell_shown, cell_text, demand_columns
from lsd.model.demand import DISTRIBUTIONS, outline
from lsd.model.wording import coupling_sentence
from lsd.support.errors import ModelError
from lsd.support.formatting import number
from lsd.support.numerals import read_number
from lsd.ui.history import offer_history
from lsd.ui.session import workspace
from lsd.ui.widgets import chart, literal, say, scoped


def show_panel() -> None:
    work = workspace()
    with st.container(key="panel"):
        match work.selected:
            case (int(at),) if at < len(work.draft.rows):
                _subsystem(at)
            case int(supplier), int(consumer) if (link := work.draft.link_at(supplier, consumer)) is not None:
                _coupling(link, supplier, consumer)
            case _:
                say("Click a subsystem or a rate to edit it. These are the model's own details.", "small")
                model_details()


def model_details() -> None:
    work = workspace()

    def field(key: str, widget: Callable[..., Any], **settings: Any) -> None:
        label, tip = ("Model name", None) if key == "name" else (key.capitalize(), COLUMNS[key].description)
        _synced(
            widget,
            label,
            key,
            work.draft.head[key],
            lambda text: work.edit(work.draft.with_head(**{key: text})),
            help=tip,
            **settings,
        )

    left, right = st.columns([3, 1])
    with left:
        field("name", st.text_input)
    with right:
        field("currency", st.text_input)
    field("description", st.text_area, height=260)


def _synced(
    widget: Callable[..., Any],
    label: str,
    name: str,
    value: str,
    change: Callable[[str], None],
    **settings: Any,
) -> None:
    """A widget that shows the draft's value and edits it."""
    work, state = workspace(), st.session_state
    key, epoch = scoped(f"field-{name}", work.epoch), work.epoch
    if state.get(key) != value:  # Setting it on every run would overwrite what is being typed.
        state[key] = value

    def commit() -> None:
        if work.epoch == epoch:
            change(state[key])

    widget(label, key=key, on_change=commit, **settings)


def _cells(at: int, columns: Sequence[str], widths: Sequence[float] | None = None) -> None:
    """A row of one subsystem's fields, with their problems below."""
    work = workspace()

    def change(column: str, text: str) -> None:
        if column == "distribution":
            work.change_distribution(at, text)
        else:
            work.edit(work.draft.with_cells(at, {column: text}))

    for place, column in zip(st.columns(widths or len(columns)), columns, strict=True):
        widget: Any = place.selectbox if column == "distribution" else place.text_input
        choices = (
            {"options": list(DISTRIBUTIONS), "format_func": str.capitalize}
            if column == "distribution"
            else {}
        )
        _synced(
            widget,
            "Demand later" if choices else COLUMNS[column].title,
            f"{at}-{column}",
            cell_shown(work.draft.rows[at][column]),
            partial(change, column),
            help=None if column in ("name", "low", "high") else literal(COLUMNS[column].description),
            **choices,
        )
    for column in columns:
        for problem in work.problems_at("subsystems", at, column):
            say(problem, "problem")


def _subsystem(at: int) -> None:
    work = workspace()
    row = work.draft.rows[at]
    _cells(at, ("name", "unit"), (2, 1))
    _cells(at, ("stage1_demand", "distribution"))
    _cells(at, demand_columns(row["distribution"]) or ("low", "high"))
    if work.is_applied:
        subsystem = work.model.subsystems[at]
        demand = subsystem.stage2_demand
        chart(demand_preview(demand.discretize(), outline(demand), subsystem.stage1_demand, at), "demand")
    offer_history(at)
    _cells(at, ("stage1_cost", "stage2_cost"))
    for problem in work.problems_at("subsystems", at, None):
        say(problem, "problem")
    with st.expander("Cost later from a yearly change"):
        _yearly_change(at)
    optional = ("existing_capacity", "scale_exponent", "max_capacity", "import_price")
    is_used = any(
        row[key] not in (None, "", default) for key, default in zip(optional, (0, 1, None, None), strict=True)
    )
    with st.expander("Already built, scale, ceiling and imports", expanded=is_used):
        _cells(at, optional[:2])
        _cells(at, optional[2:])


def _yearly_change(at: int) -> None:
    work = workspace()
    left, right = st.columns(2)
    change = left.text_input("Change a year (%)", "6", key="yearly-change", persist_state="session")
    years = right.text_input("Years", "15", key="years", persist_state="session")

    def cost() -> float:
        now, state = read_number(cell_text(work.draft.rows[at]["stage1_cost"])), st.session_state
        return later_cost(
            now,
            read_number(f"{state.get('yearly-change', change).rstrip('% ')}%"),
            read_number(state.get("years", years)),
        )

    try:
        label = f"Set cost later to {number(cost())}"
    except (ValueError, ModelError) as error:
        say(f"{str(error).rstrip('.')}.", "problem")
        return
    if st.button(label, key="set-later-cost"):
        work.edit(work.draft.with_cells(at, {"stage2_cost": cost()}))
        st.rerun()


def _coupling(at: int, supplier: int, consumer: int) -> None:
    work = workspace()
    names = work.draft.names
    say(f"{names[supplier]} → {names[consumer]}", "heading")
    if work.is_applied:
        say(coupling_sentence(work.model, work.model.couplings[at]), "lead")
    _synced(
        st.text_input,
        "Rate",
        f"{supplier}-{consumer}-rate",
        cell_shown(work.draft.links[at].rate),
        lambda text: work.edit(work.draft.with_rate(supplier, consumer, text)),
        help=COLUMNS["rate"].description,
    )
    for problem in work.problems_at("couplings", at, "rate"):
        say(problem, "problem")
