"""Turns an input-output table into a model: rates or flows from the table, stated assumptions for the rest.

A reading is a guess until the table's own sums confirm it. The steps are:

    long      a table with one row for each cell becomes a square
    frames    where tables stand on a sheet
    sectors   which rows and columns are sectors, by `matching` their labels
    finding   the `blocks` that result
    figures   the numbers in and around the block
    ledger    which lines add up others
    kinds     whether it is some other kind of table
    accounts  which lines are final demand and output, and the checks that they allow
    balance   each sector's output, or a refusal
    economy   rates and demand, with sectors merged into `groups`
"""

from lsd.importers.tables.choosing import candidates, looks_like_flows, only, table_sheets
from lsd.importers.tables.modelling import Assumptions, Imported, import_block, telling_coupling
from lsd.importers.tables.reading import Reading, Refusal

__all__ = [
    "Assumptions",
    "Imported",
    "Reading",
    "Refusal",
    "candidates",
    "import_block",
    "looks_like_flows",
    "only",
    "table_sheets",
    "telling_coupling",
]
