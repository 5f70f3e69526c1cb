"""What should we build?"""

import streamlit as st

from lsd.analysis.overview import leading, recommend
from lsd.charts.plans import capacity_bars
from lsd.charts.scene import Drawing
from lsd.charts.tables.plans import plan_table
from lsd.files.report import report_bytes
from lsd.ui.canvas import beside_graph, show_graph
from lsd.ui.filing import examples_menu
from lsd.ui.results import deferred, need, optimum_of
from lsd.ui.session import workspace
from lsd.ui.widgets import chart, download, file_stem, link_to, say, some_of, table

work = workspace()
model = work.subject

with st.container(horizontal=True, vertical_alignment="center"):
    say(work.model.name or "Untitled model", "title")
    examples_menu("Examples")
    if not work.problems:
        download("Download report", f"{file_stem(work.model)}.html", deferred(report_bytes, work.model))

optimum = optimum_of(model)
advice = need(recommend, model, optimum)
say(f"{advice.advice} {advice.saving}", "lead")

left, right = beside_graph(len(model.names))
with left:
    show_graph(Drawing.of(work.model), "overview")
    say(
        "An arrow runs from supplier to consumer, with the amount that one unit of the consumer needs.",
        "small",
    )
with right:
    shown = some_of(model, leading(model, optimum, 12), "overview", most=12)
    chart(capacity_bars(model, optimum.capacity, shown), "capacities")

table(plan_table(model, optimum.capacity, optimum.evaluation), "plan")
say(advice.trust, "small")
with st.container(horizontal=True):
    link_to("model", "Change the system")
    link_to("what_if", "Try your own plan")
    link_to("learn", "Learn why this works")
if work.model.description:
    with st.expander("Sources and assumptions"):
        say(work.model.description)
