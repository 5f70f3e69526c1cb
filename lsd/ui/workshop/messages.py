"""Reads the JSON that a browser sends to one of the workshop's routes."""

import json
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from lsd.support import limits

# The headers of an answer that no cache may keep.
PRIVATE = {"Cache-Control": "no-store"}

# A JSON object, as a browser sends it or is answered with.
Message = dict[str, Any]


async def message_in(request: Request) -> Message:
    """The request's JSON object. For anything else this raises an HTTPException, which becomes the answer."""
    # Another site's form cannot send this type, so it cannot act with a visitor's cookie.
    if request.headers.get("content-type") != "application/json":
        raise HTTPException(415, "Send application/json.")
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limits.PHONE_REQUEST_BYTES:
                raise HTTPException(413, "The request is too large.")
        sent = json.loads(body)
    except (ValueError, RecursionError, ClientDisconnect):
        sent = None
    if not isinstance(sent, dict):
        raise HTTPException(400, "Send a JSON object.")
    return sent
