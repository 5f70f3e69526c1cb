"""What a page can ask of the visitor's session: their workspace, a notice, or a component in their browser."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime import Runtime

from lsd.ui.runtime.server import LAUNCH, starting_model
from lsd.ui.runtime.workspace import Workspace

_UI_FOLDER = Path(__file__).parent.parent


def workspace() -> Workspace:
    """This visitor's workspace, which is made on their first visit."""
    work: Workspace | None = st.session_state.get("workspace")
    if work is None:
        work = Workspace(starting_model(), LAUNCH.draft)
        st.session_state["workspace"] = work
    return work


def notify(kind: str, *lines: str) -> None:
    """Leave a 'success', 'warning' or 'error' for the top of the next page that is drawn."""
    st.session_state.setdefault("notices", []).append((kind, lines))


def script(name: str) -> str:
    """The text of a JavaScript or CSS file, by its path within lsd/ui."""
    return (_UI_FOLDER / name).read_text(encoding="utf-8")


def component(name: str, js: str, css: str = "") -> Callable[..., Any]:
    """A function that puts this JavaScript on the page as a Streamlit component."""
    server = Runtime.instance() if Runtime.exists() else None
    return _registered(name, js, css, server)


@cache
def _registered(name: str, js: str, css: str, _server: object) -> Callable[..., Any]:
    """Each server has to be told of a component once, which is why the server is part of the cache's key."""
    return st.components.v2.component(name, js=js, css=css or None)
