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
from lsd.analysis.decision.advice import advice_for
from lsd.analysis.optimum import find_optimum
from lsd.files.models.packed import link_code
from lsd.support.formatting import duration

VISITORS, SECONDS, PAUSE = 30, 90, (2.0, 4.0)
EXAMPLES = ("nexus", "coastal-limits", "island")


@dataclass(frozen=True)
class Edit:
    visitor: int
    high: float
    seconds: float
    page: str


def _edited(example: str) -> tuple[lsd.Subsystem, lsd.Uniform]:
    """The first subsystem that has a field High, and its demand."""
    subsystems = lsd.example(example).subsystems
    return next((s, s.stage2_demand) for s in subsystems if isinstance(s.stage2_demand, lsd.Uniform))


def model_of(example: str, visitor: int, high: float) -> lsd.Model:
    """The example with the edited subsystem first. Its currency has the visitor's number, so that a crossed result shows."""
    model, (edited, demand) = lsd.example(example), _edited(example)
    others = [subsystem for subsystem in model.subsystems if subsystem is not edited]
    edited = edited.replace(stage2_demand=demand.replace(high=high))
    return model.replace(subsystems=[edited, *others], currency=f"EUR {visitor}")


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


async def _visit(
    server: Server, example: str, visitor: int, seconds: float, pause: tuple[float, float]
) -> list[Edit]:
    draw, edits = random.Random(visitor), []
    start_high = _edited(example)[1].high
    await asyncio.sleep(draw.uniform(0, pause[1]))
    async with connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", proxy=None, max_size=None) as socket:
        _, field = await _rerun(socket, f"m={link_code(model_of(example, visitor, start_high))}")
        end = time.monotonic() + seconds
        for step in draw.sample(range(1, 5000), 1000):  # Never the same twice, so no result is cached.
            high = round(start_high * (1 + step / 10_000), 4)
            await asyncio.sleep(draw.uniform(*pause))
            if (start := time.monotonic()) > end:
                break
            page, field = await _rerun(socket, "", field, str(high))
            edits.append(Edit(visitor, high, time.monotonic() - start, page))
    return edits


async def _room(
    server: Server, example: str, visitors: int, seconds: float
) -> tuple[list[Edit], list[float]]:
    visits = asyncio.gather(*(_visit(server, example, at, seconds, PAUSE) for at in range(1, visitors + 1)))
    memory = []
    while not (await asyncio.wait([visits], timeout=seconds / 10))[0]:
        memory.append(server.megabytes())
    return [edit for edits in visits.result() for edit in edits], memory


def run(visitors: int = VISITORS, seconds: float = SECONDS) -> None:
    medians: dict[tuple[str, str], float] = {}
    with Server() as server:
        for example in EXAMPLES:
            alone = asyncio.run(_visit(server, example, 0, seconds / 6, (0.2, 0.4)))
            together, memory = asyncio.run(_room(server, example, visitors, seconds))
            for label, edits in (("alone", alone), (f"{visitors} visitors", together)):
                _check_answers(example, edits)
                median, slow = np.percentile([edit.seconds for edit in edits], [50, 95]).tolist()
                medians[example, label] = median
                print(
                    f"{example}, {label}: {len(edits):,} edits, all right; median {duration(median)}, "
                    f"{median / medians[EXAMPLES[0], label]:.1f} times the nexus's; 95th percentile {duration(slow)}"
                )
            print(
                f"  Memory every {seconds / 10:g} s, in MB: {', '.join(f'{size:.0f}' for size in memory)}",
                flush=True,
            )
        check("Traceback" not in server.log.read_text(), "the server logs no fault")


def _check_answers(example: str, edits: list[Edit]) -> None:
    for edit in edits:
        model = model_of(example, edit.visitor, edit.high)
        check(
            advice_for(model, find_optimum(model)) in edit.page, f"visitor {edit.visitor} sees their own plan"
        )
