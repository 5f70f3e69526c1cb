"""The web server: how it starts and stops, and the addresses that it answers at."""

import asyncio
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
from lsd.editing import Draft
from lsd.ui.runtime.closed_tabs import release_closed_tabs
from lsd.ui.runtime.network import EVERY_INTERFACE, free_port, host_and_port, is_loopback, own_addresses
from lsd.ui.runtime.workers import POOL

_PACKAGE = Path(lsd.__file__).parent
# The folder of app.py and pages/. A wheel carries them inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
NAVIGATION = _PACKAGE / "ui" / "runtime" / "navigation.py"
_PAGE_NAMES = [page.stem for page in (ROOT / "pages").glob("*.py")]
_PLAIN_PATH = re.compile(r"/?(\w[\w.-]*(/|$))*", re.ASCII)
# The server is listening by the time that this has passed.
_BROWSER_DELAY_SECONDS = 0.5


@dataclass
class Launch:
    """What the command line asked for: the model that new visitors see, and whether to open a browser.

    `draft` is that model's, if its file marks any figures as assumed.
    """

    model: lsd.Model | None = None
    draft: Draft | None = None
    open_browser: bool = False


LAUNCH = Launch()


def starting_model() -> lsd.Model:
    """The model that a new visitor sees."""
    return LAUNCH.model or lsd.example()


def serve(
    model: lsd.Model, host: str, port: int | None, base: str, open_browser: bool, draft: Draft | None = None
) -> None:
    """Run the app until it is stopped. `base` is the path to serve it under, or empty for the root."""
    from streamlit.web import cli

    if not _PLAIN_PATH.fullmatch(base):
        raise lsd.ModelError(
            f"--base-path '{base}' is not a plain path. Give names of letters, digits and dashes, as in tools/planner."
        )
    LAUNCH.model = model
    LAUNCH.draft = draft
    LAUNCH.open_browser = open_browser
    settings = {"server.address": host, "server.port": free_port(host, port), "server.headless": True}
    if base:
        settings["server.baseUrlPath"] = base.strip("/")
    options = [f"--{key}={value}" for key, value in settings.items()]
    cli.main(["run", str(ROOT / "app.py"), *options], "streamlit")


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    """Prepare the process and print the address as the server starts, and end the workers as it stops."""
    _keep_streamlit_offline()
    # Visitors already share the cores. Threads inside each small matrix product would only fight over them.
    threadpool_limits(1)
    host = listening_on()
    port = st.get_option("server.port")
    print("\n".join(welcome(host, port)), flush=True)
    if LAUNCH.open_browser:
        threading.Timer(_BROWSER_DELAY_SECONDS, webbrowser.open, [_url(host, port)]).start()
    releasing = asyncio.create_task(release_closed_tabs())
    try:
        yield
    finally:
        releasing.cancel()
        POOL.close()


def welcome(host: str, port: int) -> list[str]:
    """The lines to print at the start: where the app is and, on a network, the addresses to share."""
    lines = [f"LSD Planner is at {_url(host, port)} (Ctrl+C stops it)."]
    if is_loopback(host):
        return lines
    addresses = own_addresses() if host in EVERY_INTERFACE else [host]
    for address in addresses or [socket.gethostname()]:
        lines.append(f"Address to share: {_url(address, port)}")
    lines.append("Warning: anyone on that network can use the app. It has no password and no encryption.")
    return lines


def apologise(_error: Exception) -> bool:
    """Show a fault of ours in plain words. Returning True tells Streamlit only to log the traceback."""
    st.error(
        "Something went wrong on our side. Your model is safe: undo the last change, or open another page."
    )
    return True


def routes() -> list[Route]:
    """Routes that turn Streamlit's script away when, on a deep link, it looks for its server under the page's path.

    They answer with status 300, because any status from 400 up would show as an error in the browser's console.
    """
    refusal = Response(status_code=300)
    return [Route(f"{base_path()}/{name}/_stcore/{{probe}}", refusal) for name in _PAGE_NAMES]


def listening_on() -> str:
    """The address that the server was told to listen on. It is empty for every interface."""
    return st.get_option("server.address") or ""


def base_path() -> str:
    """What every address of this server starts with: nothing, or a path such as /planner."""
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"/{path}" if path else ""


def home_path(page_url: str) -> str:
    """The base path as a browser sees it, from the address of any page. A proxy may have added to it."""
    path = urlsplit(page_url).path.rstrip("/")
    folder, _, last_part = path.rpartition("/")
    # The base path may itself end in a page's name, as /workshop does.
    ends_in_page = last_part in _PAGE_NAMES and path != base_path()
    return folder if ends_in_page else path


def _url(host: str, port: int) -> str:
    if host in EVERY_INTERFACE:
        host = "127.0.0.1"
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    return f"{scheme}://{host_and_port(host, port)}{base_path()}"


def _keep_streamlit_offline() -> None:
    """Before it refuses a websocket from an unknown origin, Streamlit asks the internet for this machine's address.

    No setting prevents that. Its welcome would ask too, and is turned off in .streamlit/config.toml.
    """
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    net_util.get_internal_ip = lambda: next(iter(own_addresses()), None)
