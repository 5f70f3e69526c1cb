"""Turns the parts of a model into arrays, with the drivers' effects applied in each joint state."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from lsd.model.arrays import Arrays, Budget, Period
from lsd.model.demand import Scenarios
from lsd.model.driver import SUBSYSTEM_INPUTS, Driver, chances_of
from lsd.model.fields import Over, Unit
from lsd.model.subsystem import Coupling, Source, Subsystem, fields_over, sources_of
from lsd.support.arrays import Floats


class Places:
    """Where each name lies in the arrays. Made from each subsystem's name and the names of its sources, if any."""

    def __init__(self, sources: Mapping[str, Sequence[str]]) -> None:
        self.names = tuple(sources)
        self.source_names = tuple(name for owner, own in sources.items() for name in own or [owner])
        self.owner = np.repeat(np.arange(len(sources)), [len(own) or 1 for own in sources.values()])
        self.row = {name: at for at, name in enumerate(self.names)}
        # A subsystem's name stands for all of its sources.
        self.columns = {name: slice(at, at + 1) for at, name in enumerate(self.source_names)}
        ends = self.owner.searchsorted(np.arange(len(sources) + 1)).tolist()
        self.columns |= {name: slice(*ends[at : at + 2]) for name, at in self.row.items()}

    def rates(self, couplings: Iterable[Coupling]) -> Floats:
        rates = np.zeros((len(self.names), len(self.source_names)))
        for coupling in couplings:
            rates[self.row[coupling.supplier], self.columns[coupling.consumer]] += coupling.rate
        return rates


def assemble(
    subsystems: Sequence[Subsystem],
    couplings: Sequence[Coupling],
    drivers: Sequence[Driver],
    budget: float | None,
    today_draws_on: str,
) -> Arrays:
    places = Places({s.name: [source.name for source in s.sources] for s in subsystems})
    sources = [source for subsystem in subsystems for source in sources_of(subsystem)]

    fixed, driven = _declared_arrays(subsystems, sources)
    undriven = Period(
        name="",
        choice=(),
        chance=1.0,
        weight=1.0,
        can_add=True,
        demands=tuple(subsystem.stage2_demand.discretize() for subsystem in subsystems),
        availability=np.ones(len(sources)),
        rates=places.rates(couplings),
        **driven,
    )
    return Arrays(
        names=places.names,
        source_names=places.source_names,
        owner=places.owner,
        draws_on_use=today_draws_on == "use",
        budgets=() if budget is None else (Budget(np.arange(len(sources)), budget),),
        today=_today(undriven, subsystems),
        states=tuple(_states(undriven, drivers, places)),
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
    """Today has to be served by what is built now, without imports. What it costs to run is not counted."""
    return replace(
        undriven,
        demands=tuple(Scenarios.certain(subsystem.stage1_demand) for subsystem in subsystems),
        weight=0.0,
        can_add=False,
        import_price=np.full(len(subsystems), np.inf),
    )


def _states(undriven: Period, drivers: Sequence[Driver], places: Places) -> Iterator[Period]:
    """The last driver varies fastest. States share their rates wherever those are equal."""
    chances = list(map(chances_of, drivers))
    effects = [(at, effect) for at, driver in enumerate(drivers) for effect in driver.effects]
    on_rates = [(at, effect) for at, effect in effects if effect.input == "rate"]

    @cache
    def rates(factors: tuple[float, ...]) -> Floats:
        moved = undriven.rates.copy() if factors else undriven.rates
        for (_, effect), factor in zip(on_rates, factors, strict=True):
            moved[places.row[effect.supplier or ""], places.columns[effect.of]] *= factor
        return moved

    @cache
    def demand(subsystem: int, factor: float) -> Scenarios:
        own = undriven.demands[subsystem]
        return Scenarios(own.values * factor, own.probabilities)

    for choice in itertools.product(*chances):
        inputs: dict[str, Any] = {"demand": np.ones(len(places.names))}
        for key in ("availability", *fields_over(Over.STATES)):
            inputs[key] = getattr(undriven, key).copy()
        for at, effect in effects:
            if effect.input != "rate":
                where = (places.row if effect.input in SUBSYSTEM_INPUTS else places.columns)[effect.of]
                inputs[effect.input][where] *= effect.factors[choice[at]]
        yield replace(
            undriven,
            name=", ".join(f"{d.name}: {d.states[at]}" for d, at in zip(drivers, choice, strict=True)),
            choice=choice,
            chance=math.prod(own[at] for own, at in zip(chances, choice, strict=True)),
            demands=tuple(itertools.starmap(demand, enumerate(inputs.pop("demand").tolist()))),
            rates=rates(tuple(effect.factors[choice[at]] for at, effect in on_rates)),
            **inputs,
        )
