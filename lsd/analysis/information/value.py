"""The value of flexibility: what rules of thumb cost against the optimum, and what foresight would save."""

from dataclasses import dataclass

import numpy as np

from lsd.analysis.optimum import Optimum, Verdict, cheapest_of, compare_with_optimum, find_optimum, share
from lsd.analysis.simple_plans import BEST_FOR_MEAN, TODAY_ONLY, UNCOUPLED, WORST_CASE, simple_plans
from lsd.methods import evaluator_of, foresight
from lsd.model import Model, arrays_of
from lsd.support import progress
from lsd.support.formatting import listing, named, number, percent, quantity

FORESIGHT = "Perfect foresight"
_TERMS = (
    "A saving is a share of the dearer strategy's cost, and a gap is a share of the best plan's. Building for mean "
    "demand covers it now; optimising for it takes it as certain, and waits where that is cheaper."
)


@dataclass(frozen=True)
class Strategy:
    capacity: dict[str, float]
    verdict: Verdict

    @property
    def cost(self) -> float:
        return self.verdict.evaluation.expected_cost

    @property
    def saving(self) -> float:
        """The share of this strategy's cost that the optimum saves."""
        return share(self.verdict.regret, self.cost)


@dataclass(frozen=True)
class Value:
    """`evpi` is the expected value of perfect information, with its 95 % margin if it is from `samples` futures."""

    optimum: Optimum
    strategies: dict[str, Strategy]
    evpi: float
    evpi_margin: float
    samples: int | None

    @property
    def foresight_cost(self) -> float:
        return self.optimum.cost - self.evpi

    @property
    def vss(self) -> float:
        """The value of the stochastic solution: what the optimal plan for mean demand loses."""
        return self.strategies[BEST_FOR_MEAN].verdict.regret


def value_of_flexibility(model: Model, optimum: Optimum | None = None) -> Value:
    """Each strategy's expected cost on the fully flexible scenarios, and the cost with perfect foresight."""
    optimum = optimum or find_optimum(model)
    with progress.step(0, 2, "Costing the rules of thumb"):
        plans = simple_plans(model)
        if not model.couplings:
            del plans[UNCOUPLED]
        if not optimum.is_proven:
            optimum = cheapest_of(model, optimum, plans)
        strategies = {
            name: Strategy(plan, compare_with_optimum(model, plan, optimum)) for name, plan in plans.items()
        }
    with progress.step(1, 2, "Solving each future with foresight"):
        futures, foreseen = foresight(model)
        planned = evaluator_of(model).costs(optimum.capacity, futures)
        # The plan itself is open to someone with foresight, so a solver's local optimum cannot cost more.
        saved = planned - foreseen
        saved[saved < 1e-9 * planned] = 0
    return Value(optimum, strategies, futures.mean(saved), futures.margin(saved), futures.samples)


def findings(model: Model, value: Value) -> list[str]:
    """The results in plain words."""

    def saved(name: str) -> str:
        strategy = value.strategies[name]
        if not strategy.verdict.regret > 1e-7 * value.optimum.cost:  # Rounding, or a sample's noise.
            return "nothing"
        return f"{quantity(strategy.verdict.regret, model.currency)} ({percent(strategy.saving)})"

    drivers = listing([*(named(driver.name) for driver in model.drivers), "demand"], 4)
    mean = "mean demand and the drivers' mean effects" if model.drivers else "mean demand"
    sampled = ""
    if value.samples:
        sampled = f" (± {number(value.evpi_margin, 2)}, from a seeded sample of {value.samples:,} futures)"
    sentences = [
        f"The {value.optimum.title} saves {saved(WORST_CASE)} against building for the worst case, and "
        f"{saved(TODAY_ONLY)} against building for today only.",
        f"Allowing for uncertainty saves {saved(BEST_FOR_MEAN)} against the best plan for {mean}. That is "
        "the value of the stochastic solution (VSS).",
    ]
    if UNCOUPLED in value.strategies:
        sentences.append(
            f"Allowing for the couplings saves {saved(UNCOUPLED)} against each subsystem planning on its own demand."
        )
    foreseen = f"another {quantity(value.evpi, model.currency)}" if value.evpi else "nothing more"
    return [
        *sentences,
        f"A perfect forecast of {drivers} would save {foreseen}{sampled}. No study is worth more than this expected "
        "value of perfect information (EVPI).",
    ]


def value_terms(model: Model) -> str:
    """What the strategies mean for this model."""
    arrays, sentences = arrays_of(model), [_TERMS]
    if model.drivers:
        sentences.append(
            "The mean takes in the drivers' effects, and the worst case covers each of their states."
        )
    if (
        arrays.budgets
        or np.isfinite(arrays.ceiling).any()
        or arrays.plant_size.any()
        or not arrays.can_expand.all()
    ):
        sentences.append(
            "Each strategy is changed as little as it takes to keep within the limits on building and to serve every "
            "future, so it may build more or less than its name says."
        )
    return " ".join(sentences)
