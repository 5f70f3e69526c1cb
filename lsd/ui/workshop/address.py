"""The address at which phones can reach this server, if there is one."""

from urllib.parse import urlsplit

import streamlit as st

from lsd.ui.runtime.network import EVERY_INTERFACE, host_and_port, is_loopback, own_addresses
from lsd.ui.runtime.server import base_path, home_path, listening_on


def join_addresses(page_url: str, interface: str) -> list[str]:
    """Where phones join, the likeliest first.

    `page_url` is the address in the facilitator's browser, which sees any proxy, and `interface` is what the server
    listens on. If phones cannot reach the server, the only address is one on the loopback interface.
    """
    page = urlsplit(page_url)
    hosts = [page.netloc]
    works_only_here = is_local(page_url) or page.hostname in EVERY_INTERFACE
    if works_only_here and not is_loopback(interface):
        addresses = own_addresses() if interface in EVERY_INTERFACE else [interface]
        if addresses:
            hosts = [host_and_port(address, page.port or 80) for address in addresses]
    return [f"{page.scheme}://{host}{home_path(page_url)}/join" for host in hosts]


def is_local(url: str) -> bool:
    """Whether the URL leads to this machine only from this machine."""
    return is_loopback(urlsplit(url).hostname or "")


def addresses_here() -> list[str]:
    """The join addresses of this server, as the present visitor has reached it."""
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
