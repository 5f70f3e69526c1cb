"""The entry point for `streamlit run app.py`.

The navigation script lives inside the package. Were it here, beside pages/, a deep link as the first
visit would skip it.
"""

import streamlit as st

from lsd.ui.runtime import server
from lsd.ui.workshop import keys, phones

app = st.App(
    server.NAVIGATION,
    routes=[*server.routes(), *phones.routes(), *keys.routes()],
    lifespan=server.lifespan,
    on_script_error=server.apologise,
)
