"""This machine's addresses and ports, with stand-ins for the interfaces and for other systems' sockets."""

import errno
import socket
import sys
from types import SimpleNamespace

import psutil
import pytest

import lsd
from lsd.ui.runtime import network

VIRTUAL = {"vboxnet0": "192.168.57.1", "virbr0": "192.168.122.1", "docker0": "172.17.0.1", "tun0": "10.8.0.2"}


def have_interfaces(monkeypatch, addresses, hardware=None, down=()):
    interfaces = {
        name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in addresses.items()
    }
    for name, address in (hardware or {}).items():
        interfaces[name].append(SimpleNamespace(family=psutil.AF_LINK, address=address))
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: interfaces)
    statuses = {name: SimpleNamespace(isup=name not in down) for name in addresses}
    monkeypatch.setattr(psutil, "net_if_stats", lambda: statuses)


@pytest.mark.parametrize(
    ("real", "first"),
    [
        ({"wlp3s0": "10.20.3.4"}, "10.20.3.4"),
        ({"wlan0": "172.20.10.2"}, "172.20.10.2"),
        ({"eth0": "172.22.0.9"}, "172.22.0.9"),
        ({"Ethernet": "192.168.1.7", "Wi-Fi": "10.0.0.7"}, "10.0.0.7"),
        ({"Wi-Fi": "192.168.1.7", "Local Area Connection* 2": "192.168.137.1"}, "192.168.137.1"),
        ({"eth0": "10.1.1.1", "eth1": "192.168.0.3"}, "192.168.0.3"),
    ],
)
def test_the_rooms_network_comes_before_any_virtual_one(real, first, monkeypatch):
    have_interfaces(monkeypatch, VIRTUAL | real)
    addresses = network.own_addresses()
    assert addresses[0] == first
    assert set(addresses[len(real) :]) == set(VIRTUAL.values())


def test_virtualbox_is_known_on_windows_by_its_hardware_address(monkeypatch):
    addresses = {"Ethernet 2": "192.168.99.1", "Ethernet": "10.0.0.7"}
    have_interfaces(monkeypatch, addresses, hardware={"Ethernet 2": "0A-00-27-00-00-0B"})
    assert network.own_addresses() == ["10.0.0.7", "192.168.99.1"]


def test_an_address_that_nobody_can_reach_is_left_out(monkeypatch):
    addresses = {"lo": "127.0.0.1", "eth0": "169.254.3.3", "eth1": "192.168.0.3", "wlan0": "10.0.0.7"}
    have_interfaces(monkeypatch, addresses, down=["eth1"])
    assert network.own_addresses() == ["10.0.0.7"]


def have_lenient_sockets(monkeypatch, system, taken):
    """Sockets as on Windows and macOS, where a port is refused only at the very address at which it is taken."""

    class Socket(socket.socket):
        def bind(self, address):
            if address == taken:
                raise OSError(errno.EADDRINUSE, "Address already in use")

        def listen(self, *_):
            pass

    have_interfaces(monkeypatch, {"en0": "192.168.1.5"})
    monkeypatch.setattr(socket, "socket", Socket)
    monkeypatch.setattr(sys, "platform", system)


@pytest.mark.parametrize("system", ["win32", "darwin"])
@pytest.mark.parametrize(
    ("ours", "theirs"), [("0.0.0.0", "127.0.0.1"), ("0.0.0.0", "192.168.1.5"), ("127.0.0.1", "0.0.0.0")]
)
def test_a_port_that_is_taken_at_an_overlapping_address_is_not_free(system, ours, theirs, monkeypatch):
    have_lenient_sockets(monkeypatch, system, taken=(theirs, 8501))
    assert network.free_port(ours, None) == 8502
    with pytest.raises(lsd.ModelError, match="already in use"):
        network.free_port(ours, 8501)
