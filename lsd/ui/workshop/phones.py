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

from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Route, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.ui.runtime.server import base_path
from lsd.ui.runtime.session import script
from lsd.ui.workshop.live import BELL, rooms
from lsd.ui.workshop.messages import PRIVATE, Message, message_in
from lsd.workshop.exports import team_report
from lsd.workshop.names import new_token, read_code
from lsd.workshop.plans import Review, reviewed
from lsd.workshop.records import Refused
from lsd.workshop.rooms import ROOM_SECONDS, Player
from lsd.workshop.team_view import feedback_on, view_of

TEAM_COOKIE = "lsd-team"
# A phone that hears nothing for twice this long takes its socket for dead.
_HEARTBEAT_SECONDS = 25

# A thread for every waiting request would only take turns from the projector's.
_THREADS = ThreadPoolExecutor(max_workers=4, thread_name_prefix="phones")

_PAGE = (
    script("workshop/phone.html")
    .replace("/* style */", script("workshop/phone.css"))
    .replace("/* script */", script("workshop/phone.js"))
)


def routes() -> list[BaseRoute]:
    join = f"{base_path()}/join"
    room = f"{join}/{{code}}"
    return [
        *(Route(path, _page) for path in (join, f"{join}/", room, f"{room}/")),
        Route(f"{room}/view", partial(_answer, _view), methods=["POST"]),
        Route(f"{room}/join", partial(_answer, _join), methods=["POST"]),
        Route(f"{room}/check", partial(_answer, _check), methods=["POST"]),
        Route(f"{room}/submit", partial(_answer, _submit), methods=["POST"]),
        Route(f"{room}/report", _report),
        WebSocketRoute(f"{room}/bell", _bell),
    ]


@dataclass(frozen=True)
class Caller:
    """Who is asking. A team is known by its cookie alone, never by anything that the request says."""

    code: str
    token: str
    device: str

    @classmethod
    def of(cls, request: Request) -> "Caller":
        return cls(
            code=read_code(request.path_params["code"]),
            token=request.cookies.get(TEAM_COOKIE, ""),
            device=request.client.host if request.client else "",
        )

    def player(self) -> Player:
        """The caller's team. Raises Refused if it has not joined."""
        if player := rooms().player(self.code, self.token, self.device):
            return player
        raise Refused("Your team is not in this room. Join it first.")


async def _page(request: Request) -> Response:
    """The phone's page. A token comes with it, so that a Join whose answer was lost can be sent again."""
    response = HTMLResponse(_PAGE, headers=PRIVATE)
    token = request.cookies.get(TEAM_COOKIE) or new_token()
    response.set_cookie(TEAM_COOKIE, token, max_age=ROOM_SECONDS, httponly=True)
    return response


async def _answer(action: Callable[[Caller, Message], Message], request: Request) -> Response:
    """Read the request's JSON, run the action on it in a thread, and send back its reply or its refusal."""
    sent = await message_in(request)
    try:
        reply = await asyncio.get_running_loop().run_in_executor(_THREADS, action, Caller.of(request), sent)
    except ModelError as error:
        reply = {"refused": str(error)}
    # Not JSONResponse, which fails on half an emoji in text that is echoed back.
    return Response(json.dumps(reply), media_type="application/json", headers=PRIVATE)


def _view(caller: Caller, _sent: Message) -> Message:
    """What the phone should show: the team's screen, or the form to join."""
    player = rooms().player(caller.code, caller.token, caller.device)
    if player is None:
        return {"view": {"stage": "join", "longest": limits.TEAM_NAME_LENGTH}}
    return {"view": view_of(player)}


def _join(caller: Caller, sent: Message) -> Message:
    has_token = len(caller.token) >= len(new_token())
    if not has_token:
        raise Refused(
            "This browser keeps no cookies, so it would forget your team. Allow them, and reload the page."
        )
    name = str(sent.get("name") or "")
    player = rooms().join(caller.code, caller.token, caller.device, name)
    return {"view": view_of(player)}


def _check(caller: Caller, sent: Message) -> Message:
    """Feedback on a plan that the team is trying, and what has been submitted: "this" plan, "another", or "none".

    A phone that has lost a confirmation learns from that whether its plan arrived.
    """
    player = caller.player()
    review, feedback = _review(player, sent)
    submitted = player.submitted_plan(sent["round"])
    if submitted is None:
        return {"feedback": feedback, "has": "none"}
    return {"feedback": feedback, "has": "this" if submitted == review.capacities else "another"}


def _submit(caller: Caller, sent: Message) -> Message:
    """As `_check`, and the plan is kept if it passes."""
    player = caller.player()
    review, feedback = _review(player, sent)
    if not review.passes:
        return {"feedback": feedback}
    player.submit(sent["round"], review.capacities)
    return {"feedback": feedback, "submitted": review.capacities}


def _review(player: Player, sent: Message) -> tuple[Review, Message]:
    """The review of the plan that was sent, and what the team is told of it."""
    number = sent.get("round")
    entries = sent.get("plan")
    if not isinstance(number, int) or not 0 < number <= limits.ROUNDS or not isinstance(entries, dict):
        raise Refused("That is not a plan for a round. Reload the page.")
    setup, seat = player.task(number)
    review = reviewed(setup, seat, entries)
    return review, feedback_on(setup, seat, review)


def _report(request: Request) -> Response:
    """The team's report, as a file to download."""
    try:
        player = Caller.of(request).player()
        room = player.room()
    except ModelError as error:
        return PlainTextResponse(str(error), status_code=403)
    headers = PRIVATE | {"Content-Disposition": 'attachment; filename="workshop-report.html"'}
    return HTMLResponse(team_report(room, rooms().rounds(room), player.team), headers=headers)


async def _bell(socket: WebSocket) -> None:
    """The socket on which a phone hears that its room has changed, or at intervals that all is quiet.

    It says no more than that, and takes any code, so it needs no token and gives nothing away.
    """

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
