"""The addresses that the server gives out, and that it asks nobody else for them."""

import sys

import pytest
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
