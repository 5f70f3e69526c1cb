"""The square block of an input-output table within the lines around it, and its sectors' names."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from lsd.files.sheets import Sheet, column_letters
from lsd.files.sheets.grid import Position
from lsd.importers.tables.keys import Labels, with_outer_labels
from lsd.importers.tables.ranges import range_of
from lsd.importers.tables.reading import Refusal
from lsd.importers.tables.words import is_non_sector
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import shortened


@dataclass(frozen=True, eq=False)
class Side:
    """A table's rows, or its columns: the `lines` that hold figures, and the `levels` across them that hold labels."""

    sheet: Sheet
    is_rows: bool
    lines: tuple[int, ...]
    levels: tuple[int, ...]

    @property
    def noun(self) -> str:
        return "row" if self.is_rows else "column"

    def position(self, line: int, across: int) -> Position:
        return (line, across) if self.is_rows else (across, line)

    def labels(self, line: int) -> Labels:
        return tuple("" if text in self._banners else text for text in self._texts(line))

    def _texts(self, line: int) -> Labels:
        return tuple(self.sheet.label(*self.position(line, level)) for level in self.levels)

    @cached_property
    def _banners(self) -> set[str]:
        """Headings over all the sectors, such as 'Intermediate use', which say nothing about any one of them."""
        if len(self.lines) < 2:
            return set()
        outer = zip(*(self._texts(line)[:-1] for line in self.lines[:2]), strict=True)
        return {first for first, second in outer if second in (first, "") and is_non_sector([first])}

    def title(self, line: int) -> str:
        """The line in a sentence: its name in quotes, or else its code, or else where it is."""
        texts = [text for text in self.labels(line) if any(map(str.isalpha, text))]
        names = [text for text in texts if not (re.search(r"[\d_]", text) or text.isupper())] or texts
        if names:
            return f"'{shortened(names[-1], 60)}'"
        return f"row {line + 1}" if self.is_rows else f"column {column_letters(line)}"


@dataclass(frozen=True, eq=False)
class Block:
    """Sector k's row is `rows[k]` and its column is `columns[k]`, in whatever order the columns stand.

    `is_part` says that the table has more sectors, and `by_position` that no label matched a row to a column.
    """

    row_side: Side
    column_side: Side
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    doubt: Refusal | None = None
    is_part: bool = False
    by_position: bool = False

    @property
    def sheet(self) -> Sheet:
        return self.row_side.sheet

    @property
    def range(self) -> str:
        return range_of(self.rows, self.columns)

    def names(self, notes: list[str]) -> list[str]:
        """The most descriptive labels beside or above the block. Two levels are joined if one is not enough."""
        options = [
            *_namings(self.row_side, self.rows),
            *_namings(self.column_side, self.columns),
        ]
        if not options:
            notes.append("The table has no names beside it, so its sectors are numbered.")
            return [f"Sector {at}" for at in range(1, len(self.rows) + 1)]
        best = max(options, key=lambda option: option.merit)
        if blank := [cell for cell, text in zip(best.cells, best.texts, strict=True) if not text]:
            more = f" The same goes for {len(blank) - 1} more." if blank[1:] else ""
            raise ModelError(
                f"{self.sheet.place(*blank[0])}: this sector's name is blank or unusable. Type one.{more}"
            )
        names = [text[: limits.NAME_LENGTH - 10] for text in best.texts]
        counts = Counter(names)
        return [name if counts[name] == 1 else f"{name} ({at})" for at, name in enumerate(names, 1)]


@dataclass(frozen=True)
class _Naming:
    texts: Sequence[str]
    cells: list[Position]
    merit: tuple[bool, bool, bool, bool, float]


def _namings(side: Side, lines: Sequence[int]) -> Iterable[_Naming]:
    """Each level, and each pair of levels, that tells most of the lines apart."""
    labels = list(map(side.labels, lines))
    own, spread = (list(zip(*each, strict=True)) for each in (labels, with_outer_labels(labels)))
    for levels in [*combinations(range(len(own)), 1), *combinations(range(len(own)), 2)]:
        is_single = len(levels) == 1
        parts = [(own if is_single else spread)[level] for level in levels]
        texts = [" ".join(filter(None, each)) for each in zip(*parts, strict=True)]
        distinct = len(set(texts) - {""}) / len(texts)
        if distinct > 0.5 and (is_single or all(len(set(part)) < len(part) for part in parts)):
            is_wordy = min(map(_wordiness, parts)) > 2.5
            merit = (is_wordy, is_wordy and side.is_rows, distinct >= 0.9, is_single, _wordiness(texts))
            yield _Naming(texts, [side.position(line, side.levels[levels[-1]]) for line in lines], merit)


def _wordiness(labels: Sequence[str]) -> float:
    """Higher for 'Trade group' than for 'trade_group', 'cpa_g' or '4'. A Chinese character counts as a syllable."""

    def score(text: str) -> int:
        letters = sum(3 if letter >= "\u2e80" else 1 for letter in text if letter.isalpha())
        return letters + text.count(" ") - 3 * text.count("_")

    return sum(map(score, labels)) / len(labels)
