"""The guided import of an input-output table: how it is read, what its own sums say, and then the new model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from lsd.files.disk import File
from lsd.files.sheets import SUFFIXES
from lsd.importers.tables import Assumptions, telling_coupling
from lsd.importers.tables.groups import USUAL_GROUPS, proposed
from lsd.importers.tables.reading import Cure, Group, Reading
from lsd.model import Model
from lsd.support import limits
from lsd.support.formatting import counted, listing
from lsd.ui.editor.filing import replace_model, uploads
from lsd.ui.editor.table_preview import Choice, Preview, choices_in, preview, sector_names
from lsd.ui.runtime.results import need
from lsd.ui.widgets import bullets, literal, number_field, say, scoped, scrolling, show_problems

# Makes a control's key from its name. Keys are new for each file and block, so that their controls start afresh.
_Key = Callable[[str], str]

# What the block's cells can be.
_RATES = "Rates"
_FLOWS = "Flows"
_INVERSE = "Inverse"
# The values of two fields of `Reading`, with their labels. The empty text stands for None.
_DECIMAL_MARKS = {"": "Find it", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_TRUST = {"": "Ask me", "output": "Published output", "rows": "Sums of the rows"}

# With more sectors than this, the visitor is advised to merge them.
_MANY_SECTORS = 12


def import_table() -> None:
    """Asks for a file, and then shows the verdict on it, the controls for reading it, and the sheet."""
    files = uploads(
        "An input-output table or a matrix of rates, as its publisher saved it.", SUFFIXES, "import"
    )
    if not files:
        return
    file = files[0]
    choice = _ask_which_block(file)
    if choice is None:
        return

    def key(name: str) -> str:
        return scoped(name, file, choice)

    # These two stand above the controls, and are filled once the controls have been read.
    verdict_area = st.container()
    merging_area = st.container()
    cells, reading = _ask_how_to_read(choice, key)
    assumptions = _ask_for_assumptions()
    if reading.flows:
        with merging_area:
            if st.checkbox("Merge sectors into a few groups", key=key("merge")):
                reading = _ask_for_groups(reading, need(sector_names, file, choice, cells), key)
    with verdict_area:
        outcome = need(preview, file, choice, cells, reading, assumptions)
        if outcome.model is None:
            _show_refusal(outcome, key)
        else:
            _offer_model(outcome.model, outcome, file)
    say("The block is marked in blue, and final demand in orange.", "small")
    st.html(scrolling(outcome.grid))


def _ask_which_block(file: File) -> Choice | None:
    """The visitor's choice, or the only one there is. It is None while they have yet to choose among several."""
    choices = need(choices_in, file)
    if len(choices) == 1:
        return choices[0]
    blocks = [choice for choice in choices if choice.cells]
    key = scoped("block", file)
    if len(blocks) > 1:
        return st.selectbox("Several blocks fit. Which one holds the table?", choices, index=None, key=key)
    return st.selectbox("Sheet", choices, key=key)


def _offer_model(model: Model, outcome: Preview, file: File) -> None:
    """Says what was found, with the button that replaces the visitor's model."""
    findings = outcome.findings
    size = f"{counted(len(model.names), 'sector')} and {counted(len(model.couplings), 'coupling')}"
    say(f"Found {size}. {telling_coupling(model)}", "lead")
    if findings.warnings:
        show_problems(findings.warning_lines(), "warning")
    advice = ["If the example is the wrong way round, tick 'Columns supply rows'."]
    if len(model.names) > _MANY_SECTORS:
        advice.append(
            "So many sectors are hard to plan with. A table of flows can be merged into a few groups."
        )
    bullets(findings.other_lines() + advice)
    if st.button("Replace the model with this table", type="primary"):
        message = f"Imported {file.name}. Its costs and growth are assumed until you type your own."
        replace_model(model, message, assumed=outcome.assumed)


def _show_refusal(outcome: Preview, key: _Key) -> None:
    """Says why the table cannot be read, with a button for each cure."""
    show_problems(outcome.problems)
    with st.container(horizontal=True):
        for cure in outcome.cures:
            label = cure.action[0].upper() + cure.action[1:]
            st.button(label, on_click=_apply_cure, args=(cure, key))


def _apply_cure(cure: Cure, key: _Key) -> None:
    """Sets the controls, which are named as a cure's changes are. One control stands for both `flows` and `inverse`."""
    changes = dict(cure.changes)
    flows = changes.pop("flows", None)
    inverse = changes.pop("inverse", None)
    if inverse:
        changes["kind"] = _INVERSE
    elif flows:
        changes["kind"] = _FLOWS
    elif flows is False or inverse is False:
        changes["kind"] = _RATES
    for name, value in changes.items():
        st.session_state[key(name)] = value


def _ask_how_to_read(choice: Choice, key: _Key) -> tuple[str, Reading]:
    """The block's range, which is empty unless the visitor typed one, and how to read it."""
    st.session_state.setdefault(key("kind"), _FLOWS if choice.flows else _RATES)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cells = st.text_input("Block", key=key("range"), placeholder=choice.cells or "C10:N21", width=120)
        kind = st.segmented_control(
            "Its cells are", (_RATES, _FLOWS, _INVERSE), required=True, key=key("kind")
        )
        demand_range = st.text_input(
            "Final demand", key=key("demand_range"), placeholder="Find it, or I2:L7,-M2:M7", width=200
        )
        trust = _ask_for_one_of(_TRUST, "If totals disagree, take", key("trust"), width=180)
        decimal = _ask_for_one_of(_DECIMAL_MARKS, "Decimal mark", key("decimal"), width=160)
        transpose = st.checkbox("Columns supply rows", key=key("transpose"))
        drop_negative = st.checkbox("Read negatives as 0", key=key("drop_negative"))
    reading = Reading(
        flows=kind == _FLOWS,
        demand_range=demand_range.strip(),
        transpose=transpose,
        decimal=decimal,
        drop_negative=drop_negative,
        inverse=kind == _INVERSE,
        trust=trust,
    )
    return cells.strip(), reading


def _ask_for_one_of(labels: dict[str, str], question: str, key: str, width: int) -> Any:
    """The value whose label the visitor chose, or None for the empty one."""
    return (
        st.selectbox(question, labels, format_func=lambda value: labels[value], key=key, width=width) or None
    )


def _ask_for_groups(reading: Reading, sectors: list[str], key: _Key) -> Reading:
    """The reading with the visitor's groups. Water, energy and food start with the sectors that sound like them."""
    with st.container(horizontal=True):
        tip = "This counts the group of all other sectors too."
        count = st.number_input(
            "Groups", 2, limits.IMPORT_GROUPS, len(USUAL_GROUPS) + 1, key=key("groups"), help=tip, width=160
        )
        tip = "Leave it empty to keep the other sectors as they are."
        rest = st.text_input(
            "All other sectors form", Reading.rest, key=key("rest"), help=tip, width=180
        ).strip()
    groups: list[Group] = []
    taken: set[str] = set()
    for number in range(1, count if rest else count + 1):
        groups.append(_ask_for_group(number, sectors, taken, key))
        taken.update(groups[-1].members)

    empty = [group.name or "A group without a name" for group in groups if not group.members]
    if rest and taken.issuperset(sectors):
        empty.append(rest)
    filled = tuple(group for group in groups if group.members)
    if not filled:
        say("No group has any sectors yet, so nothing is merged.", "assumed")
    elif empty:
        say(f"Left out, for want of sectors: {listing(empty)}.", "assumed")
    return replace(reading, groups=filled, rest=rest)


def _ask_for_group(number: int, sectors: list[str], taken: set[str], key: _Key) -> Group:
    """One row of controls: a group's name and its sectors. Those `taken` by earlier groups are not proposed."""
    usual_names = dict(enumerate(USUAL_GROUPS, 1))
    first_name = usual_names.get(number, f"Group {number}")
    left, right = st.columns([1, 5])
    name = left.text_input(f"Group {number}", first_name, key=key(f"group-{number}"))
    members_key = scoped(key(f"members-{number}"), *sectors)
    first_members = [sector for sector in proposed(first_name, sectors) if sector not in taken]
    st.session_state.setdefault(members_key, first_members)
    members = right.multiselect(
        f"Sectors of group {number}", sectors, key=members_key, placeholder="None yet"
    )
    return Group(name.strip(), tuple(members))


def _ask_for_assumptions() -> Assumptions:
    usual = Assumptions()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cost_now = number_field("Assumed cost now", usual.stage1_cost, "assumed-now")
        cost_later = number_field("Assumed cost later", usual.stage2_cost, "assumed-later")
        growth = number_field(
            "Assumed highest growth", usual.growth, "assumed-growth", help=literal("0.4 or 40 % is 40 %.")
        )
        scenarios = st.number_input(
            "Scenarios", 1, limits.IMPORT_SCENARIOS, usual.scenarios, key="assumed-scenarios"
        )
        demand = number_field("Demand, if the table has none", usual.demand, "assumed-demand")
        tip = "One boom raises every demand. Otherwise each varies by itself, and in the total they largely cancel out."
        together = st.checkbox("These demands rise together", key="assumed-together", help=tip)
        tip = "The advice is then what to add to the economy. Otherwise it is to build all of it."
        built = st.checkbox("Today's output is already built", value=True, key="assumed-built", help=tip)
    return Assumptions(cost_now, cost_later, growth, scenarios, demand, together, built)
