"""Overview shows the answer before anything that takes more solving."""

from streamlit.testing.v1 import AppTest

from lsd.analysis.optimum import find_optimum
from lsd.ui import widgets
from lsd.ui.runtime import results, server
from lsd.ui.runtime.worker import outcome_of
from lsd.ui.runtime.workspace import Workspace
from tests.models import undated_island


def test_the_answer_waits_for_nothing_but_the_optimum(monkeypatch):
    def only_the_optimum(key, function, arguments):
        return outcome_of(function, arguments) if function is find_optimum else results.st.stop()

    monkeypatch.setattr(widgets.st, "page_link", lambda page, label: None)  # No menu runs here.
    monkeypatch.setattr(results, "_cached", lambda key: None)
    monkeypatch.setattr(results, "_at_once", only_the_optimum)
    app = AppTest.from_file(str(server.ROOT / "pages" / "overview.py"), default_timeout=600)
    app.session_state["workspace"] = Workspace(undated_island())
    page = " ".join(element.proto.body for element in app.run().get("html"))
    assert "the whole budget" in page and "Water: Desalination" in page and "proven optimum" in page
    assert app.get("plotly_chart") and "LSD" not in page
