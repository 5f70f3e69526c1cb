"""The facilitator's tokens. They live in the browser's cookies: an address bar would put them on the projector.

The cookies are set by a route of their own. Safari would erase one that a script has set, a week after the last visit.
"""

from collections.abc import Mapping
from contextlib import suppress

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from lsd.ui.runtime.server import base_path, home_path
from lsd.ui.runtime.session import component, script
from lsd.ui.workshop.live import rooms
from lsd.ui.workshop.messages import PRIVATE, Message, message_in
from lsd.workshop.names import read_code
from lsd.workshop.records import Refused
from lsd.workshop.rooms import ROOM_SECONDS, Facilitator

COOKIE_PREFIX = "lsd-room-"
_ROUTE = "/room-keys"
_SCRIPT = script("workshop/keys.js")


def routes() -> list[Route]:
    return [Route(base_path() + _ROUTE, _set_cookies, methods=["POST"])]


def own_rooms() -> dict[str, Facilitator]:
    """The rooms that this browser has opened, by code, the oldest first."""
    own = _rooms_opened_by(_tokens_in(st.context.cookies) | _new_tokens())
    oldest_first = sorted(own, key=lambda code: own[code].room().expires)
    return {code: own[code] for code in oldest_first}


def keep_token(code: str, token: str) -> None:
    """Remember the token of a room that has just been opened. `keep_in_browser` then has it put in a cookie."""
    _new_tokens()[code] = token


def keep_in_browser(own: Mapping[str, Facilitator]) -> None:
    """Have the browser fetch the cookies for its `own` rooms."""
    data = {
        "route": home_path(st.context.url or "") + _ROUTE,
        "tokens": _new_tokens(),
        "own": list(own),  # When one of these ends, the browser asks again, and so loses that cookie.
    }
    keep = component("lsd_room_keys", _SCRIPT)
    with st.container(key="room-keys"):
        keep(key="room-cookies", data=data)


async def _set_cookies(request: Request) -> Response:
    sent = await message_in(request)
    return await run_in_threadpool(_with_cookies, sent, _tokens_in(request.cookies))


def _with_cookies(sent: Message, held: Mapping[str, str]) -> Response:
    """An answer that sets a cookie for each token that runs a room, and drops those that were `sent` for ended rooms.

    Any other cookie is left to expire. All the ports of a host share their cookies, so it may be another server's.
    """
    new = {read_code(code): str(token) for code, token in sent.items()}
    response = Response(status_code=204, headers=PRIVATE)
    for code in new.keys() - rooms().store.codes():
        if code in held:
            response.delete_cookie(COOKIE_PREFIX + code)
    for tokens in (held, new):
        for code in _rooms_opened_by(tokens):
            response.set_cookie(COOKIE_PREFIX + code, tokens[code], max_age=ROOM_SECONDS, httponly=True)
    return response


def _rooms_opened_by(tokens: Mapping[str, str]) -> dict[str, Facilitator]:
    own = {}
    for code, token in tokens.items():
        with suppress(Refused):
            own[code] = rooms().facilitator(code, token)
    return own


def _tokens_in(cookies: Mapping[str, str]) -> dict[str, str]:
    return {
        name.removeprefix(COOKIE_PREFIX): token
        for name, token in cookies.items()
        if name.startswith(COOKIE_PREFIX)
    }


def _new_tokens() -> dict[str, str]:
    """The tokens from this session, by code. The server sees cookies only as they were when the browser connected."""
    tokens: dict[str, str] = st.session_state.setdefault("room-tokens", {})
    return tokens
