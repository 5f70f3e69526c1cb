"""Exchanges changes and reports with keeper.js, so that the visitor's work outlives a refresh or the server."""

import streamlit as st
from pydantic import BaseModel, ValidationError

import lsd
from lsd.files.models.packed import model_in_link
from lsd.ui.keeping.cases import StoredCases
from lsd.ui.keeping.format_1 import move_in
from lsd.ui.keeping.models import MyModels
from lsd.ui.keeping.storage import Storage
from lsd.ui.runtime.server import LAUNCH
from lsd.ui.runtime.session import component, notify, script, workspace
from lsd.ui.runtime.workspace import Workspace

_KEEPER = script("keeping/keeper.js")


class _Report(BaseModel):
    """What keeper.js sends."""

    visitor: str
    items: dict[str, str]
    done: set[int]
    full: bool


def my_models() -> MyModels:
    if "my-models" not in st.session_state:
        st.session_state["my-models"] = MyModels(Storage(), workspace(), LAUNCH.model or lsd.example())
    models: MyModels = st.session_state["my-models"]
    return models


def keep_in_browser() -> None:
    """Store the work. On a session's first run, fetch what is stored instead, and wait for it."""
    work, models, state = workspace(), my_models(), st.session_state
    # Only a real browser reports a time zone, and nothing else would ever answer.
    is_waiting = not state.get("resumed") and st.context.timezone is not None
    if "m" in st.query_params:
        state["link"] = st.query_params["m"]  # The browser takes it out of its address and its history.
    if not is_waiting:
        models.store()
        _stored_cases().store()
        if "link" in state:
            _open_link(work, state.pop("link"))
            models.store()
    storage = models.storage
    data = {
        "visitor": work.visitor,
        "changes": storage.changes,
        "waiting": is_waiting,
        "full": storage.is_full,
    }
    with st.container(key="unseen-keeper"):
        component("lsd_keeper", _KEEPER)(key="stored", data=data, on_report_change=_hear)
    if is_waiting:
        st.stop()


def _stored_cases() -> StoredCases:
    cases: StoredCases = st.session_state.setdefault(
        "stored-cases", StoredCases(my_models().storage, workspace())
    )
    return cases


def _hear() -> None:
    models, cases, state = my_models(), _stored_cases(), st.session_state
    try:
        report = _Report.model_validate(state["stored"].get("report"))
    except ValidationError:
        return
    if report.visitor != workspace().visitor:
        return
    cases.store()
    models.storage.hear(report.items, report.done, report.full)
    if state.get("resumed"):
        cases.fetch()
        return
    state["resumed"] = True
    problems = move_in(models) + cases.fetch()
    try:
        models.resume()
    except lsd.ModelError as error:
        problems += error.problems
    if problems:
        notify(
            "warning",
            "Some of what this browser has stored could not be opened. It is still there.",
            *problems,
        )


def _open_link(work: Workspace, code: str) -> None:
    st.query_params.pop("m", None)  # Or a refresh would bring the link's model back over later edits.
    try:
        work.load(model_in_link(code))
    except lsd.ModelError as error:
        notify("error", *error.problems)
    else:
        notify("success", "Opened the shared model. Your changes stay in this browser.")
