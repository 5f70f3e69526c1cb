"""The structured engine against the extensive form, and how it grows with the number of subsystems."""

import itertools
import math

import numpy as np

import lsd
from benchmarks.server import ROOT
from benchmarks.timing import check, timed, timed_alone
from lsd.research.random_models import random_model
from lsd.support.formatting import duration, percent

# Costs that differ by less than this share are the same, as far as the solvers' own tolerances can tell.
_COST_TOLERANCE = 1e-5


def run() -> None:
    pyomo_seconds = _against_baselines()
    _by_size(pyomo_seconds["random-4"])


def _against_baselines() -> dict[str, float]:
    """Time two reference models on the engine and on both baselines. Returns Pyomo's seconds for each."""
    from benchmarks.baselines import with_highspy
    from benchmarks.plain_form import with_pyomo  # Not in the process whose memory is measured.

    for solve in (with_pyomo, with_highspy, _structured):
        solve(lsd.example())  # Loads the libraries.
    pyomo_seconds = {}
    for name, repeats in (("random-4", 3), ("random-5", 1)):
        model = lsd.load(ROOT / "tests" / "reference" / f"{name}.json")
        our_seconds, plan = timed(_structured, model, repeats=21)
        print(f"{name}: structured {duration(our_seconds)}")
        for label, solve in (("highspy", with_highspy), ("Pyomo + HiGHS", with_pyomo)):
            seconds, cost = timed(solve, model, repeats)
            check(math.isclose(cost, plan.objective, rel_tol=_COST_TOLERANCE), f"{label} finds the same cost")
            print(f"  {label}: {duration(seconds)}, {seconds / our_seconds:,.0f} times as long", flush=True)
            if solve is with_pyomo:
                pyomo_seconds[name] = seconds
    return pyomo_seconds


def _by_size(pyomo_seconds: float) -> None:
    """Time ever larger random models, with and without economies of scale, against Pyomo's time for a small one."""
    for size, exponent in itertools.product((10, 100, 400), (1, 0.9)):
        model = random_model(0, size, exponent=exponent)
        seconds, plan, megabytes = timed_alone(_structured, model, repeats=3)
        print(
            f"N = {size}, exponent {exponent}: {duration(seconds)}, {seconds / pyomo_seconds:.2f} of "
            f"Pyomo's time for random-4, {megabytes:.0f} MB, {_status_and_bound(plan)}",
            flush=True,
        )
        if size == 100:
            longer, plan, _ = timed_alone(_structured, _with_growth(model), repeats=3)
            print(
                f"  with 5 states: {duration(longer)}, {longer / seconds:.1f} times as long, {_status_and_bound(plan)}"
            )


def _status_and_bound(plan: lsd.Plan) -> str:
    return f"{plan.status}, bound {percent((plan.error_bound or 0) / plan.objective)}"


def _with_growth(model: lsd.Model) -> lsd.Model:
    """The model with a driver of five states that moves every demand.

    Each demand has factors of its own, so that no state's levels can be had from another's.
    """
    growth = np.linspace(0.85, 1.3, 5)
    scatter = np.random.default_rng(0).uniform(0.95, 1.05, (len(model.names), 5))
    effects = [
        lsd.Effect(input="demand", of=name, factors=factors)
        for name, factors in zip(model.names, (growth * scatter).tolist(), strict=True)
    ]
    return model.replace(drivers=[lsd.Driver(name="Growth", states=tuple("ABCDE"), effects=tuple(effects))])


def _structured(model: lsd.Model) -> lsd.Plan:
    return lsd.solve(model, "fully-flexible", engine="structured")
