"""Times the decomposed engine on models whose drivers recur, and measures LSD's gap on them."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

import lsd
from benchmarks.timing import check, timed, timed_alone
from lsd.analysis.decision.reasons import reasons
from lsd.analysis.decision.triggers import triggers
from lsd.analysis.optimum import find_optimum
from lsd.analysis.shortcuts.comparison import check_lsd
from lsd.report import report_bytes
from lsd.research.random_models import hourly_model, weather_model, with_hourly_price
from lsd.scenarios.futures import margin_of_mean
from lsd.scenarios.grids import MAPPINGS
from lsd.support.formatting import duration, percent

_decomposed = partial(lsd.solve, method="fully-flexible", engine="decomposed")

# Two solvers have found the same optimum if their costs differ by no more than this share.
_SAME_COST = 1e-6
_YEAR = 8_760
_MODELS_FOR_GAPS = 100


def run() -> None:
    """Many futures with a few conditions, many conditions with later additions, and a year of hours without."""
    from benchmarks.plain_form import with_pyomo  # Not in the process whose memory is measured.

    for solve in (_decomposed, _extensive, with_pyomo, report_bytes):
        solve(weather_model(0, scenarios=1))  # Loads the libraries.
    both = {"extensive engine": _extensive, "Pyomo + HiGHS": with_pyomo}
    for seed in range(3):
        _compare(f"1,536 futures, 4 conditions, seed {seed}", weather_model(seed, scenarios=8), both)
    for scenarios in (1, 8):
        with_additions = hourly_model(0, 288, can_expand=True, scenarios=scenarios)
        _compare(f"{3 * scenarios} futures, 288 conditions, later additions", with_additions, both)

    year = hourly_model(0, _YEAR)
    solve_seconds = _compare("3 futures, a year of hours", year, {"Pyomo + HiGHS": with_pyomo})
    pages: dict[str, Callable[[lsd.Model], object]] = {"Overview": _overview, "report": report_bytes}
    for label, work in pages.items():
        seconds, _ = timed(work, year)
        print(
            f"  its {label}: {duration(seconds)}, {seconds / solve_seconds:.1f} times its solve", flush=True
        )
    for hours in (_YEAR // 4, _YEAR // 2, _YEAR, 2 * _YEAR, 4 * _YEAR):
        seconds, _, megabytes = timed_alone(_decomposed, hourly_model(0, hours), repeats=5)
        print(
            f"{hours:,} hours: {duration(seconds)}, {1e6 * seconds / hours:.0f} µs an hour, {megabytes:.0f} MB"
        )
    seconds, plan = timed(_decomposed, hourly_model(0, _YEAR, can_expand=True))
    print(f"A year of hours with later additions: {duration(seconds)}, {plan.status}", flush=True)
    seconds, plan = timed(_decomposed, with_hourly_price(year, 0))
    print(f"A year of hours with a price for each: {duration(seconds)}, {plan.status}", flush=True)


def run_gaps() -> None:
    """How much more LSD's plan costs than the optimum, with each mapping."""
    gaps: dict[str, list[float]] = {mapping: [] for mapping in MAPPINGS}
    for seed in range(_MODELS_FOR_GAPS):
        model = weather_model(seed)
        least_cost = _decomposed(model).objective
        for mapping, found in gaps.items():
            plan = lsd.solve(model, "lsd", mapping)
            found.append(lsd.evaluate(model, plan.stage1_capacity).expected_cost / least_cost - 1)
    for mapping, found in gaps.items():
        mean = percent(float(np.mean(found)))
        print(
            f"{mapping}: mean gap {mean} ± {percent(margin_of_mean(np.array(found)))}, at worst {percent(max(found))}"
        )


def _extensive(model: lsd.Model) -> float:
    return lsd.solve(model, "fully-flexible", engine="extensive").objective


def _overview(model: lsd.Model) -> None:
    """All that the Overview page works out, with its sections open."""
    optimum = find_optimum(model)
    triggers(model, optimum.capacity)
    reasons(model, optimum)
    check_lsd(model, optimum)


def _compare(label: str, model: lsd.Model, baselines: Mapping[str, Callable[[lsd.Model], float]]) -> float:
    """Prints how much longer than the decomposed engine each baseline takes, and returns that engine's seconds."""
    own_seconds, plan = timed(_decomposed, model, repeats=5)
    print(f"{label}: decomposed {duration(own_seconds)}, {plan.status}")
    for name, find_cost in baselines.items():
        seconds, cost = timed(find_cost, model)
        check(math.isclose(cost, plan.objective, rel_tol=_SAME_COST), f"{name} finds the same cost")
        print(f"  {name}: {duration(seconds)}, {seconds / own_seconds:,.1f} times as long", flush=True)
    return own_seconds
