"""Blocks of cells that are pasted into the tables: every cell ends in the model or in a message."""

from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lsd
from lsd.editing import Draft, pasting
from lsd.editing.columns import COLUMNS, DATED_KEYS
from lsd.editing.pasting import COUPLINGS, SOURCES, SUBSYSTEMS, Paste
from tests.models import problems_of, reference

NEXUS = Draft.of(lsd.example())
ISLAND = Draft.of(reference("format-2/island"))
SHOWN = ["name", "unit", "stage1_cost", "stage2_cost", "stage1_demand", "distribution", "low", "high"]
MATRIX = ["supplier", "to 0", "to 1", "to 2"]


def pasted(text, row=3, column=0, table=SUBSYSTEMS, draft=NEXUS, shown=SHOWN):
    notes = []
    return table.with_paste(draft, Paste(text, row, column, shown), notes).model(), " ".join(notes)


def test_fields_that_are_not_on_show_are_read_and_choose_their_distribution():
    model, notes = pasted("Name\tMean\tStandard deviation\tAlready built (t)\nFish\t20\t3\t15")
    fish = model.subsystem("Fish")
    assert (fish.stage2_demand, fish.existing_capacity, notes) == (lsd.Normal(mean=20, std=3), 15, "")


def test_an_unknown_header_is_named_with_those_that_are_known():
    model, notes = pasted("Name\tExisting\tOwner\tPhone\nFish\t15\tAnn\t0123")
    assert "Fish" in model.names
    assert "not read: 'Existing', 'Owner' and 'Phone'." in notes and "Already built" in notes


def test_figures_that_the_distribution_does_not_use_are_named():
    model, notes = pasted("Name\tDistribution\tLow\tHigh\tMean\nFish\tUniform\t5\t9\t7")
    assert model.subsystem("Fish").stage2_demand == lsd.Uniform(low=5, high=9)
    assert notes == "Not read for Fish, whose later demand is Uniform: Mean '7'."


@pytest.mark.parametrize("row", [0, 3])
def test_under_headers_a_line_goes_to_the_row_that_it_names(row):
    model, _ = pasted("Our costs\nCost now\tName\n1\tRice\n2\tWater", row, column=2)
    assert model.names == lsd.example().names
    assert [each.stage1_cost for each in model.subsystems] == [2, 0.163, 1]


def test_headers_on_an_existing_row_are_no_data():
    model, _ = pasted("Cost now\tCost later\n1\t4\n2\t5", row=1)
    assert [(each.stage1_cost, each.stage2_cost) for each in model.subsystems[1:]] == [(1, 4), (2, 5)]


def test_cells_beyond_the_last_column_are_named():
    model, notes = pasted("1400\t1700\t77", row=0, column=6)
    assert model.subsystems[0].stage2_demand.high == 1700 and "'77'" in notes


def test_couplings_start_at_the_first_column_wherever_the_last_line_is_clicked():
    shown = COUPLINGS.fields
    model, _ = pasted("Rice\tWater\t0,001\nRice\tRice\t0.02\n", 4, 2, COUPLINGS, shown=shown)
    assert [(each.consumer, each.rate) for each in model.couplings[4:]] == [("Water", 0.001), ("Rice", 0.02)]
    assert "Did you mean 'Rice'?" in problems_of(pasted, "Rize\tWater\t1", 4, 0, COUPLINGS, shown=shown)


def test_a_new_source_needs_its_subsystem():
    assert "needs its subsystem" in problems_of(pasted, "Source\tCost now\nTanker\t9", 4, 0, SOURCES, ISLAND)


def in_matrix(text, row=0, column=1):
    notes = []
    model = pasting.with_matrix_paste(NEXUS, Paste(text, row, column, MATRIX), notes).model()
    return {(each.supplier, each.consumer): each.rate for each in model.couplings}, " ".join(notes)


def test_the_matrix_goes_by_names_and_names_what_has_no_place():
    rates, notes = in_matrix("\tRice\tFish\nElectricity\t0.07\t0.5\nWater\t3\t")
    assert (rates["Electricity", "Rice"], rates["Water", "Rice"]) == (0.07, 3)
    assert "'Fish'" in notes and "'0.5'" in notes
    rates, notes = in_matrix("0.01\t0.3\n0.02\t0.4\n0.5\t0.6", row=1, column=3)
    assert (rates["Electricity", "Rice"], rates["Rice", "Rice"]) == (0.01, 0.02)
    assert "'0.3', '0.4', '0.5' and '0.6'" in notes


def test_a_block_that_landed_in_one_cell_is_taken_out_of_the_changes():
    changes = {"edited_rows": {2: {"unit": "t", "low": "1\t2"}}, "added_rows": [], "deleted_rows": [0]}
    typed, paste = pasting.block_among(changes, SHOWN, 3)
    assert (typed["edited_rows"], paste) == ({2: {"unit": "t"}}, Paste("1\t2", 1, 6, SHOWN))


# Any choice and order of columns

UNKNOWN = ["Existing", "Owner", "Price 2030"]
# Figures lie in these ranges, so that most pastes make a valid model. Each also gets decimals of its own.
SIZES = {
    "low": 10,
    "mode": 20,
    "mean": 20,
    "high": 30,
    "max_capacity": 90_000,
    "scale_exponent": 0,
    "rate": 0,
}


def cell_for(key, line, serial, draw, draft):
    words = {
        "name": f"Part {line}",
        "unit": f"unit {serial}",
        "supplier": draft.names[-1],
        "consumer": draft.names[line % len(draft.names)],
        "subsystem": draft.names[0],
        "can_expand": "no",
        "scenarios": str(serial + 2),
        "lifetime": str(serial + 2),
        "values": f"{serial}.25; 200",
        "probabilities": "0.25; 0.75",
    }
    if key == "distribution":
        return draw(st.sampled_from(["uniform", "normal", "lognormal", "triangular", "values"]))
    return words.get(key) or f"{SIZES.get(key, 1)}.00{serial:02}1"


def holds(row, key, text):
    value = row.get(key)
    if isinstance(value, tuple):
        return value == tuple(map(float, text.split(";")))
    if isinstance(value, bool):
        return value == (text == "yes")
    return text == (f"{value:.10g}" if isinstance(value, int | float) else value)


@settings(max_examples=max(400, settings().max_examples))
@given(st.data())
def test_every_pasted_cell_ends_in_the_model_or_in_a_message(data):
    draw = data.draw
    table, draft = draw(
        st.sampled_from([(SUBSYSTEMS, NEXUS), (SUBSYSTEMS, ISLAND), (SOURCES, ISLAND), (COUPLINGS, NEXUS)])
    )
    shown = SHOWN if table is SUBSYSTEMS else [key for key in table.fields if key not in DATED_KEYS]
    rows_before = table.rows_of(draft)
    row = draw(st.integers(0, len(rows_before)))
    column = draw(st.integers(0, len(shown) - 1))
    has_headers = draw(st.booleans())
    if has_headers:
        keys = draw(st.lists(st.sampled_from([*table.fields, *UNKNOWN]), min_size=2, max_size=9, unique=True))
        keys = keys if set(keys) - set(UNKNOWN) else [*keys, table.fields[-1]]
    else:
        keys = [*shown[column if row < len(rows_before) else 0 :], *UNKNOWN][: draw(st.integers(2, 9))]
    serials = count(1)
    lines = [
        [cell_for(key, line, next(serials), draw, draft) for key in keys]
        for line in range(draw(st.integers(1, 2)))
    ]
    titles = [draw(st.sampled_from([key, COLUMNS[key].title])) if key in COLUMNS else key for key in keys]
    text = "\r\n".join("\t".join(line) for line in ([titles, *lines] if has_headers else lines))

    notes = []
    try:
        changed = table.with_paste(draft, Paste(text, row, column, shown), notes)
    except lsd.ModelError as error:
        assert "The table was left as it was" in str(error)
        return
    said = " ".join(notes)
    try:
        rows = table.rows_of(Draft.of(changed.model()))
    except lsd.ModelError:  # The draft keeps what was pasted, and the page says what is wrong with it.
        rows = table.rows_of(changed)
    for line in lines:
        unsaid = {
            key: cell
            for key, title, cell in zip(keys, titles, line, strict=True)
            if f"'{cell}'" not in said and not (has_headers and f"'{title}'" in said)
        }
        assert any(all(holds(each, *cell) for cell in unsaid.items()) for each in rows), (text, said)
