"""Keys for widgets that show a value which can also be changed elsewhere.

Suppose that Undo changes a value that a text field shows. Until the new value reaches the browser, any click
sends the old one back, as if it had just been typed. So the field is *renewed*: it gets a new key, which makes it
a new widget to Streamlit, and what the old widget still sends is ignored.
"""

from collections import Counter
from collections.abc import Callable

import streamlit as st


def current_key(name: str) -> str:
    """The key to draw the widget of that name with."""
    return f"{name}-{_renewals()[name]}"


def renew_unless_showing(name: str, value: object) -> None:
    """Renew the widget if it shows anything but `value`.

    A new widget takes the cursor away, so do not call this for one that may have it.
    """
    shown = st.session_state.get(current_key(name), value)
    if shown != value:
        _renewals()[name] += 1


def listener(name: str, change: Callable[..., None]) -> Callable[[], None]:
    """A callback for `on_change`. It calls `change` with the widget's value, unless that was renewed since."""
    key = current_key(name)

    def on_change() -> None:
        if key == current_key(name):
            change(st.session_state[key])

    return on_change


def _renewals() -> Counter[str]:
    """How often each widget has been renewed in this session."""
    counts: Counter[str] = st.session_state.setdefault("renewals", Counter())
    return counts
