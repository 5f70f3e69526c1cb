"""A team's phone without a browser: the same requests as phone.js makes. Tests use it too."""

import json
from http.client import HTTPConnection
from typing import Any


class Phone:
    """It opens the room's page on the loopback interface, and keeps the cookie that comes with it."""

    def __init__(self, port: int, code: str) -> None:
        self.port = port
        self.path = f"/join/{code}"
        self.cookie = ""
        _, self.cookie, _ = self.request("GET", self.path)

    def ask(self, action: str, **sent: object) -> dict[str, Any]:
        """The reply to one of the room's actions: view, join, check or submit."""
        _, _, body = self.request("POST", f"{self.path}/{action}", json.dumps(sent))
        return dict(json.loads(body))

    def request(
        self, method: str, path: str, body: str | None = None, kind: str = "application/json"
    ) -> tuple[int, str, bytes]:
        """The answer's status, the cookie that it sets, and its body."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, {"Content-Type": kind, "Cookie": self.cookie})
            answer = connection.getresponse()
            cookie, _, _attributes = answer.getheader("Set-Cookie", "").partition(";")
            return answer.status, cookie, answer.read()
        finally:
            connection.close()
