import datetime
import io
import shutil
import subprocess

import openpyxl
import pytest
import xlwt

import lsd
from lsd.files.disk import File, read_file
from lsd.files.models import read_model
from lsd.files.models.workbook import model_workbook
from lsd.files.sheets import read_sheets
from lsd.files.sheets.grid import FAILED, NOT_AVAILABLE, UNCALCULATED
from tests.files.sheets import as_ods, as_xls, as_xlsb, as_xlsx, rewritten
from tests.models import ROOT, problems_of

FAULTS = ROOT / "tests" / "importers" / "faults"
EMPTY_VALUE = rb"<v ?/>|<v></v>"


def sheet_of(file):
    (sheet,) = read_sheets(file, [])
    return sheet


def saved(book, name):
    book.save(stream := io.BytesIO())
    return File(name, stream.getvalue())


def nexus_book():
    """The workbook, its sheet of couplings, and the first rate's address."""
    book = openpyxl.load_workbook(io.BytesIO(model_workbook(lsd.example("nexus"))))
    page = book["Couplings"]
    return book, page, next(cell for cell in page[1] if cell.value == "rate").offset(row=1)


@pytest.mark.parametrize("write", [lambda rows: as_xlsx(T=rows), as_xls, as_ods, as_xlsb])
def test_every_format_gives_the_same_cells(write):
    rows = [["", "Café", "01"], [], ["水", 0.1, -3]]
    assert sheet_of(write(rows)).rows == [[None, "Café", "01"], [], ["水", 0.1, -3.0]]


def test_a_formula_that_was_never_calculated():
    unsaved = as_xlsx(T=[["=5/2"]])
    stand_in = rewritten(unsaved, EMPTY_VALUE, b"<v>0</v>")
    ods = '<table:table-cell table:formula="of:=5/2" office:value-type="float" office:value="0"/>'
    for file in (unsaved, stand_in, as_xls([[xlwt.Formula("5/2")]]), as_ods([[ods]])):
        assert sheet_of(file).rows == [[UNCALCULATED]]


def test_a_calculated_formula_may_be_zero():
    zero = rewritten(as_xlsx(T=[["=1-1"]]), EMPTY_VALUE, b"<v>0</v>")
    assert sheet_of(rewritten(zero, b' fullCalcOnLoad="1"', b"")).rows == [[0]]


def test_a_model_with_a_formula_that_was_never_calculated():
    book, _, rate = nexus_book()
    rate.value = "=5/2"
    file = rewritten(saved(book, "m.xlsx"), EMPTY_VALUE, b"<v>0</v>")
    assert f"cell {rate.coordinate}: it holds a formula" in problems_of(read_model, [file], [])


def test_a_model_with_a_merged_number():
    book, page, rate = nexus_book()
    below = rate.offset(row=1).coordinate
    page.merge_cells(f"{rate.coordinate}:{below}")
    assert f"cell {below}: it is part of a merged range" in problems_of(
        read_model, [saved(book, "m.xlsx")], []
    )


def test_merged_ranges_in_the_other_formats():
    book = xlwt.Workbook()
    page = book.add_sheet("T")
    page.write_merge(0, 0, 0, 1, "North")
    page.write_merge(1, 1, 0, 1, 7)
    page.write(0, 2, "South")
    span = (
        '<table:table-cell table:number-columns-spanned="2" {}</table:table-cell><table:covered-table-cell/>'
    )
    ods = [
        [span.format("><text:p>North</text:p>"), "South"],
        [span.format('office:value-type="float" office:value="7">')],
    ]
    xlsb = as_xlsb([["North", "", "South"], [7]], [(0, 0, 0, 1), (1, 1, 0, 1)])
    for sheet in map(sheet_of, (saved(book, "t.xls"), as_ods(ods), xlsb)):
        assert [sheet.label(0, column) for column in range(3)] == ["North", "North", "South"]
        assert "merged range" in problems_of(sheet.number, 1, 1, ".")


def test_errors_are_not_empty_cells():
    failed = '<table:table-cell table:formula="of:=1/0"><text:p>#DIV/0!</text:p></table:table-cell>'
    assert sheet_of(as_ods([[1, failed]])).rows == [[1, FAILED]]
    assert sheet_of(as_xlsb([[1, "#N/A"]])).rows == [[1, NOT_AVAILABLE]]
    assert sheet_of(as_xlsx(T=[["#REF!", "#N/A"]])).rows == [[FAILED, NOT_AVAILABLE]]


def test_a_date_is_kept_but_is_no_number():
    day = datetime.date(2021, 3, 4)
    book = xlwt.Workbook()
    book.add_sheet("T").write(0, 0, day, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    ods = '<table:table-cell office:value-type="date" office:date-value="2021-03-04T10:00:00"/>'
    for sheet in map(sheet_of, (as_xlsx(T=[[day]]), saved(book, "t.xls"), as_ods([[ods]]))):
        assert sheet.cell(0, 0).date == day
        assert "holds a date" in problems_of(sheet.number, 0, 0, ".")


def test_a_small_file_with_far_corners_is_refused():
    many = '<table:table-cell table:number-columns-repeated="9000000"><text:p>a</text:p></table:table-cell>'
    for file in (as_ods([[many]]), as_xlsb({0: [1], 1_000_000: [""] * 9 + [1]})):
        assert "more than 5,000,000 cells" in problems_of(read_sheets, file, [])


@pytest.mark.parametrize("text", ["PK\tA\nx\t1\n", "PK\nx\n", "PK\r\nx\r\n"])
def test_a_text_that_starts_with_the_letters_of_an_archive_is_still_text(text):
    sheet = sheet_of(File("countries.tsv", text.encode()))
    assert [sheet.cell(0, 0), sheet.cell(1, 0)] == ["PK", "x"]


def test_short_records_of_a_binary_workbook_keep_their_values_and_errors():
    assert sheet_of(read_file(FAULTS / "error-cell.xlsb")).rows[2] == ["B", 0.15, FAILED, 0.25]


def test_a_strict_open_xml_workbook_is_read():
    file = as_xlsx(T=[["Café", 0.1]])
    for usual, strict in {
        b"spreadsheetml/2006/main": b"spreadsheetml/main",
        b"officeDocument/2006/relationships": b"officeDocument/relationships",
    }.items():
        file = rewritten(
            file, b"http://schemas.openxmlformats.org/" + usual, b"http://purl.oclc.org/ooxml/" + strict
        )
    file = rewritten(file, b"<workbook ", b'<workbook conformance="strict" ')
    assert sheet_of(file).rows == [["Café", 0.1]]


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_a_hidden_sheet_adds_nothing_to_a_model_and_is_named(suffix, tmp_path):
    path = FAULTS / "hidden-sheet.xlsx"
    if suffix != "xlsx":
        if not shutil.which("soffice"):
            pytest.skip("LibreOffice is needed to write this kind of file.")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run(["soffice", profile, "--convert-to", suffix, "--outdir", tmp_path, path], check=True)
        path = tmp_path / f"hidden-sheet.{suffix}"
    with pytest.warns(UserWarning, match="hidden sheet 'Old' was not read"):
        assert lsd.load(path).couplings == lsd.example().couplings


def test_a_models_own_sheet_is_read_even_if_it_is_hidden():
    book, page, _ = nexus_book()
    page.sheet_state = "hidden"
    notes = []
    assert read_model([saved(book, "m.xlsx")], notes).couplings == lsd.example().couplings
    assert "hidden sheet 'Couplings' was read" in notes[0]


def test_a_hidden_sheet_of_a_binary_workbook_is_known_as_such():
    shown = as_xlsb([[1]])
    hidden = rewritten(shown, b"\x00{8}\x02\x00\x00\x00r", b"\x01" + bytes(7) + b"\x02\x00\x00\x00r")
    assert (sheet_of(shown).is_hidden, sheet_of(hidden).is_hidden) == (False, True)
