"""Turns an input-output table into a model: rates or flows from the table, stated assumptions for the rest.

Every agency lays its tables out differently, so labels only propose how to read one. The table's own sums then
confirm that reading or refuse it. These words are used throughout:

    line      a row or a column
    figure    a cell that holds a number, or a sign such as '..' in its place
    level     a row or column of labels; a line may have a region, a code and a name, on three levels
    side      all of a table's rows, or all of its columns, with their labels
    frame     the two sides of one table
    sector    a row paired with a column; it becomes a subsystem
    block     the square of cells in which the sectors' rows and columns cross
    account   a total, output, imports or income, which can be a row and a column without being a sector

`reading` holds what the user can say about a table, and `words`, `cells` and `ranges` read labels, figures and
ranges. A file then passes through four steps.

1. A table with one row for each cell becomes a square: `long_columns`, `long_tables`.
2. The block is found.
    scan, anchors, extent, frames   where tables stand on a sheet
    keys, matching                  which column belongs to which row, by their labels
    pairing, subtotals              which of those pairs, and which other lines, are sectors
    blocks, locating, choosing      the blocks that result, and the one that the user means
3. The block is read and checked.
    naming, figures                 the sectors' names, and the numbers in and around the block
    ledger                          which lines add up others
    kinds                           whether it is another kind of table than it was taken for
    accounts, checks, output        which lines are final demand, and each sector's output
    groups, rates, economy          rates and demand, with sectors merged if the user asks
4. The model is made, or the user is told what to try instead: `modelling`, `cures`.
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
