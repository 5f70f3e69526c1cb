"""The paper's experiments on random three-subsystem models (its sections 5.2 and 6.2), and two beyond them."""

from collections.abc import Iterator
from concurrent.futures import Executor, as_completed

import numpy as np
import pandas as pd

from lsd.analysis.optimum import compare_with_optimum, find_optimum
from lsd.analysis.shortcuts.options import lowest_gap, solve_partitions
from lsd.methods import solve
from lsd.partition import partitions
from lsd.research.random_models import (
    random_model,
    with_random_choices,
    with_random_drivers,
    with_random_sources,
)
from lsd.scenarios.futures import margin_of_mean
from lsd.scenarios.grids import MAPPINGS
from lsd.support import progress
from lsd.support.errors import ModelError, check_choice

EXPERIMENTS = {
    "5.2": "LSD on equally coupled subsystems",
    "6.2-1": "Partitions, Case 1: equally coupled",
    "6.2-2": "Partitions, Case 2: C is weakly coupled",
    "imports": "LSD with imports and ceilings",
    "drivers": "LSD with two sources each, growth and drought",
}
# From Ho, Isaji, Patel and Garoust, as fractions.
_PUBLISHED = {
    "5.2": {"paper_gap": 0.000236},
    "6.2-1": {"paper_gap": 0.000236, "partition_gap": 0.022013, "best_pick": 0.589},
    "6.2-2": {"paper_gap": 0.000261, "partition_gap": 0.001275, "best_pick": 0.905},
}
_MEASURES = {
    "paper_gap": "Gap of LSD, paper mapping",
    "aligned_gap": "Gap of LSD, aligned mapping",
    "paper_variables": "Variables, paper mapping",
    "aligned_variables": "Variables, aligned mapping",
    "partition_gap": "Gap of the lowest-CS two-cluster option",
    "best_pick": "Share in which that option is the best",
    "partition_infeasible": "Share in which it falls short today",
}
# The paper counts a pick as the best if it is within 0.01 % of it.
_BEST_WITHIN = 1e-4

Row = dict[str, float | str]


def run_study(experiment: str, count: int, seed: int = 0, executor: Executor | None = None) -> pd.DataFrame:
    """A row for each of `count` models. One that fails has its `error` recorded, and the rest go on.

    Any concurrent.futures executor gives the same table as none.
    """
    check_choice("experiment", experiment, EXPERIMENTS)
    if count < 1 or seed < 0:
        raise ModelError("A study needs at least 1 model and a seed of 0 or more.")
    rows = []
    for row in _rows(experiment, count, seed, executor):
        rows.append(row)
        progress.report(len(rows) / count, EXPERIMENTS[experiment])
    table = pd.DataFrame(rows).sort_values("instance", ignore_index=True)
    return table[[*(column for column in table.columns if column != "error"), "error"]]


def summarise(experiment: str, table: pd.DataFrame) -> pd.DataFrame:
    """Each measure's mean with its 95 % margin, its largest value, and the paper's mean where there is one."""
    rows = []
    for column, label in _MEASURES.items():
        if column in table and len(values := table[column].dropna().to_numpy(dtype=float)):
            published = _PUBLISHED.get(experiment, {}).get(column, np.nan)
            rows.append((column, label, values.mean(), margin_of_mean(values), values.max(), published))
    return pd.DataFrame(
        rows, columns=["measure", "label", "mean", "margin", "largest", "published"]
    ).set_index("measure")


def run_instance(experiment: str, seed: int, index: int) -> Row:
    model = random_model((seed, index))
    if experiment == "6.2-2":
        weakened = [
            c.replace(rate=c.rate / 10) if "C" in (c.supplier, c.consumer) else c for c in model.couplings
        ]
        model = model.replace(couplings=weakened)
    if experiment == "imports":
        model = with_random_choices(model, (seed, index, 1))
    if experiment == "drivers":
        model = with_random_drivers(
            with_random_sources(random_model((seed, index), scenarios=4), (seed, index, 1)), (seed, index, 2)
        )
    optimum = find_optimum(model)
    row: Row = {"instance": index, "error": "", "optimum": optimum.cost}
    for mapping in MAPPINGS:
        plan = solve(model, "lsd", mapping)
        row[f"{mapping}_gap"] = compare_with_optimum(model, plan.stage1_capacity, optimum).gap
        row[f"{mapping}_variables"] = plan.variables
    if experiment.startswith("6.2"):
        pairs = [option.clusters for option in partitions(model) if len(option.clusters) == 2]
        entries = solve_partitions(model, pairs, optimum, "paper")
        pick, best = entries[0].verdict, lowest_gap(entries)
        row["partition"], row["partition_gap"] = entries[0].label, pick.gap
        row["best_pick"] = int(best is not None and pick.gap <= best.verdict.gap + _BEST_WITHIN)
        row["partition_infeasible"] = int(not pick.evaluation.feasible)
    return row


def _recorded(experiment: str, seed: int, index: int) -> Row:
    try:
        with progress.listen(None):
            return run_instance(experiment, seed, index)
    except Exception as error:
        return _failure(index, error)


def _failure(index: int, error: BaseException) -> Row:
    return {"instance": index, "error": f"{type(error).__name__}: {error}"}


def _rows(experiment: str, count: int, seed: int, executor: Executor | None) -> Iterator[Row]:
    if executor is None:
        yield from (_recorded(experiment, seed, index) for index in range(count))
        return
    futures = {executor.submit(_recorded, experiment, seed, index): index for index in range(count)}
    try:
        for future in as_completed(futures):
            error = future.exception()
            yield _failure(futures[future], error) if error else future.result()
    finally:
        for future in futures:
            future.cancel()
