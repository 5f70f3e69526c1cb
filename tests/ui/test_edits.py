"""An edit on the Model page does only the work that the page shows."""

from streamlit.testing.v1 import AppTest

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.editing import essentials
from lsd.formulation import servable
from lsd.model import arrays_of
from lsd.ui.runtime import results, server
from lsd.ui.runtime.worker import outcome_of
from lsd.ui.runtime.workspace import Workspace
from lsd.wording.decision.advice import advice_for
from tests.ui.test_dates import labelled, words_on


def opened(model):
    app = AppTest.from_file(str(server.ROOT / "pages" / "model.py"), default_timeout=60)
    app.session_state["workspace"] = Workspace(model)
    return app.run()


def test_an_edit_is_checked_once_and_solved_but_not_played_out(monkeypatch):
    called = []
    serving_problems = servable.serving_problems

    def check(model, arrays):
        called.append("check")
        return serving_problems(model, arrays)

    def solve(key, function, arguments):
        called.append(function.__name__)
        return outcome_of(function, arguments)

    app = opened(lsd.example("island"))
    monkeypatch.setattr(servable, "serving_problems", check)
    monkeypatch.setattr(results, "_at_once", solve)
    labelled(app.text_input, "High").set_value("14.0625").run()
    assert called == ["check", "flexible_plan"]
    edited = app.session_state["workspace"].model
    assert advice_for(edited, find_optimum(edited)) in words_on(app)


def test_a_folded_section_is_drawn_only_while_it_states_something_or_is_opened():
    app = opened(lsd.example("nexus"))
    assert "Ceiling" not in [field.label for field in app.text_input]
    assert not app.get("download_button")

    work = app.session_state["workspace"]
    work.edit(work.draft.with_cells(0, {"max_capacity": "9000"}))
    assert labelled(app.run().text_input, "Ceiling").value == "9000"


def test_the_essentials_are_the_model_that_validation_gives_and_share_its_arrays():
    island = lsd.example("island")
    subsystems = [subsystem.replace(position=None) for subsystem in island.subsystems]
    validated = island.replace(name="", description="", subsystems=subsystems)
    assert essentials(island) == validated
    assert essentials(island).to_dict() == validated.to_dict()
    assert arrays_of(essentials(island)) is arrays_of(island)
