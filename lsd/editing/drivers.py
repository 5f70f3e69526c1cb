"""Edits to drivers, in the percentages of people who know no statistics."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from lsd.editing.cells import cell_shown, cell_text, is_blank, number_in
from lsd.editing.draft import Draft, DraftDriver, DraftEffect, Target, put, untaken_name, without
from lsd.editing.rows import is_stated
from lsd.model.fields import Over
from lsd.model.subsystem import fields_over
from lsd.support.formatting import roughly

# A chance or a factor that is worked out keeps this many decimals, so that 1 - 0.7 is 0.3.
_DECIMALS = 12
_SIGNS = ("+", "-", "−", "–")
# What each input that a driver can move is called.
_WORDS = {key: field.title + " of {of}" for key, field in fields_over(Over.STATES).items()} | {
    "demand": "Demand for {of}",
    "availability": "Availability of {of}",
    "rate": "{supplier} needed by {of}",
    "import_price": "Import or shortage price of {of}",
}


@dataclass(frozen=True)
class StartingPoint:
    """A driver to start from. By its `factors`, it moves the `input` of each part whose name matches `name_pattern`."""

    about: str
    states: tuple[str, ...]
    probabilities: tuple[float, ...]
    input: str = ""
    factors: tuple[float, ...] = ()
    name_pattern: str = ""
    recurs: bool = False


_FED_BY_RAIN = (
    r"\bwells?\b|borehole|aquifer|river|reservoir|\bdams?\b|\brain|hydro(?!gen)|^(ground|surface )?water$"
)
STARTING_POINTS = {
    "Rainfall": StartingPoint(
        "dry spells that come and go, in which some supply fails",
        ("Dry", "Normal", "Wet"),
        (0.25, 0.5, 0.25),
        "availability",
        (0.7, 1.0, 1.0),
        _FED_BY_RAIN,
        recurs=True,
    ),
    "Seasons": StartingPoint(
        "demands that peak every summer",
        ("Winter", "Spring", "Summer", "Autumn"),
        (0.25, 0.25, 0.25, 0.25),
        "demand",
        (0.8, 1.0, 1.2, 1.0),
        recurs=True,
    ),
    "Climate": StartingPoint(
        "a climate that may turn drier for good",
        ("As today", "Drier"),
        (0.5, 0.5),
        "availability",
        (1.0, 0.85),
        _FED_BY_RAIN,
    ),
    "Growth": StartingPoint(
        "a boom, which raises every demand at once", ("Steady", "Boom"), (0.6, 0.4), "demand", (1.0, 1.25)
    ),
    "Fuel price": StartingPoint(
        "cheap or dear fuel",
        ("Low", "High"),
        (0.5, 0.5),
        "running_cost",
        (0.7, 1.3),
        r"diesel|\bgas\b|coal\b|\boil\b|fuel(?! cell)",
    ),
    "Something else": StartingPoint("two states, and nothing moved yet", ("Low", "High"), (0.5, 0.5)),
}


def with_new_driver(draft: Draft, kind: str) -> Draft:
    """Add one of the STARTING_POINTS, with effects on the parts that it likely moves."""
    start = STARTING_POINTS[kind]
    targets = [target for target in targets_in(draft) if _likely_moves(start, draft, target)]
    effects = tuple(DraftEffect(target, start.factors, assumed=True) for target in targets)
    name = untaken_name(kind if start.input else "Driver", [driver.name for driver in draft.drivers])
    driver = DraftDriver(name, start.states, start.probabilities, effects, start.recurs, assumed=True)
    return draft.with_driver(len(draft.drivers), driver)


def _likely_moves(start: StartingPoint, draft: Draft, target: Target) -> bool:
    if target.input != start.input:
        return False
    # Supply is moved source by source, or one effect would be counted twice.
    if target.input != "demand" and draft.parts[target.of].get("sources"):
        return False
    return bool(re.search(start.name_pattern, draft.part_names[target.of], re.IGNORECASE))


def targets_in(draft: Draft) -> Iterator[Target]:
    """Every input that a driver could move, kind by kind."""
    yield from (Target("demand", at) for at in range(len(draft.rows)))
    yield from (Target("availability", place) for place in draft.parts)
    for link in draft.links:
        if link.supplier is not None and link.consumer is not None:
            yield Target("rate", link.consumer, link.supplier)
    for key in sorted(fields_over(Over.SOURCES | Over.STATES)):
        yield from (Target(key, place) for place in draft.parts)
    for key in fields_over(Over.SUBSYSTEMS | Over.STATES):
        yield from (Target(key, at) for at, row in enumerate(draft.rows) if is_stated(row, key))


def targets_for(draft: Draft, recurs: bool) -> dict[str, Target]:
    """The inputs that a driver of this kind could move, by their words."""
    return {
        target_words(draft, target): target
        for target in targets_in(draft)
        if not (recurs and is_paid_once(target))
    }


def is_paid_once(target: Target) -> bool:
    """Whether the input is a price of building, which cannot follow a driver that keeps varying."""
    return target.input == "stage2_cost"


def target_words(draft: Draft, target: Target) -> str:
    """Such as 'Availability of Wells' or 'Water needed by Crops'."""
    names = draft.part_names
    supplier = "" if target.supplier is None else names[target.supplier]
    return _WORDS[target.input].format(of=names[target.of], supplier=supplier)


def chances_in(driver: DraftDriver) -> tuple[Any, ...]:
    """Each state's chance as it was typed, or equal chances if none was."""
    return driver.probabilities or (1 / len(driver.states),) * len(driver.states)


def with_chance(driver: DraftDriver, state: int, text: str) -> DraftDriver:
    """Set a state's chance to what was typed in percent. Of two states, the other takes the rest."""
    cell = _read_percent(text)
    chances = put(chances_in(driver), state, cell)
    chance = number_in(cell)
    if len(chances) == 2 and chance is not None and 0 <= chance <= 1:
        other_state = 1 - state
        chances = put(chances, other_state, round(1 - chance, _DECIMALS))
    return replace(driver, probabilities=chances, assumed=False)


def with_factor(driver: DraftDriver, at: int, state: int, text: str) -> DraftDriver:
    """Set the factor of the effect at `at` in one state to what was typed."""
    effect = driver.effects[at]
    changed = replace(effect, factors=put(effect.factors, state, _read_factor(text)), assumed=False)
    return replace(driver, effects=put(driver.effects, at, changed))


def _read_factor(text: str) -> float | str:
    """A factor typed in percent of the usual value, or with a sign as a change: 70 and -30 are both 0.7."""
    if is_blank(text):
        return 1.0
    cell = _read_percent(text)
    change = number_in(cell)
    if text.lstrip().startswith(_SIGNS) and change is not None and change >= -1:
        return round(1 + change, _DECIMALS)
    return cell


def _read_percent(text: str) -> float | str:
    """The share that was typed in percent, with or without the sign, or the text itself if it is no number."""
    if is_blank(text):
        return text
    share = number_in(f"{text.strip().removesuffix('%')} %")
    return text if share is None else share


def percent_shown(cell: object) -> str:
    """A chance or a factor in percent, or else the text that was typed."""
    return cell_shown(roughly(100 * cell, 5)) if isinstance(cell, float) else cell_text(cell)


def with_effect(driver: DraftDriver, target: Target) -> DraftDriver:
    """Add an effect on the target, which changes nothing yet."""
    effect = DraftEffect(target, factors=(1.0,) * len(driver.states))
    return replace(driver, effects=(*driver.effects, effect))


def without_effect(driver: DraftDriver, at: int) -> DraftDriver:
    return replace(driver, effects=without(driver.effects, at))


def confirmed(driver: DraftDriver) -> DraftDriver:
    """Take the driver's assumed figures as if they had been typed."""
    effects = tuple(replace(effect, assumed=False) for effect in driver.effects)
    return replace(driver, effects=effects, assumed=False)


def with_name(driver: DraftDriver, name: str) -> DraftDriver:
    return replace(driver, name=name)


def with_recurrence(driver: DraftDriver, recurs: bool) -> DraftDriver:
    """Let the driver keep varying, or settle. It keeps every effect, even one that the model will then refuse."""
    return replace(driver, recurs=recurs)


def with_state_name(driver: DraftDriver, state: int, name: str) -> DraftDriver:
    return replace(driver, states=put(driver.states, state, name))


def with_state(driver: DraftDriver) -> DraftDriver:
    """Add a state, which has no chance yet and moves nothing."""
    return replace(
        driver,
        states=(*driver.states, untaken_name("New state", driver.states)),
        probabilities=(*chances_in(driver), 0.0),
        effects=tuple(replace(effect, factors=(*effect.factors, 1.0)) for effect in driver.effects),
    )


def without_state(driver: DraftDriver, state: int) -> DraftDriver:
    """Remove a state. The others share its chance in proportion to their own."""
    chances = without(chances_in(driver), state)
    numbers = [number for number in map(number_in, chances) if number is not None]
    total = sum(numbers)
    if len(numbers) == len(chances) and total > 0:
        chances = tuple(round(number / total, _DECIMALS) for number in numbers)
    return replace(
        driver,
        states=without(driver.states, state),
        probabilities=chances,
        effects=tuple(replace(effect, factors=without(effect.factors, state)) for effect in driver.effects),
    )
