"""The command that repeats the paper's experiments."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from lsd.charts.tables import Table
from lsd.cli.shared import print_table, progress_bar
from lsd.files.disk import write_file
from lsd.files.spreadsheets import csv_bytes, rows_of
from lsd.research.study import EXPERIMENTS, run_study, summarise
from lsd.support.formatting import counted, number, percent


def study(
    experiment: Annotated[
        str, typer.Argument(help="; ".join(f"{k}: {v}" for k, v in EXPERIMENTS.items()))
    ] = "5.2",
    count: Annotated[int, typer.Option("--count", "-n", min=1, help="How many random models.")] = 1000,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    workers: Annotated[int, typer.Option(min=1, max=61, help="How many processes.")] = 1,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A CSV file with a row a model.")
    ] = None,
) -> None:
    """Measure gaps on seeded random models, beside the paper's figures."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, spawn) if workers > 1 else nullcontext() as pool, progress_bar():
        table = run_study(experiment, count, seed, pool)
    rows = []
    for measure, row in summarise(experiment, table).iterrows():
        show = number if str(measure).endswith("variables") else percent
        largest = show(row["largest"], 3) if str(measure).endswith(("gap", "variables")) else ""
        published = "" if math.isnan(row["published"]) else show(row["published"], 3)
        rows.append([row["label"], f"{show(row['mean'], 3)} ± {show(row['margin'], 2)}", largest, published])
    failed = int((table["error"] != "").sum())
    print(f"{EXPERIMENTS[experiment]}: a sample of {counted(count, 'model')}, seed {seed}, {failed} failed")
    print_table(Table(["Measure", "Mean, with 95 % margin", "Largest", "The paper's mean"], rows))
    if output:
        write_file(output, csv_bytes(rows_of(table)))
