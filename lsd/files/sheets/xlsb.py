"""Reads Excel's binary workbooks.

python-calamine gives the values. It shows neither error cells nor merged ranges, and it ends the process if a
sheet's corners are too far apart for memory, so each sheet's records ([MS-XLSB], 2.1.4) are looked through first.
"""

import io
import struct
from collections.abc import Iterator
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from lsd.files.disk import File
from lsd.files.sheets.grid import (
    FAILED,
    NOT_AVAILABLE,
    Area,
    Position,
    Sheet,
    Unusable,
    cell_of,
    check_cells,
    workbook_sheet,
)
from lsd.support import progress

_ROW, _SHEET, _MERGED_RANGE = 0, 156, 176
_FILLED_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_NOT_AVAILABLE_CODE = 0x2A


def read_xlsb(file: File, archive: ZipFile) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    parts = list(_sheet_parts(archive))
    sheets, count = [], 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        for at, (name, part) in enumerate(zip(book.sheet_names, parts, strict=True)):
            if "worksheets/" not in part:
                continue
            progress.report(at / len(parts), "Reading the workbook")
            size, errors, merged = _survey(archive.read(part))
            check_cells(file, count := count + size)
            values = book.get_sheet_by_index(at).to_python(skip_empty_area=False)
            rows = [list(map(cell_of, row)) for row in values]
            for (row, column), error in errors.items():
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [None] * (column + 1 - len(rows[row]))
                rows[row][column] = error
            sheets.append(workbook_sheet(file, name, rows, merged))
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # Rust's, which is no Exception and cannot be imported.
            raise ValueError(error) from None
        raise
    return sheets


def _sheet_parts(archive: ZipFile) -> Iterator[str]:
    """Where in the archive each sheet is, in the workbook's order."""
    links = fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            (length,) = struct.unpack_from("<I", body, 8)
            target = targets[body[12 : 12 + 2 * length].decode("utf-16-le")]
            yield target[1:] if target.startswith("/") else f"xl/{target}"


def _survey(data: bytes) -> tuple[int, dict[Position, Unusable], list[Area]]:
    """The number of cells up to a sheet's far corner, its error cells and its merged ranges."""
    errors, merged = {}, []
    row = height = width = 0
    for kind, body in _records(data):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _FILLED_CELLS:
            (column,) = struct.unpack_from("<I", body)
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _ERROR_CELLS:
                errors[row, column] = NOT_AVAILABLE if body[8] == _NOT_AVAILABLE_CODE else FAILED
        elif kind == _MERGED_RANGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            merged.append((range(top, bottom + 1), range(left, right + 1)))
    return height * width, errors, merged


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and body. The kind and the size come seven bits to a byte, lowest first."""
    at = 0
    while at < len(data):
        kind, at = _short_number(data, at)
        size, at = _short_number(data, at)
        yield kind, data[at : at + size]
        at += size


def _short_number(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(4):
        value |= (data[at + place] & 0x7F) << (7 * place)
        if data[at + place] < 0x80:
            break
    return value, at + place + 1
