"""The facilitator's tokens. They live in the browser's cookies: an address bar would put them on the projector."""

from contextlib import suppress

import streamlit as st

from lsd.support import limits
from lsd.ui.runtime.session import component
from lsd.ui.workshop.live import rooms
from lsd.workshop.records import Refused
from lsd.workshop.rooms import Facilitator

COOKIE_PREFIX = "lsd-room-"
_SET_COOKIES = """
export default function ({ data }) {
  for (const [name, token] of Object.entries(data.cookies)) {
    document.cookie = `${name}=${token}; path=/; samesite=lax; max-age=${token ? data.seconds : 0}`;
  }
}
"""


def own_rooms() -> dict[str, Facilitator]:
    """The rooms that this browser has opened, by code, the oldest first."""
    tokens = {
        name.removeprefix(COOKIE_PREFIX): token
        for name, token in st.context.cookies.items()
        if name.startswith(COOKIE_PREFIX)
    } | _new_tokens()
    kept, found = rooms(), {}
    for code, token in tokens.items():
        with suppress(Refused):
            found[code] = kept.facilitator(code, token)
    # Cookies are shared by every port of a host, so one for a room that is unknown here is left to expire.
    cookies = {COOKIE_PREFIX + code: token if code in found else "" for code, token in _new_tokens().items()}
    with st.container(key="room-keys"):
        data = {"cookies": cookies, "seconds": limits.ROOM_DAYS * 24 * 3600}
        component("lsd_room_keys", _SET_COOKIES)(key="room-cookies", data=data)
    return dict(sorted(found.items(), key=lambda entry: entry[1].room().expires))


def keep_token(code: str, token: str) -> None:
    _new_tokens()[code] = token


def _new_tokens() -> dict[str, str]:
    """Those from this session. The server sees cookies only as they were when the browser connected."""
    tokens: dict[str, str] = st.session_state.setdefault("room-tokens", {})
    return tokens
