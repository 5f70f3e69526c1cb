"""What does the shortcut cost?"""

import streamlit as st

from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.effort import is_long_to_compare, is_quick_to_write_out
from lsd.analysis.shortcuts.comparison import (
    Comparison,
    compare_by_scenarios,
    compare_methods,
    extensive_sizes,
)
from lsd.analysis.shortcuts.timing import extensive_times, is_timed_unasked, times_by_scenarios, times_in
from lsd.charts.methods import by_scenarios
from lsd.charts.plans import capacity_panels
from lsd.charts.tables.methods import by_scenarios_table, methods_table
from lsd.charts.tables.plans import entries_table
from lsd.files.models.results import results_workbook
from lsd.ui.learn.paper_note import show_paper_note
from lsd.ui.runtime.results import need, optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import bullets, chart, download, file_stem, say, show_problems, some_sources, table
from lsd.wording.calendar import money_basis
from lsd.wording.shortcuts.comparison import (
    comparison_headline,
    comparison_notes,
    extensive_estimate,
    times_sentence,
)

work = workspace()
model = work.model_to_solve

with st.container(horizontal=True, vertical_alignment="bottom"):
    say("What does the shortcut cost?", "title")
    tip = (
        "Fastest finds each plan with the quickest engine that suits its method. Extensive writes out every scenario, "
        "as the paper does, which is where LSD saves time."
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
how_long = ""
if engine == "extensive":
    sizes = need(extensive_sizes, model)
    if not is_quick_to_write_out(model, sum(sizes.variables.values())):
        how_long = extensive_estimate(sizes)
comparison = need(compare_methods, model, engine, None, optimum, ask=how_long)
say(comparison_headline(comparison), "lead")
show_paper_note(model)
# It is filled last, so that the plans can be read while the methods are being timed.
place_for_methods = st.container()

say("What each method builds", "heading")
shown = some_sources(model, leading_sources(model, optimum, 3), "compare", most=9)
chart(capacity_panels(model, comparison.entries, shown), "capacities")
with st.expander("The capacities as a table"):
    table(entries_table(model, comparison.entries), "capacities")
with st.expander("How this was worked out"):
    bullets([*comparison_notes(comparison), *filter(None, [money_basis(model)])])

with place_for_methods:
    times = times_in(comparison, engine)
    if is_timed_unasked(model, comparison, engine):
        times = need(extensive_times, model, optimum)
    say(times_sentence(times))
    table(methods_table(model, comparison.entries, times), "methods")
    say(
        "The deterministic plan is for the worst case, and the fully flexible one for every combination of scenarios. "
        "LSD, the shortcut, gives each subsystem a short list of scenarios, which its mapping picks.",
        "small",
    )
download(
    "Download these results as a workbook",
    f"{file_stem(work.model)}-results.xlsx",
    lambda: results_workbook(work.model, comparison, times),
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
    times_by_count = times_by_scenarios(solved, engine)
    chart(by_scenarios(solved, model.currency, times_by_count), "by-scenarios")
    if not times_by_count:
        say("To see the times too, choose the Extensive engine above.", "small")
    with st.expander("These figures as a table"):
        table(by_scenarios_table(model, solved, times_by_count), "by-scenarios")
failures = [f"S = {count}: {why_not}" for count, why_not in results.items() if count not in solved]
if failures:
    show_problems(failures, "warning")
