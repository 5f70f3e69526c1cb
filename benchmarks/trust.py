"""Holds what samples claim against exact costs, on models of many consumers on one dear supply."""

import time

from lsd.research.shared_supply import shared_supply, verdict_on
from lsd.support.formatting import duration, percent

_MODELS = 200


def run() -> None:
    start = time.perf_counter()
    verdicts = [verdict_on(shared_supply(seed)) for seed in range(_MODELS)]
    print(f"{_MODELS} models in {duration(time.perf_counter() - start)}")
    print(f"The worst plan costs {percent(max(verdict.gap for verdict in verdicts))} more than the optimum")
    counts = {
        "Withheld": sum(verdict.is_withheld for verdict in verdicts),
        "False bounds on regret": sum(verdict.is_bound_false for verdict in verdicts),
        "False intervals from solve": sum(verdict.is_interval_false for verdict in verdicts),
        "False intervals from evaluate": sum(verdict.is_evaluation_false for verdict in verdicts),
    }
    for label, count in counts.items():
        print(f"{label}: {count}")
