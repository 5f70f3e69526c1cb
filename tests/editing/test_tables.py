"""Changes in the editable tables, and blocks pasted into them."""

import lsd
from lsd.editing import Draft, pasting, tables
from tests.models import problems_of, reference

ISLAND = Draft.of(reference("format-2/island"))
COLUMNS = ["name", "unit", "stage1_cost", "stage2_cost", "stage1_demand", "distribution", "low", "high"]


def changes(edited=None, added=(), deleted=()):
    return {"edited_rows": edited or {}, "added_rows": list(added), "deleted_rows": list(deleted)}


def pasted(**where):
    typed, paste = pasting.block_among(changes(**where), COLUMNS, 3)
    return pasting.SUBSYSTEMS.with_paste(
        tables.with_subsystem_changes(Draft.of(lsd.example()), typed), paste, []
    )


def test_rows_pasted_into_one_cell_become_rows_whose_gaps_follow_them():
    draft = pasted(
        added=[{"name": "Fish\tt\t3\t\t18\r\nSalt\t\t0,5\t4\t40\r\n\r\nHay\r\n", "distribution": "uniform"}]
    )
    fish, salt, hay = draft.model().subsystems[3:]
    assert (fish.unit, fish.stage2_cost, fish.stage2_demand) == ("t", 6, lsd.Uniform(low=18, high=27))
    assert (salt.stage1_cost, salt.stage2_cost, hay.name) == (0.5, 4, "Hay")
    assert draft.assumed[3] == ["low", "high", "stage2_cost"]


def test_a_pasted_block_goes_by_its_headers():
    fish = pasted(added=[{"name": "Demand today\tSubsystem\tRemark\n18\tFish\tfresh"}]).model().subsystems[3]
    assert (fish.name, fish.stage1_demand, fish.unit) == ("Fish", 18, "")


def test_a_block_pasted_into_a_row_runs_right_and_down():
    model = pasted(edited={1: {"stage1_cost": "7\t8\n9\t10"}}).model()
    assert [(s.stage1_cost, s.stage2_cost) for s in model.subsystems[1:]] == [(7, 8), (9, 10)]


def test_sources_are_edited_added_moved_and_deleted_at_once():
    edited = {0: {"can_expand": "no"}, 2: {"subsystem": "Vegetables"}}
    added = [{"name": "Tanker", "subsystem": "Water", "stage1_cost": "9"}]
    model = tables.with_source_changes(ISLAND, changes(edited, added, [1])).model()
    assert [[source.name for source in s.sources] for s in model.subsystems] == [
        ["Wells", "Tanker"],
        ["Solar"],
        ["Source 1", "Diesel"],
    ]
    wells, tanker = model.subsystems[0].sources
    assert (wells.can_expand, tanker.stage2_cost, model.drivers[2].effects[0].of) == (False, 18, "Diesel")


def test_couplings_end_on_sources_in_the_list_and_in_the_matrix():
    solar = lsd.Coupling(supplier="Water", consumer="Solar", rate=0.01)
    added = [{"supplier": "Water", "consumer": "Solar", "rate": "1 %"}]
    assert tables.with_coupling_changes(ISLAND, changes(added=added)).model().couplings[-1] == solar
    assert tables.with_matrix_changes(ISLAND, changes({0: {"to 1.1": ".01"}})).model().couplings[-1] == solar
    added[0]["consumer"] = "Soler"
    assert "Did you mean 'Solar'?" in problems_of(tables.with_coupling_changes, ISLAND, changes(added=added))
