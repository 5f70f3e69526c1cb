"""Keys for widgets that show a value which can also be changed elsewhere.

Until a new value reaches the browser, any gesture sends the old one back, as if it had been entered. So a new
widget takes over, and the old one is no longer heard.
"""

from collections import Counter
from collections.abc import Callable

import streamlit as st


def current_key(name: str) -> str:
    return f"{name}-{_renewals()[name]}"


def renew_unless_showing(name: str, value: object) -> None:
    """A new widget takes the cursor away, so do not call this for one that may have it."""
    if st.session_state.get(current_key(name), value) != value:
        _renewals()[name] += 1


def listener(name: str, change: Callable[..., None]) -> Callable[[], None]:
    """For `on_change`. Calls `change` with the widget's value, unless it has been replaced since."""
    key = current_key(name)
    return lambda: change(st.session_state[key]) if key == current_key(name) else None


def _renewals() -> Counter[str]:
    counts: Counter[str] = st.session_state.setdefault("renewals", Counter())
    return counts
