"""Reads Excel's binary workbooks.

python-calamine gives the values. It shows neither error cells nor merged ranges, and it ends the process if a
sheet's corners are too far apart for memory, so each sheet's records ([MS-XLSB], 2.1.4) are looked through first.
"""

import io
import struct
from collections.abc import Iterator
from typing import NamedTuple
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
    put_cell,
    workbook_sheet,
)
from lsd.support import progress

# The kinds of record that are read, with the specification's names for them.
_ROW = 0  # BrtRowHdr
_CELLS = (*range(1, 12), 62)  # BrtCellBlank to BrtFmlaError, and BrtCellRString
_BLANK_CELLS = (1, 12)
_SHORT_CELLS = range(12, 19)  # BrtShortBlank to BrtShortIsst, which stand in the column after the last cell's
_ERROR_CELLS = (3, 11, 14)  # BrtCellError, BrtFmlaError and BrtShortError
_SHEET = 156  # BrtBundleSh
_MERGED_RANGE = 176  # BrtMergeCell

_NOT_AVAILABLE_CODE = 0x2A


class _Survey(NamedTuple):
    """What a sheet's records say that python-calamine does not."""

    # From A1 to the far corner, filled or not.
    cell_count: int
    errors: dict[Position, Unusable]
    merged: list[Area]


def read_xlsb(file: File, archive: ZipFile) -> list[Sheet]:
    try:
        return _read_sheets(file, archive)
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # Rust's, which is no Exception and cannot be imported.
            raise ValueError(error) from None
        raise


def _read_sheets(file: File, archive: ZipFile) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    paths = list(_sheet_paths(archive))
    book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
    sheets = []
    cell_count = 0
    for index, (name, path) in enumerate(zip(book.sheet_names, paths, strict=True)):
        if "worksheets/" not in path:  # A chart or a macro.
            continue
        progress.report(index / len(paths), "Reading the workbook")
        survey = _survey(archive.read(path))
        cell_count += survey.cell_count
        check_cells(file, cell_count)
        values = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
        rows = [list(map(cell_of, row)) for row in values]
        for position, error in survey.errors.items():
            put_cell(rows, position, error)
        is_hidden = book.sheets_metadata[index].visible != SheetVisibleEnum.Visible
        sheets.append(workbook_sheet(file, name, rows, survey.merged, is_hidden))
    return sheets


def _sheet_paths(archive: ZipFile) -> Iterator[str]:
    """Where in the archive each sheet is, in the workbook's order."""
    links = fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    target_by_id = {link.get("Id"): link.get("Target", "") for link in links}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            # Eight bytes that do not matter here, the length of the link's id, and the id at two bytes a character.
            (length,) = struct.unpack_from("<I", body, 8)
            link_id = body[12 : 12 + 2 * length].decode("utf-16-le")
            target = target_by_id[link_id]
            yield target[1:] if target.startswith("/") else f"xl/{target}"


def _survey(data: bytes) -> _Survey:
    errors = {}
    merged = []
    row = height = width = 0
    column = -1
    for kind, body in _records(data):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
            column = -1
        elif kind in _CELLS or kind in _SHORT_CELLS:
            is_short = kind in _SHORT_CELLS
            column = column + 1 if is_short else struct.unpack_from("<I", body)[0]
            if kind not in _BLANK_CELLS:
                height = max(height, row + 1)
                width = max(width, column + 1)
            if kind in _ERROR_CELLS:
                code = body[4 if is_short else 8]  # After the style, and the column if there is one.
                errors[row, column] = NOT_AVAILABLE if code == _NOT_AVAILABLE_CODE else FAILED
        elif kind == _MERGED_RANGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            merged.append((range(top, bottom + 1), range(left, right + 1)))
    return _Survey(height * width, errors, merged)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and body."""
    offset = 0
    while offset < len(data):
        kind, offset = _read_varint(data, offset)
        size, offset = _read_varint(data, offset)
        yield kind, data[offset : offset + size]
        offset += size


def _read_varint(data: bytes, offset: int) -> tuple[int, int]:
    """The number at `offset`, and the offset after it.

    It takes up to four bytes, lowest first. Each holds seven bits, and its eighth says that another byte follows.
    """
    value = 0
    for shift in (0, 7, 14, 21):
        byte = data[offset]
        offset += 1
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return value, offset
