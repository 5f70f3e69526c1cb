"""The routes under /join, which is all that a phone needs.

A Streamlit session for each phone would fetch megabytes over a poor network, and run a script for every tap and
every look at the room. This page is one small file. It waits on a silent socket, and asks again when that rings.
"""

import asyncio
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Route, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.ui.runtime.server import base_path
from lsd.ui.workshop.live import BELL, rooms
from lsd.workshop.exports import team_report
from lsd.workshop.names import new_token, read_code
from lsd.workshop.plans import reviewed
from lsd.workshop.records import Refused
from lsd.workshop.rooms import Player
from lsd.workshop.team_view import feedback_on, view_of

TEAM_COOKIE = "lsd-team"
# A phone that hears nothing for twice this long takes its socket for dead.
_HEARTBEAT_SECONDS = 25
_PRIVATE = {"Cache-Control": "no-store"}

# A thread for every waiting request would only take turns from the projector's.
_THREADS = ThreadPoolExecutor(4, "phones")

Reply = dict[str, Any]


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


_PAGE = (
    asset("phone.html").replace("/* style */", asset("phone.css")).replace("/* script */", asset("phone.js"))
)


def routes() -> list[BaseRoute]:
    join = f"{base_path()}/join"
    actions = {"view": _view, "join": _join, "check": _check, "submit": _submit}
    return [
        *(Route(f"{join}{end}", _page) for end in ("", "/", "/{code}", "/{code}/")),
        *(
            Route(f"{join}/{{code}}/{name}", partial(_answer, act), methods=["POST"])
            for name, act in actions.items()
        ),
        Route(f"{join}/{{code}}/report", _report),
        WebSocketRoute(f"{join}/{{code}}/bell", _bell),
    ]


@dataclass(frozen=True)
class Caller:
    """Who is asking. A team is known by its cookie alone, never by anything that the request says."""

    code: str
    token: str
    device: str

    @classmethod
    def of(cls, request: Request) -> "Caller":
        device = request.client.host if request.client else ""
        return cls(read_code(request.path_params["code"]), request.cookies.get(TEAM_COOKIE, ""), device)

    def player(self) -> Player:
        if player := rooms().player(self.code, self.token, self.device):
            return player
        raise Refused("Your team is not in this room. Join it first.")


async def _page(request: Request) -> Response:
    """The token comes with the page, so that a Join whose answer was lost can be sent again."""
    response = HTMLResponse(_PAGE, headers=_PRIVATE)
    token = request.cookies.get(TEAM_COOKIE) or new_token()
    response.set_cookie(TEAM_COOKIE, token, max_age=limits.ROOM_DAYS * 24 * 3600, httponly=True)
    return response


async def _answer(act: Callable[[Caller, Reply], Reply], request: Request) -> Response:
    # Another site's form cannot send this type, so it cannot act with a team's cookie.
    if request.headers.get("content-type") != "application/json":
        return PlainTextResponse("Send application/json.", 415)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limits.PHONE_REQUEST_BYTES:
                return PlainTextResponse("The request is too large.", 413)
        sent = json.loads(body)
    except (ValueError, RecursionError, ClientDisconnect):
        sent = None
    if not isinstance(sent, dict):
        return PlainTextResponse("Send a JSON object.", 400)
    try:
        reply = await asyncio.get_running_loop().run_in_executor(_THREADS, act, Caller.of(request), sent)
    except ModelError as error:
        reply = {"refused": str(error)}
    # Not JSONResponse, which fails on half an emoji in text that is echoed back.
    return Response(json.dumps(reply), media_type="application/json", headers=_PRIVATE)


def _view(caller: Caller, _: Reply) -> Reply:
    player = rooms().player(caller.code, caller.token, caller.device)
    return {"view": view_of(player) if player else {"stage": "join", "longest": limits.TEAM_NAME_LENGTH}}


def _join(caller: Caller, sent: Reply) -> Reply:
    if len(caller.token) < len(new_token()):
        raise Refused(
            "This browser keeps no cookies, so it would forget your team. Allow them, and reload the page."
        )
    return {
        "view": view_of(rooms().join(caller.code, caller.token, caller.device, str(sent.get("name") or "")))
    }


def _check(caller: Caller, sent: Reply, is_final: bool = False) -> Reply:
    player, number, entries = caller.player(), sent.get("round"), sent.get("plan")
    if not isinstance(number, int) or not 0 < number <= limits.ROUNDS or not isinstance(entries, dict):
        raise Refused("That is not a plan for a round. Reload the page.")
    setup, seat = player.task(number)
    review = reviewed(setup, seat, entries)
    reply: Reply = {"feedback": feedback_on(setup, seat, review)}
    if is_final and review.passes:
        player.submit(number, review.capacities)
        reply["submitted"] = review.capacities
    return reply


def _submit(caller: Caller, sent: Reply) -> Reply:
    return _check(caller, sent, is_final=True)


def _report(request: Request) -> Response:
    try:
        player = Caller.of(request).player()
        room = player.room()
    except ModelError as error:
        return PlainTextResponse(str(error), 403)
    headers = _PRIVATE | {"Content-Disposition": 'attachment; filename="workshop-report.html"'}
    return HTMLResponse(team_report(room, rooms().rounds(room), player.team), headers=headers)


async def _bell(socket: WebSocket) -> None:
    """It says only that something has changed, and takes any code, so it needs no token and gives nothing away."""

    async def relay(rung: asyncio.Event) -> None:
        with suppress(WebSocketDisconnect, RuntimeError):
            while True:
                with suppress(TimeoutError):
                    await asyncio.wait_for(rung.wait(), _HEARTBEAT_SECONDS)
                word = "changed" if rung.is_set() else "quiet"
                rung.clear()
                await socket.send_text(word)

    with BELL.listening(read_code(socket.path_params["code"])) as rung:
        await socket.accept()
        relaying = asyncio.create_task(relay(rung))
        try:
            await socket.receive()  # A phone sends nothing, so this is its leaving.
        finally:
            relaying.cancel()
