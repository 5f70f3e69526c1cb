"""Starts and stops the web server."""

import re
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st
from starlette.responses import Response
from starlette.routing import Route
from streamlit import net_util
from threadpoolctl import threadpool_limits

import lsd
from lsd.ui.runtime.network import EVERY_INTERFACE, free_port, is_loopback, own_addresses
from lsd.ui.runtime.workers import POOL

_PACKAGE = Path(lsd.__file__).parent
# A wheel carries app.py and pages/ inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
NAVIGATION = _PACKAGE / "ui" / "runtime" / "navigation.py"
_PAGE_NAMES = [page.stem for page in (ROOT / "pages").glob("*.py")]
_PATH = re.compile(r"/?(\w[\w.-]*(/|$))*", re.ASCII)


@dataclass
class Launch:
    """What the command line asked for: the model that new visitors see, and whether to open a browser."""

    model: lsd.Model | None = None
    open_browser: bool = False


LAUNCH = Launch()


def base_path() -> str:
    """What every address of this server starts with: nothing, or a path such as /planner."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def home_path(page_url: str) -> str:
    """The base path as a browser sees it, from the address of any page. A proxy may have added to it."""
    path = urlsplit(page_url).path.rstrip("/")
    folder, _, name = path.rpartition("/")
    return folder if name in _PAGE_NAMES and path != base_path() else path


def routes() -> list[Route]:
    # On a deep link, Streamlit's script first looks for its server under the page's own path. It must be told
    # no, and any status from 400 up would show as an error in the browser's console.
    return [
        Route(f"{base_path()}/{name}/_stcore/{{probe}}", Response(status_code=300)) for name in _PAGE_NAMES
    ]


def serve(model: lsd.Model, host: str, port: int | None, base: str, open_browser: bool) -> None:
    from streamlit.web import cli

    if not _PATH.fullmatch(base):
        raise lsd.ModelError(
            f"--base-path '{base}' is not a plain path. Give names of letters, digits and dashes, as in tools/planner."
        )
    LAUNCH.model, LAUNCH.open_browser = model, open_browser
    settings = {"server.address": host, "server.port": free_port(host, port), "server.headless": True}
    if base:
        settings["server.baseUrlPath"] = base.strip("/")
    cli.main(
        ["run", str(ROOT / "app.py"), *(f"--{key}={value}" for key, value in settings.items())], "streamlit"
    )


def welcome(host: str, port: int) -> list[str]:
    lines = [f"LSD Planner is at {_url(host, port)} (Ctrl+C stops it)."]
    if is_loopback(host):
        return lines
    shared = own_addresses() if host in EVERY_INTERFACE else [host]
    return [
        *lines,
        *(f"Address to share: {_url(address, port)}" for address in shared or [socket.gethostname()]),
        "Warning: anyone on that network can use the app. It has no password and no encryption.",
    ]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    _keep_streamlit_offline()
    # Visitors already share the cores. Threads inside each small matrix product would only fight over them.
    threadpool_limits(1)
    host, port = listening_on(), st.get_option("server.port")
    print("\n".join(welcome(host, port)), flush=True)
    if LAUNCH.open_browser:
        threading.Timer(0.5, webbrowser.open, [_url(host, port)]).start()
    try:
        yield
    finally:
        POOL.close()


def _keep_streamlit_offline() -> None:
    """Before it refuses a websocket from an unknown origin, Streamlit asks the internet for this machine's address.

    No setting prevents that. Its welcome would ask too, and is turned off in .streamlit/config.toml.
    """
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    net_util.get_internal_ip = lambda: next(iter(own_addresses()), None)


def apologise(_: Exception) -> bool:
    """Show a fault of ours in plain words. Streamlit has logged its traceback."""
    st.error(
        "Something went wrong on our side. Your model is safe: undo the last change, or open another page."
    )
    return True


def _url(host: str, port: int) -> str:
    host = "127.0.0.1" if host in EVERY_INTERFACE else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}{base_path()}"


def listening_on() -> str:
    return st.get_option("server.address") or ""
