import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest

import lsd
from lsd.analysis.shortcuts.comparison import compare_methods
from lsd.files.disk import File
from lsd.files.models import read_model
from lsd.files.models.results import results_workbook
from lsd.files.models.workbook import model_csv, model_workbook
from tests.files.sheets import as_csv, as_xlsx
from tests.models import model_of, problems_of, subsystem

SUBSYSTEMS = [
    ["name", "stage1_cost", "stage2_cost", "stage1_demand", "low", "high"],
    ["NO", 2.16, 5, 1385, 1385, 1662],
    ["Café", 0.163, 0.39, 0, 2940, 5880],
]
COUPLINGS = [["supplier", "consumer", "rate"], ["NO", "Café", 0.057]]
BOTH = [*SUBSYSTEMS, [], *COUPLINGS]


def read(*files, onto=None):
    return read_model(files, [], onto)


def respelled(rows, spelling):
    return [[spelling.get(cell, cell) for cell in row] for row in rows]


GERMAN = {2.16: "2,16", 0.163: "0,163", 0.39: "0,39", 0.057: "0,057", 1385: "1.385", 2940: "2.940,00"}


@pytest.mark.parametrize(
    "files",
    [
        [as_csv(SUBSYSTEMS), as_csv(COUPLINGS, name="c.csv")],
        [as_csv(BOTH, "\t", "utf-16")],
        [as_csv(BOTH, ";", "cp1252")],
        [as_csv(SUBSYSTEMS), as_csv(respelled(COUPLINGS, {"Café": "Cafe\u0301"}), name="c.csv")],
        [as_csv(respelled(BOTH, GERMAN), ";", "utf-8-sig")],
        [as_csv(respelled(BOTH, {1385: "1,385", 0.057: "5.7%", 0: "-"}))],
        [as_csv([["Our plan, 2026"], [], *SUBSYSTEMS[:2], [], SUBSYSTEMS[2], ["Couplings"], *COUPLINGS])],
        [
            as_csv(
                respelled(
                    BOTH, {"name": " NAME ", "stage1_cost": "Stage 1 cost (USD)", "stage2_cost": "Cost later"}
                )
            )
        ],
        [as_xlsx(Mine=[["Title"], [], *(["", *row] for row in SUBSYSTEMS)], More=COUPLINGS)],
        [
            as_xlsx(
                Subsystems=respelled(SUBSYSTEMS, {2.16: "2,16"}),
                Couplings=[[*COUPLINGS[0], "Notes"], [*COUPLINGS[1], "x"]],
            )
        ],
    ],
)
def test_variants_give_the_same_model(files):
    model = read(*files)
    assert model == read(as_csv(BOTH))
    assert (model.subsystems[0].stage1_demand, model.couplings[0].rate) == (1385, 0.057)


@pytest.mark.parametrize(
    ("spelling", "words"),
    [
        ({5: "five"}, "t.xlsx, sheet 'S', cell C2: NO: stage2_cost is 'five'. Enter a number"),
        ({5: "=2+3"}, "cell C2: it holds a formula with no stored value"),
        ({5: "#DIV/0!"}, "cell C2: it holds a formula's error"),
        ({5: datetime.date(2026, 5, 1)}, "cell C2: it holds a date"),
        ({5: ""}, "cell C2: NO: stage2_cost is missing"),
        ({1662: "1,662"}, "cell F2: '1,662' could be 1.662 or 1662"),
        ({"Café": ""}, "cell A3: Subsystem 2: name is blank"),
        ({"high": "hihg"}, "cell F1: there is no column 'hihg'. Did you mean 'high'?"),
    ],
)
def test_an_error_names_file_sheet_and_cell(spelling, words):
    assert words in problems_of(read, as_xlsx(S=respelled(SUBSYSTEMS, spelling), C=COUPLINGS))


def test_an_unquoted_decimal_comma_is_not_read_as_two_cells():
    text = as_csv(BOTH).data.replace(b"0.057", b"0,057")
    assert "more cells than the header" in problems_of(read, File("t.csv", text))


def test_couplings_alone_go_onto_a_model():
    model = read(as_csv(BOTH))
    alone = as_csv(respelled(COUPLINGS, {0.057: 2}))
    assert read(alone, onto=model) == model.replace(couplings=[model.couplings[0].replace(rate=2)])
    assert "no list of subsystems" in problems_of(read, alone)


NAMES = ["=1+1", "+x", "-y", "@z", "'=q", "01", "1,5", "-", "TRUE", "#N/A", "name", '="x"', "# 1", 'a;b"c']


def test_names_that_look_like_formulas_stay_text():
    couplings = [lsd.Coupling(supplier=name, consumer=NAMES[0], rate=0.01) for name in NAMES]
    model = lsd.Model(
        name="=cmd", subsystems=[subsystem(name, unit=name) for name in NAMES], couplings=couplings
    )
    results = results_workbook(model, compare_methods(model))
    cells = [cell for page in openpyxl.load_workbook(io.BytesIO(results)) for row in page for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "b", "inlineStr"}
    assert b"\n'=1+1," in model_csv(model) and b"\n=" not in model_csv(model)
    for file in (File("m.xlsx", results), File("m.csv", model_csv(model))):
        assert read(file) == model


def test_lists_too_long_for_one_cell():
    values = np.random.default_rng(0).random(2000)
    model = model_of(
        subsystem(
            stage2_demand=lsd.Values(values=values.tolist(), probabilities=(values / values.sum()).tolist())
        )
    )
    assert read(File("m.xlsx", model_workbook(model))) == read(File("m.csv", model_csv(model))) == model


def test_a_workbook_that_unpacks_past_the_limit(monkeypatch):
    monkeypatch.setattr("lsd.support.limits.UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2**21)
    assert "unpacks to more than the limit of 1 MB" in problems_of(read, File("m.xlsx", stream.getvalue()))


def test_a_remark_beside_the_name_on_the_model_sheet():
    file = as_xlsx(Model=[["name", "Our valley", "to be agreed"]], Subsystems=SUBSYSTEMS, Couplings=COUPLINGS)
    assert read(file).name == "Our valley"
