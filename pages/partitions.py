"""Can teams plan separately?"""

import streamlit as st

from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.shortcuts.allocation import couplings_of
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, compare_methods
from lsd.analysis.shortcuts.options import budget_shares, solve_partitions
from lsd.analysis.shortcuts.survey import survey
from lsd.charts.couplings import block_matrix
from lsd.charts.plans import capacity_panels
from lsd.charts.scene import Drawing
from lsd.charts.tables.methods import options_table
from lsd.charts.tables.plans import entries_table
from lsd.scenarios.clusters import brief_label, clusters_text
from lsd.support.formatting import number
from lsd.ui import grouping
from lsd.ui.editor.canvas import beside_graph, is_wide, show_graph
from lsd.ui.learn.paper_note import show_paper_note
from lsd.ui.runtime.results import need, optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import chart, mapping_choice, say, some_sources, table
from lsd.wording.calendar import money_basis
from lsd.wording.optimum import optimality, verdict_sentence
from lsd.wording.shortcuts.options import (
    budget_sentence,
    least_coordination,
    no_split,
    survey_basis,
    survey_headline,
)

work = workspace()
model = work.model_to_solve

with st.container(horizontal=True, vertical_alignment="bottom"):
    say("Can teams plan separately?", "title")
    if len(model.names) > 1:
        mapping = mapping_choice(model)
if len(model.names) == 1:
    say(f"{no_split(model)} Add more under Model, or open an example.", "lead")
    st.stop()

optimum = optimum_of(model)
of_any_size = need(survey, model, None, mapping, optimum)
if not of_any_size.count:
    say(no_split(model), "lead")
    st.stop()

place_for_answer = st.container()
left, right = beside_graph(len(model.names))
with right:
    limit = grouping.size_limit(of_any_size.drawn)
with place_for_answer:
    found = need(survey, model, limit, mapping, optimum)
    if not found.count:
        say(no_split(model), "lead")
        st.stop()
    say(survey_headline(found), "lead")
    show_paper_note(model)
with right:
    chosen = grouping.chosen_option(model, mapping, found.drawn, found.listed)
with left:
    couplings = need(couplings_of, model, mapping)
    drawing = Drawing.of(work.model).weighted(couplings.dynamics.delta)
    show_graph(drawing.clustered(chosen.clusters), "partition")
    say(
        "Each cluster is a team. Teams must agree on the dashed arrows beforehand, whose dynamic couplings add up "
        f"to the coordination: CS = {number(chosen.coordination)}.",
        "small",
    )

methods = need(compare_methods, model, "auto", None, optimum).entries
together = {label: methods[label] for label in (FULLY_FLEXIBLE, LSD[mapping]) if label in methods}
say("The splits side by side", "heading")
say(least_coordination(found))
table(options_table(model, found.listed, found.entries, together, brief_label), "options")
say(f"{survey_basis(found)} {optimality(optimum)} {optimum.evaluation.basis} {money_basis(model)}", "small")

say(f"Planning apart as {clusters_text(chosen.clusters)}", "heading")
apart = found.entry_of(chosen) or need(solve_partitions, model, [chosen.clusters], optimum, mapping)[0]
say(verdict_sentence(apart.verdict, optimum, model.currency))
if model.budget is not None:
    say(budget_sentence(need(budget_shares, model, chosen.clusters), model.currency))
if apart.verdict.evaluation.feasible:
    plans = {f"Apart, {mapping} mapping": apart}
    if FULLY_FLEXIBLE in methods:
        plans = {FULLY_FLEXIBLE: methods[FULLY_FLEXIBLE]} | plans
    shown = some_sources(model, leading_sources(model, optimum, 3), "partitions", most=9)
    chart(capacity_panels(model, plans, shown), "capacities")
    with st.expander("The capacities as tables"):
        table(entries_table(model, plans), "chosen")
        numbered = {f"Split {at}": entry for at, entry in enumerate(found.entries, 1)}
        if len(numbered) > 1:
            table(entries_table(model, numbered), "option-capacities")
if is_wide(len(model.names)):
    with st.expander("The dynamic couplings, by cluster"):
        chart(block_matrix(couplings, chosen.clusters), "blocks")
