"""Runs what a facilitator's button asks for, and shows a refusal instead of failing."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from lsd.support.errors import ModelError
from lsd.ui.runtime.session import notify


def attempt(action: Callable[..., object], *arguments: object) -> None:
    try:
        action(*arguments)
    except ModelError as error:
        notify("warning", *error.problems)


def button(label: str, action: Callable[..., object], *arguments: object, **settings: Any) -> None:
    st.button(label, on_click=attempt, args=(action, *arguments), **settings)
