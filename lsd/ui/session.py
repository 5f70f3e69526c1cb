"""Finds the visitor's workspace, and keeps it in the browser so that it outlives a refresh or the server."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime import Runtime

import lsd
from lsd.analysis.evaluation import capacity_array
from lsd.files.models.case_sets import cases_in, merged
from lsd.files.models.packed import model_in_link, pack, unpack
from lsd.model import Model, fingerprint
from lsd.ui.server import LAUNCH
from lsd.ui.workspace import Workspace


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace(LAUNCH.model or lsd.example())
    work: Workspace = st.session_state["workspace"]
    return work


def notify(kind: str, *lines: str) -> None:
    """Leave a 'success', 'warning' or 'error' for the top of the next page that is drawn."""
    st.session_state.setdefault("notices", []).append((kind, lines))


def component(name: str, js: str, css: str = "") -> Callable[..., Any]:
    """A browser component, registered once for each server."""
    return _registered(name, js, css, Runtime.instance() if Runtime.exists() else None)


@cache
def _registered(name: str, js: str, css: str, _server: object) -> Callable[..., Any]:
    return st.components.v2.component(name, js=js, css=css or None)


def script(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


_KEEPER = script("keeper.js")


def keep_in_browser() -> None:
    """Store the work. On a session's first run, fetch what is stored instead, and wait for it."""
    work, state = workspace(), st.session_state
    # Only a real browser reports a time zone, and nothing else would ever answer.
    is_waiting = not state.get("resumed") and st.context.timezone is not None
    if "m" in st.query_params:
        state["link"] = st.query_params["m"]  # The browser takes it out of its address and its history.
    if not is_waiting and "link" in state:
        _open_link(work, state.pop("link"))
    start = LAUNCH.model or lsd.example()
    data = {
        # Starting the app on another file must show that file, not what was stored for the last one.
        "shelf": f"lsd-planner/{'start' if start == lsd.example() else fingerprint(start)[:16]}",
        "ask": work.visitor if is_waiting else "",
        "parts": {
            "model": work.packed if work.is_touched else "",
            "aside": work.aside,
            "plan": pack(work.own_plan),
            "cases": work.packed_cases,
        },
    }
    with st.container(key="unseen-keeper"):
        component("lsd_keeper", _KEEPER)(
            key="stored", data=data, on_found_change=_resume, on_other_change=_merge, on_full_change=_full
        )
    if is_waiting:
        st.stop()


def _resume() -> None:
    work, found = workspace(), st.session_state["stored"].get("found")
    if st.session_state.get("resumed") or not isinstance(found, dict) or found.get("ask") != work.visitor:
        return
    st.session_state["resumed"] = True
    work.aside = str(found.get("aside") or "")
    with _told_if_unreadable():
        if found.get("model"):
            work.resume(Model.from_dict(unpack(str(found["model"]), "stored model")))
        if found.get("plan") and isinstance(plan := unpack(str(found["plan"]), "stored plan"), dict):
            own = {name: plan[name] for name in work.model.names if name in plan}
            capacity_array(tuple(own), own)
            work.own_plan = own
    _add_cases(found.get("cases"))


def _merge() -> None:
    _add_cases(st.session_state["stored"].get("other"))


def _add_cases(packed: object) -> None:
    if packed:
        with _told_if_unreadable():
            more = cases_in(unpack(str(packed), "stored set of cases"), "The stored set")
            workspace().set_cases(merged(workspace().cases, more))


@contextmanager
def _told_if_unreadable() -> Iterator[None]:
    try:
        yield
    except lsd.ModelError as error:
        notify("warning", "What this browser had stored could not be opened.", *error.problems)


def _full() -> None:
    notify("warning", "This browser cannot store your work, so a refresh would lose it. Save it as a file.")


def _open_link(work: Workspace, code: str) -> None:
    st.query_params.pop("m", None)  # Or a refresh would bring the link's model back over later edits.
    try:
        work.load(model_in_link(code))
    except lsd.ModelError as error:
        notify("error", *error.problems)
    else:
        notify("success", "Opened the shared model. Your changes stay in this browser.")
