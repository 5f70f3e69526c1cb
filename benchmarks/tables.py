"""Times the importer's preview of a workbook, as the number of its cells grows."""

import io
import time

import numpy as np
import openpyxl

from benchmarks.timing import check
from lsd.files.disk import File
from lsd.importers.tables import Assumptions, Reading
from lsd.support.formatting import duration, number
from lsd.ui.editor.table_preview import choices_in, preview


def workbook(size: int) -> File:
    """A dense table of flows with shuffled columns, imports to subtract, and an output row."""
    rng = np.random.default_rng(0)
    flows = rng.random((size, size)) * 100
    households = rng.uniform(100, 200, size) * size
    imports = rng.uniform(0, 20, size) * size
    output = flows.sum(axis=1) + households - imports
    value_added = output - flows.sum(axis=0)
    order = rng.permutation(size)
    names = [f"Branch {at}" for at in range(size)]

    book = openpyxl.Workbook(write_only=True)
    page = book.create_sheet("Flows")
    page.append([None, *(names[at] for at in order), "Households", "Imports"])
    for at, name in enumerate(names):
        page.append([name, *flows[at, order].tolist(), households[at], imports[at]])
    page.append(["Value added", *value_added[order].tolist()])
    page.append(["Output", *output[order].tolist()])
    stream = io.BytesIO()
    book.save(stream)
    return File("table.xlsx", stream.getvalue())


def seconds_to_preview(size: int) -> float:
    """The time for both steps that a visitor waits for: finding the block, and reading it."""
    file = workbook(size)
    start = time.perf_counter()
    (choice,) = choices_in(file)
    shown = preview(file, choice, "", Reading(flows=choice.flows), Assumptions())
    seconds = time.perf_counter() - start
    check(choice.sectors == size, "every sector is found")
    check(len(shown.findings.confirmed) == 2, "the sums of the rows and of the columns confirm the reading")
    return seconds


def run() -> None:
    seconds_to_preview(5)  # Loads the libraries.
    for size in (65, 130, 260, 520):
        seconds = seconds_to_preview(size)
        microseconds_a_cell = 1e6 * seconds / size**2
        print(f"{size} sectors: {duration(seconds)}, {number(microseconds_a_cell, 2)} µs a cell")
