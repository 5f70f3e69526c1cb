"""This machine's own addresses and ports."""

import ipaddress
import socket
from contextlib import suppress

import lsd

EVERY_INTERFACE = ("", "0.0.0.0", "::")


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def own_addresses() -> list[str]:
    """Read from the network interfaces, so that nothing is sent anywhere."""
    import psutil

    found = [a.address for each in psutil.net_if_addrs().values() for a in each if a.family == socket.AF_INET]
    return [address for address in found if not is_loopback(address) and not address.startswith("169.254.")]


def free_port(host: str, wanted: int | None) -> int:
    reason: object = None
    for port in [wanted] if wanted else range(8501, 8601):
        try:
            with socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ):
                return port
        except OSError as error:
            reason = error.strerror
    raise lsd.ModelError(
        f"The app cannot listen on {host}, port {wanted or 8501}: {reason}. Choose another --port or --host."
    )
