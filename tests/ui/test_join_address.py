"""The address that the projector gives to phones."""

import pytest

from lsd.ui.workshop import address


@pytest.mark.parametrize(
    ("page", "listening_on", "expected"),
    [
        ("http://127.0.0.1:8501/workshop", "127.0.0.1", ["http://127.0.0.1:8501/join"]),
        (
            "http://localhost:80/workshop",
            "0.0.0.0",
            ["http://192.168.1.5:80/join", "http://172.17.0.1:80/join"],
        ),
        ("http://localhost:9/lsd/workshop/", "10.0.0.2", ["http://10.0.0.2:9/lsd/join"]),
        ("http://[::1]:9/", "fd00::2", ["http://[fd00::2]:9/join"]),
        ("https://example.org/a/b/workshop", "127.0.0.1", ["https://example.org/a/b/join"]),
    ],
)
def test_the_address_is_one_that_phones_can_reach(page, listening_on, expected, monkeypatch):
    monkeypatch.setattr(address, "own_addresses", lambda: ["192.168.1.5", "172.17.0.1"])
    assert address.join_addresses(page, listening_on) == expected
