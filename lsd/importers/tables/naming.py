"""Names a block's sectors by the most descriptive of the labels beside it or above it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from lsd.files.sheets.grid import Position
from lsd.importers.tables.blocks import Block, Side
from lsd.importers.tables.keys import with_outer_labels
from lsd.support import limits
from lsd.support.errors import ModelError

# A name that repeats gets its position in brackets, which has to fit within the limit too.
_LONGEST_NAME = limits.NAME_LENGTH - 10
# Labels can serve as names if more than the first share of them differ, and serve well from the second.
_USABLE_SHARE = 0.5
_NEARLY_ALL = 0.9
# Labels with no more letters than this, on average, are codes.
_WORDINESS_OF_CODES = 2.5
# Chinese, Japanese and Korean script starts here. Each character is a syllable, and worth several letters.
_FIRST_SYLLABIC = "\u2e80"
_LETTERS_IN_A_SYLLABLE = 3
_UNDERSCORE_PENALTY = 3


class _Merit(NamedTuple):
    """How good some labels are as names. An earlier field outweighs all later ones."""

    are_words: bool
    are_words_beside_rows: bool
    nearly_all_differ: bool
    is_one_level: bool
    wordiness: float


@dataclass(frozen=True)
class _Naming:
    """One way to name the sectors, with the cell that each name comes from."""

    texts: Sequence[str]
    cells: list[Position]
    merit: _Merit


def names_of(block: Block, notes: list[str]) -> list[str]:
    """A different name for each sector. Two levels, such as region and product, are joined if one is not enough."""
    namings = [*_namings(block.row_side, block.rows), *_namings(block.column_side, block.columns)]
    if not namings:
        notes.append("The table has no names beside it, so its sectors are numbered.")
        return [f"Sector {at}" for at in range(1, len(block.rows) + 1)]
    best = max(namings, key=lambda naming: naming.merit)
    blank = [cell for cell, text in zip(best.cells, best.texts, strict=True) if not text]
    if blank:
        more = f" The same goes for {len(blank) - 1} more." if len(blank) > 1 else ""
        raise ModelError(
            f"{block.sheet.place(*blank[0])}: this sector's name is blank or unusable. Type one.{more}"
        )
    names = [text[:_LONGEST_NAME] for text in best.texts]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({at})" for at, name in enumerate(names, 1)]


def _namings(side: Side, lines: Sequence[int]) -> Iterator[_Naming]:
    """Each level, and each pair of levels, that tells most of the lines apart."""
    for levels, labels_by_level in _levels_to_try(side, lines):
        texts = [" ".join(filter(None, labels)) for labels in zip(*labels_by_level, strict=True)]
        distinct_share = len(set(texts) - {""}) / len(texts)
        if distinct_share <= _USABLE_SHARE:
            continue
        are_words = min(map(_wordiness, labels_by_level)) > _WORDINESS_OF_CODES
        merit = _Merit(
            are_words=are_words,
            are_words_beside_rows=are_words and side.is_rows,
            nearly_all_differ=distinct_share >= _NEARLY_ALL,
            is_one_level=len(levels) == 1,
            wordiness=_wordiness(texts),
        )
        yield _Naming(texts, [side.position(line, levels[-1]) for line in lines], merit)


def _levels_to_try(side: Side, lines: Sequence[int]) -> Iterator[tuple[list[int], list[Sequence[str]]]]:
    """Each level alone, and then each two of which neither is enough alone, with the labels that they hold."""
    labels = [side.labels(line) for line in lines]
    as_written = dict(zip(side.levels, zip(*labels, strict=True), strict=True))
    for level, texts in as_written.items():
        yield [level], [texts]
    filled_in = dict(zip(side.levels, zip(*with_outer_labels(labels), strict=True), strict=True))
    repeating = [level for level, texts in filled_in.items() if len(set(texts)) < len(texts)]
    for outer, inner in combinations(repeating, 2):
        yield [outer, inner], [filled_in[outer], filled_in[inner]]


def _wordiness(labels: Sequence[str]) -> float:
    """An average score that is higher for 'Trade group' than for 'trade_group', 'cpa_g' or '4'."""

    def score(text: str) -> int:
        letters = [character for character in text if character.isalpha()]
        length = sum(_LETTERS_IN_A_SYLLABLE if letter >= _FIRST_SYLLABIC else 1 for letter in letters)
        return length + text.count(" ") - _UNDERSCORE_PENALTY * text.count("_")

    return sum(map(score, labels)) / len(labels)
