"""Reads CSV and other delimited text, and judges the decimal mark of numbers that come as text."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

from lsd.editing.cells import is_blank
from lsd.files.disk import File
from lsd.files.sheets.grid import Cell, Sheet, check_cells
from lsd.files.sheets.guards import unguarded
from lsd.files.text import decode
from lsd.support.errors import ModelError
from lsd.support.numerals import Mark, is_number, marks_shown, reads_both_ways

# In a tie, the earlier one is chosen.
_DELIMITERS = "\t;,|"
# Excel's way to name the delimiter, on a first line of its own.
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
# A cell that still holds this was probably not split at the right delimiter.
_STRAY_DELIMITER = re.compile(r"\t|;\S|\d,\d+,\D")
# How Excel's users keep leading zeros, as in ="007".
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')
# How much of a file is looked at to choose its delimiter.
_SAMPLE_CHARACTERS = 50_000
_SAMPLE_LINES = 100
_SAMPLE_CELLS = 30
# It takes this many numbers like 1,234, and no other with a mark, to conclude that the mark separates thousands.
_FEWEST_GROUPED = 8


def decimal_mark(cells: Iterable[object], delimiter: str, notes: list[str]) -> Mark:
    """The decimal mark that a file's numbers show, to settle those like 1,234 that do not show it."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    shown = marks_shown(texts)
    if len(shown) > 1:
        return "unknown"
    if shown:
        return "." if "." in shown else ","

    # Semicolons part the cells where the comma is the decimal mark, and there a point separates thousands.
    is_continental = delimiter == ";"
    thousands_mark = "." if is_continental else ","
    unclear = [text for text in texts if reads_both_ways(text)]
    has_whole_number = any(map(_is_whole_above_zero, texts))
    # Decimals would hardly all have three digits after the mark, with none below 1, and stand among whole numbers.
    look_grouped = len(unclear) >= _FEWEST_GROUPED and all(thousands_mark in text for text in unclear)
    if has_whole_number and look_grouped:
        notes.append(f"Numbers such as {unclear[0].strip()} were read as thousands, not as decimals.")
        return "," if is_continental else "."
    return "unknown" if is_continental else "usual"


def read_delimited(file: File, notes: list[str]) -> Sheet:
    """The text file's one sheet. Its delimiter is the one that it declares, or else the one that fits best."""
    text = decode(file, notes)
    if _is_markup(text):
        raise ModelError(f"{file.name} is a web page or XML. Open it in a spreadsheet and save it as .xlsx.")
    try:
        if declared := _DECLARED_DELIMITER.match(text):
            delimiter = declared[1]
            text = text[declared.end() :]
        else:
            sample = text[:_SAMPLE_CHARACTERS]
            delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))
        check_cells(file, text.count(delimiter) + text.count("\n"))
        lines = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
        rows = [list(map(_cell, line)) for line in lines]
    except (csv.Error, ValueError) as error:
        raise ModelError(
            f"{file.name} is not a readable CSV file ({error}). Look for an unclosed quote."
        ) from None
    return Sheet(file.name, "", rows, delimiter)


def _is_whole_above_zero(text: str) -> bool:
    # Only the start is converted, since int() refuses thousands of digits.
    digits = text.strip()
    return digits.isdecimal() and int(digits[:20]) > 0


def _is_markup(text: str) -> bool:
    """Whether the text is a web page or XML, which some sites hand out under a spreadsheet's name."""
    has_known_tag = re.search("<(html|table|workbook)", text[:2000], re.IGNORECASE)
    return bool(has_known_tag) and text.lstrip().startswith("<")


def _fit(sample: str, delimiter: str) -> int:
    """A score for how well the delimiter splits lines into numbers, leaving no other delimiter in a cell."""
    lines = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    score = 0
    for cells in islice(lines, _SAMPLE_LINES):
        if len(cells) > 1:
            numbers = sum(map(is_number, cells[:_SAMPLE_CELLS]))
            # Splitting at decimal commas makes more numbers, and must not win by that.
            score += min(numbers, 3)
        if len(cells) > 2:
            score += 2
        if any(map(_STRAY_DELIMITER.search, cells)):
            score -= 1
    return score


def _cell(text: str) -> Cell:
    """The cell's text, without whatever guarded it from a spreadsheet. None if it is blank."""
    if quoted := _QUOTED_FORMULA.fullmatch(text):
        return quoted[1]
    if is_blank(text):
        return None
    return unguarded(text)
