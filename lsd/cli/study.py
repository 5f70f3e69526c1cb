"""The command that repeats the paper's experiments."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from lsd.charts.tables import Table
from lsd.cli.shared import print_table, progress_bar
from lsd.files.disk import write_file
from lsd.files.spreadsheets import csv_bytes, rows_of
from lsd.research.study import EXPERIMENTS, MEASURES, run_study, summarise
from lsd.support.formatting import counted, number, percent

_EXPERIMENT_HELP = "; ".join(f"{name}: {title}" for name, title in EXPERIMENTS.items())
# Windows allows a pool no more processes than this.
_MOST_WORKERS = 61


def study(
    experiment: Annotated[str, typer.Argument(help=_EXPERIMENT_HELP)] = "5.2",
    count: Annotated[int, typer.Option("--count", "-n", min=1, help="How many random models.")] = 1000,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    workers: Annotated[int, typer.Option(min=1, max=_MOST_WORKERS, help="How many processes.")] = 1,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A CSV file with a row a model.")
    ] = None,
) -> None:
    """Measure gaps on seeded random models, beside the paper's figures."""
    spawn = multiprocessing.get_context("spawn")
    processes = ProcessPoolExecutor(workers, spawn) if workers > 1 else nullcontext()
    with processes as pool, progress_bar():
        results = run_study(experiment, count, seed, pool)
    failed = int((results["error"] != "").sum())
    print(f"{EXPERIMENTS[experiment]}: a sample of {counted(count, 'model')}, seed {seed}, {failed} failed")
    print_table(_summary_table(summarise(experiment, results)))
    if output:
        write_file(output, csv_bytes(rows_of(results)))


def _summary_table(summary: pd.DataFrame) -> Table:
    rows = []
    for name, row in summary.iterrows():
        measure = MEASURES[str(name)]
        written = number if measure.is_count else percent
        mean = f"{written(row['mean'], 3)} ± {written(row['margin'], 2)}"
        largest = "" if measure.is_yes_or_no else written(row["largest"], 3)
        published = "" if math.isnan(row["published"]) else written(row["published"], 3)
        rows.append([measure.label, mean, largest, published])
    return Table(["Measure", "Mean, with 95 % margin", "Largest", "The paper's mean"], rows)
