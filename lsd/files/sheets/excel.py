"""Reads Excel's xlsx and xls workbooks.

python-calamine is faster, but it gives an error cell as an empty one and does not tell formulas from values.
"""

import datetime
import io
import re
from collections.abc import Iterator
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
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_FORMULA_WITHOUT_VALUE = re.compile(rb"(</(\w+:)?f>|<(\w+:)?f\b[^<>]*/>)(?!\s*<(\w+:)?v>[^<])")
_MERGED_RANGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")


def read_xlsx(file: File, archive: ZipFile) -> list[Sheet]:
    import openpyxl

    def pages(data_only: bool) -> list[Any]:
        return openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=data_only).worksheets

    settings = (archive.read(name) for name in archive.namelist() if re.search(r"workbook\d*\.xml$", name))
    distrust_zero = any(map(_LEFT_TO_CALCULATE.search, settings))
    values, formulas = pages(data_only=True), None
    sheets, count = [], 0
    for at, page in enumerate(values):
        xml, views = archive.read(page._worksheet_path), [page]
        # openpyxl gives either values or formulas, so a sheet is read twice only if it has to be.
        if _FORMULA.search(xml) and (distrust_zero or _FORMULA_WITHOUT_VALUE.search(xml)):
            formulas = formulas or pages(data_only=False)
            views.append(formulas[at])
        for view in views:
            view.reset_dimensions()  # The stated size is often wrong.
        rows = []
        for lines in zip(*(view.iter_rows() for view in views), strict=True):
            progress.report(at / len(values), "Reading the workbook")
            check_cells(file, count := count + len(lines[0]) + 1)
            rows.append(
                [
                    UNCALCULATED
                    if twin.data_type == "f" and _is_stand_in(cell, distrust_zero)
                    else _xlsx_cell(cell)
                    for cell, twin in zip(lines[0], lines[-1], strict=True)
                ]
            )
        sheets.append(workbook_sheet(file, page.title, rows, _merged_ranges(xml)))
    return sheets


def _is_stand_in(result: Any, distrust_zero: bool) -> bool:
    """Whether what is stored for a formula is not its result. A result may be empty text."""
    if distrust_zero:
        return result.value in (None, 0, "0") or (result.is_date and not hasattr(result.value, "year"))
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
    left_to_calculate = _WRITTEN_BY_XLWT in file.data[:4096]

    def content(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return NOT_AVAILABLE if xlrd.error_text_from_code.get(cell.value) == "#N/A" else FAILED
        if cell.ctype == xlrd.XL_CELL_DATE:
            is_day = 1 <= cell.value < 2_900_000
            return cell_of(xlrd.xldate_as_datetime(cell.value, book.datemode) if is_day else datetime.time())
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and left_to_calculate:
            return UNCALCULATED
        return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    check_cells(file, sum(page.row_len(row) for page in book.sheets() for row in range(page.nrows)))
    return [
        workbook_sheet(
            file,
            page.name,
            [list(map(content, row)) for row in page.get_rows()],
            ((range(top, bottom), range(left, right)) for top, bottom, left, right in page.merged_cells),
        )
        for page in book.sheets()
    ]
