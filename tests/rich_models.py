"""Random linear models that use every field, and are awkward on purpose."""

import json

import numpy as np
from hypothesis import strategies as st

import lsd
from lsd.methods import check_problem
from lsd.model.fields import Unit, declarations
from tests.models import REFERENCE

EXPECTED_2 = json.loads((REFERENCE / "format-2" / "expected.json").read_text())


def reference_2(name):
    return lsd.load(REFERENCE / "format-2" / f"{name}.json")


def rich_model(seed, **options):
    """The first draw that some plan can serve."""
    for attempt in range(1000):
        try:
            check_problem(model := drawn_model((seed, attempt), **options))
            return model
        except lsd.ModelError:
            continue
    raise AssertionError("No draw could be served.")


def rich_models(**options):
    return st.integers(0, 10**6).map(lambda seed: rich_model(seed, **options))


def drawn_model(
    seed,
    largest=3,
    several_sources=True,
    choices=True,
    plants=True,
    budget=True,
    drivers=True,
    recurring=False,
    dated=False,
):
    """Round numbers make ties. Some costs are 0, some demands negative, and some sources fail altogether."""
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    def source(name):
        built, now = pick(0, 0, 0.5, 2), pick(0, 0.5, 1, 1, 2, round(random.uniform(0.1, 2), 3))
        fields = {
            "name": name,
            "stage1_cost": now,
            "stage2_cost": pick(0, now, 2, 3, 4.5),
            "existing_capacity": built,
        }
        fields["running_cost"] = pick(0, 0, 0.5, 1, 2.2)
        if choices:
            fields["max_capacity"] = pick(None, None, built, built + 1, built + 3)
            fields["can_expand"] = pick(True, True, False)
            fields["plant_size"] = pick(None, None, None, 0.5, 1.3) if plants else None
        if dated:
            fields["upkeep"] = pick(0, 0, 0.05, 0.3)
            fields["lifetime"] = pick(None, None, 1, 3, 8, 40)
        return fields

    subsystems = []
    for at in range(random.integers(1, largest + 1)):
        today, count = pick(0, 0.5, 1, 1, -0.1), int(random.integers(1, 4))
        values = [today + pick(0, 0.25, 0.5, 1, 2, -0.2) for _ in range(count)]
        demand = lsd.Values(
            values=values, probabilities=pick(None, random.dirichlet(np.ones(count)).tolist())
        )
        sources = [
            source(f"S{at}{letter}") for letter in "abc"[: pick(0, 1, 2, 2, 3) if several_sources else 0]
        ]
        own = {"name": f"S{at}", "sources": sources} if sources else source(f"S{at}")
        price = pick(None, None, 0, 3, 8, 1e5) if choices else None
        subsystems.append(lsd.Subsystem(**own, stage1_demand=today, stage2_demand=demand, import_price=price))
    names = [s.name for s in subsystems]
    everything = names + [source.name for s in subsystems for source in s.sources]
    couplings = [
        {
            "supplier": supplier,
            "consumer": consumer,
            "rate": pick(0.05, 0.1, 0.25, 0.3, 1.2 if several_sources else 0.2),
        }
        for supplier in names
        for consumer in everything
        if random.random() < 0.4
    ]

    def effect(states, recurs):
        paid_once = "availability" if recurs else "stage2_cost"
        kind = pick("demand", "demand", "availability", "running_cost", paid_once, "rate", "import_price")
        factors = [
            pick(0 if choices or kind != "availability" else 1, 0.5, 0.8, 1, 1, 1.3, 2) for _ in states
        ]
        importers = [s.name for s in subsystems if s.import_price is not None]
        if kind == "rate" and couplings:
            ends = pick(*couplings)
            return {"input": kind, "of": ends["consumer"], "supplier": ends["supplier"], "factors": factors}
        if kind == "import_price" and importers:
            return {"input": kind, "of": pick(*importers), "factors": factors}
        if kind in ("demand", "rate", "import_price"):
            return {"input": "demand", "of": pick(*names), "factors": factors}
        return {"input": kind, "of": pick(*everything), "factors": factors}

    def driver(name, recurs):
        states = ["a", "b", "c"][: pick(1, 2, 2, 3)]
        probabilities = random.dirichlet(np.ones(len(states))).tolist()
        effects = [effect(states, recurs) for _ in range(3)]
        return {
            "name": name,
            "states": states,
            "probabilities": probabilities,
            "effects": effects,
            "recurs": recurs,
        }

    def calendar():
        later = 2026 + pick(1, 2, 5)
        until = later + pick(1, 3, 20)
        return lsd.Calendar(today=2026, later=later, until=until, discount_rate=pick(0, 0.03, 0.08, 0.5))

    shared = [driver(f"D{at}", recurs=False) for at in range(pick(0, 1, 1, 2) if drivers else 0)]
    for at in range(pick(1, 1, 2) if recurring else 0):
        shared.insert(pick(0, len(shared)), driver(f"R{at}", recurs=True))
    return lsd.Model(
        subsystems=subsystems,
        couplings=couplings,
        drivers=shared,
        budget=pick(None, None, 0, 2, 4, 7) if budget else None,
        today_draws_on=pick("capacity", "use"),
        calendar=calendar() if dated else None,
    )


def in_other_units(model, factors, money):
    """The same linear model with each subsystem's amounts, and all money, multiplied."""
    factor = {
        name: factors[model.names.index(model.subsystem(name).name)]
        for name in (*model.names, *model.source_names)
    }
    document = model.to_dict()
    for entry in document["subsystems"]:
        k, demand = factor[entry["name"]], model.subsystem(entry["name"]).stage2_demand.discretize()
        entry["stage2_demand"] = lsd.Values(
            values=(k * demand.values).tolist(), probabilities=demand.probabilities.tolist()
        )
        for part in (entry, *entry.get("sources", ())):
            for key, value in part.items():
                if isinstance(value, float):
                    part[key] = value * (
                        money / k if declarations(lsd.Subsystem)[key].unit is Unit.PRICE else k
                    )
    for coupling in document["couplings"]:
        coupling["rate"] *= factor[coupling["supplier"]] / factor[coupling["consumer"]]
    return lsd.Model.from_dict(document | {"budget": model.budget and model.budget * money})
