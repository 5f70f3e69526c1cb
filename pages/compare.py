"""What does the shortcut cost?"""

import streamlit as st

from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.effort import is_long_to_compare
from lsd.analysis.shortcuts.comparison import (
    Comparison,
    compare_by_scenarios,
    compare_methods,
    extensive_sizes,
)
from lsd.charts.methods import by_scenarios
from lsd.charts.plans import capacity_panels
from lsd.charts.tables.methods import by_scenarios_table, methods_table
from lsd.charts.tables.plans import entries_table
from lsd.files.models.results import results_workbook
from lsd.ui.runtime.results import need, optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import chart, download, file_stem, say, show_problems, some_sources, table
from lsd.wording.calendar import money_basis
from lsd.wording.shortcuts.comparison import comparison_headline, comparison_notes, extensive_estimate

work = workspace()
model = work.model_to_solve

with st.container(horizontal=True, vertical_alignment="bottom"):
    say("What does the shortcut cost?", "title")
    tip = (
        "Fastest takes the quickest engine that suits each method. Extensive writes out every scenario, as the paper "
        "does, which is where LSD saves time."
    )
    choice = st.segmented_control(
        "Engine",
        ("Fastest", "Extensive"),
        default="Fastest",
        required=True,
        help=tip,
        key="engine",
        persist_state="session",
    )
    engine = "extensive" if choice == "Extensive" else "auto"

optimum = optimum_of(model)
how_long = extensive_estimate(need(extensive_sizes, model)) if engine == "extensive" else ""
comparison = need(compare_methods, model, engine, None, optimum, ask=how_long)
say(comparison_headline(comparison), "lead")

shown = some_sources(model, leading_sources(model, optimum, 3), "compare", most=9)
chart(capacity_panels(model, comparison.entries, shown), "capacities")
table(methods_table(model, comparison.entries), "methods")
table(entries_table(model, comparison.entries), "capacities")
say(" ".join([*comparison_notes(comparison), money_basis(model)]), "small")
download(
    "Download these results as a workbook",
    f"{file_stem(work.model)}-results.xlsx",
    lambda: results_workbook(work.model, comparison),
)

say("How this changes with the number of scenarios", "heading")
if is_long_to_compare(model, engine):
    counts: tuple[int, ...] = (2, 3, 4, 6, 8)
    how_long = f"This solves every method {len(counts)} times, with {counts[0]} to {counts[-1]} scenarios for each demand."
else:
    counts = (2, 4, 8, 16)
    how_long = ""
results = need(compare_by_scenarios, model, counts, engine, ask=how_long)
solved = {count: result for count, result in results.items() if isinstance(result, Comparison)}
if solved:
    chart(by_scenarios(solved, model.currency), "by-scenarios")
    table(by_scenarios_table(model, solved), "by-scenarios")
failures = [f"S = {count}: {why_not}" for count, why_not in results.items() if count not in solved]
if failures:
    show_problems(failures, "warning")
