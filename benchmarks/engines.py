"""The structured engine against the extensive form, and how it grows with the number of subsystems."""

import math
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor

import psutil
from threadpoolctl import threadpool_limits

import lsd
from benchmarks.server import ROOT
from benchmarks.timing import check, timed
from lsd.analysis.random_models import random_model
from lsd.support.formatting import duration, percent


def run() -> None:
    from benchmarks.baselines import with_highspy, with_pyomo  # Not in the process whose memory is measured.

    for solve in (with_pyomo, with_highspy, _structured):
        solve(lsd.example())  # Loads the libraries.
    pyomo_seconds = {}
    for name, repeats in (("random-4", 3), ("random-5", 1)):
        model = lsd.load(ROOT / "tests" / "reference" / f"{name}.json")
        ours, plan = timed(_structured, model, 21)
        print(f"{name}: structured {duration(ours)}")
        for label, solve in (("highspy", with_highspy), ("Pyomo + HiGHS", with_pyomo)):
            seconds, cost = timed(solve, model, repeats)
            check(math.isclose(cost, plan.objective, rel_tol=1e-5), f"{label} finds the same cost")
            print(f"  {label}: {duration(seconds)}, {seconds / ours:,.0f} times as long", flush=True)
        pyomo_seconds[name] = seconds
    for size in (10, 100, 400):
        for exponent in (1, 0.9):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as alone:
                seconds, plan, megabytes = alone.submit(_dense, size, exponent).result()
            print(
                f"N = {size}, exponent {exponent}: {duration(seconds)}, {seconds / pyomo_seconds['random-4']:.2f} of "
                f"Pyomo's time for random-4, {megabytes:.0f} MB, {plan.status}, "
                f"bound {percent((plan.error_bound or 0) / plan.objective)}",
                flush=True,
            )


def _structured(model: lsd.Model) -> lsd.Plan:
    return lsd.solve(model, "fully-flexible", engine="structured")


def _dense(size: int, exponent: float) -> tuple[float, lsd.Plan, float]:
    """With the whole process's peak memory, sampled every 5 ms."""
    threadpool_limits(1)
    process, done, sizes = psutil.Process(), threading.Event(), []

    def watch() -> None:
        while not done.wait(0.005):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    seconds, plan = timed(_structured, random_model(0, size, exponent=exponent), 3)
    done.set()
    return seconds, plan, max(sizes) / 1e6
