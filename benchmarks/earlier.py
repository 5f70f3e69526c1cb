"""The room's edits, set against those of earlier commits in one run.

Each commit gets a server of its own, from `git archive`. The servers take turns, so that whatever else the machine is
doing slows them all alike.
"""

import asyncio
import io
import os
import subprocess
import tarfile
import tempfile
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks import room
from benchmarks.server import ROOT, Server
from benchmarks.timing import check
from lsd.support.formatting import duration

# The app when it had only the paper's models, and when it had sources and drivers but no dates.
COMMITS = ("a11ac08", "a8a9403")
TURNS = 2
SECONDS_ALONE = 5
SECONDS_TOGETHER = 20
_PRESENT = "now"


class Entrant(NamedTuple):
    """One example, on the server of one version."""

    version: str
    example: str


def run(visitors: int = room.VISITORS, turns: int = TURNS) -> None:
    with ExitStack() as stack:
        servers = {commit: stack.enter_context(_server_at(commit, stack)) for commit in COMMITS}
        servers[_PRESENT] = stack.enter_context(Server())
        entrants = [Entrant(version, "nexus") for version in servers] + [Entrant(_PRESENT, "island")]
        alone: dict[Entrant, list[room.Edit]] = defaultdict(list)
        together: dict[Entrant, list[room.Edit]] = defaultdict(list)
        for turn in range(turns):
            # Each turn has visitors of its own, whose results no server has cached.
            first, *others = range(turn * (visitors + 1), (turn + 1) * (visitors + 1))
            for entrant in entrants:
                server = servers[entrant.version]
                visit = room.visit(server, entrant.example, first, SECONDS_ALONE, room.PAUSE_ALONE)
                alone[entrant] += asyncio.run(visit)
                if others:
                    edits, _ = asyncio.run(room.crowd(server, entrant.example, others, SECONDS_TOGETHER))
                    together[entrant] += edits
    print(f"Load average over the last five minutes: {psutil.getloadavg()[1]:.1f}")
    _report("alone", alone)
    _report(f"{visitors} visitors", together)
    for entrant in entrants:
        _check_answers(entrant, alone[entrant] + together[entrant])
    print("The present version answered every edit, and rightly.")


def _server_at(commit: str, stack: ExitStack) -> Server:
    """A server for that commit's files, which last as long as the `stack`."""
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return Server(cwd=folder, env={**os.environ, "PYTHONPATH": str(folder)})


def _report(label: str, edits: dict[Entrant, list[room.Edit]]) -> None:
    medians = {entrant: median(edit.seconds for edit in own) for entrant, own in edits.items()}
    for entrant, own in edits.items():
        ratios = [
            f"{medians[entrant] / medians[Entrant(commit, 'nexus')]:.2f} of {commit}'s" for commit in COMMITS
        ]
        print(
            f"{entrant.example}, {entrant.version}, {label}: {len(own):,} edits; "
            f"median {duration(medians[entrant])}, {' and '.join(ratios)} nexus"
        )


def _check_answers(entrant: Entrant, edits: list[room.Edit]) -> None:
    if entrant.version == _PRESENT:
        room.check_answers(entrant.example, edits)
    else:  # It words its advice in its own way.
        pages = {edit.page for edit in edits}
        check(len(pages) > len(edits) / 2, f"{entrant.version} answers each edit anew")
