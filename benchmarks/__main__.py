"""Runs the named benchmarks, or all. docs/performance.md has their method and figures."""

import gc
import sys

from threadpoolctl import threadpool_limits

from benchmarks import (
    conditions,
    curved,
    dates,
    earlier,
    engines,
    imports,
    partitions,
    plants,
    room,
    tables,
    trust,
    workshop,
)

BENCHMARKS = {
    "conditions": conditions.run,
    "condition-gaps": conditions.run_gaps,
    "curved": curved.run,
    "dates": dates.run,
    "engines": engines.run,
    "imports": imports.run,
    "lsd": imports.run_lsd,
    "partitions": partitions.run,
    "plants": plants.run,
    "room": room.run,
    "room-earlier": earlier.run,
    "tables": tables.run,
    "trust": trust.run,
    "workshop": workshop.run,
}

if __name__ == "__main__":
    if unknown := [name for name in sys.argv[1:] if name not in BENCHMARKS]:
        sys.exit(f"There is no benchmark '{unknown[0]}'. Choose from {', '.join(BENCHMARKS)}.")
    threadpool_limits(1)
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n## {name}", flush=True)
        gc.collect()  # Or the last benchmark's Pyomo models are collected on this one's clock.
        BENCHMARKS[name]()
