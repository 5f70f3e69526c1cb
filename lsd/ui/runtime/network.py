"""This machine's own addresses and ports."""

import ipaddress
import re
import socket
import sys
from contextlib import suppress

from lsd.support.errors import ModelError

# The ways to tell a server to listen on every network interface.
EVERY_INTERFACE = ("", "0.0.0.0", "::")
_USUAL_PORTS = range(8501, 8601)
# An interface gives itself such an address when it has found no network.
_LINK_LOCAL = "169.254."

# The networks of virtual machines, containers and VPNs, which no phone is on, show in one of three ways.
_VIRTUAL_NAME = re.compile(
    r"vbox|virbr|vmnet|vnic|docker|br-|veth|lx[cd]|podman|cni|u?tun|tap|wg|tailscale|zt|.*(virtualbox|vmware|vpn)",
    re.IGNORECASE,
)
# Windows gives VirtualBox's adapter a name like any other's, so its hardware address has to tell.
_VIRTUAL_HARDWARE = re.compile("0a[:-]00[:-]27", re.IGNORECASE)
# Where VirtualBox, libvirt and Docker put the host unless they are told otherwise.
_VIRTUAL_ADDRESSES = ("192.168.56.1", "192.168.122.1", "172.17.0.1")

# This machine's own address when it is the hotspot: on Windows, under NetworkManager, and on macOS.
_OWN_HOTSPOTS = ("192.168.137.1", "10.42.0.1", "192.168.2.1")
_WIRELESS_NAME = re.compile(r"wl|wi-?fi|en0$", re.IGNORECASE)
# Home routers and phones' hotspots hand out addresses that start so.
_SMALL_NETWORKS = ("192.168.", "172.20.10.")


def is_loopback(host: str) -> bool:
    """Whether the name or address can be reached only from this machine."""
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def own_addresses() -> list[str]:
    """The IPv4 addresses at which others can reach this machine, the likeliest for a room's phones first.

    They are read from the network interfaces, so nothing is sent anywhere.
    """
    import psutil

    down = {name for name, status in psutil.net_if_stats().items() if not status.isup}
    ranks = {}
    for name, entries in psutil.net_if_addrs().items():
        has_virtual_hardware = any(_VIRTUAL_HARDWARE.match(entry.address) for entry in entries)
        for entry in entries:
            if entry.family == socket.AF_INET and name not in down and _can_be_reached(entry.address):
                ranks[entry.address] = _rank(entry.address, name, has_virtual_hardware)
    return sorted(ranks, key=lambda address: ranks[address])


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
            socket.create_server((host, port), family=family).close()
            for address in _overlapping(host):
                _bind(address, port)
            return port
        except OSError as error:
            reason = error.strerror
    raise ModelError(
        f"The app cannot listen on {host}, port {ports[0]}: {reason}. Choose another --port or --host."
    )


def _can_be_reached(address: str) -> bool:
    return not is_loopback(address) and not address.startswith(_LINK_LOCAL)


def _rank(address: str, interface: str, has_virtual_hardware: bool) -> tuple[bool, ...]:
    """The lower, the likelier it is that the phones are on this address's network."""
    is_virtual = has_virtual_hardware or bool(_VIRTUAL_NAME.match(interface)) or address in _VIRTUAL_ADDRESSES
    is_own_hotspot = address in _OWN_HOTSPOTS
    is_wireless = bool(_WIRELESS_NAME.match(interface))
    return is_virtual, not is_own_hotspot, not is_wireless, not address.startswith(_SMALL_NETWORKS)


def _overlapping(host: str) -> list[str]:
    """The other addresses at which a program on the same port would share visitors with a server on `host`.

    Linux refuses such a port by itself. Windows and macOS allow it, and give each visitor to the narrower address.
    """
    if sys.platform == "linux":
        return []
    if host in EVERY_INTERFACE:
        return ["127.0.0.1", *own_addresses()]
    return [] if _is_ipv6(host) else ["0.0.0.0"]


def _bind(address: str, port: int) -> None:
    """Raise OSError if the port is taken at that address. Nothing listens, so no firewall asks for leave."""
    with socket.socket() as probe:
        # The connections of a server that has just stopped must not count. On Windows they do not.
        if sys.platform != "win32":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((address, port))


def _is_ipv6(host: str) -> bool:
    return ":" in host
