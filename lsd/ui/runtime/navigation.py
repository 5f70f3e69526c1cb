"""The script that Streamlit runs for every page: the menu, the visitor's state, and then the page."""

import streamlit as st

from lsd.ui.keeping.browser import keep_in_browser, my_models
from lsd.ui.runtime.menu import pages
from lsd.ui.runtime.screen import fit_to_screen
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import PAGE_STYLE, show_notices

# Model shows the problems itself, and the other two show no results of the open model.
_PAGES_WITHOUT_WARNING = ("model", "my_models", "learn")


def _warn_of_full_browser() -> None:
    if my_models().storage.is_full:
        st.warning(
            "This browser has no room for your latest work, or stores nothing, so closing the tab would lose it. "
            "Save it as a file, or delete what you no longer need under Model, My models."
        )


def _warn_of_problems() -> None:
    work = workspace()
    if work.has_no_plan:
        st.warning(
            "No plan can serve this model's demands within its limits. See why, and mend it, under Model."
        )
    elif work.problems:
        st.warning(
            "Your last edit has a problem, so these results are for the model before it. Mend it under Model."
        )


st.set_page_config(page_title="LSD Planner", layout="wide")
page = st.navigation(pages(), position="top")
st.html(PAGE_STYLE)
fit_to_screen()
keep_in_browser()
# Always drawn, so that a notice does not shift the page's other elements and make the browser rebuild them.
with st.container(key="notices"):
    show_notices()
    _warn_of_full_browser()
    if page.url_path not in _PAGES_WITHOUT_WARNING:
        _warn_of_problems()
page.run()
