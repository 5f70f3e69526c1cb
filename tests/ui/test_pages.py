"""Every section of every page, on every example and at the smallest and a large size."""

import re
import threading
from types import SimpleNamespace

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

import lsd
from lsd.examples import EXAMPLES
from lsd.research.random_models import hourly_model, random_model
from lsd.ui import widgets
from lsd.ui.runtime import results, server
from lsd.ui.runtime.worker import outcome_of
from lsd.ui.runtime.workspace import Workspace
from tests.models import changed, model_of, reference, subsystem

COUNTED = "scenario|state|future|variable|split|team|plant|subsystem|source|coupling|year|point|method|other"
MODELS = {
    **{name: lambda name=name: lsd.example(name) for name in EXAMPLES},
    "one": lambda: model_of(subsystem()),
    "forty": lambda: reference("scale-40"),
    "twelve": lambda: random_model(0, 12),
    "hours": lambda: hourly_model(0, 240).replace(drivers=hourly_model(0, 240).drivers[1:]),
    "dated": lambda: reference("format-3/calendar-by-hand"),
    "mixed": lambda: reference("mixed"),
    "nothing": lambda: changed(
        lsd.example(), stage1_cost=0, stage2_cost=0, stage1_demand=0, stage2_demand=lsd.Values(values=[0])
    ),
}


@pytest.fixture
def figures(monkeypatch):
    """Solves in this process, and has Plotly validate each figure."""
    drawn, draw = [], widgets.st.plotly_chart
    monkeypatch.setattr(widgets.st, "page_link", lambda page, **_: page.stat())  # No menu runs here.
    monkeypatch.setattr(results, "_at_once", lambda key, *job: results._keep(key, outcome_of(*job)))
    monkeypatch.setattr(
        widgets.st, "plotly_chart", lambda f, **k: (drawn.append(go.Figure(f.to_dict())), draw(f, **k))[1]
    )
    return drawn


def words_on(app):
    return " ".join(element.proto.body for element in app.get("html"))


def sections(model, page):
    """Opens the page, then each of its sections; presses Solve where the model is small."""
    app = AppTest.from_file(str(server.ROOT / "pages" / f"{page}.py"), default_timeout=600)
    app.session_state["workspace"] = Workspace(model)
    app.run()
    if page == "overview":
        for section in app.expander:
            app.session_state[section.key] = True
        app.run()
    views = [group for group in app.get("button_group") if group.label == "View"]
    for view in views[0].options if views else [None]:
        if view:
            next(group for group in app.get("button_group") if group.label == "View").set_value(view).run()
        asked = [button for button in app.button if button.label == "Solve"]
        if asked and len(model.names) < 7 and view != "Risk":  # Its frontier takes a minute where it asks.
            asked[0].click().run()
        assert not app.exception, (view, app.exception[0].stack_trace)
        assert not app.error, (view, app.error[0].value)
        assert not re.findall(r".{0,40}\d %", words_on(app)), "a line could end before a %"
        assert not re.findall(rf"(?<![\w.,])1 (?:{COUNTED})s\b", words_on(app))
        yield app


@pytest.mark.parametrize("page", [page for page in widgets.PAGES if page not in ("learn", "workshop")])
@pytest.mark.parametrize("name", MODELS)
def test_a_page_works(name, page, figures):
    model = MODELS[name]()
    for app in sections(model, page):
        is_import = any(group.value == "Import table" for group in app.get("button_group"))
        assert app.get("file_uploader" if is_import else "html")
    assert figures or (len(model.names), page) == (1, "partitions")


def test_the_lesson_defines_each_word_where_it_first_uses_it(figures):
    text = ""
    for app in sections(lsd.example(), "learn"):
        text += "".join(element.proto.body for element in app.get("html"))
        text += "".join(slider.label for slider in app.slider)
        text += "".join(trace.name or "" for figure in figures for trace in figure.data)
        figures.clear()
    text = text.casefold()
    words = "scenario, expected cost, regret, gap, fully flexible, lsd, cluster, coupling, subsystem, driver, δ, variable"
    words += ", settles, recurs"
    for word in words.split(", "):
        first = re.search(rf"\b{word}(?!-)", text).start()
        assert text[:first].endswith("<dfn>"), word


@pytest.mark.parametrize("question", ["One future", "Risk"])
def test_an_own_plan_that_fails_today_is_left_out_with_a_word(question, figures):
    app = AppTest.from_file(str(server.ROOT / "pages" / "what_if.py"), default_timeout=600)
    app.session_state["workspace"] = work = Workspace(lsd.example())
    app.session_state["question"], work.own_plan = question, {"Water": 1.0}
    assert "left out" in app.run().warning[0].value


def test_the_lessons_button_names_the_next_step_and_goes_there(figures):
    app = AppTest.from_file(str(server.ROOT / "pages" / "learn.py"), default_timeout=600)
    app.session_state["workspace"] = Workspace(lsd.example())
    (button,) = app.run().button
    assert button.label == "Next: Neighbours"
    button.click().run()
    assert app.session_state["step"] == "2 Neighbours"


def test_the_address_of_a_step_still_leads_to_it_under_its_old_number(figures):
    app = AppTest.from_file(str(server.ROOT / "pages" / "learn.py"), default_timeout=600)
    app.session_state["workspace"] = Workspace(lsd.example())
    app.query_params["tab"] = "7-try-it"
    assert app.run().session_state["step"] == "8 Try it"


def test_partitions_opens_on_the_split_that_it_recommends(figures):
    app = AppTest.from_file(str(server.ROOT / "pages" / "partitions.py"), default_timeout=600)
    app.session_state["workspace"] = Workspace(lsd.example("island"))
    words = " ".join(part.proto.body for part in app.run().get("html"))
    assert "The cheapest of all 4 splits is “Water, Power, CO2 | Vegetables”" in words
    assert "Planning apart as “Water, Power, CO2 | Vegetables”" in words


def test_the_scorecard_stays_while_a_cautious_plan_is_solved_and_after_that_is_stopped(figures, monkeypatch):
    app = AppTest.from_file(str(server.ROOT / "pages" / "alternatives.py"), default_timeout=600)
    app.session_state["workspace"] = Workspace(lsd.example("paper-three"))
    app.run()

    def has_scorecard():
        return any("Build for today only</td>" in part.proto.body for part in app.get("html"))

    endless = SimpleNamespace(key=None, done=threading.Event(), fraction=0.0, text="Solving")

    def submit(visitor, key, function, arguments):
        endless.key = key
        return endless

    monkeypatch.setattr(results, "_at_once", lambda *job: None)
    monkeypatch.setattr(results.POOL, "submit", submit)
    monkeypatch.setattr(results.POOL, "job_of", lambda visitor: endless)
    (stop,) = app.toggle[0].set_value(True).run().button
    assert stop.label == "Stop" and has_scorecard()

    app.session_state["stopped"] = endless.key
    monkeypatch.setattr(results.POOL, "job_of", lambda visitor: None)
    assert app.run().info[0].value == "Stopped. Nothing was lost." and has_scorecard()
