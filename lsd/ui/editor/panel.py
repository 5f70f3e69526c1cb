"""The panel beside the canvas: the fields of the selected subsystem, source or coupling, or of the model."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from lsd.charts.demand import demand_preview
from lsd.editing import sources
from lsd.editing.cells import cell_shown
from lsd.editing.columns import COLUMNS, demand_columns
from lsd.editing.draft import Place, SourceAt, owner_of
from lsd.editing.rows import is_stated
from lsd.editing.starting import assumed_in
from lsd.model.demand import outline
from lsd.support.errors import location_of
from lsd.support.formatting import listing
from lsd.ui.editor.cost_helpers import later_cost_helper, running_cost_helper
from lsd.ui.editor.fields import cells, edit_button, synced
from lsd.ui.editor.history import offer_history
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import chart, literal, say
from lsd.wording.model import coupling_sentence

_TODAY_DRAWS_ON = {
    "use": "what it makes",
    "capacity": "all that it could make, as in the paper",
}
_MOST_BUTTONS = 8


def show_panel() -> None:
    work = workspace()
    with st.container(key="panel"):
        match work.selected:
            case (SourceAt() as source,) if source in work.draft.parts:
                _source(source)
            case (int(at),) if at in work.draft.parts:
                _subsystem(at)
            case int(supplier), consumer if (link := work.draft.link_at(supplier, consumer)) is not None:
                _coupling(link, supplier, consumer)
            case _:
                say("Click a subsystem or a rate to edit it. These are the model's own details.", "small")
                model_details()


def model_details() -> None:
    work = workspace()

    def field(widget: Callable[..., Any], key: str, label: str = "", **settings: Any) -> None:
        def change(text: str) -> None:
            work.edit(work.draft.with_head(**{key: text}))

        tip = None if label else COLUMNS[key].description
        shown = cell_shown(work.draft.head[key])
        synced(widget, label or COLUMNS[key].title, key, shown, change, help=tip, **settings)

    name, budget, currency = st.columns([2, 1, 1])
    with name:
        field(st.text_input, "name", "Model name")
    with budget:
        field(st.text_input, "budget", placeholder="No limit")
    with currency:
        field(st.text_input, "currency")
    with st.container():
        for problem in work.problems:
            if location_of(problem) == ("budget",):
                say(problem, "problem")
    field(st.text_area, "description", height=200)
    field(
        st.radio,
        "today_draws_on",
        "Today, a plant draws on its suppliers for",
        options=list(_TODAY_DRAWS_ON),
        format_func=_TODAY_DRAWS_ON.get,
    )


def _subsystem(at: int) -> None:
    work = workspace()
    row = work.draft.rows[at]
    _heading(at)
    cells(at, ("name", "unit"), (2, 1))
    cells(at, ("stage1_demand", "distribution"))
    cells(at, demand_columns(row["distribution"]) or ("low", "high"))
    with st.container():  # Always there, so that the fields below keep their place and the focus.
        if work.is_applied:
            subsystem = work.model.subsystems[at]
            demand = subsystem.stage2_demand
            chart(demand_preview(demand.discretize(), outline(demand), subsystem.stage1_demand, at), "demand")
        offer_history(at)
    if row["sources"]:
        _remarks(at)
        say("Costs and capacities are with the sources. The plan chooses among them.", "small")
        _import_price(at)
    else:
        cells(at, ("stage1_cost", "stage2_cost"))
        _remarks(at)
    _needs_both(at)
    if not row["sources"]:
        _more_of_a_plain_subsystem(at)


def _more_of_a_plain_subsystem(at: int) -> None:
    def is_used(*columns: str) -> bool:
        return any(is_stated(workspace().draft.rows[at], column) for column in columns)

    with st.expander("Cost later from a yearly change"):
        later_cost_helper(at)
    limits = ("existing_capacity", "scale_exponent", "max_capacity", "import_price")
    with st.expander("Already built, scale, ceiling and imports or shortage", expanded=is_used(*limits)):
        cells(at, limits[:3])
        _import_price(at)
    with st.expander(
        "Running cost and whole plants", expanded=is_used("running_cost", "plant_size", "can_expand")
    ):
        cells(at, ("running_cost", "plant_size"))
        cells(at, ("can_expand",))
        say("Or work out the running cost from a yearly cost:", "small")
        running_cost_helper(at)


def _source(place: SourceAt) -> None:
    _heading(place)
    cells(place, ("name", "existing_capacity"))
    cells(place, ("stage1_cost", "stage2_cost"))
    cells(place, ("running_cost",))
    cells(place, ("max_capacity", "plant_size"))
    cells(place, ("can_expand",))
    _remarks(place)
    with st.expander("Running cost from a yearly cost"):
        running_cost_helper(place)
    with st.expander("Cost later from a yearly change"):
        later_cost_helper(place)
    with st.expander(
        "Economies of scale", expanded=is_stated(workspace().draft.parts[place], "scale_exponent")
    ):
        cells(place, ("scale_exponent",))


def _import_price(at: int) -> None:
    cells(at, ("import_price",))
    say("This is also the price of going short. Leave it empty if demand must always be met here.", "small")


def _heading(place: Place) -> None:
    """Buttons that lead to a subsystem and to each of its sources, where it has any."""
    work = workspace()
    at, names = owner_of(place), work.draft.part_names
    if not (own := work.draft.sources_at(at)):
        return
    start = max(place.source - _MOST_BUTTONS + 2, 0) if isinstance(place, SourceAt) else 0
    parts: list[Place] = [at, *own[start : start + _MOST_BUTTONS]]
    with st.container(horizontal=True, gap="xsmall"):
        for part in parts:
            label = literal(names[part] or "Unnamed")
            kind = "primary" if part == place else "secondary"
            edit_button(
                f"Demand for {label}" if part == at else label,
                f"show-{part}",
                partial(_select, part),
                type=kind,
            )


def _remarks(place: Place) -> None:
    """What is still assumed, and the problems that belong to no one field."""
    work = workspace()
    with st.container():
        if assumed := [COLUMNS[column].title for column in assumed_in(work.draft.parts[place])]:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                say(f"Assumed until you type your own: {listing(assumed)}.", "assumed")
                edit_button("Keep", f"keep-{place}", lambda: work.edit(work.draft.confirmed(place)))
        for problem in work.problems_at("subsystems", place, None):
            say(problem, "problem")


def _needs_both(at: int) -> None:
    work = workspace()
    draft = work.draft
    suppliers = [draft.names[supplier] for supplier in sources.suppliers_of(draft, at)]
    if len(suppliers) < 2:
        return

    def choose() -> None:
        is_folded = sources.are_sources_in_all_but_name(work.draft, at)
        changed, place = sources.one_or_the_other(work.draft, at)
        work.edit(changed)
        _select(SourceAt(place, 0))
        check = (
            "Their own demands and their arrows into it are gone."
            if is_folded
            else "Each has a copy of its costs and a share of what is built. Check those, and that each rate is "
            "for a whole unit."
        )
        notify("success", f"{draft.names[at]} now has a source for each of {listing(suppliers)}. {check}")

    with st.container(horizontal=True, vertical_alignment="center"):
        if not draft.rows[at]["sources"]:
            edit_button("Make it one or the other", "one-or-the-other", choose)
        say(
            f"{draft.names[at]} needs {'both' if len(suppliers) == 2 else 'all of'} {listing(suppliers)}.",
            "small",
        )


def _coupling(at: int, supplier: int, consumer: Place) -> None:
    work = workspace()
    draft, box = work.draft, owner_of(consumer)
    names = draft.part_names
    say(f"{names[supplier]} → {names[consumer]}", "heading")
    with st.container():
        if work.is_applied:
            say(coupling_sentence(work.model, work.model.couplings[at]), "lead")
    synced(
        st.text_input,
        "Rate",
        f"{supplier}-{consumer}-rate",
        cell_shown(draft.links[at].rate),
        lambda text: work.edit(work.draft.with_rate(supplier, consumer, text)),
        help=COLUMNS["rate"].description,
    )
    for problem in work.problems_at("couplings", at, "rate"):
        say(problem, "problem")
    if draft.sources_at(box):
        _needed_by(supplier, consumer)
    if consumer == box:
        _needs_both(box)


def _needed_by(supplier: int, consumer: Place) -> None:
    work = workspace()
    draft, box = work.draft, owner_of(consumer)
    ends = {f"Every source of {draft.names[box]}": box} | {
        draft.part_names[s]: s for s in draft.sources_at(box)
    }
    labels = {
        end: label for label, end in ends.items() if end == consumer or draft.link_at(supplier, end) is None
    }

    def aim(label: str) -> None:
        work.edit(sources.with_consumer(work.draft, supplier, consumer, ends[label]))
        _select(supplier, ends[label])

    name = f"{supplier}-{consumer}-end"
    synced(st.selectbox, "Needed by", name, labels.get(consumer), aim, options=list(labels.values()))


def _select(*places: Place) -> None:
    workspace().selected = places
