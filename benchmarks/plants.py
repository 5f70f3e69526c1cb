"""Times models with many sources in whole plants against the same models without plants."""

from functools import partial

import lsd
from benchmarks.timing import check, timed
from lsd.research.random_models import plants_model
from lsd.support.formatting import duration, percent

_SEEDS = 3
_flexible = partial(lsd.solve, method="fully-flexible")


def run() -> None:
    _flexible(lsd.example("island"))  # Loads the libraries.
    for size, scenarios in ((4, 3), (15, 1), (15, 3), (30, 3)):
        for seed in range(_SEEDS):
            _compare(seed, size, scenarios)


def _compare(seed: int, size: int, scenarios: int) -> None:
    model = plants_model(seed, size, scenarios)
    in_any_amount = plants_model(seed, size, scenarios, is_whole=False)
    seconds, plan = timed(_flexible, model)
    free_seconds, free = timed(_flexible, in_any_amount)
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    check(evaluation.feasible, "the plan in whole plants is feasible")
    extra = evaluation.expected_cost / lsd.evaluate(in_any_amount, free.stage1_capacity).expected_cost - 1
    hurried_seconds, hurried = timed(partial(_flexible, time_limit=0), model)
    hurried_extra = lsd.evaluate(model, hurried.stage1_capacity).expected_cost / evaluation.expected_cost - 1
    print(
        f"{3 * size} sources, {scenarios} scenarios each: {duration(seconds)}, {seconds / free_seconds:.1f} times as "
        f"long as without plants and {percent(extra)} dearer, {plan.status}. "
        f"The first rounding: {duration(hurried_seconds)}, another {percent(hurried_extra)}",
        flush=True,
    )
