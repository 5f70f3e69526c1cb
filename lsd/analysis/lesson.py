"""The figures that the lesson's claims rest on. Each step has its sliders, a small model, and what comes of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lsd.analysis.evaluation import evaluate
from lsd.analysis.optimum import Verdict, compare_with_optimum, find_optimum
from lsd.analysis.shortcuts.allocation import couplings_of, mapping_shares
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, compare_methods
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.analysis.uncertainty.risk import CVAR_90, MEAN, cost_distribution
from lsd.editing.together import rising_together
from lsd.formulation.costs import cost_now, cost_of_adding
from lsd.methods import task_of
from lsd.model import Coupling, Driver, Effect, Model, Source, Subsystem, arrays_of
from lsd.model.demand import Normal, Uniform, Values
from lsd.partition import measure


class Dial(NamedTuple):
    """A slider, in the order of Streamlit's arguments. Each step's claim must hold at all of its settings."""

    label: str
    low: float
    high: float
    start: float
    step: float


# Step 1: build now, or wait?

PRICE_LATER = Dial("Price of a unit later", low=1.2, high=6.0, start=2.4, step=0.2)
SPREAD = Dial("How far off the forecast typically is", low=1, high=25, start=15, step=1)


@dataclass(frozen=True)
class Newsvendor:
    """The `best` capacity and the `chance` of outgrowing it, and the cost now and later of each of `capacities`."""

    best: float
    chance: float
    capacities: list[float]
    now: list[float]
    later: list[float]


def newsvendor(price_later: float, spread: float) -> Newsvendor:
    """A water works that faces a demand of about 100, and pays 1 for a unit that it builds now."""
    demand = Normal(mean=100, std=spread, scenarios=200)
    works = Subsystem(
        name="Water", stage1_cost=1, stage2_cost=price_later, stage1_demand=40, stage2_demand=demand
    )
    model = Model(subsystems=(works,))
    optimum = find_optimum(model)
    best = optimum.capacity["Water"]

    # A row for each plan. Costs are linear, so the mean cost later is the cost of the mean addition.
    plans = np.union1d(np.arange(50, 161, dtype=float), [best])[:, None]
    scenarios = demand.discretize()
    mean_additions = np.maximum(scenarios.values - plans, 0) @ scenarios.probabilities
    arrays = arrays_of(model)
    return Newsvendor(
        best=best,
        chance=optimum.evaluation.outlook["Water"].expansion_chance,
        capacities=plans.ravel().tolist(),
        now=cost_now(arrays, plans).ravel().tolist(),
        later=cost_of_adding(arrays, arrays.states[0], mean_additions[:, None]).ravel().tolist(),
    )


# Step 2: your neighbour's uncertainty becomes yours

COOLING = Dial("Water for one unit of power", low=0.0, high=1.0, start=0.6, step=0.05)


@dataclass(frozen=True)
class Neighbour:
    """What Power's uncertainty does to Water.

    `town` and `power` are the lowest and highest amounts of water that each needs. Water should build `best`. It would
    build `blind` if it took Power's demand to stay as it is today, and `verdict` is on that plan.
    """

    town: tuple[float, float]
    power: tuple[float, float]
    best: float
    blind: float
    verdict: Verdict

    @property
    def share_from_power(self) -> float:
        """How much of the range in Water's need is due to Power."""
        range_of_town = self.town[1] - self.town[0]
        range_of_power = self.power[1] - self.power[0]
        return range_of_power / (range_of_town + range_of_power)


def neighbour(rate: float) -> Neighbour:
    """Water and Power, where a unit of power needs `rate` of water."""
    model = two_plants(rate)
    optimum = find_optimum(model)
    town = _demands(model, "Water")
    power = _demands(model, "Power")
    for_the_town = find_optimum(two_plants(0)).capacity["Water"]
    blind = for_the_town + rate * model.subsystem("Power").stage1_demand
    return Neighbour(
        town=(town[0], town[-1]),
        power=(rate * power[0], rate * power[-1]),
        best=optimum.capacity["Water"],
        blind=blind,
        verdict=compare_with_optimum(model, optimum.capacity | {"Water": blind}, optimum),
    )


def two_plants(rate: float) -> Model:
    """Water, whose own demand is fairly well known, and Power, whose demand is not and which needs water."""
    return Model(
        subsystems=(_plant("Water", high=120), _plant("Power", high=250)),
        couplings=(Coupling(supplier="Water", consumer="Power", rate=rate),),
        today_draws_on="use",
    )


# Step 3: too many futures

SUBSYSTEMS = Dial("Subsystems", low=2, high=20, start=8, step=1)
SCENARIOS = Dial("Scenarios for each", low=2, high=16, start=8, step=1)


def ring_variables(most: int, scenarios: int) -> dict[str, dict[int, int]]:
    """Each method's number of variables for rings of 2 to `most` plants."""
    rings = {size: ring(size, scenarios) for size in range(2, most + 1)}

    def variables(method: str) -> dict[int, int]:
        return {size: task_of(model, method).variables for size, model in rings.items()}

    return {FULLY_FLEXIBLE: variables("fully-flexible"), LSD["paper"]: variables("lsd")}


def ring(size: int, scenarios: int) -> Model:
    """Equal plants, each of which supplies the next."""
    names = [f"Plant {at + 1}" for at in range(size)]
    customers = [*names[1:], names[0]]
    return Model(
        subsystems=tuple(_plant(name, high=150, scenarios=scenarios) for name in names),
        couplings=tuple(
            Coupling(supplier=name, consumer=customer, rate=0.2)
            for name, customer in zip(names, customers, strict=True)
        ),
    )


# Step 4: spend scenarios where they matter

SHORTCUT_COOLING = Dial("Water for one unit of power", low=0.02, high=0.6, start=0.16, step=0.02)


@dataclass(frozen=True)
class Shortcut:
    """The scenarios of the `town` and of `power`, and the demands for power that LSD has `kept` for Water.

    `delta` is the dynamic coupling between the two, and `verdict` is on LSD's plan.
    """

    delta: float
    town: list[float]
    power: list[float]
    kept: list[float]
    verdict: Verdict


def shortcut(rate: float) -> Shortcut:
    """Water and Power planned by LSD with the paper's mapping, where a unit of power needs `rate` of water."""
    model = two_plants(rate)
    power = _demands(model, "Power")
    shares = mapping_shares(model, "paper", supplier=0, consumer=1)
    assert shares is not None
    return Shortcut(
        delta=float(couplings_of(model, "paper").dynamics.delta[0, 1]),
        town=_demands(model, "Water"),
        power=power,
        kept=(shares @ power).tolist(),
        verdict=compare_methods(model).entries[LSD["paper"]].verdict,
    )


# Step 5: who needs to be in the room?

IRRIGATION = Dial("Water for one unit of farm output", low=0.0, high=1.0, start=0.05, step=0.05)
APART = (("Water", "Power"), ("Farms",))


def planning_apart(farm_rate: float) -> tuple[float, Verdict]:
    """The coordination (CS) that it takes for Farms to plan by themselves, and the verdict on the combined plan."""
    model = three_plants(farm_rate)
    option = measure(model, APART)
    (entry,) = solve_partitions(model, [option.clusters], find_optimum(model), "paper")
    return option.coordination, entry.verdict


def three_plants(farm_rate: float) -> Model:
    """Water and Power, which need each other, and Farms, which need `farm_rate` of Water."""
    return Model(
        subsystems=(_plant("Water", high=120), _plant("Power", high=250), _plant("Farms", high=200)),
        couplings=(
            Coupling(supplier="Water", consumer="Power", rate=0.25),
            Coupling(supplier="Power", consumer="Water", rate=0.2),
            Coupling(supplier="Water", consumer="Farms", rate=farm_rate),
        ),
    )


# Step 6: when everything rises at once

CUSTOMERS = Dial("Customers of the water works", low=1, high=6, start=4, step=1)


class Bill(NamedTuple):
    """What the water works pays later: on average, and in the worst tenth of futures."""

    mean: float
    worst_tenth: float


def moving_together(customers: int) -> tuple[Bill, Bill]:
    """The bill of the plan that is best for independent demands: if they are so, and if they rise together."""
    independent = _works_with_customers(customers)
    optimum = find_optimum(independent)
    paid_now = optimum.evaluation.cost_now

    def bill(model: Model) -> Bill:
        measures = cost_distribution(model, optimum.capacity).measures
        return Bill(measures[MEAN] - paid_now, measures[CVAR_90] - paid_now)

    return bill(independent), bill(rising_together(independent))


def _works_with_customers(count: int) -> Model:
    """A water works and its customers, whose own capacity is free, so that every cost is the water works'."""
    names = [f"Customer {at + 1}" for at in range(count)]
    customers = [_plant(name, high=200, scenarios=5).replace(stage1_cost=0, stage2_cost=0) for name in names]
    return Model(
        subsystems=(_plant("Water", high=150, scenarios=5), *customers),
        couplings=tuple(Coupling(supplier="Water", consumer=name, rate=0.5) for name in names),
        today_draws_on="use",
    )


# Step 7: what you can wait to see, and what you cannot

DRYNESS = Dial("Dry: its chance, or its share of the time (%)", low=5, high=60, start=25, step=5)


class WaitOrBuild(NamedTuple):
    """The expected cost of `waiting`, and of `building` the plant now."""

    waiting: float
    building: float
    is_best_to_build: bool


def dry_years(share: float) -> tuple[WaitOrBuild, WaitOrBuild]:
    """The town's choice if dryness settles with this chance, and if it recurs for this share of the time."""

    def choice(model: Model) -> WaitOrBuild:
        waiting, building = (evaluate(model, {"Wells": 100, "Plant": plant}) for plant in (0, 40))
        is_built = find_optimum(model).capacity["Plant"] > 0
        return WaitOrBuild(waiting.expected_cost, building.expected_cost, is_built)

    return choice(_dry_town(share, recurs=False)), choice(_dry_town(share, recurs=True))


def _dry_town(share: float, recurs: bool) -> Model:
    """A town that needs 100, with wells that give only 60 % of that when it is dry."""
    wells = Source(name="Wells", stage1_cost=0, can_expand=False, existing_capacity=100, max_capacity=100)
    plant = Source(name="Plant", stage1_cost=1, stage2_cost=2.4)
    water = Subsystem(
        name="Water", stage1_demand=100, stage2_demand=Values(values=(100,)), sources=(wells, plant)
    )
    dryness = Driver(
        name="Dryness",
        states=("Dry", "Normal"),
        probabilities=(share, 1 - share),
        effects=(Effect(input="availability", of="Wells", factors=(0.6, 1)),),
        recurs=recurs,
    )
    return Model(subsystems=(water,), drivers=(dryness,))


# What the steps share


def _plant(name: str, high: float, scenarios: int = 8) -> Subsystem:
    """A subsystem whose demand is 100 today, and anything from 100 to `high` later."""
    demand = Uniform(low=100, high=high, scenarios=scenarios)
    return Subsystem(name=name, stage1_cost=1, stage2_cost=2.5, stage1_demand=100, stage2_demand=demand)


def _demands(model: Model, name: str) -> list[float]:
    """The scenarios of one subsystem's later demand, lowest first."""
    return [float(value) for value in model.subsystem(name).stage2_demand.discretize().values]
