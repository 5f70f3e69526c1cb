"""Tells the visitor when the open model exists only in their browser."""

from collections.abc import Callable

import streamlit as st

from lsd.model import Model, fingerprint
from lsd.ui.keeping.browser import my_models
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import say


def say_if_only_in_browser() -> None:
    """Draw a line, unless the model is an example as it came, or was saved to a file or opened from one in this visit."""
    model = workspace().model
    is_own = my_models().open_key is not None and not my_models().is_offered(model)
    if is_own and fingerprint(model) not in _in_files():
        say(
            "This model exists only in this browser. Save a file to keep it: Safari erases it after a week "
            "without a visit.",
            "small",
        )


def note_in_file(model: Model) -> None:
    _in_files().add(fingerprint(model))


def saving(model: Model, write: Callable[[], bytes]) -> Callable[[], bytes]:
    """For a download button: makes the model's file, and notes that there is one."""
    in_files = _in_files()  # The file is made outside any run of the page, where there is no session to ask.

    def make() -> bytes:
        in_files.add(fingerprint(model))
        return write()

    return make


def _in_files() -> set[str]:
    """The fingerprints of the models that are known to be in a file."""
    fingerprints: set[str] = st.session_state.setdefault("in-files", set())
    return fingerprints
