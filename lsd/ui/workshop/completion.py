"""Has a worker complete a room's scores while the game goes on, whatever the projector shows by then."""

import threading
from contextlib import suppress

from lsd.support.errors import ModelError
from lsd.ui.runtime.results import from_worker
from lsd.ui.runtime.workers import POOL
from lsd.workshop.completing import further_scores, is_complete
from lsd.workshop.records import Refused, Round, Setup
from lsd.workshop.rooms import Facilitator
from lsd.workshop.scoring import scores_of

# Both go by a room's code. A room in which the work has failed is left alone until the facilitator asks again.
_threads: dict[str, threading.Thread] = {}
_failures: dict[str, str] = {}
_LOCK = threading.Lock()


def complete_scores(host: Facilitator) -> None:
    """Start on whatever the room's rounds still lack, unless that is under way or has failed."""
    with _LOCK:
        if host.code not in _threads and host.code not in _failures:
            _threads[host.code] = threading.Thread(target=_complete, args=(host,), daemon=True)
            _threads[host.code].start()


def wait_for_scores(host: Facilitator) -> None:
    """Return once the room's scores are complete, or the work has failed."""
    complete_scores(host)
    if thread := _threads.get(host.code):
        thread.join()


def failure_in(code: str) -> str:
    """Why the room's scores could not be completed, or nothing."""
    return _failures.get(code, "")


def try_again(host: Facilitator) -> None:
    _failures.pop(host.code, None)
    complete_scores(host)


def have_worker_ready(setup: Setup) -> None:
    """If no worker has been started, start one on scoring an empty round. The real one then need not wait for that."""
    if not POOL.process_ids():
        POOL.submit("workshop", "getting ready", scores_of, (setup, {}, {}))


def _complete(host: Facilitator) -> None:
    try:
        with suppress(Refused):  # The room has ended.
            while played := _latest_incomplete(host):
                scores = from_worker(f"room {host.code}", further_scores, (played,))
                host.keep_scores(played.number, scores)
    except ModelError as error:
        _failures[host.code] = str(error)
    finally:
        with _LOCK:
            del _threads[host.code]


def _latest_incomplete(host: Facilitator) -> Round | None:
    rounds = host.rooms.rounds(host.room())
    return next((played for played in reversed(rounds) if not is_complete(played)), None)
