"""The lesson's sliders, the small models that they build, and the figures that each step's claim rests on."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lsd.analysis.optimum import Verdict, compare_with_optimum, find_optimum
from lsd.analysis.shortcuts.allocation import couplings_of, mapping_shares
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, compare_methods
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.analysis.uncertainty.risk import cost_distribution
from lsd.editing.together import rising_together
from lsd.formulation.costs import cost_now, cost_of_adding
from lsd.methods import task_of
from lsd.model import Coupling, Model, Subsystem, arrays_of
from lsd.model.demand import Normal, Uniform
from lsd.partition import measure


class Dial(NamedTuple):
    """A slider, in the order of Streamlit's arguments. Each step's claim must hold at all of its settings."""

    label: str
    low: float
    high: float
    start: float
    step: float


PRICE_LATER = Dial("Price of a unit later", 1.2, 6.0, 2.4, 0.2)
SPREAD = Dial("How far off the forecast typically is", 1, 25, 15, 1)
COOLING = Dial("Water for one unit of power", 0.0, 1.0, 0.6, 0.05)
SUBSYSTEMS = Dial("Subsystems", 2, 20, 8, 1)
SCENARIOS = Dial("Scenarios for each", 2, 16, 8, 1)
SHORTCUT_COOLING = Dial("Water for one unit of power", 0.02, 0.6, 0.16, 0.02)
IRRIGATION = Dial("Water for one unit of farm output", 0.0, 1.0, 0.05, 0.05)
CUSTOMERS = Dial("Customers of the water works", 1, 6, 4, 1)

APART = (("Water", "Power"), ("Farms",))


@dataclass(frozen=True)
class Newsvendor:
    """The best capacity, the chance of outgrowing it, and the cost now and later of each of `capacities`."""

    best: float
    chance: float
    capacities: list[float]
    now: list[float]
    later: list[float]


def newsvendor(price_later: float, spread: float) -> Newsvendor:
    """A water works facing a demand of about 100, at 1 a unit now."""
    demand = Normal(mean=100, std=spread, scenarios=200)
    works = Subsystem(
        name="Water", stage1_cost=1, stage2_cost=price_later, stage1_demand=40, stage2_demand=demand
    )
    model = Model(subsystems=(works,))
    optimum = find_optimum(model)
    best, scenarios = optimum.capacity["Water"], demand.discretize()
    capacities = np.union1d(np.arange(50, 161, dtype=float), [best])
    shortfall = np.maximum(scenarios.values - capacities[:, None], 0) @ scenarios.probabilities
    chance = optimum.evaluation.outlook["Water"].expansion_chance
    arrays = arrays_of(model)
    now = cost_now(arrays, capacities[:, None])[:, 0]
    later = cost_of_adding(arrays, arrays.states[0], shortfall[:, None])[:, 0]
    return Newsvendor(best, chance, capacities.tolist(), now.tolist(), later.tolist())


@dataclass(frozen=True)
class Neighbour:
    """Water's lowest and highest need, from the `town` and from `power`; and a plan that takes Power to stand still."""

    town: tuple[float, float]
    power: tuple[float, float]
    best: float
    blind: float
    verdict: Verdict

    @property
    def share_from_power(self) -> float:
        town, power = (high - low for low, high in (self.town, self.power))
        return power / (town + power)


def neighbour(rate: float) -> Neighbour:
    model = two_plants(rate)
    optimum, (town, power) = find_optimum(model), _demands(model)
    blind = find_optimum(two_plants(0)).capacity["Water"] + rate * model.subsystem("Power").stage1_demand
    verdict = compare_with_optimum(model, optimum.capacity | {"Water": blind}, optimum)
    return Neighbour(
        (town[0], town[-1]), (rate * power[0], rate * power[-1]), optimum.capacity["Water"], blind, verdict
    )


@dataclass(frozen=True)
class Shortcut:
    """The scenarios of the `town` and of `power`, and the demands for power that LSD has Water look at."""

    delta: float
    town: list[float]
    power: list[float]
    kept: list[float]
    verdict: Verdict


def shortcut(rate: float) -> Shortcut:
    model = two_plants(rate)
    town, power = _demands(model)
    kept = np.asarray(mapping_shares(model, "paper", 0, 1)) @ power
    delta = float(couplings_of(model, "paper").dynamics.delta[0, 1])
    return Shortcut(delta, town, power, kept.tolist(), compare_methods(model).entries[LSD["paper"]].verdict)


def planning_apart(farm_rate: float) -> tuple[float, Verdict]:
    """CS, and what it costs that Farms plan by themselves."""
    model = three_plants(farm_rate)
    option = measure(model, APART)
    (entry,) = solve_partitions(model, [option.clusters], find_optimum(model), "paper")
    return option.coordination, entry.verdict


class Bill(NamedTuple):
    """What the water works pays later: on average, and in the worst tenth of futures."""

    mean: float
    worst_tenth: float


def moving_together(customers: int) -> tuple[Bill, Bill]:
    """The bill of the plan that is best for independent demands: if they are so, and if they rise together."""
    # The customers' own capacity is free, so that every cost is the water works'.
    others = [
        _plant(f"Customer {at + 1}", 200, 5).replace(stage1_cost=0, stage2_cost=0) for at in range(customers)
    ]
    apart = Model(
        subsystems=(_plant("Water", 150, 5), *others),
        couplings=tuple(Coupling(supplier="Water", consumer=other.name, rate=0.5) for other in others),
        today_draws_on="use",
    )
    plan = find_optimum(apart).capacity

    def bill(model: Model) -> Bill:
        measures = cost_distribution(model, plan).measures
        return Bill(measures["Mean"] - plan["Water"], measures["CVaR 90"] - plan["Water"])

    return bill(apart), bill(rising_together(apart))


def two_plants(rate: float) -> Model:
    """Water, whose own demand is fairly well known, and Power, whose demand is not and which needs water."""
    water, power = _plant("Water", 120, 8), _plant("Power", 250, 8)
    return Model(
        subsystems=(water, power),
        couplings=(Coupling(supplier="Water", consumer="Power", rate=rate),),
        today_draws_on="use",
    )


def ring(size: int, scenarios: int) -> Model:
    """Equal plants, each of which supplies the next."""
    plants = tuple(_plant(f"Plant {at + 1}", 150, scenarios) for at in range(size))
    pairs = zip(plants, plants[1:] + plants[:1], strict=True)
    return Model(
        subsystems=plants,
        couplings=tuple(Coupling(supplier=a.name, consumer=b.name, rate=0.2) for a, b in pairs),
    )


def ring_variables(most: int, scenarios: int) -> dict[str, dict[int, int]]:
    """Each method's number of variables for rings of 2 to `most` plants."""
    rings = {size: ring(size, scenarios) for size in range(2, most + 1)}
    methods = {FULLY_FLEXIBLE: "fully-flexible", LSD["paper"]: "lsd"}
    return {
        label: {size: task_of(model, method).variables for size, model in rings.items()}
        for label, method in methods.items()
    }


def three_plants(farm_rate: float) -> Model:
    """Water and Power, which need each other, and Farms, which need `farm_rate` of Water."""
    rates = (("Water", "Power", 0.25), ("Power", "Water", 0.2), ("Water", "Farms", farm_rate))
    return Model(
        subsystems=(_plant("Water", 120, 8), _plant("Power", 250, 8), _plant("Farms", 200, 8)),
        couplings=tuple(Coupling(supplier=a, consumer=b, rate=rate) for a, b, rate in rates),
    )


def _demands(model: Model) -> list[list[float]]:
    return [subsystem.stage2_demand.discretize().values.tolist() for subsystem in model.subsystems]


def _plant(name: str, high: float, scenarios: int) -> Subsystem:
    demand = Uniform(low=100, high=high, scenarios=scenarios)
    return Subsystem(name=name, stage1_cost=1, stage2_cost=2.5, stage1_demand=100, stage2_demand=demand)
