"""The list of the visitor's own models, to open, copy or delete."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import streamlit as st

from lsd.files.models.kept import Kept
from lsd.support.errors import ModelError
from lsd.ui.editor.filing import start_on_first_view
from lsd.ui.keeping.browser import my_models
from lsd.ui.runtime.session import notify
from lsd.ui.widgets import go_to, literal, say


def show() -> None:
    models = my_models()
    say(
        "Every model that you edit, open or import is kept here until you delete it. Name one under Details. "
        "They are in this browser only, so save a file of any that matters. Clearing the browser's data removes them, "
        "and so does Safari after a week without a visit.",
        "small",
    )
    if models.deleted:
        st.button(f"Bring back {literal(models.deleted.name)}", on_click=models.bring_back)
    listed = models.listed()
    if not listed:
        say("You have none yet. Change anything in a model, and it appears here.", "lead")
    for position, (key, kept) in enumerate(listed.items()):
        with st.container(key=f"kept-{position}", border=True, horizontal=True, vertical_alignment="center"):
            _describe(key, kept)
            _buttons(key)


def _describe(key: str, kept: Kept) -> None:
    with st.container(gap=None):
        say(kept.name, "heading")
        say(_caption(key, kept), "small")
        if unfinished := my_models().unfinished(key):
            st.space("small")
            say(f"An edit has a problem. {unfinished.problem}", "problem")


def _buttons(key: str) -> None:
    models = my_models()
    with st.container(horizontal=True, width="content"):
        if st.button("Open", key=f"open-{key}", type="primary"):
            _attempt(models.open, key)
            start_on_first_view()
            go_to("model")
        if st.button("Copy", key=f"copy-{key}"):
            _attempt(models.copy, key)
            st.rerun()
        st.button("Delete", key=f"delete-{key}", on_click=models.delete, args=(key,))


def _attempt(action: Callable[[str], None], key: str) -> None:
    """Apply the action to one model. If it is refused, draw the page anew with the reason."""
    try:
        action(key)
    except ModelError as error:
        notify("error", *error.problems)
        st.rerun()


def _caption(key: str, kept: Kept) -> str:
    """The line under a model's name: whether it is open, when it was edited, and its subsystems."""
    parts = []
    if key == my_models().open_key:
        parts.append("Open now")
    if kept.edited:
        behind_utc = timedelta(minutes=st.context.timezone_offset or 0)
        edited = datetime.fromtimestamp(kept.edited, UTC) - behind_utc
        parts.append(f"Edited {edited.day} {edited:%b %Y, %H:%M}")
    if kept.about:
        parts.append(kept.about)
    return " · ".join(parts)
