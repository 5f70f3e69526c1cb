"""Models, reference answers and independent computations that the tests share."""

import importlib.util
import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import lsd

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "reference"
EXPECTED = json.loads((REFERENCE / "expected.json").read_text())
UNDATED_ISLAND = ROOT / "tests" / "undated-island.yaml"
AWKWARD = '<b>x</b> $a$ *b* "é水"'

needs_ipopt = pytest.mark.skipif(not importlib.util.find_spec("cyipopt"), reason="Ipopt is not installed")


def reference(name):
    return lsd.load(REFERENCE / f"{name}.json")


def fault(name):
    """A small made-up model of a kind that is easy to get wrong."""
    return lsd.load(REFERENCE / "faults" / f"{name}.yaml")


def undated_island():
    """A model with sources, plants, a cap, a budget and both kinds of driver, but no calendar."""
    return lsd.load(UNDATED_ISLAND)


def subsystem(name="A", **changes):
    fields = {
        "stage1_cost": 1,
        "stage2_cost": 3,
        "stage1_demand": 1,
        "stage2_demand": lsd.Uniform(low=1, high=2),
    }
    return lsd.Subsystem(name=name, **fields | changes)


def model_of(*subsystems, **rates):
    """model_of(a, b, A_B=0.3) lets B need 0.3 of A."""
    couplings = [
        dict(zip(("supplier", "consumer"), k.split("_"), strict=True), rate=v) for k, v in rates.items()
    ]
    return lsd.Model(subsystems=subsystems, couplings=couplings)


def changed(model, **fields):
    """The model with the same change to every subsystem."""
    return model.replace(subsystems=[s.replace(**fields) for s in model.subsystems])


def renamed(model, old, new):
    return lsd.Model.from_dict(
        json.loads(json.dumps(model.to_dict()).replace(json.dumps(old), json.dumps(new)))
    )


def problems_of(action, *arguments, **options):
    with pytest.raises(lsd.ModelError) as caught:
        action(*arguments, **options)
    return str(caught.value)


def rate_matrix(model):
    rates = np.zeros((len(model.names),) * 2)
    for c in model.couplings:
        rates[model.names.index(c.supplier), model.names.index(c.consumer)] = c.rate
    return rates


def cost_by_listing(model, capacity):
    """The expected cost from its definition, sharing nothing with the engines. For models without imports."""
    demands = [s.stage2_demand.discretize() for s in model.subsystems]
    futures = np.array(list(itertools.product(*(d.values for d in demands))))
    chances = np.prod(list(itertools.product(*(d.probabilities for d in demands))), axis=1)
    levels = np.linalg.solve(np.eye(len(demands)) - rate_matrix(model), futures.T)
    total = 0.0
    for s, y in zip(model.subsystems, levels, strict=True):
        x, a = capacity[s.name], s.scale_exponent
        built, short = x - s.existing_capacity, np.where(y - x > 1e-11 * x, y - x, 0)
        total += s.stage1_cost * (built if built > 1e-11 * x else 0) ** a + s.stage2_cost * chances @ short**a
    return total


def varied_model(seed, size, exponents=(1,), choices=False):
    """Every distribution, own use, existing capacity, discounting, and rates strong enough to bind."""
    random = np.random.default_rng(seed)
    subsystems = []
    for at in range(size):
        today, spread, count = random.uniform(0.2, 2), random.uniform(0.05, 1.5), int(random.integers(1, 6))
        chances = random.dirichlet(np.ones(count))
        demand = [
            lsd.Uniform(low=0.8 * today, high=today * (1 + spread), scenarios=count),
            lsd.Normal(mean=1.5 * today, std=spread * today / 3, scenarios=count),
            lsd.Lognormal(mean=1.3 * today, std=spread * today, scenarios=count),
            lsd.Triangular(
                low=today, mode=today * (1 + spread / 3), high=today * (1 + spread), scenarios=count
            ),
            lsd.Values(
                values=(today * random.uniform(0.5, 3, count)).tolist(), probabilities=chances.tolist()
            ),
        ][random.integers(5)]
        cost = random.uniform(0.1, 2)
        subsystems.append(
            subsystem(
                f"S{at}",
                stage1_cost=cost,
                stage2_cost=cost * random.uniform(0.7, 4),
                stage1_demand=today,
                stage2_demand=demand,
                scale_exponent=float(random.choice(exponents)),
                existing_capacity=today * random.choice([0, 0, 0.5, 2.5]),
            )
        )
    pairs = [(i, j) for i in range(size) for j in range(size) if random.random() < 0.7]
    model = model_of(*subsystems, **{f"S{i}_S{j}": random.uniform(0, 0.9 / size) for i, j in pairs})
    if not choices:
        return model
    today = lsd.solve(changed(model, stage2_cost=0), "deterministic").stage1_capacity
    return model.replace(
        subsystems=[
            s.replace(
                max_capacity=today[s.name] * random.uniform(1.01, 1.6), import_price=random.uniform(1, 8)
            )
            for s in subsystems
        ]
    )


def models(exponents=(1,), choices=False, largest=4):
    return st.builds(
        varied_model, st.integers(0, 10**6), st.integers(1, largest), st.just(exponents), st.just(choices)
    )


ANY_EXPONENT = (0.6, 0.9, 1, 1, 1.4)
