"""Seeded random models, for studies, benchmarks and tests.

A seed must keep giving the same model, so the order in which the numbers are drawn must not change.
"""

from collections.abc import Sequence
from itertools import permutations
from string import ascii_uppercase

import numpy as np

from lsd.analysis.needs import needs_of
from lsd.model import Calendar, Coupling, Driver, Effect, Model, Source, Subsystem, arrays_of
from lsd.model.calendar import Timeline
from lsd.model.demand import Uniform

Seed = int | tuple[int, ...]


def random_model(
    seed: Seed, size: int = 3, *, strongest: float | None = None, exponent: float = 1, scenarios: int = 8
) -> Model:
    """A model of `size` subsystems that all draw on each other, drawn as in the paper's section 5.2.

    No rate is above `strongest`. By default that is 1 / (size - 1), and at most a half, so that no loop runs away.
    """
    random = np.random.default_rng(seed)
    names = list(ascii_uppercase[:size]) if size <= 26 else [f"S{at + 1}" for at in range(size)]
    draws = random.random((size, 4)).tolist()
    subsystems = [
        Subsystem(
            name=name,
            stage1_cost=cost,
            stage2_cost=cost * (1 + cost_rise),
            scale_exponent=exponent,
            stage1_demand=demand,
            stage2_demand=Uniform(low=demand, high=demand * (1 + growth), scenarios=scenarios),
        )
        for name, (cost, demand, cost_rise, growth) in zip(names, draws, strict=True)
    ]
    if strongest is None:
        strongest = 1 / max(size - 1, 2)
    rates = random.uniform(0, strongest, (size, size)).tolist()
    couplings = [
        Coupling(supplier=names[supplier], consumer=names[consumer], rate=rates[supplier][consumer])
        for supplier, consumer in permutations(range(size), 2)
    ]
    return Model(name=f"Random model of {size}", subsystems=tuple(subsystems), couplings=tuple(couplings))


def with_random_choices(model: Model, seed: Seed) -> Model:
    """Give each subsystem a ceiling and a price for imports.

    The ceiling is 30 to 100 % of the way from today's need to the worst case. An import costs 1 to 3 times as much
    as building one unit now, with all that the unit draws from others.
    """
    random = np.random.default_rng(seed)
    size = len(model.names)
    needs = needs_of(model)
    ceilings = needs.today + random.uniform(0.3, 1, size) * (needs.worst - needs.today)
    arrays = arrays_of(model)
    full_unit_costs = arrays.stage1_cost @ arrays.leontief
    prices = random.uniform(1, 3, size) * full_unit_costs
    subsystems = [
        subsystem.replace(max_capacity=ceiling, import_price=price)
        for subsystem, ceiling, price in zip(
            model.subsystems, ceilings.tolist(), prices.tolist(), strict=True
        )
    ]
    return model.replace(subsystems=subsystems)


def with_random_sources(model: Model, seed: Seed) -> Model:
    """Give each subsystem a base source and a peak source, which both draw on its suppliers.

    About half of the subsystems can also import. Today's couplings draw on what is used, not on what is built.
    """
    random = np.random.default_rng(seed)
    worst_needs = needs_of(model).worst.tolist()
    subsystems = [
        _with_base_and_peak(subsystem, need, random)
        for subsystem, need in zip(model.subsystems, worst_needs, strict=True)
    ]
    couplings = [
        coupling.replace(consumer=f"{coupling.consumer} {kind}", rate=coupling.rate * random.uniform(0.3, 1))
        for coupling in model.couplings
        for kind in ("base", "peak")
    ]
    return model.replace(subsystems=subsystems, couplings=couplings, today_draws_on="use")


def _with_base_and_peak(subsystem: Subsystem, worst_need: float, random: np.random.Generator) -> Subsystem:
    """The base is dear to build, cheap to run and cannot expand. The peak is the opposite, and is partly built."""
    cost = subsystem.stage1_cost or 0.0
    base_running_cost = random.uniform(0.05, 0.3) * cost
    base_ceiling = random.uniform(0.5, 2) * worst_need
    peak_cost_factor_later = random.uniform(1.5, 3)
    peak_running_cost = random.uniform(0.6, 1.6) * cost
    peak_built = random.uniform(0, 0.4) * worst_need
    import_price = random.uniform(3, 7) * cost
    can_import = random.random() < 0.5
    base = Source(
        name=f"{subsystem.name} base",
        stage1_cost=cost,
        can_expand=False,
        running_cost=base_running_cost,
        max_capacity=base_ceiling,
    )
    peak = Source(
        name=f"{subsystem.name} peak",
        stage1_cost=0.4 * cost,
        stage2_cost=0.4 * peak_cost_factor_later * cost,
        running_cost=peak_running_cost,
        existing_capacity=peak_built,
    )
    return subsystem.replace(
        stage1_cost=None,
        stage2_cost=None,
        scale_exponent=1,
        sources=(base, peak),
        import_price=import_price if can_import else None,
    )


def with_random_drivers(model: Model, seed: Seed) -> Model:
    """Add growth, which moves every demand, and a drought, which cuts the first source and raises the first rate."""
    random = np.random.default_rng(seed)
    on_demands = []
    for name in model.names:
        factors = (random.uniform(0.8, 1), random.uniform(0.9, 1.2), random.uniform(1.2, 1.5))
        on_demands.append(Effect(input="demand", of=name, factors=factors))
    growth = Driver(
        name="Growth",
        states=("Low", "Middle", "High"),
        probabilities=(0.3, 0.5, 0.2),
        effects=tuple(on_demands),
    )

    coupling = model.couplings[0]
    drought = (
        Effect(input="availability", of=model.source_names[0], factors=(random.uniform(0.5, 0.9), 1)),
        Effect(input="rate", of=coupling.consumer, supplier=coupling.supplier, factors=(1.2, 1)),
    )
    rainfall = Driver(name="Rainfall", states=("Dry", "Normal"), probabilities=(0.25, 0.75), effects=drought)
    return model.replace(drivers=(growth, rainfall))


def with_random_weather(model: Model, seed: Seed) -> Model:
    """Add the drivers of `with_random_drivers`, with a drought that recurs, and two seasons.

    The seasons move every demand about its mean, the second subsystem's base source and the first one's peak source.
    """
    growth, rainfall = with_random_drivers(model, seed).drivers
    random = np.random.default_rng([1, *np.atleast_1d(seed)])
    summer = 0.4
    effects = []
    for name in model.names:
        rise = random.uniform(0, 0.2)
        effects.append(Effect(input="demand", of=name, factors=(1 + rise, 1 - rise * summer / (1 - summer))))
    _, first_peak, second_base, *_ = model.source_names
    effects.append(Effect(input="availability", of=second_base, factors=(0.7, 1.2)))
    effects.append(Effect(input="running_cost", of=first_peak, factors=(1.3, 0.8)))
    seasons = Driver(
        name="Season",
        states=("Summer", "Winter"),
        probabilities=(summer, 1 - summer),
        effects=tuple(effects),
        recurs=True,
    )
    return model.replace(drivers=(growth, rainfall.replace(recurs=True), seasons))


def weather_model(seed: Seed, scenarios: int = 4) -> Model:
    """Three subsystems with two sources each, growth that settles, and rainfall and seasons that recur."""
    return with_random_weather(with_random_sources(random_model(seed, scenarios=scenarios), seed), seed)


def hourly_model(seed: Seed, hours: int = 8_760, *, can_expand: bool = False, scenarios: int = 1) -> Model:
    """Power from sun, wind, gas and coal, with a condition for each hour, and a gas price that settles."""
    random = np.random.default_rng(seed)
    time_of_day = 2 * np.pi * np.arange(hours) / 24
    sun = np.maximum(-np.cos(time_of_day), 0) * random.uniform(0.4, 1, hours)
    wind = random.beta(2, 3, hours)
    load = 1 - 0.15 * np.cos(time_of_day) + random.normal(0, 0.04, hours)
    hourly = [("availability", "Solar", sun), ("availability", "Wind", wind), ("demand", "Power", load)]
    hour = Driver(
        name="Hour",
        states=tuple(f"h{at + 1}" for at in range(hours)),
        effects=tuple(
            Effect(input=key, of=of, factors=factors.round(3).tolist()) for key, of, factors in hourly
        ),
        recurs=True,
    )
    gas_price = Driver(
        name="Gas price",
        states=("Low", "Middle", "High"),
        probabilities=(0.4, 0.3, 0.3),
        effects=(Effect(input="running_cost", of="Gas", factors=(1, 1.7, 2.4)),),
    )
    costs = {"Solar": (60, 0), "Wind": (150, 0), "Gas": (55, 550), "Coal": (120, 700)}
    sources = tuple(
        Source(name=name, stage1_cost=now, stage2_cost=1.3 * now, running_cost=running, can_expand=can_expand)
        for name, (now, running) in costs.items()
    )
    demand = Uniform(low=0.8, high=1.2, scenarios=scenarios)
    power = Subsystem(name="Power", unit="MW", stage1_demand=0, stage2_demand=demand, sources=sources)
    return Model(
        name=f"{hours:,} hours", subsystems=(power,), drivers=(gas_price, hour), today_draws_on="use"
    )


def with_hourly_price(model: Model, seed: Seed) -> Model:
    """An `hourly_model` in which coal costs something else to run in every hour."""
    gas_price, hour = model.drivers
    factors = np.random.default_rng(seed).uniform(0.5, 1.5, len(hour.states)).tolist()
    on_coal = Effect(input="running_cost", of="Coal", factors=factors)
    return model.replace(drivers=(gas_price, hour.replace(effects=(*hour.effects, on_coal))))


def dated(model: Model, seed: int) -> Model:
    """The model with a calendar and prices to match, and with an upkeep and a lifetime for each source."""
    random = np.random.default_rng(seed)
    calendar = Calendar(today=2026, later=2034, until=2056, discount_rate=0.05)
    timeline = Timeline.of(calendar)
    years = timeline.weight_of_all_years
    document = model.to_dict()
    for subsystem in document["subsystems"]:
        if "import_price" in subsystem:
            subsystem["import_price"] /= years
        for source in subsystem.get("sources") or [subsystem]:
            source["running_cost"] = source.get("running_cost", 0) / years
            source["stage2_cost"] = source.get("stage2_cost", 0) / timeline.worth_of_later
            source["upkeep"] = random.uniform(0, 0.02) * source["stage1_cost"]
            source["lifetime"] = int(random.integers(20, 41))
    return Model.from_dict(document | {"calendar": calendar})


def plants_model(seed: int, size: int = 15, scenarios: int = 3, *, is_whole: bool = True) -> Model:
    """Subsystems with three sources each, whose plants are 10 to 40 % of today's demand, and a budget that binds."""
    random = np.random.default_rng(seed)
    names = [f"S{at + 1}" for at in range(size)]
    subsystems = []
    for name in names:
        sources = []
        for letter in "abc":
            cost, running_cost, plant_size = random.uniform((1, 0, 10), (1.3, 0.2, 40)).tolist()
            source = Source(name=name + letter, stage1_cost=cost, stage2_cost=3, running_cost=running_cost)
            sources.append(source.replace(plant_size=plant_size) if is_whole else source)
        demand = Uniform(low=100, high=150, scenarios=scenarios)
        subsystems.append(
            Subsystem(name=name, stage1_demand=100, stage2_demand=demand, sources=tuple(sources))
        )
    couplings = [
        Coupling(supplier=supplier, consumer=consumer, rate=random.uniform(0, 1 / size))
        for supplier, consumer in permutations(names, 2)
        if random.random() < 0.4
    ]
    return Model(name="Plants", subsystems=tuple(subsystems), couplings=tuple(couplings), budget=160 * size)


def curved_model(seed: int, scenarios: Sequence[int] = (4, 2, 2)) -> Model:
    """A subsystem for each count of `scenarios`, with imports and two sources that have economies of scale."""
    random = np.random.default_rng(seed)
    names = [f"S{at + 1}" for at in range(len(scenarios))]
    subsystems = []
    for name, count in zip(names, scenarios, strict=True):
        today = random.uniform(5, 20)
        demand = Uniform(low=today, high=today * random.uniform(1.3, 2), scenarios=count)
        first, second = (_curved_source(name + letter, random) for letter in "ab")
        if random.random() < 0.5:
            first = first.replace(max_capacity=today * random.uniform(0.7, 1.3))
        if random.random() < 0.5:
            second = second.replace(existing_capacity=today * random.uniform(0.3, 0.9))
        subsystems.append(
            Subsystem(
                name=name,
                stage1_demand=today,
                stage2_demand=demand,
                import_price=random.uniform(4, 8),
                sources=(first, second),
            )
        )
    couplings = [
        Coupling(supplier=supplier, consumer=consumer + letter, rate=random.uniform(0, 0.2))
        for supplier, consumer in permutations(names, 2)
        for letter in "ab"
        if random.random() < 0.5
    ]
    return Model(
        name="Curved", subsystems=tuple(subsystems), couplings=tuple(couplings), today_draws_on="use"
    )


def _curved_source(name: str, random: np.random.Generator) -> Source:
    cost = random.uniform(2, 4.5)
    return Source(
        name=name,
        stage1_cost=cost,
        stage2_cost=cost * random.uniform(1.3, 2.3),
        scale_exponent=float(random.choice([0.6, 0.7, 0.8])),
        running_cost=random.uniform(0.1, 1),
    )
