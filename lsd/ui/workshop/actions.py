"""Runs what a facilitator's button asks for, and shows a refusal instead of failing."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from lsd.support.errors import ModelError
from lsd.ui.runtime.session import notify


def attempt(action: Callable[..., object], *arguments: object) -> None:
    """Call the action. If it is refused, leave the reason for the top of the page."""
    try:
        action(*arguments)
    except ModelError as error:
        notify("warning", *error.problems)


def button(label: str, action: Callable[..., object], *arguments: object, **settings: Any) -> None:
    """A button that attempts the action when it is pressed. `settings` are those of `st.button`."""
    st.button(label, on_click=attempt, args=(action, *arguments), **settings)


def pressed(label: str, key: str, **settings: Any) -> bool:
    """Draw a button that depends on the fields before it, and return True once for each press.

    A field is often sent by the very click on the button, so a callback's arguments would miss its value. And unlike
    `st.button`, this keeps a press through a run that ends before it gets here.
    """
    note = f"pressed-{key}"
    st.button(label, key=key, on_click=set_state, args=(note, True), **settings)
    return bool(st.session_state.pop(note, False))


def set_state(key: str, value: object) -> None:
    """An action that only notes something in the session, for the page to act on when it is drawn again."""
    st.session_state[key] = value
