"""Exchanges changes and reports with keeper.js, so that the visitor's work outlives a refresh or the server.

Every run of a page sends the changes that the browser has yet to make. The browser reports all that it holds at
the start of a session, when another tab has stored something, and when it runs out of room.
"""

import streamlit as st
from pydantic import BaseModel, ValidationError

from lsd.files.models.packed import open_link
from lsd.support.errors import ModelError
from lsd.ui.keeping.cases import StoredCases
from lsd.ui.keeping.format_1 import move_in
from lsd.ui.keeping.models import MyModels
from lsd.ui.keeping.storage import Storage
from lsd.ui.runtime.server import LAUNCH, starting_model
from lsd.ui.runtime.session import component, notify, script, workspace

_KEEPER = script("keeping/keeper.js")


class _Report(BaseModel):
    """What keeper.js sends: all that is stored, the serials of the changes it has made, and whether it is full."""

    visitor: str
    items: dict[str, str]
    done: set[int]
    full: bool


def my_models() -> MyModels:
    """This visitor's list of models."""
    if "my-models" not in st.session_state:
        st.session_state["my-models"] = MyModels(Storage(), workspace(), starting_model(), LAUNCH.draft)
    models: MyModels = st.session_state["my-models"]
    return models


def keep_in_browser() -> None:
    """Store the work. On a session's first run, ask for what is stored instead, and end the page until it comes."""
    models = my_models()
    # Only a real browser reports a time zone, and nothing else would ever answer.
    is_real_browser = st.context.timezone is not None
    is_waiting = is_real_browser and not st.session_state.get("resumed")
    if "m" in st.query_params:
        # A share link is set aside until it can be opened, since the browser takes it out of its address.
        st.session_state["link"] = st.query_params["m"]
    if not is_waiting:
        models.store()
        _stored_cases().store()
        if "link" in st.session_state:
            _open_link(st.session_state.pop("link"))
            models.store()
    data = {
        "visitor": workspace().visitor,
        "changes": models.storage.changes,
        "waiting": is_waiting,
        "full": models.storage.is_full,
    }
    keeper = component("lsd_keeper", _KEEPER)
    with st.container(key="unseen-keeper"):
        keeper(key="stored", data=data, on_report_change=_take_report)
    if is_waiting:
        st.stop()


def _stored_cases() -> StoredCases:
    if "stored-cases" not in st.session_state:
        st.session_state["stored-cases"] = StoredCases(my_models().storage, workspace().pinboard)
    cases: StoredCases = st.session_state["stored-cases"]
    return cases


def _take_report() -> None:
    """Bring the session up to date with what the browser says that it holds."""
    try:
        report = _Report.model_validate(st.session_state["stored"].get("report"))
    except ValidationError:
        return
    if report.visitor != workspace().visitor:  # It was meant for an earlier session.
        return
    cases = _stored_cases()
    cases.store()
    my_models().storage.take_report(report.items, report.done, report.full)
    if st.session_state.get("resumed"):
        cases.fetch()
    else:
        st.session_state["resumed"] = True
        _resume()


def _resume() -> None:
    """Go on from the stored work, and tell the visitor of any that cannot be read."""
    models = my_models()
    problems = move_in(models)
    problems += _stored_cases().fetch()
    try:
        models.resume()
    except ModelError as error:
        problems += error.problems
    if models.deleted:
        notify(
            "warning", f"{models.deleted.name} was deleted in another tab. My models can still bring it back."
        )
    if problems:
        warning = "Some of what this browser has stored could not be opened. It is still there."
        notify("warning", warning, *problems)


def _open_link(code: str) -> None:
    st.query_params.pop("m", None)  # Or a refresh would bring the link's model back over later edits.
    try:
        opened = open_link(code)
        workspace().load(opened.model, opened.draft)
    except ModelError as error:
        notify("error", *error.problems)
    else:
        notify("success", "Opened the shared model. Your changes stay in this browser.")
