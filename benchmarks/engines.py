"""The structured engine against the extensive form, and how it grows with the number of subsystems."""

import itertools
import math

import numpy as np

import lsd
from benchmarks.server import ROOT
from benchmarks.timing import check, timed, timed_alone
from lsd.research.random_models import random_model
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
    for size, exponent in itertools.product((10, 100, 400), (1, 0.9)):
        model = random_model(0, size, exponent=exponent)
        seconds, plan, megabytes = timed_alone(_structured, model, 3)
        print(
            f"N = {size}, exponent {exponent}: {duration(seconds)}, {seconds / pyomo_seconds['random-4']:.2f} of "
            f"Pyomo's time for random-4, {megabytes:.0f} MB, {_standing(plan)}",
            flush=True,
        )
        if size == 100:
            driven, plan, _ = timed_alone(_structured, _with_growth(model), 3)
            print(
                f"  with 5 states: {duration(driven)}, {driven / seconds:.1f} times as long, {_standing(plan)}"
            )


def _standing(plan: lsd.Plan) -> str:
    return f"{plan.status}, bound {percent((plan.error_bound or 0) / plan.objective)}"


def _with_growth(model: lsd.Model) -> lsd.Model:
    """Each demand has factors of its own, so that no state's levels can be had from another's."""
    factors = np.linspace(0.85, 1.3, 5) * np.random.default_rng(0).uniform(0.95, 1.05, (len(model.names), 5))
    effects = [
        lsd.Effect(input="demand", of=n, factors=own)
        for n, own in zip(model.names, factors.tolist(), strict=True)
    ]
    return model.replace(drivers=[lsd.Driver(name="Growth", states=tuple("ABCDE"), effects=tuple(effects))])


def _structured(model: lsd.Model) -> lsd.Plan:
    return lsd.solve(model, "fully-flexible", engine="structured")
