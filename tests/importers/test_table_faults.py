"""Small tables in the shapes that were once misread, on the command line and in the app's preview."""

import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

import lsd
from lsd.cli import commands
from lsd.editing.assumed import draft_assuming
from lsd.files.disk import read_file
from lsd.importers.tables import Assumptions, Reading, candidates, import_block, table_sheets
from lsd.ui.editor import importer
from lsd.ui.runtime import results
from lsd.ui.runtime.worker import outcome_of
from lsd.ui.runtime.workspace import Workspace
from tests.importers.test_tables import outputs, rates

FAULTS = Path(__file__).parent / "faults"
# An output of 0 comes back from a linear system, so it is not exactly 0.
NOISE = 1e-9


@dataclass
class Right:
    """What a table should be read as. With no `output`, `names` or `needs`, it should be refused."""

    # Some words of the model's description, or of the refusal.
    says: str = ""
    output: list = field(default_factory=list)
    demand: list = field(default_factory=list)
    names: list = field(default_factory=list)
    # A consumer, its supplier, and the rate between them.
    needs: tuple = ()
    flows: bool = True

    @property
    def is_refused(self):
        return not (self.output or self.names or self.needs)

    def check(self, model):
        assert self.says in model.description and "overflow encountered" not in model.description
        if self.output:
            assert outputs(model) == approx(self.output, abs=NOISE)
        if self.demand:
            assert [each.stage1_demand for each in model.subsystems] == approx(self.demand)
        if self.names:
            assert list(model.names) == self.names
        if self.needs:
            consumer, supplier, rate = self.needs
            found = rates(model)[model.names.index(supplier), model.names.index(consumer)]
            assert found == approx(rate, abs=1e-4)


REGIONS = ["North grain", "North power", "South grain", "South power"]
RIGHT = {
    "positive-imports.csv": Right("less 'Import'", [100, 200], [50, 150]),
    "use-table-margins.csv": Right("use table", [100, 200, 125], needs=("Shops", "Steel", 0.24)),
    "total-flows-with-imports-row.csv": Right("less 'Imports'", [10, 120], [-71, 108]),
    "rectangular-numbered.csv": Right("only serial numbers match"),
    "two-swapped.csv": Right(needs=("Power", "Water", 0.3), flows=False),
    "columns-reordered.csv": Right(
        names=["Water", "Power", "Food"], needs=("Power", "Water", 0.3), flows=False
    ),
    "uncalculated-formula.xlsx": Right("cell D2: it holds a formula", flows=False),
    "corner-heading.csv": Right("C5:E7", names=["Grain", "Coal", "Steel"], flows=False),
    "prefixed-codes.csv": Right("B2:D4", [100, 200, 50]),
    "rounding-negative-output.csv": Right("rounding", [100, 0, 200]),
    "dots-for-zero.csv": Right("'...' was read as zero", [100, 40, 200]),
    "na-column.xlsx": Right("'#N/A' was read as zero", [100, 200]),
    "merged-names.xlsx": Right(
        "D4:H8", [50, 100, 80, 200, 40], needs=("Grain growing Local", "Steel making Local", 0.06)
    ),
    "two-level-names.csv": Right(names=REGIONS, needs=("South grain", "South power", 0.15), flows=False),
    "long.csv": Right("one row for each cell", [100, 200], needs=("Steel", "Grain", 0.2)),
    "sam.csv": Right("social accounting matrix"),
    "inverse.csv": Right("Leontief inverse", flows=False),
    "overflow-note.csv": Right("Confirmed", [1e10, 2e10]),
}
# What the refused tables are read as, once the one cure that is offered has been taken.
CURED = {
    "sam.csv": Right("B2:C3", [100, 200], [50, 150]),
    "inverse.csv": Right("recovered", needs=("Steel", "Grain", 0.25), flows=False),
}


def run_import(table, output, *options):
    """Runs the command, and returns the model that it wrote or the message with which it refused."""
    result = CliRunner().invoke(commands, ["import", str(table), "-o", str(output), *options])
    if isinstance(result.exception, lsd.ModelError):
        return str(result.exception)
    assert result.exception is None, result.output
    return lsd.load(output)


def suggestions(message, options):
    """For each line of advice, the options after following it."""
    for line in re.findall(r"^  To .*", message, re.MULTILINE):
        added = options_after("add", line)
        left_out = options_after("leave out", line)
        yield [option for option in options if option not in left_out] + added


def options_after(verb, advice):
    found = re.search(rf" {verb} (--.*?)(, and |$)", advice)
    return shlex.split(found[1]) if found else []


@pytest.mark.parametrize("name", RIGHT)
def test_the_command_reads_each_table_rightly_or_refuses_it(name, tmp_path):
    right = RIGHT[name]
    options = ["--flows"] if right.flows else []
    result = run_import(FAULTS / name, tmp_path / "m.json", *options)
    if not right.is_refused:
        right.check(result)
        return
    assert right.says in result and len(result.splitlines()) <= 2
    advice = list(suggestions(result, options))
    assert len(advice) == (name in CURED)
    for cured in advice:
        CURED[name].check(run_import(FAULTS / name, tmp_path / "m.json", *cured))


def test_a_range_is_matched_by_name_too(tmp_path):
    name = "columns-reordered.csv"
    RIGHT[name].check(run_import(FAULTS / name, tmp_path / "m.json", "--range", "B2:D4"))


def test_a_minus_in_the_range_of_final_demand_subtracts(tmp_path):
    arguments = (FAULTS / "positive-imports.csv", tmp_path / "m.json", "--flows", "--demand-range")
    for areas in ("D2:E3,-F2:F3", "-F2:F3,D2:E3"):
        RIGHT["positive-imports.csv"].check(run_import(*arguments, areas))
    message = run_import(*arguments, "D2:F3")
    assert "Steel comes to 300, not 200" in message and "add --demand-range D2:E3,-F2:F3" in message
    assert outputs(run_import(*arguments, "D2:F3", "--trust-rows")) == approx([140, 300])
    assert outputs(run_import(*arguments, "D2:F3", "--trust-output")) == approx([100, 200])


def importing():
    from lsd.ui.editor.importer import import_table

    import_table()


@pytest.fixture
def preview(monkeypatch):
    """Opens the importer on a file. `taken` gets the model that its button hands on."""
    monkeypatch.setattr(results, "_at_once", lambda key, *job: results._keep(key, outcome_of(*job)))

    def opened(name):
        taken = []
        monkeypatch.setattr(importer, "uploads", lambda *_: [read_file(FAULTS / name)])
        monkeypatch.setattr(importer, "replace_model", lambda model, _, assumed: taken.append(model))
        app = AppTest.from_function(importing, default_timeout=120)
        app.session_state["workspace"] = Workspace(lsd.example())
        return app.run(), taken

    return opened


@pytest.mark.parametrize("name", RIGHT)
def test_the_preview_reads_each_table_rightly_or_refuses_it(name, preview):
    """Nobody says whether the cells are flows here: the importer finds that out."""
    right = RIGHT[name]
    app, taken = preview(name)
    if right.is_refused:
        assert right.says in app.error[0].value.replace("\\", "").replace("\u2060", "")
        assert len(app.button) == (name in CURED)
        if name not in CURED:
            return
        right = CURED[name]
        app.button[0].click().run()
    app.button[0].click().run()
    assert not app.exception and not app.error
    right.check(taken[0])


def test_merging_and_rising_together_in_the_preview(preview):
    app, taken = preview("dots-for-zero.csv")
    for label in ("Merge sectors into a few groups", "These demands rise together"):
        next(box for box in app.checkbox if box.label == label).check().run()
    assert [box.value for box in app.multiselect] == [[], ["Coal"], ["Grain"]]
    app.multiselect[1].select("Steel").run()
    app.button[0].click().run()
    (model,) = taken
    assert model.names == ("Energy", "Food") and outputs(model) == approx([240, 100])
    assert rates(model) == approx(np.array([[67, 20], [40, 10]]) / [240, 100])
    assert [effect.of for effect in model.drivers[0].effects] == ["Energy", "Food"]
    assert "Left out, for want of sectors: Water and Rest." in "".join(
        each.proto.body for each in app.get("html")
    )


def test_todays_output_is_already_built_in_the_app_and_on_request(preview, tmp_path):
    app, taken = preview("positive-imports.csv")
    app.button[0].click().run()
    arguments = (FAULTS / "positive-imports.csv", tmp_path / "m.json", "--flows")
    for model in (*taken, run_import(*arguments, "--already-built")):
        assert [each.existing_capacity for each in model.subsystems] == approx([100, 200])
    assert [each.existing_capacity for each in run_import(*arguments).subsystems] == [0, 0]


@pytest.mark.parametrize("together", [False, True])
def test_imported_costs_and_growth_are_assumed_and_keep_their_growth(together):
    (block,) = candidates(table_sheets(read_file(FAULTS / "positive-imports.csv"), []))
    imported = import_block(block, Reading(flows=True), Assumptions(together=together))
    draft = draft_assuming(imported.model, imported.assumed)
    later = ["values"] if together else ["low", "high"]
    assert draft.assumed[0] == [*later, "stage1_cost", "stage2_cost"]
    assert len(draft.assuming_drivers) == together
    typed = draft.with_cells(0, {"stage1_cost": 3}).with_cells(0, {"stage1_demand": 10})
    assert typed.model().subsystems[0].stage2_demand.discretize().mean == approx(12)
