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
    excess = []
    for seed in range(30):
        model = random_model(seed, 8)
        sizes = sorted({option.max_size for option in lsd.partitions(model)})
        limit = sizes[(1 + seed % 4) * (len(sizes) - 1) // 4]
        found, best = (lsd.partitions(model, limit, exhaustive=flag)[0] for flag in (False, True))
        excess.append(found.coordination / best.coordination - 1)
    print(
        f"The heuristic's CS above the lowest, on {len(excess)} models of 8 under a size limit: "
        f"mean {percent(statistics.mean(excess))}, largest {percent(max(excess))}"
    )
