"""This machine's own addresses and ports."""

import ipaddress
import socket
from contextlib import suppress

from lsd.support.errors import ModelError

# The ways to tell a server to listen on every network interface.
EVERY_INTERFACE = ("", "0.0.0.0", "::")
_USUAL_PORTS = range(8501, 8601)
# An interface gives itself such an address when it has found no network.
_LINK_LOCAL = "169.254."


def is_loopback(host: str) -> bool:
    """Whether the name or address can be reached only from this machine."""
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def own_addresses() -> list[str]:
    """The IPv4 addresses at which others can reach this machine.

    They are read from the network interfaces, so nothing is sent anywhere.
    """
    import psutil

    found = []
    for interface in psutil.net_if_addrs().values():
        found += [entry.address for entry in interface if entry.family == socket.AF_INET]
    return [address for address in found if not is_loopback(address) and not address.startswith(_LINK_LOCAL)]


def host_and_port(host: str, port: int) -> str:
    """The two as they are written in a URL, where an IPv6 address needs brackets."""
    return f"[{host}]:{port}" if _is_ipv6(host) else f"{host}:{port}"


def free_port(host: str, wanted: int | None) -> int:
    """The `wanted` port, or else the first usual one that is free. Raises ModelError if there is none."""
    ports = [wanted] if wanted else _USUAL_PORTS
    family = socket.AF_INET6 if _is_ipv6(host) else socket.AF_INET
    reason = None
    for port in ports:
        try:
            with socket.create_server((host, port), family=family):
                return port
        except OSError as error:
            reason = error.strerror
    raise ModelError(
        f"The app cannot listen on {host}, port {ports[0]}: {reason}. Choose another --port or --host."
    )


def _is_ipv6(host: str) -> bool:
    return ":" in host
