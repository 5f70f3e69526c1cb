"""Turns the parts of a model into arrays, with the drivers' effects in each state and each condition."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce
from typing import Any

import numpy as np

from lsd.model.arrays import Arrays, Budget
from lsd.model.calendar import Calendar, Timeline
from lsd.model.conditions import Conditions
from lsd.model.demand import Scenarios
from lsd.model.driver import SUBSYSTEM_INPUTS, Driver, Effect, chances_of, recurring, settling, state_name
from lsd.model.fields import Over, Unit
from lsd.model.period import Period
from lsd.model.subsystem import Coupling, Source, Subsystem, fields_over, sources_of
from lsd.support.arrays import Floats


class Places:
    """Where each name lies in the arrays: a subsystem has a `row`, and a source or a subsystem has `columns`.

    `sources` maps each subsystem's name to the names of its sources, which may be none.
    """

    def __init__(self, sources: Mapping[str, Sequence[str]]) -> None:
        self.names = tuple(sources)
        self.row = {name: at for at, name in enumerate(self.names)}
        own_sources = [own or [name] for name, own in sources.items()]
        self.source_names = tuple(itertools.chain.from_iterable(own_sources))
        self.owner = np.repeat(np.arange(len(sources)), [len(own) for own in own_sources])
        self.columns = {name: slice(at, at + 1) for at, name in enumerate(self.source_names)}
        # A subsystem's name stands for all of its sources.
        starts = self.owner.searchsorted(np.arange(len(sources) + 1)).tolist()
        self.columns |= {name: slice(starts[at], starts[at + 1]) for name, at in self.row.items()}

    def rates(self, couplings: Iterable[Coupling]) -> Floats:
        """The couplings as a matrix. Rates add where a source is named both by itself and through its subsystem."""
        rates = np.zeros((len(self.names), len(self.source_names)))
        for coupling in couplings:
            rates[self.row[coupling.supplier], self.columns[coupling.consumer]] += coupling.rate
        return rates

    def shape_of(self, key: str) -> tuple[int, ...]:
        """The shape of the array that holds an input, which is named as in an effect."""
        if key == "rate":
            return len(self.names), len(self.source_names)
        return (len(self.names if key in SUBSYSTEM_INPUTS else self.source_names),)

    def moved_by(self, effect: Effect) -> tuple[int | slice, ...]:
        """The index of all that the effect moves, in the array of its input."""
        if effect.supplier is not None:
            return self.row[effect.supplier], self.columns[effect.of]
        return (self.row[effect.of] if effect.input in SUBSYSTEM_INPUTS else self.columns[effect.of],)


def assemble(
    subsystems: Sequence[Subsystem],
    couplings: Sequence[Coupling],
    drivers: Sequence[Driver],
    budget: float | None,
    today_draws_on: str,
    calendar: Calendar | None,
) -> Arrays:
    """The arrays of a model with these parts, whose names must have been checked."""
    places = Places({part.name: [source.name for source in part.sources] for part in subsystems})
    sources = [source for subsystem in subsystems for source in sources_of(subsystem)]

    fixed, driven = _declared_arrays(subsystems, sources)
    undriven = Period(
        name="",
        choice=(),
        chance=1.0,
        weight=1.0,
        can_add=True,
        purchase_weights=np.ones(len(sources)),
        ends_in=None,
        conditions=_conditions(recurring(drivers), places),
        demands=tuple(subsystem.stage2_demand.discretize() for subsystem in subsystems),
        availability=np.ones(len(sources)),
        rates=places.rates(couplings),
        **driven,
    )
    today = _today(undriven, subsystems)
    before: tuple[Period, ...] = ()
    if calendar:
        today, first_years, undriven = _dated(today, undriven, calendar, fixed["lifetime"])
        before = (first_years,)
    return Arrays(
        names=places.names,
        source_names=places.source_names,
        owner=places.owner,
        draws_on_use=today_draws_on == "use",
        budgets=() if budget is None else (Budget(np.arange(len(sources)), budget),),
        settling_drivers=settling(drivers),
        today=today,
        before=before,
        states=tuple(_states(undriven, settling(drivers), places)),
        **fixed,
    )


def _declared_arrays(
    subsystems: Sequence[Subsystem], sources: Sequence[Source | Subsystem]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """An array for each field that is declared to have one: those that stay fixed, and those that drivers move."""
    fixed: dict[str, Any] = {}
    driven: dict[str, Any] = {}
    for axis, parts in ((Over.SUBSYSTEMS, subsystems), (Over.SOURCES, sources)):
        for key, field in fields_over(axis).items():
            stated = [getattr(part, key) for part in parts]
            values = [field.if_empty if value is None else value for value in stated]
            array = np.array(values, dtype=bool if field.unit is Unit.YES_OR_NO else float)
            if Over.STATES in field.varies:
                driven[key] = array
            else:
                fixed[field.array or key] = array
    return fixed, driven


def _today(undriven: Period, subsystems: Sequence[Subsystem]) -> Period:
    """Today has to be served by what is built now, in usual conditions and without imports. Its running is not costed."""
    return replace(
        undriven,
        demands=tuple(Scenarios.certain(subsystem.stage1_demand) for subsystem in subsystems),
        weight=0.0,
        can_add=False,
        conditions=Conditions(),
        import_price=np.full(len(subsystems), np.inf),
    )


def _dated(
    today: Period, later: Period, calendar: Calendar, lifetime: Floats
) -> tuple[Period, Period, Period]:
    """Today, the years before later, and those after it, each with the weights that the calendar gives it.

    Before later, demand is today's and nothing can be added. Drivers recur, but none has settled yet.
    """
    timeline = Timeline.of(calendar)
    today = replace(today, purchase_weights=timeline.purchase_weights(0, lifetime))
    before = replace(
        today,
        weight=timeline.weight_before,
        ends_in=calendar.later,
        conditions=later.conditions,
        import_price=later.import_price,
    )
    purchase_weights = timeline.purchase_weights(timeline.later, lifetime)
    return today, before, replace(later, weight=timeline.weight_after, purchase_weights=purchase_weights)


def _states(undriven: Period, drivers: Sequence[Driver], places: Places) -> Iterator[Period]:
    """The later period in each joint state of the settling drivers. The last driver varies fastest.

    States share their arrays of rates and demands wherever those are equal, which saves memory.
    """
    chances = [chances_of(driver) for driver in drivers]
    on_rates = [effect for driver in drivers for effect in driver.effects if effect.input == "rate"]

    @cache
    def moved_rates(factors: tuple[float, ...]) -> Floats:
        if not factors:
            return undriven.rates
        rates = undriven.rates.copy()
        for effect, factor in zip(on_rates, factors, strict=True):
            rates[places.moved_by(effect)] *= factor
        return rates

    @cache
    def moved_demand(subsystem: int, factor: float) -> Scenarios:
        own = undriven.demands[subsystem]
        return Scenarios(own.values * factor, own.probabilities)

    for choice in itertools.product(*chances):
        chosen = list(zip(drivers, choice, strict=True))
        factors = [(effect, effect.factors[state]) for driver, state in chosen for effect in driver.effects]
        inputs = _moved_inputs(undriven, factors, places)
        demand_factors = inputs.pop("demand").tolist()
        yield replace(
            undriven,
            name=state_name(drivers, choice),
            choice=choice,
            chance=math.prod(own[state] for own, state in zip(chances, choice, strict=True)),
            demands=tuple(moved_demand(at, factor) for at, factor in enumerate(demand_factors)),
            rates=moved_rates(tuple(factor for effect, factor in factors if effect.input == "rate")),
            **inputs,
        )


def _moved_inputs(
    undriven: Period, factors: Sequence[tuple[Effect, float]], places: Places
) -> dict[str, Any]:
    """Every input but the rates, multiplied by each effect's factor. Under "demand" are the factors themselves."""
    inputs = {key: getattr(undriven, key).copy() for key in ("availability", *fields_over(Over.STATES))}
    inputs["demand"] = np.ones(len(places.names))
    for effect, factor in factors:
        if effect.input != "rate":
            inputs[effect.input][places.moved_by(effect)] *= factor
    return inputs


def _conditions(drivers: tuple[Driver, ...], places: Places) -> Conditions:
    """The joint states of the recurring drivers. The last driver varies fastest."""
    if not drivers:
        return Conditions()
    own_shares = [chances_of(driver) for driver in drivers]
    choices = np.array(list(itertools.product(*own_shares)), dtype=np.int64)
    shares = reduce(np.multiply.outer, [np.array(list(own.values())) for own in own_shares]).ravel()
    factors: dict[str, Floats] = {}
    for driver, own_states in zip(drivers, choices.T, strict=True):
        for effect in driver.effects:
            if effect.input not in factors:
                factors[effect.input] = np.ones((len(choices), *places.shape_of(effect.input)))
            # With the conditions along the last axis, one factor for each applies to all that the effect moves.
            by_input = np.moveaxis(factors[effect.input], 0, -1)
            by_input[places.moved_by(effect)] *= np.array(effect.factors)[own_states]
    return Conditions(drivers, choices, shares, factors)
