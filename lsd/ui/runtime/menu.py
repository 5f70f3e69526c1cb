"""The pages that Streamlit's navigation is given."""

from copy import copy
from functools import cache

import streamlit as st

from lsd.ui.runtime.server import ROOT
from lsd.ui.widgets import PAGES


def pages() -> list[st.Page]:
    """Copies for one run, since Streamlit marks the page that it is about to run."""
    return [copy(page) for page in _pages()]


@cache
def _pages() -> list[st.Page]:
    """They are made once, because each looks its file up on the disk."""
    listed = [
        st.Page(ROOT / "pages" / f"{name}.py", title=title, default=name == "overview")
        for name, title in PAGES.items()
    ]
    only_by_address = st.Page(ROOT / "pages" / "my_models.py", title="My models", visibility="hidden")
    return [*listed, only_by_address]
