"""Releases the memory of tabs that have closed.

Streamlit keeps a closed tab's session for a while, in case it reconnects. But it drops an expired one only when
another tab closes, and has no public way to ask for that.
"""

import asyncio
import gc
from typing import Any

from streamlit.runtime import Runtime

_SWEEP_SECONDS = 5.0


async def release_closed_tabs() -> None:
    """Drop the sessions that have expired, at intervals, until this task is cancelled."""
    while True:
        await asyncio.sleep(_SWEEP_SECONDS)
        if _drop_expired_sessions():
            gc.collect()  # What a session holds has cycles, and collections after each run are turned off.


def _drop_expired_sessions() -> bool:
    """Returns whether there were any."""
    sessions: Any = Runtime.instance()._session_mgr
    with sessions._storage_lock:
        expired = sessions._session_storage._cache.expire()
    for _, closed in expired:
        closed.session.shutdown()
        # Streamlit's own loop still refers to the session that it served last.
        closed.session.session_state.clear()
    return bool(expired)
