"""The script that Streamlit runs for every page: the menu, the visitor's state, and then the page."""

import streamlit as st

from lsd.ui.keeping.browser import keep_in_browser, my_models
from lsd.ui.runtime.screen import fit_to_screen
from lsd.ui.runtime.server import ROOT
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import PAGE_STYLE, PAGES, show_notices

st.set_page_config(page_title="LSD Planner", layout="wide")
page = st.navigation(
    [
        st.Page(ROOT / "pages" / f"{name}.py", title=title, default=name == "overview")
        for name, title in PAGES.items()
    ],
    position="top",
)
st.html(PAGE_STYLE)
fit_to_screen()
keep_in_browser()
# Always drawn, so that a notice does not shift the page's other elements and make the browser rebuild them.
with st.container(key="notices"):
    show_notices()
    if my_models().storage.is_full:
        st.warning(
            "This browser has no room for your latest work, or stores nothing, so closing the tab would lose it. "
            "Save it as a file, or delete what you no longer need under My models."
        )
    if workspace().problems and page.title not in ("Model", "My models", "Learn"):
        st.warning(
            "No plan can serve this model's demands within its limits. See why, and mend it, under Model."
            if workspace().has_no_plan
            else "Your last edit has a problem, so these results are for the model before it. Mend it under Model."
        )
page.run()
