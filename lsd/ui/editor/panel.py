"""The panel beside the canvas: the fields of the selected subsystem, source or coupling, or of the model.

It lays out groups of fields. Each field declares its group, and one that declares none is shown under More.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from lsd.charts.demand import demand_preview
from lsd.editing import sources
from lsd.editing.cells import cell_shown
from lsd.editing.columns import COLUMNS, FLAG_KEYS, SETTINGS, columns_in_groups, demand_columns
from lsd.editing.draft import Place, SourceAt, owner_of
from lsd.editing.reading_back import step_sentence
from lsd.editing.rows import is_stated
from lsd.editing.starting import assumed_in
from lsd.model.demand import outline
from lsd.model.fields import Group
from lsd.model.schema import is_off
from lsd.support.errors import location_of
from lsd.support.formatting import listing
from lsd.ui.editor.cost_helpers import later_cost_helper, running_cost_helper
from lsd.ui.editor.dates import dates_editor
from lsd.ui.editor.fields import edit_button, line_of_fields, synced
from lsd.ui.editor.history import offer_history
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import chart, literal, on_request, say
from lsd.wording.model import coupling_sentence

_TODAY_DRAWS_ON = {
    "use": "what it makes",
    "capacity": "all that it could make, as in the paper",
}
# What fits the panel's width.
_MOST_SOURCE_BUTTONS = 8
_MOST_FIELDS_ON_A_LINE = 3


def show_panel() -> None:
    work = workspace()
    draft = work.draft
    with st.container(key="panel"):
        match work.selected:
            case (SourceAt() as source,) if source in draft.parts:
                _source(source)
            case (int(at),) if at in draft.parts:
                _subsystem(at)
            case int(supplier), consumer if draft.link_at(supplier, consumer) is not None:
                _coupling(supplier, consumer)
            case _:
                say("Click a subsystem or a rate to edit it. These are the model's own details.", "small")
                model_details()


def model_details() -> None:
    """The model's own settings, such as its name and its budget."""
    name, budget, currency = st.columns([2, 1, 1])
    with name:
        _setting(st.text_input, "name", label="Model name")
    with budget:
        _setting(st.text_input, "budget", placeholder="No limit")
        if calendar := workspace().model.calendar:
            say(f"spent in {calendar.today}", "unit")
    with currency:
        _setting(st.text_input, "currency")
    _problems_of_setting("budget")
    dates_editor()
    _setting(st.text_area, "description", height=200)
    _setting(
        st.radio,
        "today_draws_on",
        label="Today, a plant draws on its suppliers for",
        options=list(_TODAY_DRAWS_ON),
        format_func=_TODAY_DRAWS_ON.get,
    )
    for key in columns_in_groups(SETTINGS, [Group.MORE]):
        _setting(st.checkbox if key in FLAG_KEYS else st.text_input, key)
        _problems_of_setting(key)


def _setting(widget: Callable[..., Any], key: str, label: str = "", **settings: Any) -> None:
    """The field of one setting. A `label` takes the place of both its declared title and its tooltip."""
    work = workspace()
    cell = work.draft.head[key]
    shown = not is_off(cell) if key in FLAG_KEYS else cell_shown(cell)
    tooltip = None if label else COLUMNS[key].meaning

    def change(entered: object) -> None:
        work.edit(work.draft.with_head(**{key: entered}))

    synced(widget, label or COLUMNS[key].title, key, shown, change, help=tooltip, **settings)


def _problems_of_setting(key: str) -> None:
    with st.container():
        for problem in workspace().problems:
            if location_of(problem) == (key,):
                say(problem, "problem")


def _subsystem(at: int) -> None:
    _buttons_to_parts(at)
    _fields(at, Group.NAME, first_width=2)
    _demand(at)
    if workspace().draft.sources_at(at):
        _remarks(at)
        say("Costs and capacities are with the sources. The plan chooses among them.", "small")
        _imports(at)
        _needs_all_suppliers(at)
    else:
        _fields(at, Group.BUILDING_COSTS)
        _remarks(at)
        _needs_all_suppliers(at)
        _options_of_a_plain_subsystem(at)
    _more(at)


def _demand(at: int) -> None:
    work = workspace()
    _fields(at, Group.DEMAND)
    line_of_fields(at, demand_columns(work.draft.rows[at]["distribution"]) or ("low", "high"))
    with st.container():  # Always there, so that the fields below keep their place and the focus.
        if work.is_applied:
            subsystem = work.model.subsystems[at]
            demand = subsystem.stage2_demand
            chart(demand_preview(demand.discretize(), outline(demand), subsystem.stage1_demand, at), "demand")
            if work.model.calendar:
                say(step_sentence(work.model.calendar), "small")
        offer_history(at)


def _options_of_a_plain_subsystem(at: int) -> None:
    """What a subsystem without sources may also state, folded away until it does."""
    has_calendar = workspace().draft.has_calendar
    if has_calendar:
        _folded_fields("Upkeep and lifetime", at, Group.OWNING)
    elif section := on_request("Cost later from a yearly change"):
        with section:
            later_cost_helper(at)

    has_limits = _states_any(at, Group.BUILT, Group.SCALE, Group.CEILING, Group.IMPORTS)
    if section := on_request("Already built, scale, ceiling and imports or shortage", has_limits):
        with section:
            _fields(at, Group.BUILT, Group.SCALE, Group.CEILING)
            _imports(at)

    has_running = _states_any(at, Group.RUNNING_COSTS, Group.PLANTS, Group.EXPANSION)
    if section := on_request("Running cost and whole plants", has_running):
        with section:
            _fields(at, Group.RUNNING_COSTS, Group.PLANTS)
            _fields(at, Group.EXPANSION)
            if not has_calendar:
                say("Or work out the running cost from a yearly cost:", "small")
                running_cost_helper(at)


def _source(place: SourceAt) -> None:
    _buttons_to_parts(place)
    _fields(place, Group.NAME, Group.BUILT)
    _fields(place, Group.BUILDING_COSTS)
    _fields(place, Group.RUNNING_COSTS, Group.OWNING)
    _fields(place, Group.CEILING, Group.PLANTS)
    _fields(place, Group.EXPANSION)
    _remarks(place)
    if not workspace().draft.has_calendar:
        if section := on_request("Running cost from a yearly cost"):
            with section:
                running_cost_helper(place)
        if section := on_request("Cost later from a yearly change"):
            with section:
                later_cost_helper(place)
    _folded_fields("Economies of scale", place, Group.SCALE)
    _more(place)


def _imports(at: int) -> None:
    _fields(at, Group.IMPORTS)
    say("This is also the price of going short. Leave it empty if demand must always be met here.", "small")


def _more(place: Place) -> None:
    """The fields that declare no group, if there are any."""
    if _columns(place, Group.MORE):
        _folded_fields("More", place, Group.MORE)


def _folded_fields(label: str, place: Place, group: Group) -> None:
    """The part's fields in this group, folded away until it states any."""
    if section := on_request(label, _states_any(place, group)):
        with section:
            _fields(place, group)


def _fields(place: Place, *groups: Group, first_width: int = 1) -> None:
    """The part's fields in these groups, on one line if they fit."""
    columns = _columns(place, *groups)
    for start in range(0, len(columns), _MOST_FIELDS_ON_A_LINE):
        line_of_fields(place, columns[start : start + _MOST_FIELDS_ON_A_LINE], first_width)


def _columns(place: Place, *groups: Group) -> list[str]:
    return columns_in_groups(workspace().draft.columns_at(place), groups)


def _states_any(place: Place, *groups: Group) -> bool:
    """Whether any of the part's fields in these groups holds other than its default."""
    row = workspace().draft.parts[place]
    return any(is_stated(row, column) for column in _columns(place, *groups))


def _buttons_to_parts(selected: Place) -> None:
    """Buttons that lead to a subsystem and to each of its sources, where it has any."""
    draft = workspace().draft
    at = owner_of(selected)
    own_sources = draft.sources_at(at)
    if not own_sources:
        return
    # Of many sources, those up to the one after the selected one are shown, so that each can be reached.
    first = max(selected.source + 2 - _MOST_SOURCE_BUTTONS, 0) if isinstance(selected, SourceAt) else 0
    parts: list[Place] = [at, *own_sources[first : first + _MOST_SOURCE_BUTTONS]]
    with st.container(horizontal=True, gap="xsmall"):
        for part in parts:
            name = literal(draft.part_names[part] or "Unnamed")
            label = f"Demand for {name}" if part == at else name
            kind = "primary" if part == selected else "secondary"
            edit_button(label, f"show-{part}", partial(_select, part), type=kind)


def _remarks(place: Place) -> None:
    """What is still assumed, and the problems that belong to no one field."""
    work = workspace()
    assumed = [COLUMNS[column].title for column in assumed_in(work.draft.parts[place])]
    with st.container():
        if assumed:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                say(f"Assumed until you type your own: {listing(assumed)}.", "assumed")
                edit_button("Keep", f"keep-{place}", lambda: work.edit(work.draft.confirmed(place)))
        for problem in work.problems_at("subsystems", place, None):
            say(problem, "problem")


def _needs_all_suppliers(at: int) -> None:
    """Say that a subsystem with several suppliers needs them all, since people often mean a choice among them."""
    draft = workspace().draft
    name = draft.names[at]
    suppliers = [draft.names[supplier] for supplier in sources.suppliers_of(draft, at)]
    if len(suppliers) < 2:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if not draft.sources_at(at):
            choose = partial(_make_it_a_choice, at, name, suppliers)
            edit_button("Make it one or the other", "one-or-the-other", choose)
        how_many = "both" if len(suppliers) == 2 else "all of"
        say(f"{name} needs {how_many} {listing(suppliers)}.", "small")


def _make_it_a_choice(at: int, name: str, suppliers: list[str]) -> None:
    work = workspace()
    if sources.are_sources_in_all_but_name(work.draft, at):
        advice = "Their own demands and their arrows into it are gone."
    else:
        advice = (
            "Each has a copy of its costs and a share of what is built. Check those, and that each rate is "
            "for a whole unit."
        )
    changed, new_place = sources.one_or_the_other(work.draft, at)
    work.edit(changed)
    _select(SourceAt(new_place, 0))
    notify("success", f"{name} now has a source for each of {listing(suppliers)}. {advice}")


def _coupling(supplier: int, consumer: Place) -> None:
    work = workspace()
    draft = work.draft
    at = draft.link_at(supplier, consumer)
    assert at is not None

    def change_rate(text: str) -> None:
        work.edit(work.draft.with_rate(supplier, consumer, text))

    say(f"{draft.part_names[supplier]} → {draft.part_names[consumer]}", "heading")
    with st.container():
        if work.is_applied:
            say(coupling_sentence(work.model, work.model.couplings[at]), "lead")
    rate = COLUMNS["rate"]
    shown = cell_shown(draft.links[at].rate)
    synced(st.text_input, rate.title, f"{supplier}-{consumer}-rate", shown, change_rate, help=rate.meaning)
    for problem in work.problems_at("couplings", at, "rate"):
        say(problem, "problem")
    if draft.sources_at(owner_of(consumer)):
        _choice_of_consumer(supplier, consumer)
    if not isinstance(consumer, SourceAt):
        _needs_all_suppliers(consumer)


def _choice_of_consumer(supplier: int, consumer: Place) -> None:
    """Whether the coupling ends on all of a subsystem's sources, or on which one of them."""
    work = workspace()
    draft = work.draft
    subsystem = owner_of(consumer)
    ends: dict[str, Place] = {f"Every source of {draft.names[subsystem]}": subsystem}
    ends |= {draft.part_names[source]: source for source in draft.sources_at(subsystem)}
    # An end that has another coupling from this supplier is not on offer.
    labels = {
        end: label for label, end in ends.items() if end == consumer or draft.link_at(supplier, end) is None
    }

    def move_end(label: str) -> None:
        work.edit(sources.with_consumer(work.draft, supplier, consumer, ends[label]))
        _select(supplier, ends[label])

    name = f"{supplier}-{consumer}-end"
    synced(st.selectbox, "Needed by", name, labels.get(consumer), move_end, options=list(labels.values()))


def _select(*places: Place) -> None:
    workspace().selected = places
