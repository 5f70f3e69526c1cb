"""The address at which phones can reach this server, if there is one."""

from urllib.parse import urlsplit

import streamlit as st

from lsd.ui.server import base_path, is_loopback, own_addresses

_EVERY_INTERFACE = ("", "0.0.0.0", "::")


def join_addresses(page_url: str, listening_on: str) -> list[str]:
    """Where phones join, the likeliest first. `page_url` is in the facilitator's browser, which sees any proxy.

    If phones cannot reach the server, the only one is on the loopback interface.
    """
    page = urlsplit(page_url)
    folder, _, name = page.path.rstrip("/").rpartition("/")
    path = f"{folder if name == 'workshop' else base_path()}/join"
    hosts = [page.netloc]
    if (is_local(page_url) or page.hostname in _EVERY_INTERFACE) and not is_loopback(listening_on):
        found = own_addresses() if listening_on in _EVERY_INTERFACE else [listening_on]
        # Home routers and hotspots use 192.168; 172 is most often a container's bridge.
        found.sort(key=lambda address: (not address.startswith("192.168."), address.startswith("172.")))
        hosts = [f"{f'[{host}]' if ':' in host else host}:{page.port or 80}" for host in found] or hosts
    return [f"{page.scheme}://{host}{path}" for host in hosts]


def is_local(url: str) -> bool:
    return is_loopback(urlsplit(url).hostname or "")


def addresses_here() -> list[str]:
    page_url = st.context.url or f"http://127.0.0.1:{st.get_option('server.port')}"
    return join_addresses(page_url, st.get_option("server.address") or "")


def warn_if_unreachable() -> None:
    if not is_local(addresses_here()[0]):
        return
    if is_loopback(st.get_option("server.address") or ""):
        st.warning(
            "The app is listening on this machine only, so phones cannot join. Start it again with "
            "`lsd-planner app --host 0.0.0.0` or `python3 run.py --host 0.0.0.0`. Your rooms are kept."
        )
    else:
        st.warning(
            "This machine is on no network, so phones cannot join. Connect to theirs, and reload the page."
        )
