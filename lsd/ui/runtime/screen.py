"""Fits the app to the visitor's browser: its width, its gestures and its address bar."""

from typing import NoReturn

import streamlit as st

from lsd.ui.runtime.session import component, script

_SCREEN = script("screen.js")
_CLIPBOARD = script("clipboard.js")
# The browser has to change its address itself. The server can only add to the browser's history, and it would
# then take two presses of Back to leave a page.
_ADDRESS = """export default function ({ data }) {
  const address = new URL(location);
  if (address.searchParams.has("tab")) return;
  address.searchParams.set("tab", data.tab);
  history.replaceState({}, "", address);
}"""
# For the same reason it forwards itself: Back would otherwise return to an address that only forwards again.
_FORWARD = """export default function ({ data }) {
  const address = new URL(location);
  address.pathname = address.pathname.replace(/[^/]+[/]?$/, data.page);
  history.replaceState({}, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}"""
_TO_TOP = """export default function () {
  document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
}"""


def fit_to_screen() -> None:
    """Run screen.js, which adapts the page to touch and reports when the window becomes narrow or wide.

    Also run clipboard.js, without which nothing can be copied or pasted at a network address.
    """
    watch_screen = component("lsd_screen", _SCREEN)
    with st.container(key="unseen-screen"):
        watch_screen(key="screen", data={"narrow": is_narrow()}, on_narrow_change=_note_width)
        component("lsd_clipboard", _CLIPBOARD)()


def is_narrow() -> bool:
    """Whether the window has room for only one column, as on an upright phone."""
    return bool(st.session_state.get("narrow"))


def put_tab_in_address(tab: str) -> None:
    """Add the tab to the address bar, for a page that was opened without one."""
    set_address = component("lsd_address", _ADDRESS)
    with st.container(key="unseen-address"):
        set_address(key="address", data={"tab": tab, "at": st.context.url})


def forward_to(page: str) -> NoReturn:
    """Go to another page, with the same tab in the address, as if the visitor had asked for that one."""
    with st.container(key="unseen-forward"):
        component("lsd_forward", _FORWARD)(key="forward", data={"page": page})
    st.stop()


def scroll_to_top(occasion: str) -> None:
    """Show the page from its top, as after a button at its foot has replaced what is above. Once for each `occasion`."""
    with st.container(key="unseen-top"):
        component("lsd_to_top", _TO_TOP)(key=f"to-top-{occasion}")


def _note_width() -> None:
    st.session_state["narrow"] = st.session_state["screen"].get("narrow")
