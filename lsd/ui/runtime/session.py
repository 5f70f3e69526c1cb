"""What a page can ask of the visitor's session: their workspace, a notice, or a component in their browser."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime import Runtime

import lsd
from lsd.ui.runtime.server import LAUNCH
from lsd.ui.runtime.workspace import Workspace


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
    return (Path(__file__).parent.parent / name).read_text(encoding="utf-8")
