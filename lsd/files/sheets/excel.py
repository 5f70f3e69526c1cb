"""Reads Excel's xlsx and xls workbooks.

python-calamine is faster, but it gives an error cell as an empty one and does not tell formulas from values.
"""

import datetime
import io
import re
from collections.abc import Iterator
from functools import cache
from typing import Any
from zipfile import ZipFile

from lsd.files.disk import File
from lsd.files.sheets.grid import (
    FAILED,
    NOT_AVAILABLE,
    UNCALCULATED,
    Area,
    Cell,
    Sheet,
    cell_of,
    check_cells,
    workbook_sheet,
)
from lsd.support import progress

# A program that cannot calculate stores 0 for each formula, and leaves the work to the spreadsheet that opens it.
# In manual mode XlsxWriter does not ask for that, and is known by its calcId.
_LEFT_TO_CALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcId="124519" calcMode="manual\"""")
# xlwt stores empty text for each formula. This is its record of who saved the file.
_WRITTEN_BY_XLWT = b"\x5c\x00\x70\x00None"
# These three are looked for in a sheet's XML, whose tags may have a prefix. A formula is <f>, and its value <v>.
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_FORMULA_WITHOUT_VALUE = re.compile(rb"(</(\w+:)?f>|<(\w+:)?f\b[^<>]*/>)(?!\s*<(\w+:)?v>[^<])")
_MERGED_RANGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
# Strict Open XML differs from the usual, transitional kind in its namespaces, and openpyxl knows only the usual ones.
_STRICT_LINKS = b"http://purl.oclc.org/ooxml/officeDocument/relationships"
_TRANSITIONAL_BY_STRICT = {
    _STRICT_LINKS: b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b' conformance="strict"': b"",
}
# An xls file counts days from 1900. Below 1 there is only a time of day, and this is close to the year 9999.
_LAST_XLS_DAY = 2_900_000


def read_xlsx(file: File, archive: ZipFile) -> list[Sheet]:
    import openpyxl

    is_strict = any(
        _STRICT_LINKS in archive.read(name) for name in archive.namelist() if name.endswith(".rels")
    )
    data = _as_transitional(archive) if is_strict else file.data

    # openpyxl gives either values or formulas. The formulas are loaded only if a sheet needs them.
    @cache
    def worksheets(*, data_only: bool) -> list[Any]:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only).worksheets

    is_uncalculated = _is_left_to_calculate(archive)
    with_values = worksheets(data_only=True)
    sheets = []
    cell_count = 0
    for index, worksheet in enumerate(with_values):
        xml = archive.read(worksheet._worksheet_path)
        if _FORMULA.search(xml) and (is_uncalculated or _FORMULA_WITHOUT_VALUE.search(xml)):
            with_formulas = worksheets(data_only=False)[index]
            lines = _rows_minding_formulas(worksheet, with_formulas, is_uncalculated)
        else:
            lines = (list(map(_xlsx_cell, cells)) for cells in _all_rows(worksheet))
        rows = []
        for line in lines:
            progress.report(index / len(with_values), "Reading the workbook")
            cell_count += len(line) + 1  # An empty row counts too.
            check_cells(file, cell_count)
            rows.append(line)
        is_hidden = worksheet.sheet_state != "visible"
        sheets.append(workbook_sheet(file, worksheet.title, rows, _merged_ranges(xml), is_hidden))
    return sheets


def _as_transitional(archive: ZipFile) -> bytes:
    """A Strict Open XML workbook as an ordinary one."""
    stream = io.BytesIO()
    with ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            for strict, transitional in _TRANSITIONAL_BY_STRICT.items():
                content = content.replace(strict, transitional)
            copy.writestr(name, content)
    return stream.getvalue()


def _is_left_to_calculate(archive: ZipFile) -> bool:
    """Whether the workbook's settings show that its writer did not calculate the formulas."""
    names = [name for name in archive.namelist() if re.search(r"workbook\d*\.xml$", name)]
    return any(_LEFT_TO_CALCULATE.search(archive.read(name)) for name in names)


def _all_rows(worksheet: Any) -> Any:
    worksheet.reset_dimensions()  # The size that a sheet states is often wrong.
    return worksheet.iter_rows()


def _rows_minding_formulas(
    with_values: Any, with_formulas: Any, is_uncalculated: bool
) -> Iterator[list[Cell]]:
    """A sheet's rows, read from both views of it, so that a formula with no result is not taken for 0 or a blank."""
    is_stand_in = _is_empty_or_zero if is_uncalculated else _is_absent
    for results, formulas in zip(_all_rows(with_values), _all_rows(with_formulas), strict=True):
        row: list[Cell] = []
        for result, formula in zip(results, formulas, strict=True):
            lacks_result = formula.data_type == "f" and is_stand_in(result)
            row.append(UNCALCULATED if lacks_result else _xlsx_cell(result))
        yield row


def _is_empty_or_zero(result: Any) -> bool:
    if result.value in (None, 0, "0"):
        return True
    # In a cell that is formatted as a date, openpyxl turns a zero into a time of day.
    return bool(result.is_date) and not hasattr(result.value, "year")


def _is_absent(result: Any) -> bool:
    """Whether nothing is stored. A result that is empty text has no value either, but it has the type of text."""
    return result.value is None and result.data_type == "n"


def _xlsx_cell(cell: Any) -> Cell:
    if cell.data_type == "e" and cell.value is not None:
        return NOT_AVAILABLE if cell.value == "#N/A" else FAILED
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # A code shown with leading zeros.
    return cell_of(cell.value)


def _merged_ranges(xml: bytes) -> Iterator[Area]:
    from openpyxl.worksheet.cell_range import CellRange

    for text in _MERGED_RANGE.findall(xml):
        left, top, right, bottom = CellRange(text.decode()).bounds
        yield range(top - 1, bottom), range(left - 1, right)


def read_xls(file: File) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=file.data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
    )
    is_uncalculated = _WRITTEN_BY_XLWT in file.data[:4096]

    def xls_cell(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return NOT_AVAILABLE if xlrd.error_text_from_code.get(cell.value) == "#N/A" else FAILED
        if cell.ctype == xlrd.XL_CELL_DATE:
            is_day = 1 <= cell.value < _LAST_XLS_DAY
            return cell_of(
                xlrd.xldate_as_datetime(cell.value, book.datemode) if is_day else datetime.timedelta()
            )
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and is_uncalculated:
            return UNCALCULATED
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        return cell_of(cell.value)

    row_lengths = (worksheet.row_len(row) for worksheet in book.sheets() for row in range(worksheet.nrows))
    check_cells(file, sum(row_lengths))
    sheets = []
    for worksheet in book.sheets():
        rows = [list(map(xls_cell, cells)) for cells in worksheet.get_rows()]
        merged = [
            (range(top, bottom), range(left, right)) for top, bottom, left, right in worksheet.merged_cells
        ]
        sheets.append(
            workbook_sheet(file, worksheet.name, rows, merged, is_hidden=bool(worksheet.visibility))
        )
    return sheets
