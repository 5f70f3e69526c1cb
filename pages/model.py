"""What is our system?"""

import streamlit as st

from lsd.analysis.decision.advice import advice_for
from lsd.editing.draft import assumed_sentence
from lsd.ui.editor import filing
from lsd.ui.editor import tables as editors
from lsd.ui.editor.canvas import beside_graph, edit_graph
from lsd.ui.editor.drivers import drivers_editor
from lsd.ui.editor.importer import import_table
from lsd.ui.editor.panel import model_details, show_panel
from lsd.ui.runtime.results import optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import say, scoped, show_problems, tabs

work = workspace()
count = len(work.draft.rows)
VIEWS = {
    "Graph": None,
    "Subsystems": editors.subsystems_editor,
    "Couplings": editors.couplings_editor,
    "Matrix": editors.matrix_editor,
    "Drivers": drivers_editor,
    "Details": model_details,
    "Open": filing.open_model,
    "Import table": import_table,
}

with st.container(key="toolbar", horizontal=True, vertical_alignment="center"):
    view = tabs(
        list(VIEWS),
        scoped("view", st.session_state.get("views"), work.opened_large),
        "Subsystems" if work.opened_large else "Graph",
    )
    st.space("stretch")
    st.button("Undo", on_click=work.undo, disabled=not work.can_undo)
    st.button("Redo", on_click=work.redo, disabled=not work.can_redo)
    filing.examples_menu("New", with_blank=True)
    filing.save_menu()
    filing.share_menu()

status = st.container(key="status", gap="xsmall")
if work.problems:
    message, cure = status.columns((5, 1), vertical_alignment="center")
    with message:
        show_problems(work.problems)
    if work.can_undo or not work.is_applied:
        steps = work.steps_since_valid
        label = "Undo this change" if steps == 1 else f"Undo the last {steps} changes"
        if not work.can_undo:  # As after a refresh.
            label = "Back to the last valid model"
        cure.button(label, on_click=work.revert, type="primary")
        if steps > 1:
            with status:
                say("Your changes since then take effect once this is mended.", "small")

if draw := VIEWS[view]:
    draw()
else:
    canvas, panel = beside_graph(count, (5, 3))
    with canvas:
        edit_graph()
    with panel:
        show_panel()

if not work.problems and view != "Import table":
    with status:
        say(advice_for(work.model_to_solve, optimum_of(work.model_to_solve)))
        if caveat := assumed_sentence(work.draft):
            is_plain = work.model.budget is None and not work.model.drivers
            hint = "A budget goes under Details, and a drought or a boom under Drivers."
            say(f"{caveat} {hint}" if is_plain else caveat, "assumed")
