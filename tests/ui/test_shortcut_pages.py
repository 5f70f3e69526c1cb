"""What Couplings, Compare, Partitions and Learn say of the shortcut."""

import re

import pytest

import lsd
from lsd.ui import widgets
from tests.models import changed, model_of, subsystem
from tests.ui.test_pages import figures, sections, words_on  # noqa: F401

pytestmark = pytest.mark.usefixtures("figures")


def opened(model, page):
    return next(sections(model, page))


@pytest.mark.parametrize("page", ["couplings", "partitions"])
@pytest.mark.parametrize(("name", "mapping"), [("nexus", "paper"), ("island", "aligned")])
def test_the_answer_names_its_mapping(page, name, mapping):
    (lead,) = re.findall(r'"lsd-lead">(.*?)</p>', words_on(opened(lsd.example(name), page)))
    assert f"{mapping} mapping" in lead


def test_compare_fills_in_the_extensive_engines_times_unasked():
    words = words_on(opened(lsd.example("lands"), "compare"))
    assert "Time, extensive engine" in words and "not timed" not in words


@pytest.mark.parametrize("page", ["compare", "partitions"])
def test_the_papers_example_says_why_it_differs_from_table_3(page, monkeypatch):
    links = []
    monkeypatch.setattr(
        widgets.st, "page_link", lambda to, **how: links.append((to.stem, how["query_params"]))
    )
    three = lsd.example("paper-three")
    assert "differ from the paper&#x27;s Table 3" in words_on(opened(three, page))
    assert ("learn", {"tab": "the-paper-s-tables"}) in links
    assert "Table 3" not in words_on(opened(changed(three, stage2_cost=6), page))


def test_an_infeasible_split_is_told_and_its_plan_is_not_drawn():
    supplier = subsystem("A", stage1_cost=10, stage2_cost=0.1)
    model = model_of(supplier, subsystem("B", stage2_demand=lsd.Values(values=[1, 2])), A_B=1)
    words = words_on(opened(model, "partitions"))
    assert "Plan together" in words and "This plan is infeasible" in words
    assert "Capacity in all" not in words


def test_a_cap_cannot_be_made_a_team_by_hand():
    (team,) = opened(lsd.example("island"), "partitions").multiselect
    assert team.options == ["Water", "Power", "Vegetables"]


def test_the_fourth_step_has_one_word_for_each_count(figures):  # noqa: F811
    steps = sections(lsd.example(), "learn")
    app = next(app for app in steps if app.session_state["step"] == "4 Shortcut")
    app.slider[0].set_value(app.slider[0].min).run()
    assert "Water keeps 1 of Power&#x27;s 8 scenarios." in words_on(app)
    assert [trace.name for trace in figures[-1].data] == [
        "Fully flexible: 64 combinations",
        "LSD: 8 combinations",
    ]


def test_couplings_works_through_the_one_that_its_answer_names():
    app = opened(lsd.example("island"), "couplings")
    assert "Leaving aside CO2, Vegetables matters most, to Water" in words_on(app)
    assert app.selectbox[0].value == (0, 2)
