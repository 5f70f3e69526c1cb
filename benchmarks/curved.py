"""How the concave engine's time and bound grow with the futures, and what its plans save against Ipopt's."""

import statistics
from functools import partial

import lsd
from benchmarks.timing import check, timed
from lsd.formulation.tolerances import SOLVER_NOISE
from lsd.research.random_models import curved_model
from lsd.support.formatting import duration, percent

_SEEDS = 3
_SCENARIOS = ((2, 2, 2), (4, 2, 2), (4, 4, 4), (8, 8, 8))
_concave = partial(lsd.solve, method="fully-flexible")
_ipopt = partial(lsd.solve, method="fully-flexible", engine="extensive")


def run() -> None:
    _ipopt(curved_model(0, (2,)))  # Loads the libraries.
    for scenarios in _SCENARIOS:
        _compare([curved_model(seed, scenarios) for seed in range(_SEEDS)])


def _compare(models: list[lsd.Model]) -> None:
    seconds, ratios, bounds, savings = [], [], [], []
    proven = 0
    for model in models:
        own_seconds, plan = timed(_concave, model)
        ipopt_seconds, local = timed(_ipopt, model)
        local_cost = lsd.evaluate(model, local.stage1_capacity).expected_cost
        check(plan.objective <= local_cost * (1 + SOLVER_NOISE), "the plan is no worse than Ipopt's")
        seconds.append(own_seconds)
        ratios.append(own_seconds / ipopt_seconds)
        bounds.append((plan.error_bound or 0) / plan.objective)
        savings.append(1 - plan.objective / local_cost)
        proven += plan.status == "optimal"
    print(
        f"{models[0].joint_scenarios} futures: {proven} of {len(models)} proven, "
        f"{duration(statistics.median(seconds))} at the median and {duration(max(seconds))} at most, "
        f"{statistics.median(ratios):.1f} times as long as Ipopt. Bounds {percent(min(bounds))} to "
        f"{percent(max(bounds))}. Up to {percent(max(savings))} cheaper than Ipopt's plan",
        flush=True,
    )
