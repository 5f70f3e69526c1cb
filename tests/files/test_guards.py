"""Text in a CSV file is no formula, whichever delimiter a spreadsheet splits it at."""

import csv
import io
import subprocess

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lsd
from lsd.files.sheets.guards import guarded, unguarded
from lsd.files.spreadsheets import csv_bytes
from tests.files.test_cash_flow import needs_libreoffice
from tests.models import model_of, subsystem

NAMES = ["x;=1+1;", 'x;"=1+1";', "x; =1+1;", "x\t=1+1\t", "x\n=1+1;", "=1+1;=1+1;"]
awkward_texts = st.text("x;,\t\n \"'=-\u2060", max_size=8)


@settings(max_examples=1000)
@given(awkward_texts)
def test_the_guards_come_off_again(text):
    assert unguarded(guarded(text)) == text


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("name", NAMES)
def test_no_cell_starts_like_a_formula(name, delimiter):
    text = csv_bytes([[name, 1], [2, name]]).decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith("=")]


def test_a_model_keeps_such_text_through_a_csv_file(tmp_path):
    model = model_of(subsystem("x;=1+1;")).replace(description="Sources:\n- a survey; -5 is a guess")
    lsd.save(model, tmp_path / "model.csv")
    assert lsd.load(tmp_path / "model.csv") == model


@needs_libreoffice
def test_libreoffice_finds_a_formula_only_without_the_guards(tmp_path):
    (tmp_path / "guarded.csv").write_bytes(csv_bytes([[1, name] for name in NAMES]))
    (tmp_path / "bare.csv").write_text("1,x;=1+1;")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    with_semicolons = "--infilter=CSV:59,34,76"
    command = [
        "soffice",
        profile,
        "--headless",
        with_semicolons,
        "--convert-to",
        "xlsx",
        "guarded.csv",
        "bare.csv",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    def formulas(name):
        sheet = openpyxl.load_workbook(tmp_path / name).active
        return [cell.value for row in sheet for cell in row if cell.data_type == "f"]

    assert (formulas("guarded.xlsx"), formulas("bare.xlsx")) == ([], ["=1+1"])
