"""What should we build?"""

import streamlit as st

import lsd
from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.decision.reasons import reasons
from lsd.analysis.decision.triggers import triggers
from lsd.analysis.information.value import building_for_the_worst
from lsd.analysis.shortcuts.comparison import check_lsd
from lsd.charts.plans import capacity_bars
from lsd.charts.scene import Drawing
from lsd.charts.tables.plans import plan_table
from lsd.editing.draft import assumed_sentence
from lsd.editing.together import uncertain_demands
from lsd.report import report_bytes
from lsd.ui.editor.canvas import beside_graph, show_graph
from lsd.ui.editor.drivers import offer_rising_together
from lsd.ui.editor.filing import examples_menu
from lsd.ui.runtime.results import deferred, need, optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.supply import show_supply
from lsd.ui.widgets import bullets, chart, download, file_stem, link_to, say, some_sources, table
from lsd.wording.calendar import money_basis
from lsd.wording.decision.advice import advice_for, expectation
from lsd.wording.decision.reasons import reason_lines
from lsd.wording.decision.triggers import trigger_lines, triggers_heading
from lsd.wording.information.value import saving_sentence
from lsd.wording.optimum import optimality
from lsd.wording.shortcuts.comparison import lsd_check_sentence

work = workspace()
model = work.model_to_solve
caveat = assumed_sentence(work.draft)

with st.container(horizontal=True, vertical_alignment="center"):
    say(work.model.name or "Untitled model", "title")
    if work.model == lsd.example("nexus"):
        st.button(
            "Try the island: drought, boom and budget →",
            on_click=work.load,
            args=(lsd.example("island"),),
            type="tertiary",
        )
    examples_menu("Examples")
    if not work.problems:
        report = deferred(report_bytes, work.model, dict(work.own_plan), work.cases, caveat)
        download("Download report", f"{file_stem(work.model)}.html", report)

optimum = optimum_of(model)
plan = optimum.capacity
evaluation = optimum.evaluation
say(f"{advice_for(model, optimum)} {expectation(model, evaluation)}", "lead")
if caveat:
    say(f"{caveat} Type your own under Model.", "assumed")
place_for_triggers = st.container(key="triggers", gap="xsmall")

left, right = beside_graph(len(model.names))
with left:
    show_graph(Drawing.of(work.model), "overview")
    say(
        "An arrow runs from supplier to consumer, with the amount that one unit of the consumer needs.",
        "small",
    )
with right:
    shown = some_sources(model, leading_sources(model, optimum, 12), "overview", most=12)
    chart(capacity_bars(model, plan, evaluation, shown), "capacities")
table(plan_table(model, plan, evaluation), "plan")

place_for_saving = st.container(key="saving")
show_supply(model, evaluation, "supply")
place_for_reasons = st.container(key="reasons", gap="xsmall")

if not model.drivers and len(uncertain_demands(model)) > 1:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(
            "Demands are taken as independent. If they tend to be high together, the worst futures cost more."
        )
        offer_rising_together("overview")
with st.container(horizontal=True):
    link_to("model", "Change the system")
    link_to("alternatives", "Try your own plan", tab="Your own plan")
    link_to("learn", "Learn why this works")
if work.model.description:
    with st.expander("Where the figures come from"):
        say(work.model.description)
say(f"{optimality(optimum)} {evaluation.basis} {money_basis(model)}", "small")

# The rest takes more solving, and a page ends at the first result that it has to wait for. So it is filled in last.
with place_for_triggers:
    most_triggers = 3 if model.drivers else 1
    found = need(triggers, model, plan, most_triggers)
    if lines := trigger_lines(model, found, is_sampled=bool(evaluation.samples)):
        say(triggers_heading(model), "heading")
        bullets(lines)
with place_for_saving:
    worst_case_plan = need(building_for_the_worst, model, optimum)
    say(saving_sentence(worst_case_plan, model.currency))
with place_for_reasons:
    if lines := reason_lines(need(reasons, model, optimum), model.currency):
        say("Why not build more now", "heading")
        bullets(lines)
lsd_check = need(check_lsd, model, optimum)
say(lsd_check_sentence(lsd_check), "small")
