"""What is our system?"""

import streamlit as st

from lsd.editing.draft import assumed_sentence
from lsd.ui.editor import filing, my_models
from lsd.ui.editor import tables as editors
from lsd.ui.editor.canvas import beside_graph, edit_graph
from lsd.ui.editor.drivers import drivers_editor
from lsd.ui.editor.importer import import_table
from lsd.ui.editor.panel import model_details, show_panel
from lsd.ui.runtime.results import flexible_plan_of, optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.unsaved import say_if_only_in_browser
from lsd.ui.widgets import say, scoped, show_problems, tabs
from lsd.wording.decision.advice import advice, advice_for


def graph_and_panel() -> None:
    canvas, panel = beside_graph(len(workspace().draft.rows), (5, 3))
    with canvas:
        edit_graph()
    with panel:
        show_panel()


VIEWS = {
    "Graph": graph_and_panel,
    "Subsystems": editors.subsystems_editor,
    "Couplings": editors.couplings_editor,
    "Matrix": editors.matrix_editor,
    "Drivers": drivers_editor,
    "Details": model_details,
    "My models": my_models.show,
    "Open": filing.open_model,
    "Import table": import_table,
}


def toolbar() -> str:
    """Draw the tabs and the buttons beside them, and give the chosen view."""
    work = workspace()
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center"):
        key = scoped("view", st.session_state.get("views"), work.opened_large)
        chosen = tabs(list(VIEWS), key, "Subsystems" if work.opened_large else "Graph")
        st.space("stretch")
        st.button("Undo", on_click=work.undo, disabled=not work.can_undo)
        st.button("Redo", on_click=work.redo, disabled=not work.can_redo)
        filing.examples_menu("New", with_blank=True)
        filing.save_menu()
        filing.share_menu()
    return chosen


def problems_and_way_back() -> None:
    """What is wrong with the draft, and a button that takes back the changes which led to it."""
    work = workspace()
    message, way_back = st.columns((5, 1), vertical_alignment="center")
    with message:
        show_problems(work.problems)
    if work.is_applied and not work.can_undo:
        return
    steps = work.steps_since_valid
    if not work.can_undo:  # As after a refresh.
        label = "Back to the last valid model"
    elif steps == 1:
        label = "Undo this change"
    else:
        label = f"Undo the last {steps} changes"
    way_back.button(label, on_click=work.revert, type="primary")
    if steps > 1:
        say("Your changes since then take effect once this is mended.", "small")


def answer() -> None:
    """The best plan in a sentence, and which figures it only assumes."""
    work = workspace()
    model = work.model_to_solve
    if plan := flexible_plan_of(model):
        say(advice(model, plan.stage1_capacity, plan.is_proven))
    else:
        say(advice_for(model, optimum_of(model)))
    if caveat := assumed_sentence(work.draft):
        if work.model.budget is None and not work.model.drivers:
            caveat += " A budget goes under Details, and dry spells or a boom under Drivers."
        say(caveat, "assumed")


view = toolbar()
status = st.container(key="status", gap="xsmall")
if workspace().problems:
    with status:
        problems_and_way_back()

VIEWS[view]()
# It appears at the first edit. Above the view, it would move the canvas from under the pointer.
if view != "My models":  # That says so of all of them.
    say_if_only_in_browser()

# The answer stands above the view, but is worked out last so that it does not hold the view up.
if not workspace().problems and view not in ("My models", "Import table"):
    with status:
        answer()
