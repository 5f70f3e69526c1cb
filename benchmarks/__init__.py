"""Timings, each shown as a ratio within one run. docs/performance.md has the method and the figures."""
