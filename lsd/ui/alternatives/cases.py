"""Pin a model and a plan under a name; rank, compare, restore, save and load the set."""

from collections.abc import Sequence

import streamlit as st

from lsd.analysis.optimum import Optimum
from lsd.analysis.variations.cases import Case, rank_cases
from lsd.charts.tables.inputs import differences_table
from lsd.charts.tables.plans import cases_table, ranking_table
from lsd.files.disk import File
from lsd.files.models.case_sets import cases_bytes, merged, read_cases
from lsd.model.schema import one_line
from lsd.support.errors import ModelError
from lsd.support.limits import NAME_LENGTH
from lsd.ui.editor.filing import forget_uploads, keep_large_out_of_the_server, turn_away, uploads
from lsd.ui.runtime.results import need, optimum_of
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.shown_plan import visitors_plan
from lsd.ui.widgets import download, literal, say, scoped, table
from lsd.wording.optimum import title_of
from lsd.wording.variations.cases import differences


def show() -> None:
    work = workspace()
    if not work.has_no_plan:  # Restoring a case is one way out of a model that has no plan.
        _pin_form(optimum_of(work.model_to_solve))
    _files()
    if removed := st.session_state.get("removed"):
        st.button(f"Bring back {literal(removed.name)}", on_click=_bring_back)
    if work.cases:
        _case_controls(work.cases)
        _comparison(work.cases)
    else:
        say(
            "No case is pinned yet. Pin this one, change an input or a slider, and pin again to compare them."
        )


def _case_controls(cases: Sequence[Case]) -> None:
    by_name = {case.name: case for case in cases}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Case", by_name, key=scoped("case", *by_name), width=320)
        case = by_name[name]
        if st.button("Restore", help="Make its model and plan the present ones."):
            _restore(case)
            st.rerun()
        if st.button("Remove"):
            _remove(case)
            st.rerun()


def _comparison(cases: Sequence[Case]) -> None:
    """Draw the cases' ranking, their capacities, and the inputs in which they differ."""
    is_mixed = len({case.model.currency for case in cases}) > 1
    say("Ranked by expected cost, within each currency" if is_mixed else "Ranked by expected cost", "heading")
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


def _pin_form(optimum: Optimum) -> None:
    work = workspace()
    whose = "your own plan" if work.own_plan else f"its {title_of(optimum)}"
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
        st.form_submit_button("Pin", type="primary", on_click=_pin, args=(visitors_plan(optimum),))


def _add(more: list[Case]) -> None:
    work = workspace()
    try:
        work.set_cases(merged(work.cases, more))
    except ModelError as error:
        notify("error", *error.problems)


def _pin(capacity: dict[str, float]) -> None:
    work = workspace()
    name = one_line(st.session_state["case-name"]) or f"Case {len(work.cases) + 1}"
    _add([Case(name, work.model, capacity)])


def _restore(case: Case) -> None:
    workspace().load(case.model, case.capacity)
    notify(
        "success", f"Restored {case.name}. Undo, under Model, brings back the model and plan that you had."
    )


def _remove(case: Case) -> None:
    work = workspace()
    work.set_cases([other for other in work.cases if other is not case])
    st.session_state["removed"] = case


def _bring_back() -> None:
    _add([st.session_state.pop("removed")])


def _files() -> None:
    """Draw the controls that save the set of cases, and that add those of a saved set."""
    cases = workspace().cases
    with st.expander("Save the set, or add cases from a file"):
        download("Save the set", "cases.json", lambda: cases_bytes(cases), disabled=not cases)
        if files := uploads("Add the cases in a saved set, such as another team's", ["json"], "cases"):
            _add(need(_read, files[0], refused=turn_away))
            forget_uploads()
            st.rerun()


def _read(file: File) -> list[Case]:
    keep_large_out_of_the_server([file])
    return read_cases(file)
