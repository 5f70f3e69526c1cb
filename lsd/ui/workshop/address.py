"""The address at which phones can reach this server, if there is one."""

from urllib.parse import urlsplit

import streamlit as st

from lsd.ui.runtime.network import EVERY_INTERFACE, is_loopback, own_addresses
from lsd.ui.runtime.server import base_path, home_path, listening_on


def join_addresses(page_url: str, interface: str) -> list[str]:
    """Where phones join, the likeliest first. `page_url` is in the facilitator's browser, which sees any proxy.

    If phones cannot reach the server, the only one is on the loopback interface.
    """
    page = urlsplit(page_url)
    hosts = [page.netloc]
    if (is_local(page_url) or page.hostname in EVERY_INTERFACE) and not is_loopback(interface):
        found = own_addresses() if interface in EVERY_INTERFACE else [interface]
        # Home routers and hotspots use 192.168; 172 is most often a container's bridge.
        found.sort(key=lambda address: (not address.startswith("192.168."), address.startswith("172.")))
        hosts = [f"{f'[{host}]' if ':' in host else host}:{page.port or 80}" for host in found] or hosts
    return [f"{page.scheme}://{host}{home_path(page_url)}/join" for host in hosts]


def is_local(url: str) -> bool:
    return is_loopback(urlsplit(url).hostname or "")


def addresses_here() -> list[str]:
    page_url = st.context.url or f"http://127.0.0.1:{st.get_option('server.port')}{base_path()}"
    return join_addresses(page_url, listening_on())


def warn_if_unreachable() -> None:
    if not is_local(addresses_here()[0]):
        return
    if is_loopback(listening_on()):
        st.warning(
            "The app is listening on this machine only, so phones cannot join. Start it again with "
            "`lsd-planner app --host 0.0.0.0` or `python3 run.py --host 0.0.0.0`. Your rooms are kept."
        )
    else:
        st.warning(
            "This machine is on no network, so phones cannot join. Connect to theirs, and reload the page."
        )
