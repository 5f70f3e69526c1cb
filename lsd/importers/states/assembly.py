"""Makes a driver of a table of states once each column has a meaning, and refuses one that the figures contradict."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from lsd.editing.draft import Draft, DraftDriver, DraftEffect, Target
from lsd.editing.drivers import target_words
from lsd.importers.states.columns import Column, StateTable
from lsd.importers.states.meanings import Meaning, Scale, Use
from lsd.model.complaints import CONTROL_CHARACTER
from lsd.model.schema import sums_to_one
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing, named, number, roughly

# Shares such as three of 33 % miss their sum by rounding. Beyond this part of it, one of them is wrong or missing.
_ROUNDING_OF_SHARES = 0.0101
# A percentage keeps every digit that was typed. A ratio of amounts keeps more than any record has.
_PERCENT_DIGITS = 13
_RATIO_DIGITS = 7

# A column with what it means.
_Read = tuple[Column, Meaning]


def driver_from(
    table: StateTable, meanings: Sequence[Meaning], draft: Draft, driver: DraftDriver, notes: list[str]
) -> DraftDriver:
    """The driver with the table's states, shares and effects. Whatever is left out or assumed is added to `notes`.

    Raises ModelError, which names the row, the column and the cure.
    """
    read = list(zip(table.columns, meanings, strict=True))
    _check_usable(table, read, driver)
    notes += table.notes
    unused = [
        ("the empty " if column.is_empty else "") + column.title for column in _used_as(read, Use.NOTHING)
    ]
    if unused:
        notes.append(f"Left out: {listing(unused)}.")

    states = _state_names(table, _used_as(read, Use.NAMES), notes)
    shares = _shares(table, read, notes)
    if shares is None:
        notes.append(f"All states have the same {'share of the time' if driver.recurs else 'chance'}.")
    effects = [
        DraftEffect(meaning.use, _factors(table, column, meaning))
        for column, meaning in read
        if isinstance(meaning.use, Target)
    ]
    _note_amounts(draft, read, notes)
    _note_surprises(draft, effects, notes)
    kept = _kept_effects(draft, driver, states, effects, notes)
    return replace(driver, states=states, probabilities=shares, effects=(*kept, *effects), assumed=False)


def _used_as(read: Sequence[_Read], *uses: Use) -> list[Column]:
    return [column for column, meaning in read if meaning.use in uses]


def _check_usable(table: StateTable, read: Sequence[_Read], driver: DraftDriver) -> None:
    """Refuse open questions, too many states, and cells that should hold a figure but do not."""
    if still_open := [column.title for column, meaning in read if meaning.is_open]:
        raise ModelError(f"Say what to make of {listing(still_open)}.")
    if not driver.recurs and len(table.rows) > limits.STATES:
        raise ModelError(
            f"{table.place} has {len(table.rows):,} rows, and a driver that settles can have {limits.STATES:,} "
            "states. Let it keep varying, or merge similar rows."
        )
    faults = [
        fault
        for column, meaning in read
        if meaning.use not in (Use.NAMES, Use.NOTHING)
        for fault in column.faults
    ]
    if faults:
        raise ModelError(*faults)


def _state_names(table: StateTable, columns: Sequence[Column], notes: list[str]) -> tuple[str, ...]:
    """Each state's name, joined from all the columns of names. A name that comes again gets a number."""
    if not columns:
        notes.append("No column names the states, so they are numbered.")
        return tuple(str(state + 1) for state in range(len(table.rows)))
    rows = zip(*(column.texts for column in columns), strict=True)
    names = [" ".join(filter(None, texts)) for texts in rows]
    for state, name in enumerate(names):
        if CONTROL_CHARACTER.search(name):
            raise ModelError(
                f"{table.cell(state, columns[0])}: it holds an invisible control character. Retype it."
            )
        if not name:
            raise ModelError(
                f"{table.cell(state, columns[0])}: the state has no name. Give it one, or delete the row."
            )
        if len(name) > limits.NAME_LENGTH:
            raise ModelError(
                f"{table.cell(state, columns[0])}: the name has more than {limits.NAME_LENGTH} characters. Shorten it."
            )
    return _made_distinct(table, names, notes)


def _made_distinct(table: StateTable, names: Sequence[str], notes: list[str]) -> tuple[str, ...]:
    taken = set(names)
    occurrences: Counter[str] = Counter()
    distinct = []
    for name in names:
        occurrences[name] += 1
        if occurrences[name] == 1:
            distinct.append(name)
            continue
        while f"{name} ({occurrences[name]})" in taken:
            occurrences[name] += 1
        distinct.append(f"{name} ({occurrences[name]})")
    renamed = [state for state, name in enumerate(names) if distinct[state] != name]
    if renamed:
        first = renamed[0]
        notes.append(
            f"An earlier state's name comes again in {counted(len(renamed), 'row')}. Each stays a state of its own, "
            f"with a number: row {table.rows[first]} is “{distinct[first]}”."
        )
    return tuple(distinct)


def _shares(table: StateTable, read: Sequence[_Read], notes: list[str]) -> tuple[float, ...] | None:
    """Each state's share, or None if no column gives them."""
    columns = _used_as(read, Use.SHARES, Use.WEIGHTS)
    if not columns:
        return None
    if len(columns) > 1:
        titles = listing([column.title for column in columns])
        raise ModelError(f"{table.place}: {titles} each give the shares. Choose one, and leave out the rest.")
    [column] = columns
    _check_not_negative(table, column, column.figures, "Enter 0 or more.")
    total = math.fsum(column.figures)
    if sums_to_one(column.figures) and not column.is_in_percent:
        return column.figures
    if total == 0:
        raise ModelError(f"{table.place}, {column.title}: every figure is 0. Give some state a share.")

    wholes = (100,) if column.is_in_percent else (1, 100)
    miss = min(abs(total / whole - 1) for whole in wholes)
    if miss > _ROUNDING_OF_SHARES and _used_as(read, Use.SHARES):
        raise ModelError(
            f"{table.place}, {column.title}: it adds up to {number(total)}, and shares add up to 1 or to 100 %. "
            "Mend them, or take the column as weights."
        )
    if not sums_to_one([total / 100]):
        notes.append(f"The figures of {column.title} add up to {number(total, 6)}, and were scaled to 100 %.")
    return tuple(roughly(figure / total, _PERCENT_DIGITS) for figure in column.figures)


def _factors(table: StateTable, column: Column, meaning: Meaning) -> tuple[float, ...]:
    cure = "If it stands for a missing figure, enter one or delete the row."
    if meaning.scale is Scale.CHANGE:
        factors = [roughly((100 + figure) / 100, _PERCENT_DIGITS) for figure in column.figures]
    elif meaning.scale is Scale.PERCENT:
        factors = [roughly(figure / 100, _PERCENT_DIGITS) for figure in column.figures]
        cure += " If it is a change, take the column as changes."
    elif meaning.scale is Scale.AMOUNTS:
        _check_not_negative(table, column, column.figures, cure)
        if not 0 < meaning.usual < math.inf:
            raise ModelError(
                f"{table.place}, {column.title}: the usual amount is {number(meaning.usual)}. Enter one above 0."
            )
        factors = [roughly(figure / meaning.usual, _RATIO_DIGITS) for figure in column.figures]
    else:
        factors = list(column.figures)
    _check_not_negative(table, column, factors, cure)
    return tuple(factors)


def _check_not_negative(table: StateTable, column: Column, values: Sequence[float], cure: str) -> None:
    """`values` are what the column's figures have been taken to mean."""
    negative = [state for state, value in enumerate(values) if value < 0]
    if negative:
        first = negative[0]
        others = f", as in {counted(len(negative) - 1, 'more row')}" if len(negative) > 1 else ""
        raise ModelError(
            f"{table.cell(first, column)}: {column.texts[first]} gives less than nothing{others}. {cure}"
        )


def _note_amounts(draft: Draft, read: Sequence[_Read], notes: list[str]) -> None:
    """Note that amounts do not replace the model's own figures, as their owner may expect."""
    for column, meaning in read:
        if isinstance(meaning.use, Target) and meaning.scale is Scale.AMOUNTS:
            notes.append(
                f"{target_words(draft, meaning.use)} keeps the model's own figure as its usual value, and follows "
                f"{column.title} in proportion: {number(meaning.usual)} there counts as 100 %."
            )


def _note_surprises(draft: Draft, effects: Sequence[DraftEffect], notes: list[str]) -> None:
    """Note what a model allows, but what more often comes of a column that was misread."""
    for target, count in Counter(effect.target for effect in effects).items():
        if count > 1:
            notes.append(
                f"{target_words(draft, target)} is moved by {count} columns, whose factors multiply. If they are "
                "further states, put them below one another."
            )
    for effect in effects:
        above = sum(factor > 1 for factor in effect.factors)
        if effect.target.input == "availability" and above:
            notes.append(
                f"{target_words(draft, effect.target)} is above 100 % in {counted(above, 'state')}, so it then "
                "gives more than its capacity."
            )


def _kept_effects(
    draft: Draft, driver: DraftDriver, states: Sequence[str], new: Sequence[DraftEffect], notes: list[str]
) -> list[DraftEffect]:
    """The driver's effects that the table has no column for. They can stay only if the states are the same."""
    replaced = {effect.target for effect in new}
    others = [effect for effect in driver.effects if effect.target not in replaced]
    if not others:
        return []
    words = listing([target_words(draft, effect.target) for effect in others])
    if states == driver.states:
        notes.append(f"Not in the table, and kept as before: {words}.")
        return others
    notes.append(f"Not in the table, so no longer moved by {named(driver.name)}: {words}.")
    return []
