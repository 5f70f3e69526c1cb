"""The block, its names and its final demand are found in tables as people and agencies lay them out."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

from lsd.files.disk import read_file
from lsd.importers.tables import (
    Assumptions,
    Reading,
    candidates,
    import_block,
    looks_like_flows,
    only,
    table_sheets,
)
from lsd.model import arrays_of
from tests.files.sheets import as_csv, as_xls, as_xlsx
from tests.models import ROOT, problems_of

NAMES = ["Farming", "Mining, quarrying", "Power", "Other services"]
CODES = ["01", "05", "35", "96"]
FLOWS = [[10, 0, 5, 1200], [4, 30, 250, 0], [20, 15, 8, 60], [7, 9, 11, 400]]
DEMAND = [[900, 85], [-40, 156], [300, 97], [4000, 573]]
OUTPUT = [2200, 400, 500, 5000]
RATES = np.array(FLOWS) / OUTPUT


def imported(file, sheet=None, cells="", flows=True, **settings):
    """The model of a file. `settings` are the other fields of `Reading`."""
    reading = Reading(flows=flows, **settings)
    blocks = candidates(table_sheets(file, []), sheet, cells)
    return import_block(only(blocks, reading), reading, Assumptions()).model


def rates(model):
    """The couplings as a matrix in which rows supply columns."""
    size = len(model.names)
    matrix = np.zeros((size, size))
    for coupling in model.couplings:
        matrix[model.names.index(coupling.supplier), model.names.index(coupling.consumer)] = coupling.rate
    return matrix


def outputs(model):
    """What each subsystem has to make to meet today's demand."""
    demand = [subsystem.stage1_demand for subsystem in model.subsystems]
    return np.linalg.solve(np.eye(len(model.names)) - rates(model), demand)


def table(heads=(NAMES,), labels=(NAMES,), spell=lambda n: n, gap=(), total="Total"):
    """Flows, a subtotal, two kinds of demand and output; then totals and value added below.

    `heads` and `labels` are the levels of labels above and beside it. `spell` writes a number, `gap` holds any
    cells that follow the block, and `total` is what the subtotals are called.
    """
    corner = [""] * len(labels)
    rows = [[*corner, *head] for head in heads]
    rows[-1] += [*gap, total, "Households", "Exports", "Total output"]
    for sector, flows in enumerate(FLOWS):
        own_labels = [level[sector] for level in labels]
        beside = [sum(flows), *DEMAND[sector], OUTPUT[sector]]
        rows.append([*own_labels, *map(spell, flows), *gap, *map(spell, beside)])
    sums = np.sum(FLOWS, axis=0).tolist()
    rows.append([*corner[1:], total, *map(spell, sums), *gap, spell(sum(sums))])
    rows.append([*corner[1:], "Wages", *map(spell, [5] * 4)])
    return rows


def with_decimal_comma(number):
    return f"{number:,.1f}".translate(str.maketrans(",.", ".,"))


JOINED = [f"{code}\xa0{name}" for code, name in zip(CODES, NAMES, strict=True)]
TITLES = [["Table 4: supply and use, 2019"], ["million, current prices"], []]
QUIRKS = {
    "plain": as_csv(table()),
    "titles": as_csv(TITLES + table() + [[], ["Source: an agency"]]),
    "two header rows": as_xlsx(T=TITLES + table(heads=(CODES, NAMES), labels=(CODES, NAMES))),
    "names above codes": as_xlsx(T=table(heads=(NAMES, [1, 2, 3, 4]), labels=([1, 2, 3, 4], NAMES))),
    "code and name in one cell": as_csv(table(heads=(JOINED,), labels=(CODES, NAMES))),
    "codes only above": as_csv(table(heads=(CODES,), labels=(CODES, NAMES))),
    "legacy": as_xls(TITLES + table(gap=[""])),
    "decimal commas": as_csv(table(spell=with_decimal_comma), ";", "cp1252"),
    "thousands and dashes": as_csv(table(spell=lambda n: f"{n:,.1f}" if n else "---"), "\t", "utf-16"),
    "spaces in numbers": as_csv(table(spell=lambda n: f"{n:,}".replace(",", "\xa0") if n else "")),
    "a total by another name": as_csv(table(total="All branches")),
    "a header spelled otherwise": as_csv(table(heads=(["FARMING", "Mines", "Power ", "Other serv."],))),
    "a first header spelled otherwise": as_csv(table(heads=(["Agri", *NAMES[1:]],))),
    "a last header spelled otherwise": as_csv(table(heads=([*NAMES[:3], "Rest"],))),
    "blank rows": as_csv([line for row in table() for line in (row, [])]),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_the_block_and_its_demand_are_found(quirk):
    model = imported(QUIRKS[quirk])
    assert list(model.names) == NAMES
    assert rates(model) == approx(RATES) and outputs(model) == approx(OUTPUT)
    assert "Assumed for every sector" in model.description


def test_ranges_override_what_is_found():
    model = imported(QUIRKS["plain"], cells="B2:C3", demand_range="G2:G3,H2:H3")
    assert outputs(model) == approx([995, 150])


def test_a_table_in_which_columns_supply_rows_is_read_transposed():
    rows = [row + [""] * (9 - len(row)) for row in table()]
    assert rates(imported(as_csv(list(zip(*rows, strict=True))), transpose=True)) == approx(RATES)


def test_rates_as_percentages_and_without_names():
    rows = [
        ["", *NAMES],
        *([name, *(f"{100 * r:.12f}%" for r in row)] for name, row in zip(NAMES, RATES, strict=True)),
    ]
    for file in (as_csv(rows), as_csv(RATES.tolist())):
        assert rates(imported(file, flows=False)) == approx(RATES)


def test_a_sector_with_no_output_and_a_net_import():
    rows = [["", "A", "B", "C", "Demand"], ["A", 1, 8, 0, -4], ["B", 0, 1, 0, 9], ["C", 0, 0, 0, 0]]
    assert outputs(imported(as_csv(rows))) == approx([5, 10, 0])


def test_a_hundred_sectors_whose_codes_look_like_decimals():
    flows = np.random.default_rng(0).integers(0, 50, (105, 105))
    codes = [f"{at // 3 + 1:02}.{at % 3 + 1}" for at in range(105)]
    rows = [
        ["", "", *codes, "Final use"],
        *([c, f"Branch {c}", *row, 9000] for c, row in zip(codes, flows.tolist(), strict=True)),
    ]
    assert outputs(imported(as_xlsx(T=rows))) == approx(flows.sum(axis=1) + 9000)


def test_several_blocks_are_asked_about():
    book = as_xlsx(Index=[["Contents"]], Domestic=table(), Imported=table())
    assert "--sheet Imported --range B2:E5" in problems_of(imported, book)
    assert rates(imported(book, "domestic")) == approx(RATES)
    assert "Did you mean 'Domestic'?" in problems_of(imported, book, "Domestik")
    assert "--range B10:E13" in problems_of(imported, as_csv([*table(), [], *table()]))


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("n/a", "'n/a' is not a number"),
        ("=A1", "formula with no stored value"),
        (-3, "negative"),
        ("1,234", "could be"),
    ],
)
def test_a_bad_cell_is_named(cell, words):
    rows = table()
    rows[2][3] = cell
    message = problems_of(imported, as_xlsx(T=rows))
    assert "t.xlsx, sheet 'T', cell D3" in message and words in message


def test_flows_that_are_read_as_rates_are_refused():
    assert "add --flows" in problems_of(imported, QUIRKS["plain"], flows=False)


def test_a_range_must_be_square():
    assert "4 rows and 3 columns" in problems_of(imported, QUIRKS["plain"], cells="B2:D5")


def test_a_blank_name_is_pointed_out():
    file = as_csv(table(labels=(["Farming", "", *NAMES[2:]],)))
    assert "cell A3: this sector's name is blank" in problems_of(imported, file)


# Both figures come back through a linear system, and the published inverse has its own rounding too.
OUTPUT_TOLERANCE = 1e-9
INVERSE_TOLERANCE = 1e-8
PUBLISHED = ROOT.parent / "shared" / "tables"
published = pytest.mark.skipif(
    not PUBLISHED.is_dir(), reason="the agencies' own tables are not part of the project"
)


@published
@pytest.mark.parametrize(
    ("name", "areas", "output"),
    [
        ("germany-1995.csv", "L2:P7", [43910, 1079446, 245606, 540063, 692487, 508918]),
        # The published services row adds up to 1 less than its published total.
        ("netherlands.csv", "I2:I7,K2:M7", [21863, 12292, 210900, 18249, 60244, 435953 - 1]),
        ("wales-teaching.csv", "G2:J5", [695, 18150, 5030, 41710]),
    ],
)
def test_published_outputs(name, areas, output):
    for demand_range in (areas, ""):
        model = imported(read_file(PUBLISHED / name), demand_range=demand_range)
        assert outputs(model) == approx(output, rel=OUTPUT_TOLERANCE)


@published
def test_published_inverse_and_use_table():
    file = read_file(PUBLISHED / "chile-2013.xlsx")
    book = openpyxl.load_workbook(PUBLISHED / "chile-2013.xlsx", data_only=True)
    inverse = np.array([[cell.value for cell in row] for row in book["3"]["C10:N21"]])
    assert arrays_of(imported(file, "2", flows=False)).leontief == approx(inverse, abs=INVERSE_TOLERANCE)
    assert outputs(imported(file, "1")) == approx([row[0].value for row in book["1"]["AD12:AD23"]])
    assert len(imported(read_file(PUBLISHED / "us-use-15.csv")).names) == 15


def test_value_added_and_final_demand_are_no_sector():
    rows = [["", "A", "B", "Use", "Total", "Jobs"], ["A", 1, 2, 7, 10, 3], ["B", 3, 4, 13, 20, 5]]
    rows += [["Wages", 6, 14, 0, 20], ["Total", 10, 20, 20]]
    assert imported(as_csv(rows), demand_range="D2:D3").names == ("A", "B")


def three_sectors(*rows):
    """A file of these rows, under as much of the header as they fill."""
    header = ["", "Water", "Power", "Food", "Final demand", "Total output"]
    return as_csv([header[: len(rows[0])], *rows])


def test_flows_without_own_use_are_not_taken_for_rates_in_silence():
    file = three_sectors(
        ["Water", 0, 30, 50, 120, 200], ["Power", 0, 0, 10, 290, 300], ["Food", 0, 0, 0, 100, 100]
    )
    assert looks_like_flows(*candidates(table_sheets(file, [])))
    assert "add --flows" in problems_of(imported, file, flows=False)


def test_a_column_of_demand_beside_rates_is_used():
    file = three_sectors(
        ["Water", 0, 0.057, 2.5, 1385], ["Power", 0.147, 0, 0.05, 2940], ["Food", 0, 0, 0, 80]
    )
    assert not looks_like_flows(*candidates(table_sheets(file, [])))
    assert [s.stage1_demand for s in imported(file, flows=False).subsystems] == [1385, 2940, 80]
