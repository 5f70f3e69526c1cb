"""The guided import of an input-output table: how it is read, what its own sums say, and then the new model."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import Any

import streamlit as st

from lsd.files.disk import File
from lsd.files.sheets import SUFFIXES
from lsd.importers.tables import Assumptions, telling_coupling
from lsd.importers.tables.groups import USUAL_GROUPS, proposed
from lsd.importers.tables.reading import Cure, Findings, Group, Reading
from lsd.model import Model
from lsd.support.formatting import counted
from lsd.ui.editor.filing import replace_model, uploads
from lsd.ui.editor.table_preview import Choice, Preview, choices_in, preview, sector_names
from lsd.ui.runtime.results import need
from lsd.ui.widgets import bullets, number_field, say, scoped, scrolling, show_problems

# Gives a control's key, which is new for each file and block.
_Key = Callable[[str], str]

_MARKS = {"": "Find it", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_TRUST = {"": "Ask me", "output": "Published output", "rows": "Sums of the rows"}
_MANY_SECTORS, _MOST_GROUPS = 12, 12


def import_table() -> None:
    files = uploads(
        "An input-output table or a matrix of rates, as its publisher saved it.", SUFFIXES, "import"
    )
    choice = _choice(files[0]) if files else None
    if choice is None:
        return
    file = files[0]

    def key(name: str) -> str:
        return scoped(name, file, choice)

    verdict, merging = st.container(), st.container()
    cells, reading = _reading(choice, key)
    assumptions = _assumptions()
    if reading.flows:
        with merging:
            reading = _with_groups(reading, lambda: need(sector_names, file, choice, cells), key)
    with verdict:
        shown = need(preview, file, choice, cells, reading, assumptions)
        if shown.model is None:
            _refusal(shown, key)
        else:
            _found(shown.model, shown.findings, file)
    say("The block is marked in blue, and final demand in orange.", "small")
    st.html(scrolling(shown.grid))


def _choice(file: File) -> Choice | None:
    choices = need(choices_in, file)
    if len(choices) == 1:
        return choices[0]
    several_fit = sum(bool(choice.cells) for choice in choices) > 1
    question = "Several blocks fit. Which one holds the table?" if several_fit else "Sheet"
    return st.selectbox(question, choices, index=None if several_fit else 0, key=scoped("block", file))


def _found(model: Model, findings: Findings, file: File) -> None:
    size = f"{counted(len(model.names), 'sector')} and {counted(len(model.couplings), 'coupling')}"
    say(f"Found {size}. {telling_coupling(model)}", "lead")
    if findings.warnings:
        show_problems([f"Check: {warning}" for warning in findings.warnings], "warning")
    advice = ["If the example is the wrong way round, tick 'Columns supply rows'."]
    if len(model.names) > _MANY_SECTORS:
        advice.append(
            "So many sectors are hard to plan with. A table of flows can be merged into a few groups."
        )
    bullets([*replace(findings, warnings=[]).lines(), *advice])
    if st.button("Replace the model with this table", type="primary"):
        replace_model(model, f"Imported {file.name}. Its assumed costs and growth are noted under Details.")


def _refusal(shown: Preview, key: _Key) -> None:
    show_problems(shown.problems)
    with st.container(horizontal=True):
        for cure in shown.cures:
            st.button(cure.action[0].upper() + cure.action[1:], on_click=_apply, args=(cure, key))


def _apply(cure: Cure, key: _Key) -> None:
    """Sets the controls, whose keys are the names of `Reading`'s fields. One control holds the kind of cell."""
    changes = dict(cure.changes)
    flows, inverse = changes.pop("flows", None), changes.pop("inverse", None)
    if flows is not None or inverse is not None:
        changes["kind"] = "Inverse" if inverse else "Flows" if flows else "Rates"
    for name, value in changes.items():
        st.session_state[key(name)] = value


def _reading(choice: Choice, key: _Key) -> tuple[str, Reading]:
    st.session_state.setdefault(key("kind"), "Flows" if choice.flows else "Rates")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cells = st.text_input("Block", key=key("range"), placeholder=choice.cells or "C10:N21", width=120)
        kind = st.segmented_control(
            "Its cells are", ("Rates", "Flows", "Inverse"), required=True, key=key("kind")
        )
        demand = st.text_input(
            "Final demand", key=key("demand_range"), placeholder="Find it, or I2:L7,-M2:M7", width=200
        )
        trust: Any = st.selectbox(
            "If totals disagree, take", _TRUST, format_func=_TRUST.__getitem__, key=key("trust"), width=180
        )
        mark: Any = st.selectbox(
            "Decimal mark", _MARKS, format_func=_MARKS.__getitem__, key=key("decimal"), width=160
        )
        transpose = st.checkbox("Columns supply rows", key=key("transpose"))
        drop = st.checkbox("Read negatives as 0", key=key("drop_negative"))
    return cells.strip(), Reading(
        flows=kind == "Flows",
        demand_range=demand.strip(),
        transpose=transpose,
        decimal=mark or None,
        drop_negative=drop,
        inverse=kind == "Inverse",
        trust=trust or None,
    )


def _with_groups(reading: Reading, get_names: Callable[[], list[str]], key: _Key) -> Reading:
    """Water, energy and food start with the sectors that sound like them."""
    if not st.checkbox("Merge sectors into a few groups", key=key("merge")):
        return reading
    names, groups = get_names(), list[Group]()
    with st.container(horizontal=True):
        count = st.number_input("Groups", 1, _MOST_GROUPS, len(USUAL_GROUPS), key=key("groups"), width=160)
        tip = "Leave it empty to keep the other sectors as they are."
        rest = st.text_input("All other sectors form", Reading.rest, key=key("rest"), help=tip, width=180)
    starts = [*USUAL_GROUPS, *(f"Group {at + 1}" for at in range(len(USUAL_GROUPS), count))]
    for at, start in enumerate(starts[:count], 1):
        taken = set(chain.from_iterable(group.members for group in groups))
        left, right = st.columns([1, 5])
        name = left.text_input(f"Group {at}", start, key=key(f"group-{at}"))
        members_key = scoped(key(f"members-{at}"), *names)
        st.session_state.setdefault(
            members_key, [each for each in proposed(start, names) if each not in taken]
        )
        if members := right.multiselect(
            f"Sectors of group {at}", names, key=members_key, placeholder="None yet"
        ):
            groups.append(Group(name.strip(), tuple(members)))
    return replace(reading, groups=tuple(groups), rest=rest.strip())


def _assumptions() -> Assumptions:
    usual = Assumptions()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        now = number_field("Assumed cost now", usual.stage1_cost, "assumed-now")
        later = number_field("Assumed cost later", usual.stage2_cost, "assumed-later")
        growth = number_field(
            "Assumed highest growth", usual.growth, "assumed-growth", help="0.4 or 40 % is 40 %."
        )
        scenarios = st.number_input("Scenarios", 1, 100, usual.scenarios, key="assumed-scenarios")
        demand = number_field("Demand, if the table has none", usual.demand, "assumed-demand")
        tip = "One boom raises every demand. Otherwise each varies by itself, and in the total they largely cancel out."
        together = st.checkbox("These demands rise together", key="assumed-together", help=tip)
    return Assumptions(now, later, growth, scenarios, demand, together)
