"""A room of visitors on the real server, each editing and re-solving a model of their own.

A visitor speaks Streamlit's own protocol over a websocket, as a browser does, but draws nothing.
"""

import asyncio
import html
import random
import time
from dataclasses import dataclass

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

import lsd
from benchmarks.server import Server
from benchmarks.timing import check
from lsd.analysis.advice import advice_for
from lsd.analysis.optimum import find_optimum
from lsd.files.models.packed import link_code
from lsd.support.formatting import duration

VISITORS, SECONDS, PAUSE = 30, 480, (2.0, 4.0)


@dataclass(frozen=True)
class Edit:
    visitor: int
    high: int
    seconds: float
    page: str


def model_of(visitor: int, high: int) -> lsd.Model:
    """The nexus, with the visitor's number in a name, so that a crossed result shows."""
    nexus, name = lsd.example(), f"Water {visitor}"
    water, *others = nexus.subsystems
    water = water.replace(name=name, stage2_demand=lsd.Uniform(low=1385, high=high))
    couplings = [
        c.replace(**{end: name for end in ("supplier", "consumer") if getattr(c, end) == "Water"})
        for c in nexus.couplings
    ]
    return nexus.replace(subsystems=[water, *others], couplings=couplings)


async def _rerun(
    socket: ClientConnection, query: str = "", field: str = "", typed: str = ""
) -> tuple[str, str]:
    """Have the Model page drawn. Returns its text, and the identity of its field High."""
    request = BackMsg()
    request.rerun_script.page_name, request.rerun_script.query_string = "model", query
    if field:
        request.rerun_script.widget_states.widgets.add(id=field, string_value=typed)
    await socket.send(request.SerializeToString())
    texts: list[str] = []
    while True:
        message = ForwardMsg.FromString(await asyncio.wait_for(socket.recv(decode=False), 60))
        if message.HasField("script_finished"):
            return html.unescape("".join(texts)), field
        element = message.delta.new_element
        check(not element.HasField("exception"), "no page raises an exception")
        check(element.alert.format != element.alert.ERROR, f"no page shows an error ({element.alert.body})")
        texts.append(element.html.body if "<style>" not in element.html.body else "")
        field = element.text_input.id if element.text_input.label == "High" else field


async def _visit(server: Server, visitor: int, seconds: float, pause: tuple[float, float]) -> list[Edit]:
    draw, edits = random.Random(visitor), []
    await asyncio.sleep(draw.uniform(0, pause[1]))
    async with connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", proxy=None, max_size=None) as socket:
        _, field = await _rerun(socket, f"m={link_code(model_of(visitor, 1662))}")
        end = time.monotonic() + seconds
        for high in draw.sample(range(1700, 9000), 1000):  # Never the same twice, so no result is cached.
            await asyncio.sleep(draw.uniform(*pause))
            if (start := time.monotonic()) > end:
                break
            page, field = await _rerun(socket, "", field, str(high))
            edits.append(Edit(visitor, high, time.monotonic() - start, page))
    return edits


async def _room(server: Server, visitors: int, seconds: float) -> tuple[list[Edit], list[float]]:
    visits = asyncio.gather(*(_visit(server, at, seconds, PAUSE) for at in range(1, visitors + 1)))
    memory = []
    while not (await asyncio.wait([visits], timeout=seconds / 10))[0]:
        memory.append(server.megabytes())
    return [edit for edits in visits.result() for edit in edits], memory


def run(visitors: int = VISITORS, seconds: float = SECONDS) -> None:
    with Server() as server:
        alone = asyncio.run(_visit(server, 0, seconds / 10, (0.3, 0.6)))
        together, memory = asyncio.run(_room(server, visitors, seconds))
        check("Traceback" not in server.log.read_text(), "the server logs no fault")
    for edit in alone + together:
        model = model_of(edit.visitor, edit.high)
        check(
            advice_for(model, find_optimum(model)) in edit.page, f"visitor {edit.visitor} sees their own plan"
        )
    medians = []
    for label, edits in (("Alone", alone), (f"{visitors} visitors", together)):
        median, slow = np.percentile([edit.seconds for edit in edits], [50, 95]).tolist()
        medians.append(median)
        print(
            f"{label}: {len(edits):,} edits, all right; median {duration(median)}, 95th percentile {duration(slow)}"
        )
    print(f"The room's median is {medians[1] / medians[0]:.1f} times a lone visitor's.")
    print(f"Memory every {seconds / 10:g} s, in MB: {', '.join(f'{size:.0f}' for size in memory)}")
