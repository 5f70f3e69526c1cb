"""What have I made?"""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import streamlit as st

from lsd.files.models.kept import Kept
from lsd.support.errors import ModelError
from lsd.ui.editor.filing import save_menu
from lsd.ui.keeping.browser import my_models
from lsd.ui.runtime.session import notify
from lsd.ui.widgets import go_to, link_to, literal, say

models = my_models()


def attempt(action: Callable[[str], None], key: str, next_page: str) -> None:
    """Apply the action to one model and go to the next page. If it is refused, stay here and say why."""
    try:
        action(key)
    except ModelError as error:
        notify("error", *error.problems)
        st.rerun()
    go_to(next_page)


def caption(key: str, kept: Kept) -> str:
    """The line under a model's name: whether it is open, when it was edited, and its subsystems."""
    parts = []
    if key == models.open_key:
        parts.append("Open now")
    if kept.edited:
        behind_utc = timedelta(minutes=st.context.timezone_offset or 0)
        edited = datetime.fromtimestamp(kept.edited, UTC) - behind_utc
        parts.append(f"Edited {edited.day} {edited:%b %Y, %H:%M}")
    if kept.about:
        parts.append(kept.about)
    return " · ".join(parts)


with st.container(horizontal=True, vertical_alignment="center"):
    say("My models", "title")
    save_menu("Save the open model")
say(
    "Every model that you edit, open or import is kept here until you delete it. Name one under Model, Details. "
    "They are in this browser only, so save a file of any that matters. Clearing the browser's data removes them, "
    "and so does Safari after a week without a visit.",
    "small",
)

if models.deleted:
    st.button(f"Bring back {literal(models.deleted.name)}", on_click=models.bring_back)
listed = models.listed()
if not listed:
    say("You have none yet. Change anything under Model, and it appears here.", "lead")
    link_to("model", "Model")
for position, (key, kept) in enumerate(listed.items()):
    with st.container(key=f"kept-{position}", border=True, horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            say(kept.name, "heading")
            say(caption(key, kept), "small")
            if unfinished := models.unfinished(key):
                st.space("small")
                say(f"An edit has a problem. {unfinished.problem}", "problem")
        with st.container(horizontal=True, width="content"):
            if st.button("Open", key=f"open-{key}", type="primary"):
                attempt(models.open, key, next_page="model")
            if st.button("Copy", key=f"copy-{key}"):
                attempt(models.copy, key, next_page="my_models")
            st.button("Delete", key=f"delete-{key}", on_click=models.delete, args=(key,))
