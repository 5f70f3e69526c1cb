"""Whose uncertainty matters to whom?"""

import streamlit as st

from lsd.analysis.shortcuts.allocation import couplings_of, mapping_shares
from lsd.analysis.shortcuts.derivation import derivation_of
from lsd.charts import couplings as charts
from lsd.charts.scene import Drawing
from lsd.charts.tables.methods import couplings_table
from lsd.support import limits
from lsd.ui.editor.canvas import beside_graph, is_wide, show_graph
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import bullets, chart, mapping_choice, say, scoped, table
from lsd.wording.shortcuts.allocation import couplings_headline, drivers_in_counts, worked_formula

work = workspace()
model = work.model_to_solve
names = model.names

with st.container(horizontal=True, vertical_alignment="bottom"):
    say("Whose uncertainty matters to whom?", "title")
    mapping = mapping_choice(model)
couplings = need(couplings_of, model, mapping)
say(couplings_headline(couplings), "lead")

left, right = beside_graph(len(names))
with left:
    show_graph(Drawing.of(work.model).weighted(couplings.dynamics.delta), "couplings")
    say(
        "Each arrow's dynamic coupling δ: the most that the consumer draws, against the supplier's own highest demand.",
        "small",
    )
with right:
    chart(charts.scenario_counts(couplings, charts.strongest(couplings, most=8)), "scenarios")


if about_drivers := drivers_in_counts(model):
    with st.expander("How the drivers count"):
        left, right = st.columns(2)
        with left:
            say(about_drivers)
        with right:
            table(charts.counts_table(couplings), "scenario-counts")
if not couplings.pairs:
    st.stop()

say("One coupling, step by step", "heading")
left, right = st.columns(2)
with left:
    offered = couplings.pairs[: limits.COUPLINGS_TO_PICK_FROM]
    labels = {
        (supplier, consumer): f"{names[supplier]} → {names[consumer]}" for supplier, consumer in offered
    }
    first = list(labels).index(couplings.most_telling) if couplings.most_telling in labels else 0
    supplier, consumer = st.selectbox(
        "Coupling", labels, first, format_func=labels.__getitem__, key=scoped("pair", *labels.values())
    )
    bullets(worked_formula(derivation_of(model, couplings, supplier, consumer)))
    say(
        "The picture shows which of the consumer's demands each of those scenarios reads. A clean staircase keeps "
        "high with high and low with low; a smear means that the mapping mixes them.",
        "small",
    )
with right:
    shares = need(mapping_shares, model, mapping, supplier, consumer)
    if shares is None:
        st.info("These subsystems have too many scenarios to draw their mapping.")
    else:
        demands = couplings.dynamics.demands[consumer].values
        chart(charts.mapping_picture(shares, names[supplier], names[consumer], demands), "mapping")

with st.expander("Every coupling", expanded=is_wide(len(names))):
    shown = charts.strongest(couplings, most=25)
    if len(shown) < len(names):
        say(f"The heat maps show the {len(shown)} most strongly coupled of {len(names)} subsystems.", "small")
    left, right = st.columns(2)
    with left:
        say("Dynamic coupling δ", "heading")
        chart(charts.heat_map(names, couplings.dynamics.delta, shown, "δ"), "delta")
    with right:
        say("Scenarios that each supplier keeps for each demand", "heading")
        chart(charts.heat_map(names, couplings.allocation.counts, shown, "scenarios"), "counts")
    table(couplings_table(couplings), "dynamic-couplings")
