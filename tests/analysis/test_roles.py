"""Which sources are decisions."""

import lsd
from lsd.analysis import roles
from tests.models import changed

LANDS = lsd.example("lands")
NEXUS = lsd.example("nexus")
ISLAND = lsd.example("island")


def test_free_capacity_is_no_decision():
    assert roles.caps(ISLAND) == roles.bookkeeping(ISLAND) == ["CO2"]
    assert roles.decisions(LANDS) == ["Plant 1", "Plant 2", "Plant 3", "Plant 4"] and not roles.caps(LANDS)
    assert roles.decisions(changed(NEXUS, stage1_cost=0, stage2_cost=0)) == list(NEXUS.names)
