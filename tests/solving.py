"""Short ways to solve a model and compare costs."""

from pytest import approx

import lsd

RUNS = [("deterministic", "paper"), ("fully-flexible", "paper"), ("lsd", "paper"), ("lsd", "aligned")]


def same(cost):
    return approx(cost, rel=1e-6, abs=1e-8)


def optimum(model, **options):
    return lsd.solve(model, "fully-flexible", **options).objective


def with_each_source(model, **changes):
    return model.replace(
        subsystems=[
            s.replace(sources=[source.replace(**changes) for source in s.sources])
            if s.sources
            else s.replace(**changes)
            for s in model.subsystems
        ]
    )
