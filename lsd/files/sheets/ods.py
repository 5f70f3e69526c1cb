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

# The namespaces of the XML's tags and attributes.
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACING = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


def read_ods(file: File, archive: ZipFile) -> list[Sheet]:
    sheets: list[Sheet] = []
    cell_count = 0
    hiding_styles = set()
    # The sheet that is being read.
    rows: list[list[Cell]] = []
    merged: list[Area] = []
    row = 0

    size = archive.getinfo("content.xml").file_size
    with archive.open("content.xml") as stream:
        # An element comes when it ends, so a sheet comes after its rows.
        for _, element in iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                progress.report(stream.tell() / size, "Reading the workbook")
                repeats = _count(element, "rows-repeated")
                # Empty rows pad a sheet to its full million, so they are made only when a filled one follows.
                if cells := _row(file, element, row, merged):
                    empty_rows = row - len(rows)
                    cell_count += empty_rows + repeats * len(cells)
                    check_cells(file, cell_count)
                    rows += [[] for _ in range(empty_rows)]
                    rows += [list(cells) for _ in range(repeats)]
                row += repeats
                element.clear()
            elif element.tag == f"{_STYLE}style" and element.find(f"*[@{_TABLE}display='false']") is not None:
                hiding_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                is_hidden = element.get(f"{_TABLE}style-name") in hiding_styles
                sheets.append(workbook_sheet(file, element.get(f"{_TABLE}name", ""), rows, merged, is_hidden))
                rows = []
                merged = []
                row = 0
    return sheets


def _count(element: Element, what: str) -> int:
    """How many rows or columns the element is repeated over, or spans. It is 1 unless the element says more."""
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _row(file: File, element: Element, row: int, merged: list[Area]) -> list[Cell]:
    """The row's cells, up to the last that is filled. Ranges that start in the row are added to `merged`."""
    cells: list[Cell] = []
    column = 0
    for child in element:
        repeats = _count(child, "columns-repeated")
        # A cell that a merged range hides has another tag.
        cell = _cell(child) if child.tag == f"{_TABLE}table-cell" else None
        if cell is not None:
            check_cells(file, column + repeats)
            cells += [None] * (column - len(cells))
            cells += [cell] * repeats
            height = _count(child, "rows-spanned")
            width = _count(child, "columns-spanned")
            if height * width > 1:
                merged.append((range(row, row + height), range(column, column + width)))
        column += repeats
    return cells


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    value = element.get(f"{_OFFICE}value")
    paragraphs = element.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    is_formula = f"{_TABLE}formula" in element.attrib
    is_marked_as_error = "error" in (kind, element.get(_LIBREOFFICE_TYPE))
    shows_error = is_formula and text.startswith(("#", "Err:"))
    if is_marked_as_error or shows_error:
        return NOT_AVAILABLE if text == "#N/A" else FAILED
    # A spreadsheet that calculates a formula stores the text that it shows, so a 0 without any is only a stand-in.
    if is_formula and not paragraphs and not float(value or 0):
        return UNCALCULATED
    if kind in ("float", "percentage", "currency") and value is not None:
        return float(value)
    if kind == "date":
        moment = element.get(f"{_OFFICE}date-value", "")
        return cell_of(datetime.datetime.fromisoformat(moment[: len("YYYY-MM-DDThh:mm")]))
    if kind == "time":
        return cell_of(datetime.timedelta())
    return cell_of(text or element.get(f"{_OFFICE}string-value"))


def _text(element: Element) -> str:
    """All the text within the element, where spaces, tabs and line breaks are elements of their own."""
    pieces = [element.text or ""]
    for child in element:
        pieces.append(_SPACING.get(child.tag) or _text(child))
        pieces.append(child.tail or "")
    return "".join(pieces)
