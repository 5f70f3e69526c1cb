"""Overview shows the answer before anything that takes more solving, and works out only what is asked for."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from lsd.analysis.optimum import optimum_from
from lsd.methods import flexible_plan
from lsd.ui import widgets
from lsd.ui.runtime import results, server
from lsd.ui.runtime.worker import outcome_of
from lsd.ui.runtime.workspace import Workspace
from tests.models import undated_island


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr(widgets.st, "page_link", lambda page, **settings: None)  # No menu runs here.
    monkeypatch.setattr(results, "_cached", lambda key: None)
    app = AppTest.from_file(str(server.ROOT / "pages" / "overview.py"), default_timeout=600)
    app.session_state["workspace"] = Workspace(undated_island())
    return app


def text_of(app):
    return " ".join(element.proto.body for element in app.run().get("html"))


def test_the_answer_waits_for_nothing_but_the_optimum(app, monkeypatch):
    def only_the_optimum(key, function, arguments):
        return (
            outcome_of(function, arguments)
            if function in (flexible_plan, optimum_from)
            else results.st.stop()
        )

    monkeypatch.setattr(results, "_at_once", only_the_optimum)
    page = text_of(app)
    assert "the whole budget" in page and app.get("plotly_chart") and "LSD" not in page


def test_tables_and_reasons_are_worked_out_only_once_they_are_opened(app, monkeypatch):
    called = []

    def noted(key, function, arguments):
        called.append(function.__name__)
        return outcome_of(function, arguments)

    monkeypatch.setattr(results, "_at_once", noted)
    assert "<table" not in text_of(app)
    assert called == ["flexible_plan", "optimum_from", "triggers", "check_lsd"]

    app.session_state["section-why-not-build-more-now"] = True
    assert "The budget holds the plan back" in text_of(app)


def test_a_plan_that_is_not_proven_says_so_with_every_section_closed(app, monkeypatch):
    def cut_short(model):
        return replace(flexible_plan(model), status="time limit")

    monkeypatch.setattr(results, "flexible_plan", cut_short)
    monkeypatch.setattr(results, "_at_once", lambda key, function, arguments: outcome_of(function, arguments))
    assert "a better one may exist" in text_of(app)
