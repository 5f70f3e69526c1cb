"""Times the decomposed engine, and LSD, against the extensive form, on models with Stage-2 choices such as imports."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import lsd
from benchmarks.timing import check, timed, timed_alone
from lsd.research.random_models import random_model, with_random_choices
from lsd.scenarios.grids import MAPPINGS
from lsd.support.formatting import duration, percent

_decomposed = partial(lsd.solve, method="fully-flexible", engine="decomposed")
_extensive = partial(lsd.solve, method="fully-flexible", engine="extensive")

# Two solvers have found the same optimum if their costs differ by no more than this share.
_SAME_COST = 1e-6


def run() -> None:
    """The decomposed engine against the extensive form on small models, and then alone on large ones."""
    # Imported here, so that they are not loaded in the process whose memory is measured.
    from benchmarks.baselines import with_highspy
    from benchmarks.plain_form import with_pyomo

    for solve in (_decomposed, _extensive, with_highspy, with_pyomo):
        solve(lsd.example())  # Loads the libraries.
    our_own = {"extensive engine": _extensive_cost}
    seconds_for_4 = _compare(4, {**our_own, "Pyomo + HiGHS": with_pyomo, "highspy": with_highspy})
    _compare(5, our_own)
    for size in (6, 12, 30, 100):
        _time_decomposed_alone(size, seconds_for_4["extensive engine"])


def run_lsd() -> None:
    """LSD with each mapping against the fully flexible plan: how much faster it is, and how much more it costs."""
    lsd.solve(lsd.example(), engine="extensive")  # Loads the libraries.
    model = _model(5, strongest=0.05)
    flexible_seconds, flexible = timed(_extensive, model)
    print(
        f"Fully flexible: {duration(flexible_seconds)}, {flexible.variables:,} variables, {flexible.status}"
    )
    optimum = lsd.evaluate(model, flexible.stage1_capacity)
    for mapping in MAPPINGS:
        seconds, plan = timed(partial(lsd.solve, mapping=mapping, engine="extensive"), model, repeats=3)
        gap = lsd.evaluate(model, plan.stage1_capacity).expected_cost / optimum.expected_cost - 1
        print(
            f"LSD, {mapping}: {duration(seconds)}, {flexible_seconds / seconds:,.0f} times as fast, "
            f"{plan.variables:,} variables, gap {percent(gap)}. {optimum.basis}"
        )


def _model(size: int, strongest: float | None = None) -> lsd.Model:
    return with_random_choices(random_model(0, size, strongest=strongest), 0)


def _extensive_cost(model: lsd.Model) -> float:
    return _extensive(model).objective


def _compare(size: int, baselines: Mapping[str, Callable[[lsd.Model], float]]) -> dict[str, float]:
    """Prints how much longer than the decomposed engine each baseline takes, and returns the baselines' seconds."""
    decomposed_seconds, plan = timed(_decomposed, _model(size), repeats=9)
    print(f"{size} subsystems: decomposed {duration(decomposed_seconds)}, {plan.status}")
    times = {}
    for label, find_cost in baselines.items():
        seconds, cost = timed(find_cost, _model(size))
        check(math.isclose(cost, plan.objective, rel_tol=_SAME_COST), f"{label} finds the same cost")
        print(
            f"  {label}: {duration(seconds)}, {seconds / decomposed_seconds:,.0f} times as long", flush=True
        )
        times[label] = seconds
    return times


def _time_decomposed_alone(size: int, extensive_seconds_for_4: float) -> None:
    seconds, plan, megabytes = timed_alone(_decomposed, _model(size))
    bound = plan.error_bound if plan.regret_bound is None else plan.regret_bound
    print(
        f"{size} subsystems: decomposed {duration(seconds)}, {seconds / extensive_seconds_for_4:.2f} of the "
        f"extensive engine's time for 4, {megabytes:.0f} MB, {plan.status}, "
        f"bound {percent((bound or 0) / plan.objective)}",
        flush=True,
    )
