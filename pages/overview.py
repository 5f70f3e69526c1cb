"""What should we build?"""

import streamlit as st

import lsd
from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.decision.reasons import reasons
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
from lsd.ui.supply import has_supply_to_show, show_supply_details
from lsd.ui.triggers import show_all_triggers, show_triggers
from lsd.ui.widgets import bullets, chart, download, file_stem, link_to, on_request, say, some_sources, table
from lsd.wording.calendar import money_basis
from lsd.wording.decision.advice import advice_for, expectation, supply_heading
from lsd.wording.decision.reasons import no_other_reason, reason_lines
from lsd.wording.optimum import optimality
from lsd.wording.shortcuts.comparison import lsd_check_sentence

_MOST_BARS = 12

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
with st.container(gap="xxsmall"):
    say(advice_for(model, optimum), "lead")
    if caveat:
        say(f"{caveat} Type your own under Model.", "assumed")
    link_to("alternatives", "Why this plan, and not another?")
place_for_triggers = st.container(key="triggers", gap="xsmall")

left, right = beside_graph(len(model.names))
with left.container(gap="xsmall"):
    show_graph(Drawing.of(work.model), "overview")
    if model.couplings:
        say("Arrows show what one unit of each consumer needs.", "small")
with right.container(gap="xsmall"):
    say("The plan", "heading")
    shown = some_sources(model, leading_sources(model, optimum, _MOST_BARS), "overview", most=_MOST_BARS)
    chart(capacity_bars(model, plan, evaluation, shown), "capacities")

if not model.drivers and len(uncertain_demands(model)) > 1:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(
            "Demands are taken as independent. If they tend to be high together, the worst futures cost more."
        )
        offer_rising_together("overview")

with st.container(gap="xsmall"):
    costs = on_request("Costs and capacities")
    all_triggers = on_request("Every addition and shortage")
    supply = on_request(supply_heading(model)) if has_supply_to_show(model, evaluation) else None
    why_not_more = on_request("Why not build more now")
    origins = on_request("Where the figures come from") if work.model.description else None
if costs:
    with costs:
        say(expectation(model, evaluation))
        table(plan_table(model, plan, evaluation), "plan")
        say(f"{optimality(optimum)} {evaluation.basis} {money_basis(model)}", "small")
if supply:
    with supply:
        show_supply_details(model, evaluation, "supply")
if origins:
    with origins:
        say(work.model.description)

# The rest takes more solving, and a page ends at the first result that it has to wait for. So it is filled in last.
with place_for_triggers:
    show_triggers(model, plan)
if all_triggers:
    with all_triggers:
        show_all_triggers(model, plan)
if why_not_more:
    with why_not_more:
        lines = reason_lines(need(reasons, model, optimum), model.currency)
        bullets(lines or [no_other_reason(optimum.is_proven)])
lsd_check = need(check_lsd, model, optimum)
with st.container(horizontal=True, vertical_alignment="center"):
    say(lsd_check_sentence(lsd_check), "small")
    link_to("compare", "Compare")
