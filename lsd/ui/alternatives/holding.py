"""Hold some amounts, as in "five plants", and see the best of the rest."""

import streamlit as st

from lsd.analysis.decision.alternatives import Alternative, LeftOut, total_after_adding
from lsd.analysis.roles import decisions
from lsd.analysis.sources import SourceFacts, source_facts
from lsd.charts.tables import with_unit
from lsd.model import Model
from lsd.support.formatting import shortened
from lsd.support.limits import NAME_LENGTH
from lsd.ui.alternatives.pinning import pin_plan
from lsd.ui.sliders import read_amount
from lsd.ui.widgets import bullets, literal, say, scoped
from lsd.wording.calendar import now
from lsd.wording.decision.alternatives import Contrast, against_recommended, name_of


def asked_hold(model: Model) -> dict[str, float]:
    """Draw the fields, and give the total capacities that they ask for. There are none while a field is wrong."""
    say("Why not another amount?", "heading")
    names = decisions(model)
    chosen = st.multiselect(
        f"Fix what is added {now(model)}, and get the best of the rest",
        names,
        placeholder="Choose what to fix",
        key=scoped("hold", *names, st.session_state.get("holds-pinned")),
        persist_state="session",
    )
    sources = source_facts(model)
    amounts = {name: _amount_field(sources[name]) for name in chosen}
    hold = {
        name: total_after_adding(model, name, amount)
        for name, amount in amounts.items()
        if amount is not None
    }
    return hold if len(hold) == len(chosen) else {}


def show_held(model: Model, held: Alternative | LeftOut, recommended: Alternative) -> None:
    """Say how the best of the rest compares, with a button that keeps it. Or say why there is none."""
    if isinstance(held, LeftOut):
        say(held.problem, "problem")
        return
    show_contrast(against_recommended(model, held, recommended, "The best such plan"))
    if st.button("Keep it on the scorecard", help="It is pinned as a case, and can be removed under Cases."):
        pin_plan(shortened(name_of(model, held.origin), NAME_LENGTH), held.capacity, held.origin.hold)
        st.session_state["holds-pinned"] = (
            st.session_state.get("holds-pinned", 0) + 1
        )  # It empties the fields.
        st.rerun()


def show_contrast(contrast: Contrast) -> None:
    with st.container(gap="xsmall"):
        say(contrast.difference)
        bullets(contrast.points)


def _amount_field(source: SourceFacts) -> float | None:
    """The amount or the number of plants that is typed, or None if that is no such number."""
    label = _label(source)
    with st.container(key=scoped("amount-held", source.name)):
        typed = st.text_input(literal(label), "0", key=scoped("held", label), persist_state="session")
    try:
        amount = read_amount(typed)
    except ValueError:
        say(f"{label}: enter a number, 0 or more.", "problem")
        return None
    if source.one_plant and not amount.is_integer():
        say(f"{label}: enter a whole number.", "problem")
        return None
    return amount


def _label(source: SourceFacts) -> str:
    if source.one_plant:
        return f"Plants of {source.name} to add"
    return with_unit(f"{source.name} to add", source.unit)
