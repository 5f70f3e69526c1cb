"""Seeded random models, for studies, benchmarks and tests."""

import numpy as np

from lsd.analysis.needs import needs_of
from lsd.model import Coupling, Driver, Effect, Model, Source, Subsystem, arrays_of
from lsd.model.demand import Uniform


def random_model(
    seed: int | tuple[int, ...],
    size: int = 3,
    *,
    strongest: float | None = None,
    exponent: float = 1,
    scenarios: int = 8,
) -> Model:
    """A densely coupled model drawn as in section 5.2, with rates up to `strongest` (default 1 / (size - 1))."""
    random = np.random.default_rng(seed)
    names = [chr(ord("A") + at) if size <= 26 else f"S{at + 1}" for at in range(size)]
    subsystems = [
        Subsystem(
            name=name,
            stage1_cost=cost,
            stage2_cost=cost * (1 + rise),
            scale_exponent=exponent,
            stage1_demand=demand,
            stage2_demand=Uniform(low=demand, high=demand * (1 + growth), scenarios=scenarios),
        )
        for name, (cost, demand, rise, growth) in zip(names, random.random((size, 4)).tolist(), strict=True)
    ]
    rates = random.uniform(0, 1 / max(size - 1, 2) if strongest is None else strongest, (size, size)).tolist()
    pairs = [(i, j) for i in range(size) for j in range(size) if i != j]
    couplings = [Coupling(supplier=names[i], consumer=names[j], rate=rates[i][j]) for i, j in pairs]
    return Model(name=f"Random model of {size}", subsystems=tuple(subsystems), couplings=tuple(couplings))


def with_random_choices(model: Model, seed: int | tuple[int, ...]) -> Model:
    """Give each subsystem a ceiling 30 to 100 % of the way to its worst case, and imports at 1 to 3 times its cost."""
    random, arrays = np.random.default_rng(seed), arrays_of(model)
    needs = needs_of(model)
    ceilings = needs.today + random.uniform(0.3, 1, len(model.names)) * (needs.worst - needs.today)
    prices = random.uniform(1, 3, len(model.names)) * (arrays.stage1_cost @ arrays.leontief)
    changes = zip(model.subsystems, ceilings.tolist(), prices.tolist(), strict=True)
    return model.replace(
        subsystems=[s.replace(max_capacity=top, import_price=price) for s, top, price in changes]
    )


def with_random_sources(model: Model, seed: int | tuple[int, ...]) -> Model:
    """Give each subsystem a source that is dear to build, cheap to run and cannot expand, and one that is the opposite.

    The second is partly built already. Half of the subsystems can import, and today draws on use.
    """
    random, worst, subsystems = np.random.default_rng(seed), needs_of(model).worst.tolist(), []
    for subsystem, need in zip(model.subsystems, worst, strict=True):
        name, cost = subsystem.name, subsystem.stage1_cost or 0.0
        cheap, ceiling, rise, dear, built, price = random.uniform(
            (0.05, 0.5, 1.5, 0.6, 0, 3), (0.3, 2, 3, 1.6, 0.4, 7)
        ).tolist()
        base = Source(
            name=f"{name} base",
            stage1_cost=cost,
            can_expand=False,
            running_cost=cheap * cost,
            max_capacity=ceiling * need,
        )
        peak = Source(
            name=f"{name} peak",
            stage1_cost=0.4 * cost,
            stage2_cost=0.4 * rise * cost,
            running_cost=dear * cost,
            existing_capacity=built * need,
        )
        imports = price * cost if random.random() < 0.5 else None
        subsystems.append(
            subsystem.replace(
                stage1_cost=None,
                stage2_cost=None,
                scale_exponent=1,
                sources=(base, peak),
                import_price=imports,
            )
        )
    couplings = [
        coupling.replace(consumer=f"{coupling.consumer} {kind}", rate=coupling.rate * random.uniform(0.3, 1))
        for coupling in model.couplings
        for kind in ("base", "peak")
    ]
    return model.replace(subsystems=subsystems, couplings=couplings, today_draws_on="use")


def with_random_drivers(model: Model, seed: int | tuple[int, ...]) -> Model:
    """Add growth, which moves every demand, and a drought, which cuts the first source and raises the first rate."""
    random, first = np.random.default_rng(seed), model.couplings[0]
    growth = [
        Effect(
            input="demand", of=name, factors=tuple(random.uniform((0.8, 0.9, 1.2), (1, 1.2, 1.5)).tolist())
        )
        for name in model.names
    ]
    drought = (
        Effect(input="availability", of=model.source_names[0], factors=(random.uniform(0.5, 0.9), 1)),
        Effect(input="rate", of=first.consumer, supplier=first.supplier, factors=(1.2, 1)),
    )
    return model.replace(
        drivers=(
            Driver(
                name="Growth",
                states=("Low", "Middle", "High"),
                probabilities=(0.3, 0.5, 0.2),
                effects=tuple(growth),
            ),
            Driver(name="Rainfall", states=("Dry", "Normal"), probabilities=(0.25, 0.75), effects=drought),
        )
    )
