"""How long the search for partitions takes, and how close it comes to listing them all."""

import statistics

import lsd
from benchmarks.timing import timed
from lsd.research.random_models import random_model
from lsd.support.formatting import duration, percent


def run() -> None:
    for size in (8, 30, 100, 400):
        seconds, options = timed(lsd.partitions, random_model(0, size))
        kind = "heuristic" if options[0].heuristic else "exhaustive"
        print(f"N = {size}: {duration(seconds)}, {len(options):,} options, {kind}", flush=True)
    excess = [_heuristic_excess(seed) for seed in range(30)]
    print(
        f"The heuristic's CS above the lowest, on {len(excess)} models of 8 under a size limit: "
        f"mean {percent(statistics.mean(excess))}, largest {percent(max(excess))}"
    )


def _heuristic_excess(seed: int) -> float:
    """How much more coordination the search's best partition needs than the true best, as a share."""
    model = random_model(seed, 8)
    sizes = sorted({option.max_size for option in lsd.partitions(model)})
    quartile = 1 + seed % 4  # The seeds take the four quartiles of the sizes as their limit, in turn.
    size_limit = sizes[quartile * (len(sizes) - 1) // 4]
    found = lsd.partitions(model, size_limit, exhaustive=False)[0]
    best = lsd.partitions(model, size_limit, exhaustive=True)[0]
    return found.coordination / best.coordination - 1
