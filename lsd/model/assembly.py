"""Turns the parts of a model into arrays, with the drivers' effects applied in each joint state."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from lsd.model.arrays import Arrays, Budget, State
from lsd.model.demand import Scenarios
from lsd.model.driver import SUBSYSTEM_INPUTS, Driver, chances_of
from lsd.model.subsystem import Coupling, Subsystem, sources_of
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

    def column(parts: Iterable[object], key: str, absent: float = math.inf) -> Floats:
        return np.array([absent if (value := getattr(p, key)) is None else value for p in parts], dtype=float)

    undriven = State(
        name="",
        choice=(),
        chance=1.0,
        demands=tuple(subsystem.stage2_demand.discretize() for subsystem in subsystems),
        import_price=column(subsystems, "import_price"),
        availability=np.ones(len(sources)),
        running_cost=column(sources, "running_cost"),
        stage2_cost=column(sources, "stage2_cost", 0),
        rates=places.rates(couplings),
    )
    return Arrays(
        names=places.names,
        source_names=places.source_names,
        owner=places.owner,
        stage1_cost=column(sources, "stage1_cost"),
        exponent=column(sources, "scale_exponent"),
        existing=column(sources, "existing_capacity"),
        ceiling=column(sources, "max_capacity"),
        can_expand=column(sources, "can_expand") > 0,
        plant_size=column(sources, "plant_size", 0),
        stage1_demand=column(subsystems, "stage1_demand"),
        rates=undriven.rates,
        draws_on_use=today_draws_on == "use",
        budgets=() if budget is None else (Budget(np.arange(len(sources)), budget),),
        states=tuple(_states(undriven, drivers, places)),
    )


def _states(undriven: State, drivers: Sequence[Driver], places: Places) -> Iterator[State]:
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
        inputs = {"demand": np.ones(len(places.names))}
        for key in ("import_price", "availability", "running_cost", "stage2_cost"):
            inputs[key] = getattr(undriven, key).copy()
        for at, effect in effects:
            if effect.input != "rate":
                where = (places.row if effect.input in SUBSYSTEM_INPUTS else places.columns)[effect.of]
                inputs[effect.input][where] *= effect.factors[choice[at]]
        yield State(
            name=", ".join(f"{d.name}: {d.states[at]}" for d, at in zip(drivers, choice, strict=True)),
            choice=choice,
            chance=math.prod(own[at] for own, at in zip(chances, choice, strict=True)),
            demands=tuple(itertools.starmap(demand, enumerate(inputs.pop("demand").tolist()))),
            rates=rates(tuple(effect.factors[choice[at]] for at, effect in on_rates)),
            **inputs,
        )
