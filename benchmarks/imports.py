"""Models with real choices in Stage 2: the decomposed engine, and LSD, against the extensive form."""

import math
from functools import partial

import lsd
from benchmarks.timing import check, timed, timed_alone
from lsd.research.random_models import random_model, with_random_choices
from lsd.scenarios.grids import MAPPINGS
from lsd.support.formatting import duration, percent

_decomposed = partial(lsd.solve, method="fully-flexible", engine="decomposed")
_extensive = partial(lsd.solve, method="fully-flexible", engine="extensive")


def _model(size: int, strongest: float | None = None) -> lsd.Model:
    return with_random_choices(random_model(0, size, strongest=strongest), 0)


def run() -> None:
    from benchmarks.baselines import with_highspy, with_pyomo  # Not in the process whose memory is measured.

    for solve in (_decomposed, _extensive, with_highspy, with_pyomo):
        solve(lsd.example())  # Loads the libraries.
    others = {
        "extensive engine": lambda model: _extensive(model).objective,
        "Pyomo + HiGHS": with_pyomo,
        "highspy": with_highspy,
    }
    times = {}
    for size, labels in ((4, list(others)), (5, ["extensive engine"])):
        ours, plan = timed(_decomposed, _model(size), 9)
        print(f"{size} subsystems: decomposed {duration(ours)}, {plan.status}")
        for label in labels:
            times[size, label], cost = timed(others[label], _model(size))
            check(math.isclose(cost, plan.objective, rel_tol=1e-6), f"{label} finds the same cost")
            print(
                f"  {label}: {duration(times[size, label])}, {times[size, label] / ours:,.0f} times as long",
                flush=True,
            )
    for size in (6, 12, 30, 100):
        seconds, plan, megabytes = timed_alone(_decomposed, _model(size))
        bound = plan.error_bound if plan.regret_bound is None else plan.regret_bound
        print(
            f"{size} subsystems: decomposed {duration(seconds)}, {seconds / times[4, 'extensive engine']:.2f} of the "
            f"extensive engine's time for 4, {megabytes:.0f} MB, {plan.status}, "
            f"bound {percent((bound or 0) / plan.objective)}",
            flush=True,
        )


def run_lsd() -> None:
    lsd.solve(lsd.example(), engine="extensive")  # Loads the libraries.
    model = _model(5, strongest=0.05)
    slow, best = timed(_extensive, model)
    print(f"Fully flexible: {duration(slow)}, {best.variables:,} variables, {best.status}")
    optimum = lsd.evaluate(model, best.stage1_capacity)
    for mapping in MAPPINGS:
        seconds, plan = timed(partial(lsd.solve, mapping=mapping, engine="extensive"), model, 3)
        gap = lsd.evaluate(model, plan.stage1_capacity).expected_cost / optimum.expected_cost - 1
        print(
            f"LSD, {mapping}: {duration(seconds)}, {slow / seconds:,.0f} times as fast, "
            f"{plan.variables:,} variables, gap {percent(gap)}. {optimum.basis}"
        )
