"""Can teams plan separately?"""

import streamlit as st

from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.shortcuts.allocation import couplings_of
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, compare_methods
from lsd.analysis.shortcuts.options import (
    budget_shares,
    listed_options,
    lowest_gap,
    shortlist,
    solve_partitions,
)
from lsd.charts.couplings import block_matrix
from lsd.charts.plans import capacity_panels
from lsd.charts.scene import Drawing
from lsd.charts.tables.methods import options_table
from lsd.charts.tables.plans import entries_table
from lsd.scenarios.clusters import clusters_text
from lsd.support.formatting import number
from lsd.ui import grouping
from lsd.ui.editor.canvas import beside_graph, show_graph
from lsd.ui.runtime.results import need, optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import chart, mapping_choice, say, some_sources, table
from lsd.wording.calendar import money_basis
from lsd.wording.optimum import optimality, verdict_sentence
from lsd.wording.shortcuts.options import budget_sentence, options_headline, search_basis

work = workspace()
model = work.model_to_solve

with st.container(horizontal=True, vertical_alignment="bottom"):
    say("Can teams plan separately?", "title")
    place_for_limit = st.container(width=300)
    mapping = mapping_choice(model)
if len(model.names) == 1:
    say("A single subsystem cannot be split. Add more under Model, or open an example.", "lead")
    st.stop()

of_any_size = need(listed_options, model, None, mapping)
with place_for_limit:
    limit = grouping.size_limit(of_any_size.options)
within_limit = need(listed_options, model, limit, mapping)
optimum = optimum_of(model)
listed = shortlist(within_limit.options, 6)
entries = need(solve_partitions, model, [option.clusters for option in listed], optimum, mapping)
say(options_headline(listed, entries), "lead")

left, right = beside_graph(len(model.names))
with left:
    best_entry = lowest_gap(entries) or entries[0]
    recommended = listed[entries.index(best_entry)]
    chosen = grouping.chosen_option(model, mapping, within_limit.options, listed, recommended)
with right:
    couplings = need(couplings_of, model, mapping)
    drawing = Drawing.of(work.model).weighted(couplings.dynamics.delta)
    show_graph(drawing.clustered(chosen.clusters), "partition")
    say(
        "Dashed arrows are cut: the teams must agree on them beforehand. "
        f"Their δ add up to CS = {number(chosen.coordination)}.",
        "small",
    )

(apart,) = need(solve_partitions, model, [chosen.clusters], optimum, mapping)
methods = need(compare_methods, model, "auto", None, optimum).entries
together = {label: methods[label] for label in (FULLY_FLEXIBLE, LSD[mapping]) if label in methods}
plans = together | {"This option": apart}

say(f"Planning apart as {clusters_text(chosen.clusters)}", "heading")
say(verdict_sentence(apart.verdict, optimum, model.currency))
if model.budget is not None:
    say(budget_sentence(need(budget_shares, model, chosen.clusters), model.currency))
shown = some_sources(model, leading_sources(model, optimum, 3), "partitions", most=9)
chart(capacity_panels(model, plans, shown), "capacities")
table(entries_table(model, plans), "chosen")

left, right = st.columns([3, 2])
with left:
    say("The options side by side", "heading")
    table(options_table(listed, entries, together), "options")
    say(
        f"{search_basis(within_limit)} {optimality(optimum)} {optimum.evaluation.basis} {money_basis(model)}",
        "small",
    )
with right:
    say("Dynamic couplings δ, by cluster", "heading")
    chart(block_matrix(couplings, chosen.clusters), "blocks")
with st.expander("Every listed option's capacities"):
    numbered = {f"Option {at}": entry for at, entry in enumerate(entries, 1)}
    table(entries_table(model, numbered), "option-capacities")
