"""The cash flow in the results workbook, as a finance officer would check it."""

import io
import os
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx

import lsd
from lsd.analysis.shortcuts.comparison import compare_methods
from lsd.files.models.results import results_workbook
from tests.models import reference

needs_libreoffice = pytest.mark.skipif(
    not (shutil.which("soffice") or os.environ.get("CI")), reason="LibreOffice is not installed."
)


@pytest.fixture(scope="module")
def model():
    model = reference("format-3/calendar-by-hand")
    water = model.subsystems[0].replace(name="=1+1", unit="@SUM(A1)")
    return model.replace(name="=NOW()", currency="=2*3", description="-A1", subsystems=[water])


@pytest.fixture(scope="module")
def content(model):
    return results_workbook(model, compare_methods(model))


def beside(sheet, label):
    """The cell to the right of the one with this label."""
    (cell,) = [cell for row in sheet.iter_rows() for cell in row if cell.value == label]
    return cell.offset(column=1)


def recalculated(book, folder):
    book.save(folder / "ours.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "theirs", "ours.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return openpyxl.load_workbook(folder / "theirs" / "ours.xlsx", data_only=True)["Cash flow"]


def test_the_present_value_is_the_only_formula(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    formulas = [
        cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"
    ]
    assert formulas == ["=H2+NPV(K2,H3:H6)"]
    assert [cell.value for cell in book["Cash flow"][4][:8]] == approx([2028, 600, 0, 10, 20, 0, 0, 630])


def test_the_workbook_still_opens_as_its_model(model, content, tmp_path):
    (tmp_path / "results.xlsx").write_bytes(content)
    assert lsd.load(tmp_path / "results.xlsx") == model


@needs_libreoffice
@pytest.mark.long
@pytest.mark.parametrize("typed_rate", [None, 0.03])
def test_libreoffice_gets_our_present_value(model, content, tmp_path, typed_rate):
    book = openpyxl.load_workbook(io.BytesIO(content))
    if typed_rate:
        beside(book["Cash flow"], "Discounted at").value = typed_rate
        model = model.replace(calendar=model.calendar.replace(discount_rate=typed_rate))
    sheet = recalculated(book, tmp_path)
    ours = lsd.evaluate(model, {"=1+1": 10}).expected_cost
    assert beside(sheet, "Present value, by formula").value == approx(ours, rel=1e-12)
    assert beside(sheet, "Money is in").value == "=2*3"
