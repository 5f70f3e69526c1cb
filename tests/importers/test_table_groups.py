"""Putting a table's sectors into groups."""

import pytest

from lsd.importers.tables.groups import members_of, parse_group
from tests.models import problems_of

SECTORS = ["Farming", "Electricity, gas and water supply", "Trade"]


def grouped(*groups):
    return members_of([parse_group(text) for text in groups], "Rest", SECTORS, [(name,) for name in SECTORS])


def test_a_group_whose_sectors_another_has_taken_is_told_so():
    assert "sounds like 'Energy' is already in another group" in problems_of(grouped, "Water", "Energy")


def test_a_group_that_no_sector_sounds_like_is_told_so():
    assert "No sector sounds like 'Tourism'" in problems_of(grouped, "Tourism")


def test_a_sector_can_be_named_by_its_position():
    assert grouped("G=2") == {"G": [1], "Rest": [0, 2]}


@pytest.mark.parametrize(
    "position", ["4", "0000000019", "000000001" + "0" * 5000], ids=["next", "padded", "long"]
)
def test_a_position_beyond_the_table_is_refused(position):
    assert "no sector called" in problems_of(grouped, f"G={position}")
