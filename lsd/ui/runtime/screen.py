"""Fits the app to the visitor's browser: its width, its gestures and its address bar."""

import streamlit as st

from lsd.ui.runtime.session import component, script

_SCREEN = script("screen.js")
# The server can only add to the history, which would take Back two presses to leave a page.
_ADDRESS = """export default function ({ data }) {
  const address = new URL(location);
  if (address.searchParams.has("tab")) return;
  address.searchParams.set("tab", data.tab);
  history.replaceState({}, "", address);
}"""


def fit_to_screen() -> None:
    with st.container(key="unseen-screen"):
        component("lsd_screen", _SCREEN)(
            key="screen", data={"narrow": is_narrow()}, on_narrow_change=_resized
        )


def is_narrow() -> bool:
    """Whether the window has room for only one column, as on an upright phone."""
    return bool(st.session_state.get("narrow"))


def put_tab_in_address(tab: str) -> None:
    """For a page that was opened without a tab in its address."""
    with st.container(key="unseen-address"):
        component("lsd_address", _ADDRESS)(key="address", data={"tab": tab, "at": st.context.url})


def _resized() -> None:
    st.session_state["narrow"] = st.session_state["screen"].get("narrow")
