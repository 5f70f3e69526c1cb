"""The addresses that the server gives out, and that it asks nobody else for them."""

import sys
import time

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks.server import Server
from lsd.ui.runtime import server

# Streamlit with both of its look-ups replaced, so that none can leave this machine and each shows in the log.
WATCHED_STREAMLIT = """
from streamlit import net_util
from streamlit.web import cli
net_util._make_blocking_http_get = net_util.get_internal_ip = lambda *_, **__: print("LOOKED UP", flush=True)
cli.main()
"""
# Streamlit, with a line in the log whenever a visitor's workspace is freed.
STREAMLIT_TELLING_OF_RELEASE = """
from streamlit.web import cli
from lsd.ui.runtime.workspace import Workspace
Workspace.__del__ = lambda workspace: print("RELEASED", flush=True)
cli.main()
"""
PATIENCE_SECONDS = 90


def test_an_unknown_origin_is_refused_without_a_look_up():
    """A proxy that does not pass Host makes every visitor's origin unknown."""
    options = ["--server.headless=true", "--server.baseUrlPath=lsd", "--server.port"]
    with Server([sys.executable, "-c", WATCHED_STREAMLIT, "run", "app.py", *options], base="/lsd") as app:
        stream = f"{app.url.replace('http', 'ws')}/_stcore/stream"
        with (
            pytest.raises(InvalidStatus, match="403"),
            connect(stream, origin="https://planner.test", proxy=None),
        ):
            pass
        log = app.log.read_text()
    assert "Rejecting WebSocket connection" in log and "LOOKED UP" not in log
    assert f"LSD Planner is at {app.url} " in log and "view your Streamlit app" not in log


def test_a_closed_tab_is_released_although_no_other_visitor_comes_or_goes():
    options = ["--server.headless=true", "--server.disconnectedSessionTTL=1", "--server.port"]
    with Server([sys.executable, "-c", STREAMLIT_TELLING_OF_RELEASE, "run", "app.py", *options]) as app:
        with connect(f"{app.url.replace('http', 'ws')}/_stcore/stream", proxy=None, max_size=None) as tab:
            visit = BackMsg()
            visit.rerun_script.page_name = "my_models"
            tab.send(visit.SerializeToString())
            while not ForwardMsg.FromString(tab.recv(PATIENCE_SECONDS)).HasField("script_finished"):
                pass
            assert "RELEASED" not in app.log.read_text()
        give_up = time.monotonic() + PATIENCE_SECONDS
        while "RELEASED" not in app.log.read_text():
            assert time.monotonic() < give_up, app.log.read_text()
            time.sleep(0.1)


@pytest.mark.parametrize(
    ("base", "page", "home"),
    [
        ("", "", ""),
        ("", "/what_if/", ""),
        ("/lsd", "/lsd", "/lsd"),
        ("/lsd", "/lsd/", "/lsd"),
        ("/lsd", "/lsd/model?tab=graph", "/lsd"),
        ("/workshop", "/workshop", "/workshop"),
        ("/workshop", "/workshop/workshop", "/workshop"),
        ("", "/added/by/a/proxy/compare", "/added/by/a/proxy"),
    ],
)
def test_every_page_leads_to_the_same_home(base, page, home, monkeypatch):
    monkeypatch.setattr(server, "base_path", lambda: base)
    assert server.home_path(f"https://planner.test{page}") == home


def test_sharing_on_a_network_comes_with_a_warning():
    assert len(server.welcome("127.0.0.1", 8501)) == 1
    *_, address, warning = server.welcome("0.0.0.0", 8501)
    assert address.startswith("Address to share: http://") and "anyone on that network" in warning
