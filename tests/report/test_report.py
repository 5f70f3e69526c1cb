"""What the report says, and where."""

import html
import re
from datetime import date

import pytest

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.analysis.variations.cases import Case
from lsd.report import report_bytes
from lsd.report.extent import Part, parts_in_time
from lsd.wording.model import assumptions
from tests.models import fault, reference, undated_island

SOLVER_WORDS = r"optim|solver|LSD|engine|variable|scenario|flexible|mapping|gap|Stage|CVaR|VSS|EVPI|feasib"


def pages_of(report):
    """The text of the first page, and of the rest."""
    body = re.sub(r"<script>.*?</script>", "", report.decode().partition("<body>")[2], flags=re.DOTALL)
    body = body.replace("\u00a0", " ")
    first, rest = re.split("(?=<h2>Why this plan|<h2>The plan</h2>)", body, maxsplit=1)
    return [html.unescape(re.sub(r"(<[^>]+>)+", " ", part)) for part in (first, rest)]


def test_the_first_page_is_the_decision_in_plain_words():
    first, rest = pages_of(report_bytes(lsd.example()))
    today = date.today()
    for words in (
        f"{today.day} {today:%B %Y}",
        "That costs 5,447 USD",
        "313.1 USD",
        "add more",
        "independent",
    ):
        assert words in first
    assert not re.search(SOLVER_WORDS, first, re.IGNORECASE)
    assert "worst tenth of futures cheaper" in rest
    assert "proven optimum" in rest and "Your own plan" not in rest and "Pinned cases" not in rest


def test_the_second_page_is_the_scorecard_with_the_users_plans():
    island = undated_island()
    five = lsd.solve(island, "fully-flexible", hold={"Desalination": 10}).stage1_capacity
    _, rest = pages_of(report_bytes(island, {"Solar": 300}, [Case("Five plants", island, five)]))
    second = " ".join(rest.partition("Cost against risk")[0].split())
    assert second.startswith("Why this plan, and not another")
    rows = ["Recommended 240 918", "Cautious", "Build for today only", "Your own plan", "Five plants 240"]
    assert re.search(".*".join(rows), second)
    assert "Water short 2.5 % of the time, not 5 %" in second
    assert "Being able to add later saves 123.8 million EUR" in rest


def test_sources_drivers_and_the_users_own_work_are_in_it():
    water = lsd.Subsystem(
        name="Water",
        stage1_demand=10,
        stage2_demand=lsd.Values(values=[10, 14]),
        sources=[
            lsd.Source(name="Wells", stage1_cost=1, can_expand=False, existing_capacity=10, max_capacity=10),
            lsd.Source(name="Sea", stage1_cost=5, can_expand=False, plant_size=3, running_cost=2),
        ],
    )
    drought = lsd.Effect(input="availability", of="Wells", factors=[0.6, 1])
    rainfall = lsd.Driver(name="Rainfall", states=["Dry", "Wet"], effects=[drought])
    model = lsd.Model(subsystems=[water], drivers=[rainfall], budget=50)
    cases = [
        Case("Ours", model, {"Wells": 10, "Sea": 3}),
        Case("Rich", model.replace(budget=70), {"Wells": 10, "Sea": 12}),
    ]
    first, rest = pages_of(report_bytes(model, {"Sea": 6}, cases))
    assert "Add now: 9 of Sea (3 plants). That costs 45, which leaves 5 of the budget of 50." in first
    assert not re.search(SOLVER_WORDS, first, re.IGNORECASE)
    for words in (
        "Your own plan Add now: 6 of Sea (2 plants)",
        "Water would lack 2 later",
        "1 Rich",
        "Budget 50 70",
        "Rainfall: Dry",
        "Availability of Wells, against usual 60 % 100 %",
        "Plant size",
    ):
        assert words in rest


@pytest.mark.parametrize(
    ("model", "said", "unsaid"),
    [
        (
            lsd.example("nexus"),
            ["independent", "full capacity", "not that of running", "nothing imported"],
            ["plants", "spent"],
        ),
        (
            undated_island(),
            ["Dry 25 %", "240 million EUR", "running later", "Desalination comes in whole"],
            ["full capacity"],
        ),
    ],
    ids=["nexus", "undated island"],
)
def test_the_assumptions_follow_the_model(model, said, unsaid):
    text = " ".join(assumptions(model))
    assert (
        [words for words in said if words not in text] == [words for words in unsaid if words in text] == []
    )


def test_later_additions_are_said_not_to_come_in_plants():
    water, *others = (nexus := lsd.example()).subsystems
    model = nexus.replace(subsystems=[water.replace(plant_size=500), *others])
    assert "Later additions are costed as any amount" in " ".join(assumptions(model))


def test_only_a_report_with_dates_has_a_cash_flow():
    first, rest = pages_of(report_bytes(reference("format-3/calendar-by-hand")))
    assert "Add in 2026" in first and "In 2028, if demand for Water passes" in first
    assert not re.search(SOLVER_WORDS, first, re.IGNORECASE)
    assert "Cash flow" in rest and "In all 1,600 1,000 50 100 -866.7 1,883 1,772" in rest
    assert "Cash flow" not in pages_of(report_bytes(lsd.example()))[1]


@pytest.mark.long
def test_the_report_of_two_thousand_states_leaves_out_what_would_take_minutes_and_says_so():
    first, rest = pages_of(report_bytes(fault("many-states")))
    assert "the report leaves out the scorecard of other plans, what the plan does in each state" in first
    assert "the comparison of methods" in first
    assert "What would make us add more" in first
    assert "What waiting is worth" not in rest
    assert "proven optimum" in rest


@pytest.mark.parametrize("name", ["island", "nexus", "coastal-limits", "germany"])
def test_the_examples_reports_leave_nothing_out(name):
    model = lsd.example(name)
    assert parts_in_time(model, find_optimum(model)) == set(Part)


def test_no_line_can_end_between_a_number_and_its_percent_sign():
    report = report_bytes(lsd.example("island")).decode()
    prose = re.sub(r"<(script|style|pre)>.*?</\1>", "", report, flags=re.DOTALL)
    assert "25\u00a0%" in prose
    assert not re.findall(r".{0,40}\d %", prose)
