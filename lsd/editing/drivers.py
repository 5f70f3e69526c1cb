"""Edits to drivers, in the words and percentages of people who know no statistics."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from lsd.editing.cells import cell_shown, cell_text, is_blank, number_in
from lsd.editing.draft import Draft, DraftDriver, DraftEffect, Target, put, without
from lsd.editing.rows import is_stated
from lsd.model import Driver, Effect, Model
from lsd.model.demand import Scenarios, Values
from lsd.model.fields import Over
from lsd.model.subsystem import fields_over
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import listing, percent

# What each input that a driver can move is called.
_WORDS = {key: field.title + " of {of}" for key, field in fields_over(Over.STATES).items()} | {
    "demand": "Demand for {of}",
    "availability": "Availability of {of}",
    "rate": "{supplier} needed by {of}",
    "import_price": "Import or shortage price of {of}",
}


@dataclass(frozen=True)
class StartingPoint:
    """A driver to start from. It moves the `input` of each part whose name matches `names`."""

    about: str
    states: tuple[str, ...]
    probabilities: tuple[float, ...]
    input: str = ""
    factors: tuple[float, ...] = ()
    names: str = ""


STARTING_POINTS = {
    "Rainfall": StartingPoint(
        "a dry year, in which some supply fails",
        ("Dry", "Normal", "Wet"),
        (0.25, 0.5, 0.25),
        "availability",
        (0.7, 1.0, 1.0),
        r"\bwells?\b|borehole|aquifer|river|reservoir|\bdams?\b|\brain|hydro(?!gen)|^(ground|surface )?water$",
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
    effects = tuple(
        DraftEffect(target, start.factors)
        for target in targets_in(draft)
        if target.input == start.input
        and (target.input == "demand" or not draft.parts[target.of].get("sources"))
        and re.search(start.names, draft.part_names[target.of], re.IGNORECASE)
    )
    name = _free(kind if start.input else "Driver", [driver.name for driver in draft.drivers])
    return draft.with_driver(
        len(draft.drivers), DraftDriver(name, start.states, start.probabilities, effects)
    )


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


def target_words(draft: Draft, target: Target) -> str:
    """'Availability of Wells', or 'Water needed by Crops'."""
    names = draft.part_names
    supplier = "" if target.supplier is None else names[target.supplier]
    return _WORDS[target.input].format(of=names[target.of], supplier=supplier)


def state_sentence(draft: Draft, driver: DraftDriver, state: int) -> str:
    """What one state means, so that a figure that was misunderstood shows."""
    changes = []
    for effect in driver.effects:
        if (factor := number_in(effect.factors[state])) is not None and factor != 1:
            words = target_words(draft, effect.target)
            words = words if effect.target.input == "rate" else words[0].lower() + words[1:]
            changes.append(f"{words} is {percent(abs(factor - 1), 3)} {'higher' if factor > 1 else 'lower'}")
    return f"{driver.states[state]}: {listing(changes, 4) or 'everything is as usual'}."


def idle_effects(draft: Draft, driver: DraftDriver) -> list[str]:
    """A sentence for each reason that the driver changes less than it seems to."""
    if not driver.effects:
        return [f"{driver.name} moves nothing yet."]
    idle = []
    for target in (effect.target for effect in driver.effects if effect.target.input == "running_cost"):
        if not any(number_in(draft.parts[part]["running_cost"]) for part in draft.overlapping(target.of)):
            idle.append(
                f"{draft.part_names[target.of]} has no running cost yet, so moving it changes nothing."
            )
    return idle


def chances_in(driver: DraftDriver) -> tuple[Any, ...]:
    return driver.probabilities or (1 / len(driver.states),) * len(driver.states)


def with_chance(driver: DraftDriver, state: int, text: str) -> DraftDriver:
    """A chance typed in percent. Of two states, the other takes the rest."""
    cell = _percentage(text)
    chances = put(chances_in(driver), state, cell)
    if len(chances) == 2 and (chance := number_in(cell)) is not None and 0 <= chance <= 1:
        chances = put(chances, 1 - state, round(1 - chance, 12))
    return replace(driver, probabilities=chances)


def with_factor(driver: DraftDriver, at: int, state: int, text: str) -> DraftDriver:
    """A factor typed in percent of the usual value, or with a sign as a change: 70 and -30 are the same."""
    cell = 1.0 if is_blank(text) else _percentage(text)
    if (
        text.lstrip().startswith(("+", "-", "−", "–"))
        and (change := number_in(cell)) is not None
        and change >= -1
    ):
        cell = round(1 + change, 12)
    effect = driver.effects[at]
    changed = replace(effect, factors=put(effect.factors, state, cell))
    return replace(driver, effects=put(driver.effects, at, changed))


def percent_shown(cell: object) -> str:
    """A chance or a factor in percent, or else the text that was typed."""
    return cell_shown(float(f"{100 * cell:.5g}")) if isinstance(cell, float) else cell_text(cell)


def with_effect(driver: DraftDriver, target: Target) -> DraftDriver:
    return replace(driver, effects=(*driver.effects, DraftEffect(target, (1.0,) * len(driver.states))))


def with_state(driver: DraftDriver) -> DraftDriver:
    """Add a state, which has no chance yet and moves nothing."""
    return replace(
        driver,
        states=(*driver.states, _free("New state", driver.states)),
        probabilities=(*chances_in(driver), 0.0),
        effects=tuple(replace(effect, factors=(*effect.factors, 1.0)) for effect in driver.effects),
    )


def without_state(driver: DraftDriver, state: int) -> DraftDriver:
    """Remove a state. The others share its chance in proportion to their own."""
    chances = without(chances_in(driver), state)
    numbers = [number for chance in chances if (number := number_in(chance)) is not None]
    if len(numbers) == len(chances) and sum(numbers) > 0:
        chances = tuple(round(number / sum(numbers), 12) for number in numbers)
    return replace(
        driver,
        states=without(driver.states, state),
        probabilities=chances,
        effects=tuple(replace(effect, factors=without(effect.factors, state)) for effect in driver.effects),
    )


def _percentage(text: str) -> float | str:
    number = None if is_blank(text) else number_in(f"{text.strip().removesuffix('%')} %")
    return text if number is None else number


def _free(name: str, taken: Sequence[str]) -> str:
    return next(free for n in count(1) if (free := f"{name} {n}" if n > 1 else name) not in taken)


MOST_STATES_TOGETHER = 16


def uncertain_demands(model: Model) -> list[str]:
    """The subsystems whose demand has a spread of its own, and is never negative."""
    demands = {subsystem.name: subsystem.stage2_demand.discretize() for subsystem in model.subsystems}
    return [name for name, demand in demands.items() if demand.std > 0 and demand.values[0] >= 0]


def rising_together(model: Model, names: Sequence[str] | None = None) -> Model:
    """The model in which these demands, or all uncertain ones, are low together and high together.

    Each keeps its own values and their chances: it becomes certain at its mean, and one new driver carries its
    spread. Where that takes more than MOST_STATES_TOGETHER states, each state is the mean of an equal slice.
    """
    uncertain = uncertain_demands(model)
    names = uncertain if names is None else list(dict.fromkeys(names))
    if len(names) < 2 or not set(names) <= set(uncertain):
        raise ModelError(
            f"Choose two or more of the uncertain demands: {listing(uncertain) or 'there are none'}."
        )
    demands = {name: model.subsystem(name).stage2_demand.discretize() for name in names}
    steps = np.concatenate([[0], *(np.cumsum(demand.probabilities) for demand in demands.values())])
    edges = steps[np.unique(steps.round(9), return_index=True)[1]]
    if len(edges) > MOST_STATES_TOGETHER + 1:
        edges = np.linspace(0, 1, MOST_STATES_TOGETHER + 1)
    middle = ["Middle"] if len(edges) == 4 else [f"Level {n}" for n in range(2, len(edges) - 1)]
    driver = Driver(
        name=_free("Demand", [driver.name for driver in model.drivers]),
        states=("Lowest", *middle, "Highest"),
        probabilities=tuple(np.diff(edges).round(14).tolist()),
        effects=tuple(
            Effect(input="demand", of=name, factors=tuple((_slices(demand, edges) / demand.mean).tolist()))
            for name, demand in demands.items()
        ),
    )
    subsystems = [
        s.replace(stage2_demand=Values(values=(demands[s.name].mean,))) if s.name in demands else s
        for s in model.subsystems
    ]
    return model.replace(subsystems=subsystems, drivers=(*model.drivers, driver))


def _slices(demand: Scenarios, edges: Floats) -> Floats:
    """The demand's mean between each two cumulative probabilities."""
    reached = np.concatenate(([0], np.cumsum(demand.probabilities)))
    area = np.concatenate(([0], np.cumsum(demand.probabilities * demand.values)))
    return np.diff(np.interp(edges, reached, area)) / np.diff(edges)
