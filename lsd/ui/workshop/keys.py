"""The facilitator's tokens. They live in the browser's cookies: an address bar would put them on the projector."""

from collections.abc import Collection
from contextlib import suppress

import streamlit as st

from lsd.ui.runtime.session import component
from lsd.ui.workshop.live import rooms
from lsd.workshop.records import Refused
from lsd.workshop.rooms import ROOM_SECONDS, Facilitator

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
    all_rooms = rooms()
    own = {}
    for code, token in (_tokens_in_cookies() | _new_tokens()).items():
        with suppress(Refused):
            own[code] = all_rooms.facilitator(code, token)
    _update_cookies(own.keys())
    oldest_first = sorted(own, key=lambda code: own[code].room().expires)
    return {code: own[code] for code in oldest_first}


def keep_token(code: str, token: str) -> None:
    """Remember the token of a room that has just been opened. `own_rooms` then puts it in a cookie."""
    _new_tokens()[code] = token


def _tokens_in_cookies() -> dict[str, str]:
    return {
        name.removeprefix(COOKIE_PREFIX): token
        for name, token in st.context.cookies.items()
        if name.startswith(COOKIE_PREFIX)
    }


def _update_cookies(open_codes: Collection[str]) -> None:
    """Have the browser store this session's tokens, and drop those whose rooms have ended.

    Any other cookie is left to expire. All the ports of a host share their cookies, so it may be another server's.
    """
    cookies = {}
    for code, token in _new_tokens().items():
        cookies[COOKIE_PREFIX + code] = token if code in open_codes else ""
    set_cookies = component("lsd_room_keys", _SET_COOKIES)
    with st.container(key="room-keys"):
        set_cookies(key="room-cookies", data={"cookies": cookies, "seconds": ROOM_SECONDS})


def _new_tokens() -> dict[str, str]:
    """The tokens from this session, by code. The server sees cookies only as they were when the browser connected."""
    tokens: dict[str, str] = st.session_state.setdefault("room-tokens", {})
    return tokens
