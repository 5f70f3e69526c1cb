"""LSD against fully flexible on the extensive engine, where Stage 2 has real choices."""

from functools import partial

import lsd
from benchmarks.timing import timed
from lsd.analysis.random_models import random_model, with_random_choices
from lsd.scenarios.grids import MAPPINGS
from lsd.support.formatting import duration, percent


def run() -> None:
    lsd.solve(lsd.example(), engine="extensive")  # Loads the libraries.
    model = with_random_choices(random_model(0, 5, strongest=0.05), 0)
    slow, best = timed(partial(lsd.solve, method="fully-flexible"), model)
    print(f"Fully flexible: {duration(slow)}, {best.variables:,} variables, {best.status}")
    optimum = lsd.evaluate(model, best.stage1_capacity)
    for mapping in MAPPINGS:
        seconds, plan = timed(partial(lsd.solve, mapping=mapping), model, 3)
        gap = lsd.evaluate(model, plan.stage1_capacity).expected_cost / optimum.expected_cost - 1
        print(
            f"LSD, {mapping}: {duration(seconds)}, {slow / seconds:,.0f} times as fast, "
            f"{plan.variables:,} variables, gap {percent(gap)}. {optimum.basis}"
        )
