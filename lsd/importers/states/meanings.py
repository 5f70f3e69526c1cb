"""Proposes what each column of a table of states means. What neither its header nor its figures show is left open."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

from lsd.editing.draft import Draft, DraftDriver, SourceAt, Target
from lsd.editing.driver_table import SHARE_TITLES
from lsd.editing.drivers import is_paid_once, targets_for
from lsd.importers.states.columns import Column, StateTable
from lsd.support.errors import ModelError
from lsd.support.formatting import label_key, roughly


class Use(Enum):
    """What a column is for, unless it moves an input."""

    NAMES = "names"
    SHARES = "shares"
    # Such as counts of days, to which the shares are proportional.
    WEIGHTS = "weights"
    NOTHING = "nothing"


class Scale(Enum):
    """How a column's figures stand to an input's usual value. The values are the words on the screen."""

    FACTORS = "Factors: 1 is usual"
    PERCENT = "Percent of usual: 100 is usual"
    CHANGE = "Change in percent: 0 is usual"
    AMOUNTS = "Amounts, such as mm or MW"


@dataclass(frozen=True)
class Meaning:
    """What a column is for, or the input that it moves and how. None is a question that is still open.

    `usual` is the amount that stands for a factor of 1, where the figures are amounts.
    """

    use: Use | Target | None
    scale: Scale | None = None
    usual: float = 1.0

    @property
    def is_open(self) -> bool:
        return self.use is None or (isinstance(self.use, Target) and self.scale is None)


# Nobody answers questions about more columns than this.
_MOST_OPEN_COLUMNS = 30
# Figures up to this are proposed as factors. Percentages would hardly all be so low.
_LARGEST_FACTOR = 3
_USUAL_DIGITS = 6
# A unit at the end of a header, as in 'Rain (mm)', 'Chance, %' or 'Availability of Wells, % of usual'.
_ENDING = re.compile(r"\s*([(\[][^(\[]*[)\]]|,?\s*(in )?%( of usual)?)\s*$")
_UNIT = re.compile(r"\b(mm|cm|inch(es)?|[kmgt]wh?|m3|m³|tonnes|litres|liters|eur|usd|gbp)\b|[$€£]")
_NAME_HEADERS = re.compile(
    r"states?|names?|index|id|no|mo|dy|hr|doy|(utc|local|water)?(year|season|month|week|day|date|hour|time|period)"
    r"(stamp|time|step|ofday|ofyear|ending|utc)?|snapshots?"
)
_SHARE_HEADERS = re.compile(
    r"(shares?|fraction)(of(the)?time)?|of(the)?time|chances?|probabilit(y|ies)|prob|p"
)
_WEIGHT_HEADERS = re.compile(r"weight(s|ings?)?|counts?|frequency|duration|hours|days|years")
_REMARK_HEADERS = re.compile(r"(note|comment|remark|source|flag)s?")
# Words in a header that say which kind of input it is about.
_INPUT_WORDS = {
    "demand": r"\b(demand|load|consumption)\b",
    "availability": r"\b(availab\w*|cf|capacity factor|output|generation|yield)\b",
    "running_cost": r"\b(price|cost)\b",
}


def is_headed_by_chance(table: StateTable) -> bool:
    """Whether the table says that its driver settles, as one that was downloaded does."""
    return any(_bare_key(column) == label_key(SHARE_TITLES[False]) for column in table.columns)


def proposals(table: StateTable, draft: Draft, driver: DraftDriver) -> list[Meaning]:
    """A meaning for each column, for the user to confirm. `driver` is the one that the table is for."""
    targets = targets_for(draft, driver.recurs)
    _check_states_run_down(table, targets)
    if driver.recurs:
        _check_no_later_cost(table, draft)
    uses = [_use_of(column, table, draft, targets) for column in table.columns]
    if uses.count(None) > _MOST_OPEN_COLUMNS:
        raise ModelError(
            f"{table.place} has {uses.count(None):,} columns whose headers name no input. Give a row for each state, "
            "and keep only the columns that you need."
        )
    # A record of one thing, for a driver that moves one input, is likely meant for that.
    moved = [effect.target for effect in driver.effects if effect.target in targets.values()]
    has_no_target = not any(isinstance(use, Target) for use in uses)
    if has_no_target and uses.count(None) == 1 and len(moved) == 1:
        uses[uses.index(None)] = moved[0]
    return [meaning_as(use, column) for use, column in zip(uses, table.columns, strict=True)]


def meaning_as(use: Use | Target | None, column: Column) -> Meaning:
    """The column's meaning if it has this use, with a proposal for how to take its figures."""
    if not isinstance(use, Target) or not column.figures:
        return Meaning(use, Scale.FACTORS if isinstance(use, Target) else None)
    # Capacity is what a source gives at its best, while a model's other figures are averages.
    is_availability = use.input == "availability"
    mean = roughly(math.fsum(column.figures) / len(column.figures), _USUAL_DIGITS)
    return Meaning(use, _scale_of(column), max(column.figures) if is_availability else mean)


def target_headed(column: Column, targets: Mapping[str, Target]) -> Target | None:
    """The input that the header names in the app's own words, if it does."""
    for spelling in (column.header, _ENDING.sub("", column.header)):
        if spelling in targets:
            return targets[spelling]
    # Two inputs may differ only in their names' case or punctuation.
    keys = (label_key(column.header), _bare_key(column))
    alike = [target for words, target in targets.items() if label_key(words) in keys]
    return alike[0] if len(alike) == 1 else None


def _bare_key(column: Column) -> str:
    return label_key(_ENDING.sub("", column.header))


def _check_states_run_down(table: StateTable, targets: Mapping[str, Target]) -> None:
    """Refuse a table that is laid out as the editor's is, with its states across and its inputs down the side."""
    labels = {_ENDING.sub("", text) for text in table.columns[0].texts}
    if not labels.isdisjoint((*targets, *SHARE_TITLES.values())):
        raise ModelError(
            f"{table.place} has a column for each state. Give a row for each: copy the table, and paste it transposed."
        )


def _check_no_later_cost(table: StateTable, draft: Draft) -> None:
    """Refuse a column that is headed as a later cost, which must not be taken for the running cost instead."""
    targets = targets_for(draft, recurs=False)
    for column in table.columns:
        target = target_headed(column, targets)
        if target and is_paid_once(target):
            raise ModelError(
                f"{table.place}, {column.title}: a driver that keeps varying cannot move a cost later, which is paid "
                "only once. Let it settle, or delete the column."
            )


def _use_of(
    column: Column, table: StateTable, draft: Draft, targets: Mapping[str, Target]
) -> Use | Target | None:
    key = _bare_key(column)
    if column.is_empty or _REMARK_HEADERS.fullmatch(key):
        return Use.NOTHING
    if target := target_headed(column, targets):
        return target
    if _SHARE_HEADERS.fullmatch(key):
        return Use.SHARES
    is_first = column is table.columns[0]
    if _NAME_HEADERS.fullmatch(key):
        return Use.NAMES if is_first or not _names_every_state(table.columns[0]) else Use.NOTHING
    if is_first and (not column.is_numeric or (len(table.columns) > 1 and _counts_up(column))):
        return Use.NAMES
    if _WEIGHT_HEADERS.fullmatch(key):
        return Use.WEIGHTS
    return _target_hinted(column.header, draft, list(targets.values()))


def _names_every_state(column: Column) -> bool:
    """Whether the column tells all the states apart, and is surely no figure."""
    is_label = not column.is_numeric or bool(_NAME_HEADERS.fullmatch(_bare_key(column)))
    return is_label and len(set(column.texts)) == len(column.texts)


def _counts_up(column: Column) -> bool:
    """Whether the figures go up by one from row to row, as years do."""
    steps = [later - earlier for earlier, later in pairwise(column.figures)]
    return len(steps) > 1 and all(step == 1 for step in steps)


def _target_hinted(header: str, draft: Draft, targets: Sequence[Target]) -> Target | None:
    """The one input that fits a header such as 'Solar', 'wind_cf' or 'Load (MW)'. None if several do, or none."""
    words = _words(header)
    inputs = [key for key, pattern in _INPUT_WORDS.items() if re.search(pattern, words)]
    places = [place for place, name in draft.part_names.items() if _words(name) in words]
    if not inputs:
        # A source's bare name heads what it yields. A subsystem's could as well head what people need of it.
        bare = _words(_UNIT.sub("", _words(_ENDING.sub("", header))))
        places = [at for at in places if isinstance(at, SourceAt) and _words(draft.part_names[at]) == bare]
        inputs = ["availability"]
    elif not places and inputs == ["demand"]:
        places = list(range(len(draft.rows)))
    fitting = [target for target in targets if target.input in inputs and target.of in places]
    return fitting[0] if len(fitting) == 1 else None


def _words(text: str) -> str:
    """The text's words in lower case, with a space on each side of each, so that one can be looked for in another."""
    words = re.sub(r"[\W_]+", " ", text.casefold()).strip()
    return f" {words} "


def _scale_of(column: Column) -> Scale | None:
    """The scale that the header or the cells state, if the figures bear it out. Small bare figures are factors."""
    header = column.header.casefold()
    is_small = max(map(abs, column.figures)) <= _LARGEST_FACTOR
    cells = zip(column.texts, column.figures, strict=True)
    signed = [figure < 0 or text.startswith("+") for text, figure in cells if figure]
    if header.endswith("(factor)"):
        return Scale.FACTORS
    if not (column.is_in_percent or re.search("%|percent", header)):
        if _UNIT.search(header.replace("_", " ")):
            return Scale.AMOUNTS
        return Scale.FACTORS if is_small and not any(signed) and "change" not in header else None
    if is_small and not column.is_in_percent:  # A workbook stores 70 % as 0.7.
        return None
    if "change" in header or (signed and all(signed)):
        return Scale.CHANGE
    return None if any(signed) else Scale.PERCENT
