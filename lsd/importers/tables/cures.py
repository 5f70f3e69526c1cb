"""Tries the cures that a refusal proposes, so that the user is offered only those that the table bears out."""

from dataclasses import replace

from lsd.importers.tables.blocks import Block
from lsd.importers.tables.economy import read_economy
from lsd.importers.tables.locating import block_in
from lsd.importers.tables.reading import Cure, Reading, Refusal
from lsd.support.errors import ModelError

# These settings are guesses at how the table is laid out. If its sums then fail, the guess was wrong, and overruling the
# sums would give a model of something else.
_GUESSES = {"transpose", "range", "demand_range", "decimal"}


def with_working_cures(refusal: Refusal, block: Block, reading: Reading) -> Refusal:
    """The same refusal, without the cures that do not lead to a reading."""
    tried = [working_cure(block, reading, cure) for cure in refusal.cures]
    return Refusal(refusal.reason, [cure for cure in tried if cure])


def working_cure(block: Block, reading: Reading, cure: Cure) -> Cure | None:
    """The cure if the block can be read with it, or None.

    If it leads to another refusal, it is joined with a cure for that one, and so on. No setting is changed twice,
    so the search ends.
    """
    changes = dict(cure.changes)
    cells = changes.pop("range", "")
    try:
        cured_block = block_in(block.sheet, cells) if cells else block
        read_economy(cured_block, replace(reading, **changes))
    except Refusal as refusal:
        for further in refusal.cures:
            overrules_sums = "trust" in further.changes and _GUESSES & cure.changes.keys()
            if overrules_sums or further.changes.keys() & cure.changes.keys():
                continue
            both = Cure(f"{cure.action} and {further.action}", cure.changes | further.changes)
            if working := working_cure(block, reading, both):
                return working
        return None
    except ModelError:
        return None
    return cure
