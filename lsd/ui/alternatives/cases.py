"""Pin a model and a plan under a name; rank, compare, restore, save and load the set."""

from collections.abc import Sequence

import streamlit as st

from lsd.analysis.optimum import Optimum
from lsd.analysis.variations.cases import Case, departures, rank_cases
from lsd.charts.tables.inputs import differences_table
from lsd.charts.tables.plans import cases_table, ranking_table
from lsd.files.disk import File
from lsd.files.models.case_sets import cases_bytes, read_cases
from lsd.model.schema import one_line
from lsd.support.errors import ModelError
from lsd.support.formatting import listing, shortened
from lsd.support.limits import NAME_LENGTH
from lsd.ui.alternatives.pinning import bring_in, pin_plan
from lsd.ui.editor.filing import forget_uploads, keep_large_out_of_the_server, turn_away, uploads
from lsd.ui.runtime.results import need, optimum_of
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.shown_plan import visitors_plan
from lsd.ui.widgets import download, literal, on_request, say, scoped, table
from lsd.wording.optimum import title_of
from lsd.wording.variations.cases import differences, ranking_heading


def show() -> None:
    work = workspace()
    if not work.has_no_plan:  # Restoring a case is one way out of a model that has no plan.
        _pin_form(optimum_of(work.model_to_solve))
    _files()
    if work.other_cases:
        _other_models_cases(work.other_cases)
    if removed := st.session_state.get("removed"):
        st.button(f"Bring back {literal(removed.name)}", on_click=_bring_back)
    if work.cases:
        _case_controls(work.cases)
        _comparison(work.cases)
    else:
        say(
            "This model has no case yet. Pin this one, change an input or your plan, and pin again to compare them."
        )


def _pin_form(optimum: Optimum) -> None:
    whose = "your own plan" if workspace().own_plan else f"its {title_of(optimum)}"
    capacity = visitors_plan(optimum)

    def pin() -> None:
        pin_plan(one_line(st.session_state["case-name"]), capacity)

    with (
        st.form("pin", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            f"Pin the present model with {whose}, as",
            key="case-name",
            placeholder="Team 1",
            max_chars=NAME_LENGTH,
        )
        st.form_submit_button("Pin", type="primary", on_click=pin)


def _files() -> None:
    """Draw the controls that save the set of cases, and that add those of a saved set."""
    cases = workspace().cases
    with st.expander("Save the set, or add cases from a file"):
        download("Save the set", "cases.json", lambda: cases_bytes(cases), disabled=not cases)
        if files := uploads("Add the cases in a saved set, such as another team's", ["json"], "cases"):
            bring_in(need(_read, files[0], refused=turn_away))
            forget_uploads()
            st.rerun()


def _read(file: File) -> list[Case]:
    keep_large_out_of_the_server([file])
    return read_cases(file)


def _other_models_cases(cases: Sequence[Case]) -> None:
    """Their names show only on request, since someone else may be looking at the screen."""
    section = on_request("Cases of other models")
    if not section:
        return
    labels = [_with_its_model(case) for case in cases]
    with section:
        say("They stay out of this model's pages and report. One that you bring in is copied.", "small")
        places = st.multiselect(
            "Their cases", range(len(cases)), format_func=labels.__getitem__, key=scoped("others", *labels)
        )
        chosen = [cases[at] for at in places]
        with st.container(horizontal=True):
            if st.button("Bring in", disabled=not chosen):
                bring_in(chosen)
                st.rerun()
            if st.button("Remove from its model", disabled=len(chosen) != 1):
                _remove(chosen[0])
                st.rerun()


def _with_its_model(case: Case) -> str:
    """Such as 'Base, of Island (Water, Power and 2 more)'."""
    subsystems = listing([shortened(name, 20) for name in case.model.names], 2)
    return f"{case.name}, of {case.model.name or 'Untitled model'} ({subsystems})"


def _case_controls(cases: Sequence[Case]) -> None:
    by_name = {case.name: case for case in cases}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Case", by_name, key=scoped("case", *by_name), width=320)
        case = by_name[name]
        place_for_restore = st.container(width="content")
        if st.button("Remove"):
            _remove(case)
            st.rerun()
    own_plan = need(departures, case)
    if place_for_restore.button("Restore", help="Make its model and plan the present ones."):
        _restore(case, own_plan)
        st.rerun()


def _restore(case: Case, own_plan: dict[str, float]) -> None:
    workspace().load(case.model, own_plan=own_plan, lineage=case.lineage)
    plan = (
        "Its plan is now your own plan"
        if own_plan
        else "Its plan is the recommended one, so you have none of your own"
    )
    notify(
        "success",
        f"Restored {case.name}. {plan}. Undo, under Model, brings back the model and plan that you had.",
    )


def _remove(case: Case) -> None:
    workspace().pinboard.remove(case)
    st.session_state["removed"] = case


def _bring_back() -> None:
    """Give the case back to its own model, which may not be the open one."""
    removed = st.session_state.get("removed")
    try:
        workspace().pinboard.add([removed] if removed else [])
    except ModelError as error:
        notify("error", *error.problems)
    else:
        st.session_state.pop("removed", None)


def _comparison(cases: Sequence[Case]) -> None:
    """Draw the cases' ranking, their capacities, and the inputs in which they differ."""
    say(ranking_heading(cases), "heading")
    table(ranking_table(need(rank_cases, cases), cases), "ranking")
    say("Capacities", "heading")
    table(cases_table(cases), "case-capacities")
    if len(cases) == 1:
        return
    say("Inputs that differ", "heading")
    differing = need(differences, cases)
    if differing.empty:
        say("None: these cases share one model, so the ranking is of their plans alone.")
    else:
        table(differences_table(differing), "differences")
