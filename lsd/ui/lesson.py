"""The steps of the ten-minute lesson. None of them touches the visitor's own model."""

from typing import Any

import streamlit as st

from lsd.analysis import lesson
from lsd.analysis.allocation import couplings_of
from lsd.analysis.comparison import FULLY_FLEXIBLE, LSD, compare_methods
from lsd.analysis.explore import cost_curve
from lsd.analysis.options import judge_partitions
from lsd.analysis.simple_plans import UNCOUPLED
from lsd.analysis.value import value_of_flexibility
from lsd.charts import couplings, plans, what_if
from lsd.charts.scene import Drawing
from lsd.partition import measure
from lsd.support.formatting import counted, number, percent
from lsd.ui.canvas import show_graph
from lsd.ui.results import need, optimum_of
from lsd.ui.widgets import bullets, chart, link_to, say


def _opening(heading: str, *paragraphs: str) -> list[Any]:
    """The step's text on the left. Returns that column, for the controls, and the one for the picture."""
    left, right = st.columns([2, 3], gap="large")
    with left:
        say(heading, "heading")
        for paragraph in paragraphs:
            say(paragraph)
    return [left, right]


def one_plant() -> None:
    left, right = _opening(
        "Build now, or wait?",
        "A town will need about 100 units of water, but nobody knows exactly. Capacity built now costs 1 a unit and "
        "may never be used. Capacity added later is exactly what is needed, but costs more.",
        "One more unit pays off while the chance of needing it, times the later price, is above its price now.",
    )
    ratio = left.slider("Price of a unit later", 1.0, 6.0, 2.5, 0.1, format="%.1f")
    model = lesson.one_plant(ratio, left.slider("Uncertainty of demand (standard deviation)", 1, 25, 15))
    with right:
        optimum = optimum_of(model)
        built, chance = optimum.capacity["Water"], optimum.evaluation.outlook["Water"].expansion_chance
        say(
            f"Build {number(built, 3)} now, and accept a {percent(chance)} chance of expanding later.", "lead"
        )
        curve = need(cost_curve, model, optimum.capacity, "Water")
        chart(what_if.cost_curve_chart(model, "Water", curve, {"Best": built}), "lesson-curve")


def coupling() -> None:
    left, right = _opening(
        "Your neighbour's uncertainty becomes yours",
        "Power stations need cooling water. The town's own demand for water is well known, from 100 to 120, but "
        "demand for power may be anything from 100 to 250.",
        "The more water each unit of power needs, the more of the water works' risk comes from someone else's customers.",
    )
    model = lesson.two_plants(left.slider("Water for one unit of power", 0.0, 1.0, 0.6, 0.05))
    with right:
        optimum = optimum_of(model)
        loss = need(value_of_flexibility, model, optimum).strategies[UNCOUPLED].verdict.gap_text
        say(
            f"Water should build {number(optimum.capacity['Water'], 3)}. Ignoring the coupling would cost {loss} more.",
            "lead",
        )
        chart(plans.capacity_bars(model, optimum.capacity, model.names), "lesson-capacities")


def explosion() -> None:
    left, right = _opening(
        "Too many futures",
        "To be fully flexible, a plan must be checked against every combination of demands. Each new subsystem "
        "multiplies their number.",
        "Yet most combinations hardly matter to any one subsystem. Here each plant supplies only the next, so LSD "
        "lets it follow its own demand closely, its customer's roughly, and the rest not at all.",
    )
    size, scenarios = left.slider("Subsystems", 2, 20, 8), left.slider("Scenarios for each", 2, 16, 8)
    with right:
        counts = need(lesson.ring_variables, size, scenarios)
        full, local = (number(points[size]) for points in counts.values())
        say(f"Every combination takes {full} variables. LSD takes {local}.", "lead")
        chart(couplings.explosion(counts), "lesson-explosion")


def shortcut() -> None:
    left, right = _opening(
        "Spend scenarios where they matter",
        "Local scenario discretization (LSD) first measures each coupling: the most that the consumer draws, "
        "against the supplier's own highest demand. That ratio is the dynamic coupling, δ.",
        "The supplier then keeps about δ times its 8 scenarios for that consumer: one for a weak coupling, all 8 for a "
        "strong one. It is a shortcut, so its plan is always checked against every combination.",
    )
    model = lesson.two_plants(left.slider("Water for one unit of power", 0.0, 0.6, 0.15, 0.01))
    with right:
        found, entries = need(couplings_of, model, "paper"), need(compare_methods, model).entries
        kept, gap = (
            counted(int(found.allocation.counts[0, 1]), "scenario"),
            entries[LSD["paper"]].verdict.gap_text,
        )
        say(
            f"δ is {number(found.dynamics.delta[0, 1], 2)}, so Water keeps {kept} of Power. "
            f"The plan costs {gap} more than the optimum.",
            "lead",
        )
        shown = {label: entries[label] for label in (FULLY_FLEXIBLE, LSD["paper"])}
        chart(plans.capacity_panels(model, shown, model.names), "lesson-methods")


def partitions() -> None:
    left, right = _opening(
        "Who needs to be in the room?",
        "Let the farm ministry plan by itself, and the water and power authorities together. Each side then has to "
        "assume that the other will draw its worst case.",
        "The δ of the couplings that are cut add up to the coordination, CS. "
        "While it is small, planning apart costs little.",
    )
    model = lesson.three_plants(left.slider("Water for one unit of farm output", 0.0, 1.0, 0.05, 0.05))
    with right:
        option = measure(model, [["Water", "Power"], ["Farms"]])
        (entry,) = need(judge_partitions, model, [option.clusters], optimum_of(model), "paper")
        say(
            f"CS is {number(option.coordination, 2)}, and planning apart costs {entry.verdict.gap_text} more.",
            "lead",
        )
        delta = need(couplings_of, model, "paper").dynamics.delta
        show_graph(Drawing.of(model).weighted(delta).clustered(option.clusters), "lesson")


def things_to_try() -> None:
    say("Things to try", "heading")
    bullets(
        [
            "Under What if, try to beat the optimal plan with the sliders. Is 10 % too much worse than 10 % too little?",
            "Under Model, make building later cheaper than building now. What is left to build today?",
            "Raise the water that rice needs until Couplings gives it all 8 scenarios. What does Compare say now?",
            "Open the coastal region from Examples. Which authority could plan alone, according to Partitions?",
            "Open the region with limits, and sweep the aquifer's ceiling. What is more groundwater worth?",
            "Start from blank, and draw a system that you know.",
        ]
    )
    with st.container(horizontal=True):
        link_to("what_if", "What if")
        link_to("model", "Model")
        link_to("overview", "Examples")
