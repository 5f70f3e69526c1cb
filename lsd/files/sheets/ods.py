"""Reads OpenDocument spreadsheets, in which a run of equal cells or rows is stored once with a count."""

import datetime
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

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

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(file: File, archive: ZipFile) -> list[Sheet]:
    sheets: list[Sheet] = []
    rows: list[list[Cell]] = []
    merged: list[Area] = []
    row = count = 0
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                progress.report(
                    stream.tell() / archive.getinfo("content.xml").file_size, "Reading the workbook"
                )
                repeats = _count(element, "rows-repeated")
                # Empty rows pad a sheet to its full million, so they are made only when a filled one follows.
                if cells := _row(file, element, row, merged):
                    check_cells(file, count := count + row - len(rows) + repeats * len(cells))
                    rows += [[] for _ in range(row - len(rows))] + [list(cells) for _ in range(repeats)]
                row += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets.append(workbook_sheet(file, element.get(f"{_TABLE}name", ""), rows, merged))
                rows, merged, row = [], [], 0
    return sheets


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _row(file: File, element: Element, row: int, merged: list[Area]) -> list[Cell]:
    """The row's cells. Ranges that start in it are added to `merged`."""
    cells: list[Cell] = []
    column = 0
    for child in element:
        repeats = _count(child, "columns-repeated")
        if child.tag == f"{_TABLE}table-cell" and (cell := _cell(child)) is not None:
            check_cells(file, column + repeats)
            cells += [None] * (column - len(cells)) + [cell] * repeats
            down, across = _count(child, "rows-spanned"), _count(child, "columns-spanned")
            if down * across > 1:
                merged.append((range(row, row + down), range(column, column + across)))
        column += repeats
    return cells


def _cell(element: Element) -> Cell:
    kind, value = element.get(f"{_OFFICE}value-type"), element.get(f"{_OFFICE}value")
    paragraphs = element.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    is_formula = f"{_TABLE}formula" in element.attrib
    if "error" in (kind, element.get(_LIBREOFFICE_TYPE)) or (is_formula and text.startswith(("#", "Err:"))):
        return NOT_AVAILABLE if text == "#N/A" else FAILED
    # A spreadsheet also stores the text that it showed for a result.
    if is_formula and not paragraphs and not float(value or 0):
        return UNCALCULATED
    if kind in ("float", "percentage", "currency") and value is not None:
        return float(value)
    if kind == "date":
        return cell_of(datetime.date.fromisoformat(element.get(f"{_OFFICE}date-value", "")[:10]))
    if kind == "time":
        return cell_of(datetime.time())
    return cell_of(text or element.get(f"{_OFFICE}string-value"))


def _text(element: Element) -> str:
    spacing = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = ((spacing.get(child.tag) or _text(child)) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)
