"""A room of visitors on the real server, each editing and re-solving a model of their own.

A visitor speaks Streamlit's own protocol over a websocket, as a browser does, but draws nothing. They open the
Model page, and keep typing new values into the field High of one subsystem's later demand.
"""

import asyncio
import html
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

import lsd
from benchmarks.server import Server
from benchmarks.timing import check
from lsd.analysis.optimum import find_optimum
from lsd.files.models.packed import link_code
from lsd.support.formatting import duration
from lsd.wording.decision.advice import advice_for

EXAMPLES = ("nexus", "coastal-limits", "island")
VISITORS = 30
SECONDS = 90
# The least and the most seconds between a visitor's edits: in the room, and for one who has the server alone.
PAUSE = (2.0, 4.0)
PAUSE_ALONE = (0.2, 0.4)


@dataclass(frozen=True)
class Edit:
    """One value typed into High, the seconds that the page then took, and that page's text."""

    visitor: int
    high: float
    seconds: float
    page: str


def run(visitors: int = VISITORS, seconds: float = SECONDS) -> None:
    medians: dict[tuple[str, str], float] = {}
    with Server() as server:
        for example in EXAMPLES:
            alone = asyncio.run(visit(server, example, visitor=0, seconds=seconds / 6, pause=PAUSE_ALONE))
            together, memory = asyncio.run(crowd(server, example, range(1, visitors + 1), seconds))
            for label, edits in (("alone", alone), (f"{visitors} visitors", together)):
                check_answers(example, edits)
                median, slow = np.percentile([edit.seconds for edit in edits], [50, 95]).tolist()
                medians[example, label] = median
                ratio = median / medians[EXAMPLES[0], label]
                print(
                    f"{example}, {label}: {len(edits):,} edits, all right; median {duration(median)}, "
                    f"{ratio:.1f} times the nexus's; 95th percentile {duration(slow)}"
                )
            sizes = ", ".join(f"{size:.0f}" for size in memory)
            print(f"  Memory every {seconds / 10:g} s, in MB: {sizes}", flush=True)
        check("Traceback" not in server.log.read_text(), "the server logs no fault")


def model_of(example: str, visitor: int, high: float) -> lsd.Model:
    """The example as a visitor has edited it, with the edited subsystem first, where the page opens.

    Its currency has the visitor's number, so that a result shown to the wrong visitor is noticed.
    """
    model = lsd.example(example)
    subsystem, demand = _subsystem_to_edit(example)
    edited = subsystem.replace(stage2_demand=demand.replace(high=high))
    others = [other for other in model.subsystems if other is not subsystem]
    return model.replace(subsystems=[edited, *others], currency=f"EUR {visitor}")


def _subsystem_to_edit(example: str) -> tuple[lsd.Subsystem, lsd.Uniform]:
    """The first subsystem that has a field High, and its demand."""
    for subsystem in lsd.example(example).subsystems:
        if isinstance(subsystem.stage2_demand, lsd.Uniform):
            return subsystem, subsystem.stage2_demand
    raise ValueError(f"{example} has no uniform demand to edit.")


async def crowd(
    server: Server, example: str, visitors: Sequence[int], seconds: float
) -> tuple[list[Edit], list[float]]:
    """Let the visitors with these numbers edit at once.

    Returns their edits, and the server's megabytes after each tenth of the time.
    """
    visits = asyncio.gather(*(visit(server, example, visitor, seconds, PAUSE) for visitor in visitors))
    memory = []
    while True:
        await asyncio.wait([visits], timeout=seconds / 10)
        if visits.done():
            break
        memory.append(server.megabytes())
    return [edit for edits in visits.result() for edit in edits], memory


async def visit(
    server: Server, example: str, visitor: int, seconds: float, pause: tuple[float, float]
) -> list[Edit]:
    """One visitor arrives by a share link, and edits for that many seconds."""
    draw = random.Random(visitor)
    _, demand = _subsystem_to_edit(example)
    edits = []
    await asyncio.sleep(draw.uniform(0, max(pause)))
    async with connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", proxy=None, max_size=None) as socket:
        link = link_code(model_of(example, visitor, demand.high))
        _, field = await _draw_page(socket, query=f"m={link}")
        end = time.monotonic() + seconds
        for step in draw.sample(range(1, 5000), 1000):  # Never the same twice, so no result is cached.
            high = round(demand.high * (1 + step / 10_000), 4)
            await asyncio.sleep(draw.uniform(*pause))
            start = time.monotonic()
            if start > end:
                break
            page, field = await _draw_page(socket, field=field, typed=str(high))
            edits.append(Edit(visitor, high, time.monotonic() - start, page))
    return edits


async def _draw_page(
    socket: ClientConnection, query: str = "", field: str = "", typed: str = ""
) -> tuple[str, str]:
    """Have the Model page drawn, with any text `typed` into a `field`. Returns its text, and the id of its field High."""
    request = BackMsg()
    request.rerun_script.page_name = "model"
    request.rerun_script.query_string = query
    if field:
        request.rerun_script.widget_states.widgets.add(id=field, string_value=typed)
    await socket.send(request.SerializeToString())
    texts: list[str] = []
    while True:
        message = ForwardMsg.FromString(await asyncio.wait_for(socket.recv(decode=False), timeout=60))
        if message.HasField("script_finished"):
            return html.unescape("".join(texts)), field
        element = message.delta.new_element
        check(not element.HasField("exception"), "no page raises an exception")
        check(element.alert.format != element.alert.ERROR, f"no page shows an error ({element.alert.body})")
        if "<style>" not in element.html.body:
            texts.append(element.html.body)
        if element.text_input.label == "High":
            field = element.text_input.id


def check_answers(example: str, edits: list[Edit]) -> None:
    for edit in edits:
        model = model_of(example, edit.visitor, edit.high)
        check(
            advice_for(model, find_optimum(model)) in edit.page, f"visitor {edit.visitor} sees their own plan"
        )
