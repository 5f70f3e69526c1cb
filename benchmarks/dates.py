"""Times models with a calendar against the same models without one."""

import statistics
from collections.abc import Callable

import lsd
from benchmarks.timing import check, timed
from lsd.research.random_models import (
    dated,
    hourly_model,
    random_model,
    weather_model,
    with_random_choices,
    with_random_drivers,
    with_random_sources,
)
from lsd.support.formatting import duration, percent

_SEEDS = 5
_REPEATS = 3
_KINDS: dict[str, Callable[[int], lsd.Model]] = {
    "4 subsystems, one source each": lambda seed: random_model(seed, 4),
    "100 subsystems": lambda seed: random_model(seed, 100),
    "100 subsystems, economies of scale": lambda seed: random_model(seed, 100, exponent=0.9),
    "The same with a driver": lambda seed: with_random_drivers(random_model(seed, 100, exponent=0.9), seed),
    "Two sources each, 64 futures": lambda seed: with_random_sources(random_model(seed, scenarios=4), seed),
    "Imports, 4,096 futures": lambda seed: with_random_choices(random_model(seed, 4), seed),
    "Imports, 12 subsystems": lambda seed: with_random_choices(random_model(seed, 12), seed),
    "Rainfall and seasons, 192 futures": weather_model,
    "Rainfall and seasons, 1,536 futures": lambda seed: weather_model(seed, scenarios=8),
    "288 hours, with later additions": lambda seed: hourly_model(seed, 288, can_expand=True),
    "A year of hours": hourly_model,
}


def run() -> None:
    """Each kind of model is drawn several times, and solved with dates and without in turn."""
    _solve(dated(weather_model(0, scenarios=1), 0))  # Loads the libraries.
    for label, draw in _KINDS.items():
        ratios = []
        seconds = []
        bounds = []
        for seed in range(_SEEDS):
            model = draw(seed)
            undated_seconds, undated_plan = timed(_solve, model, repeats=_REPEATS)
            dated_seconds, plan = timed(_solve, dated(model, seed), repeats=_REPEATS)
            check(
                (plan.engine, plan.status) == (undated_plan.engine, undated_plan.status),
                "dates change no proof",
            )
            ratios.append(dated_seconds / undated_seconds)
            seconds.append(dated_seconds)
            bounds.append((plan.error_bound or plan.regret_bound or 0) / plan.objective)
        print(
            f"{label}: {plan.engine}, {plan.status} to {percent(max(bounds))}, {duration(statistics.median(seconds))}, "
            f"{statistics.median(ratios):.2f} times as long ({min(ratios):.2f} to {max(ratios):.2f})",
            flush=True,
        )


def _solve(model: lsd.Model) -> lsd.Plan:
    return lsd.solve(model, "fully-flexible")
