"""Tries the cures that a refusal proposes."""

from dataclasses import replace

from lsd.importers.tables.blocks import Block
from lsd.importers.tables.economy import read_economy
from lsd.importers.tables.locating import block_in
from lsd.importers.tables.reading import Cure, Reading, Refusal
from lsd.support.errors import ModelError


def working_cure(block: Block, reading: Reading, cure: Cure) -> Cure | None:
    """The cure if it leads to a reading. If it leads to another refusal, the two cures together, and so on."""
    changes = dict(cure.changes)
    try:
        cells = changes.pop("range", "")
        read_economy(block_in(block.sheet, cells) if cells else block, replace(reading, **changes))
    except Refusal as refusal:
        further = [then for then in refusal.cures if not then.changes.keys() & cure.changes.keys()]
        for then in further:
            both = Cure(f"{cure.action} and {then.action}", cure.changes | then.changes)
            if found := working_cure(block, reading, both):
                return found
        return None
    except ModelError:
        return None
    return cure
