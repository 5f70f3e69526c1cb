"""The steps of the ten-minute lesson. A word is set in *stars* where it is defined, which is where it is first used."""

import re
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import lsd
from lsd.analysis import lesson
from lsd.analysis.shortcuts.allocation import couplings_of
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD
from lsd.charts import couplings
from lsd.charts import lesson as charts
from lsd.charts.scene import Drawing
from lsd.support.formatting import as_html, number, percent
from lsd.ui.editor.canvas import show_graph
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import bullets, chart, go_to, link_to, say
from lsd.wording.optimum import gap_text


def _opening(heading: str, *paragraphs: str) -> tuple[DeltaGenerator, DeltaGenerator]:
    """Draw a step's text on the left. Return that column, for the controls, and the right one, for the picture."""
    left, right = st.columns(2, gap="large")
    with left:
        say(heading, "heading")
        for paragraph in paragraphs:
            marked = re.sub(r"\*(.+?)\*", r"<dfn>\1</dfn>", as_html(paragraph))
            st.html(f'<p class="lsd-plain">{marked}</p>')
    return left, right


def _setting(column: DeltaGenerator, dial: lesson.Dial) -> Any:
    """Draw a slider in this column, and return its value."""
    return column.slider(*dial, format="%g", key=f"dial-{dial}", persist_state="session")


def one_plant() -> None:
    left, right = _opening(
        "Build now, or wait?",
        "A town will need about 100 units of water, but nobody knows exactly. Capacity built now costs 1 a unit and "
        "may never be used. Capacity added later is exactly what is needed, but costs more.",
        "A *scenario* is one way that demand may turn out. A plan's *expected cost* is what it pays now, plus what it "
        "pays later on average over all scenarios. The best plan has the lowest.",
        "One more unit pays off while the chance of needing it, times the later price, is above its price now.",
    )
    price = _setting(left, lesson.PRICE_LATER)
    spread = _setting(left, lesson.SPREAD)
    with right:
        newsvendor = need(lesson.newsvendor, price, spread)
        built = number(newsvendor.best, 3)
        say(
            f"Build {built} now, at a cost of {built}, and accept a {percent(newsvendor.chance)} chance of adding more.",
            "lead",
        )
        chart(charts.newsvendor_curves(newsvendor), "lesson-curve")


def coupling() -> None:
    left, right = _opening(
        "Your neighbour's uncertainty becomes yours",
        "Water and Power are each a *subsystem*: something with a capacity and a demand. Power stations need cooling "
        "water, and such a link is a *coupling*. The town will want 100 to 120 units of water, but 100 to 250 of power.",
        "The stronger the coupling, the more of Water's uncertainty comes from Power, and the dearer it is to overlook.",
        "A plan's *regret* is how much its expected cost exceeds the best plan's. Its *gap* is the same in percent.",
    )
    rate = _setting(left, lesson.COOLING)
    with right:
        found = need(lesson.neighbour, rate)
        say(
            f"Power causes {percent(found.share_from_power)} of the range in Water's need, and Water should build "
            f"{number(found.best, 3)}.",
            "lead",
        )
        say(
            f"Allowing only for what Power draws today, it would build {number(found.blind, 3)}: a regret of "
            f"{number(found.verdict.regret, 2)}, or a gap of {gap_text(found.verdict)}."
        )
        chart(charts.need_bars(found), "lesson-need")


def explosion() -> None:
    left, right = _opening(
        "Too many futures",
        "A *future* combines one scenario of each subsystem. A *fully flexible* plan is worked out on every "
        "combination, so it is the best there is. But each new subsystem multiplies the *variables*, the amounts "
        "that the computer has to choose.",
        "Most combinations hardly matter to any one subsystem. Local scenario discretization, or *LSD*, gives each a short "
        "list of its own. Here each supplies only the next, so it follows its own demand closely, its customer's roughly, "
        "and the rest not at all. A new subsystem then only adds variables.",
    )
    size = _setting(left, lesson.SUBSYSTEMS)
    scenarios = _setting(left, lesson.SCENARIOS)
    with right:
        counts = need(lesson.ring_variables, size, scenarios)
        full = counts[FULLY_FLEXIBLE]
        local = counts[LSD["paper"]]
        say(
            f"Every combination takes {number(full[size])} variables. LSD takes {number(local[size])}.",
            "lead",
        )
        chart(couplings.explosion({FULLY_FLEXIBLE: full, "LSD": local}), "lesson-explosion")


def shortcut() -> None:
    left, right = _opening(
        "Spend scenarios where they matter",
        "Back to Water and Power, with 8 scenarios each. LSD first measures their coupling: the most water that Power "
        "draws, divided by the most that the town wants. That ratio is *δ*, or delta.",
        "Water then keeps about δ times 8 of Power's scenarios: one if the coupling is weak, and at most all 8. This "
        "rule is the paper's *mapping*, which the whole lesson uses.",
        "Each dot is a combination of the two demands, and each ring is one that Water looks at. The plan is then costed "
        "on every combination. Here its gap stays below 0.1 %.",
    )
    rate = _setting(left, lesson.SHORTCUT_COOLING)
    with right:
        found = need(lesson.shortcut, rate)
        say(
            f"δ is {number(found.delta, 2)}, so Water keeps {len(found.kept)} of Power's {len(found.power)} scenarios. "
            f"The gap is {gap_text(found.verdict)}.",
            "lead",
        )
        chart(charts.scenario_grid(found), "lesson-scenarios")


def partitions() -> None:
    left, right = _opening(
        "Who needs to be in the room?",
        "A *cluster* is a group of subsystems that plan together, and a *partition* splits a system into clusters. Let "
        "Water and Power be one, and Farms another. Water then has to assume that Farms will draw their worst case.",
        "The δ of the couplings that are cut add up to the coordination, *CS*. While it is small, planning apart costs "
        "little. The larger it is, the more.",
    )
    rate = _setting(left, lesson.IRRIGATION)
    with right:
        coordination, verdict = need(lesson.planning_apart, rate)
        say(f"CS is {number(coordination, 2)}, and planning apart has a gap of {gap_text(verdict)}.", "lead")
        model = lesson.three_plants(rate)
        delta = need(couplings_of, model, "paper").dynamics.delta
        show_graph(Drawing.of(model).weighted(delta).clustered(lesson.APART), "lesson")


def moving_together() -> None:
    left, right = _opening(
        "When everything rises at once",
        "So far demands were *independent*: one being high says nothing about the others, so highs and lows partly cancel.",
        "A *driver* is one uncertain thing, such as a tourism boom, that several demands follow. Here it "
        "makes the town and all the water works' customers low together or high together. Each demand keeps exactly "
        "the scenarios that it had.",
        "Nothing cancels any more. A plan made for independent demands pays more later than it expects, and the more "
        "customers there are, the larger the surprise.",
    )
    customers = _setting(left, lesson.CUSTOMERS)
    with right:
        independent, together = need(lesson.moving_together, customers)
        say(
            f"In the worst tenth of futures, the water works expects to pay {number(independent.worst_tenth, 3)} later. "
            f"If demands rise together, it pays {number(together.worst_tenth, 3)}.",
            "lead",
        )
        chart(charts.bill_bars(independent, together), "lesson-together")


def dry_years() -> None:
    left, right = _opening(
        "What you can wait to see, and what you cannot",
        "A town needs 100 units of water, and its wells give only 60 when it is dry. A plant for the other 40 costs 40 "
        "now, or 96 later.",
        "A driver that *settles*, such as the climate, turns out one way and stays so. You can wait to see it, and "
        "build only if it turns out dry.",
        "A driver that *recurs*, such as rainfall, keeps varying. Dry years will come, however few, so waiting shows "
        "nothing and only makes the plant dearer.",
    )
    dry = _setting(left, lesson.DRYNESS)
    with right:
        climate, weather = need(lesson.dry_years, dry / 100)
        say(
            f"If the climate has a {dry} % chance of turning dry, {_advice(climate)}. "
            f"If it is dry {dry} % of the time, {_advice(weather)}.",
            "lead",
        )
        chart(charts.waiting_bars(climate, weather), "lesson-dry")


def _advice(choice: lesson.WaitOrBuild) -> str:
    return "build now" if choice.is_best_to_build else "wait"


def things_to_try() -> None:
    say("Things to try", "heading")
    say(
        "An island gets water from wells, which yield less in the dry years that come and go, or from desalination. "
        "Power is diesel or solar. Tourism may boom, and there is a budget. What should it build now?"
    )
    if st.button("Open the island", type="primary", help="A model of your own stays under My models."):
        workspace().load(lsd.example("island"))
        go_to("overview")
    bullets(
        [
            "Under Alternatives, try to beat the best plan with your own. What does one desalination plant fewer cost?",
            "Under Model, make dry years twice as common. What changes in the plan?",
            "Open “Sun, wind and gas” from Examples. Why is solar alone the wrong answer?",
            "Take the tourism boom away. Is the money spent differently?",
            "Lower the budget. What is given up first?",
            "Under What if, Sweep, vary the discount rate from 2 to 10 %. When does solar stop being worth building now?",
            "Under What if, Risk, see what it costs to guard against the worst tenth of futures.",
            "Open the coastal region from Examples. Which two could plan apart from the rest, according to Partitions?",
            "Start from blank, and draw a system that you know.",
        ]
    )
    with st.container(horizontal=True):
        link_to("alternatives", "Alternatives")
        link_to("what_if", "What if")
        link_to("model", "Model")
        link_to("overview", "Examples")
