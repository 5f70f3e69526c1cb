"""The paper's experiments on random three-subsystem models (its sections 5.2 and 6.2), and two beyond them."""

from collections.abc import Iterator
from concurrent.futures import Executor, as_completed
from typing import NamedTuple

import numpy as np
import pandas as pd

from lsd.analysis.optimum import Optimum, compare_with_optimum, find_optimum
from lsd.analysis.shortcuts.options import lowest_gap, solve_partitions
from lsd.methods import solve
from lsd.model import Model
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
_PARTITION_EXPERIMENTS = ("6.2-1", "6.2-2")


class Measure(NamedTuple):
    """What a column of a study holds: a fraction, unless it is a count, or is 1 for yes and 0 for no."""

    label: str
    is_count: bool = False
    is_yes_or_no: bool = False


MEASURES = {
    "paper_gap": Measure("Gap of LSD, paper mapping"),
    "aligned_gap": Measure("Gap of LSD, aligned mapping"),
    "paper_variables": Measure("Variables, paper mapping", is_count=True),
    "aligned_variables": Measure("Variables, aligned mapping", is_count=True),
    "partition_gap": Measure("Gap of the lowest-CS two-cluster option"),
    "best_pick": Measure("Share in which that option is the best", is_yes_or_no=True),
    "partition_infeasible": Measure("Share in which it falls short today", is_yes_or_no=True),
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
    figures = [column for column in table.columns if column != "error"]
    return table[[*figures, "error"]]


def summarise(experiment: str, table: pd.DataFrame) -> pd.DataFrame:
    """Each measure's mean with its 95 % margin, its largest value, and the paper's mean where there is one."""
    rows = []
    for column, measure in MEASURES.items():
        if column not in table:
            continue
        values = table[column].dropna().to_numpy(dtype=float)
        if len(values):
            published = _PUBLISHED.get(experiment, {}).get(column, np.nan)
            rows.append(
                (column, measure.label, values.mean(), margin_of_mean(values), values.max(), published)
            )
    summary = pd.DataFrame(rows, columns=["measure", "label", "mean", "margin", "largest", "published"])
    return summary.set_index("measure")


def run_instance(experiment: str, seed: int, index: int) -> Row:
    """Draw the study's model number `index`, solve it, and measure the shortcuts against its optimum."""
    model = _draw_model(experiment, seed, index)
    optimum = find_optimum(model)
    row: Row = {"instance": index, "error": "", "optimum": optimum.cost}
    for mapping in MAPPINGS:
        plan = solve(model, "lsd", mapping)
        row[f"{mapping}_gap"] = compare_with_optimum(model, plan.stage1_capacity, optimum).gap
        row[f"{mapping}_variables"] = plan.variables
    if experiment in _PARTITION_EXPERIMENTS:
        row |= _partition_measures(model, optimum)
    return row


def _draw_model(experiment: str, seed: int, index: int) -> Model:
    if experiment == "drivers":
        model = random_model((seed, index), scenarios=4)
        model = with_random_sources(model, (seed, index, 1))
        return with_random_drivers(model, (seed, index, 2))
    model = random_model((seed, index))
    if experiment == "imports":
        return with_random_choices(model, (seed, index, 1))
    if experiment == "6.2-2":
        return _weakly_coupled(model, "C")
    return model


def _weakly_coupled(model: Model, name: str) -> Model:
    """The model with every rate to or from one subsystem cut to a tenth."""
    couplings = []
    for coupling in model.couplings:
        is_weakened = name in (coupling.supplier, coupling.consumer)
        couplings.append(coupling.replace(rate=coupling.rate / 10) if is_weakened else coupling)
    return model.replace(couplings=couplings)


def _partition_measures(model: Model, optimum: Optimum) -> Row:
    """How well it works to pick, of the ways to make two clusters, the one that needs the least coordination."""
    splits = [option.clusters for option in partitions(model) if len(option.clusters) == 2]
    entries = solve_partitions(model, splits, optimum, "paper")
    pick = entries[0]
    best = lowest_gap(entries)
    is_best = best is not None and pick.verdict.gap <= best.verdict.gap + _BEST_WITHIN
    return {
        "partition": pick.label,
        "partition_gap": pick.verdict.gap,
        "best_pick": int(is_best),
        "partition_infeasible": int(not pick.verdict.evaluation.feasible),
    }


def _row_or_failure(experiment: str, seed: int, index: int) -> Row:
    try:
        # The study reports its progress model by model, so each solve's own reports are not passed on.
        with progress.listen(None):
            return run_instance(experiment, seed, index)
    except Exception as error:
        return _failure(index, error)


def _failure(index: int, error: BaseException) -> Row:
    return {"instance": index, "error": f"{type(error).__name__}: {error}"}


def _rows(experiment: str, count: int, seed: int, executor: Executor | None) -> Iterator[Row]:
    """The study's rows, in the order in which they are finished."""
    if executor is None:
        for index in range(count):
            yield _row_or_failure(experiment, seed, index)
        return
    index_of = {executor.submit(_row_or_failure, experiment, seed, index): index for index in range(count)}
    try:
        for job in as_completed(index_of):
            error = job.exception()
            yield _failure(index_of[job], error) if error else job.result()
    finally:
        for job in index_of:
            job.cancel()
