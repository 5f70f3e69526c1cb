"""Seeded models of many consumers on one supply, whose exact cost is known although their futures are far too many.

Every load is a whole number, so the law of the total load is a convolution. These models test what a sample claims.
"""

from dataclasses import dataclass

import numpy as np

from lsd.analysis.evaluation import evaluate
from lsd.engines.intervals import is_withheld
from lsd.methods import solve
from lsd.model import Coupling, Model, Subsystem
from lsd.model.demand import Values
from lsd.support.arrays import Floats

SUPPLY = "Supply"


@dataclass(frozen=True, eq=False)
class SharedSupply:
    """One unit of the supply costs 1 to build, and `price` to go without. `chances` are those of the loads 0, 1, 2..."""

    model: Model
    price: float
    chances: Floats

    def cost(self, capacity: float) -> float:
        """The exact expected cost of building so much of the supply."""
        shortages = np.maximum(np.arange(len(self.chances)) - capacity, 0)
        return float(capacity + self.price * self.chances @ shortages)

    @property
    def optimum(self) -> float:
        """The cost is linear between whole capacities, so one of those is best."""
        return min(map(self.cost, range(len(self.chances))))


@dataclass(frozen=True)
class Verdict:
    """What the sampled plan really loses, as a share of the optimum, and which of the claims about it were false."""

    gap: float
    is_withheld: bool
    is_bound_false: bool
    is_interval_false: bool
    is_evaluation_false: bool


def shared_supply(seed: int) -> SharedSupply:
    """9 to 24 consumers with unequal rates, up to 6 demands that do not matter, and a price of 100 to 1,000,000."""
    random = np.random.default_rng(seed)
    price = float(10 ** random.uniform(2, 6))
    supply = Subsystem(
        name=SUPPLY,
        stage1_cost=1,
        stage1_demand=0,
        stage2_demand=Values(values=(0,)),
        import_price=price,
        can_expand=False,
    )
    consumers = [_town(f"Town {at + 1}", random) for at in range(random.integers(9, 25))]
    bystanders = [_town(f"Elsewhere {at + 1}", random) for at in range(random.integers(0, 7))]
    couplings = []
    chances = np.ones(1)
    for town in consumers:
        rate = int(random.integers(1, 9))
        couplings.append(Coupling(supplier=SUPPLY, consumer=town.name, rate=rate))
        scenarios = town.stage2_demand.discretize()
        own_chances = np.bincount(rate * scenarios.values.astype(int), scenarios.probabilities)
        chances = np.convolve(chances, own_chances)
    subsystems = (supply, *consumers, *bystanders)
    model = Model(subsystems=subsystems, couplings=tuple(couplings), today_draws_on="use")
    return SharedSupply(model, price, chances)


def _town(name: str, random: np.random.Generator) -> Subsystem:
    """Its own capacity is free, and its demand takes 4 to 7 whole values with unequal chances."""
    count = int(random.integers(4, 8))
    values = random.integers(2, 12) + random.integers(1, 4) * np.arange(count)
    chances = random.dirichlet(np.full(count, 4))
    demand = Values(values=values.tolist(), probabilities=chances.tolist())
    return Subsystem(name=name, stage1_cost=0, stage2_cost=0, stage1_demand=0, stage2_demand=demand)


def verdict_on(case: SharedSupply) -> Verdict:
    """Solve and evaluate on samples, and hold each claim against the exact cost."""
    plan = solve(case.model, "fully-flexible")
    evaluation = evaluate(case.model, plan.stage1_capacity)
    cost = case.cost(plan.stage1_capacity[SUPPLY])
    regret = cost - case.optimum
    return Verdict(
        gap=regret / case.optimum,
        is_withheld=plan.regret_bound is None or is_withheld(evaluation.margin),
        is_bound_false=plan.regret_bound is not None and regret > plan.regret_bound,
        is_interval_false=abs(plan.objective - cost) > plan.margin,
        is_evaluation_false=abs(evaluation.expected_cost - cost) > evaluation.margin,
    )
