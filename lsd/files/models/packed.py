"""A model or a set of cases as one short line of text, for share links and the browser's storage.

The line is its format version, a point, and JSON that is deflated and then in URL-safe base64.
"""

import base64
import json
import zlib
from collections.abc import Sequence

from lsd.editing.assumed import KEY, AssumedFigure, document_of, figures_listed
from lsd.files.models.documents import Opened
from lsd.files.models.json_syntax import parse_json
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError, check_format

FORMAT = 1


def pack(document: object) -> str:
    text = json.dumps(document, separators=(",", ":"), ensure_ascii=False)
    deflated = zlib.compress(text.encode())
    body = base64.urlsafe_b64encode(deflated).decode().rstrip("=")
    return f"{FORMAT}.{body}"


def unpack(text: str, what: str, most_bytes: int = limits.FILE_BYTES) -> object:
    """The document in `text`. `what` names it in messages, and it may unpack to at most `most_bytes`."""
    damaged = ModelError(f"The {what} is damaged or cut short. Ask for it again, or for the model's file.")
    version, _, body = text.strip().partition(".")
    if not body or not version.isdecimal():
        raise damaged
    check_format(what, version, FORMAT)
    try:
        # `pack` drops the padding, and too much of it does no harm.
        deflated = base64.urlsafe_b64decode(body + "==")
        inflater = zlib.decompressobj()
        data = inflater.decompress(deflated, most_bytes + 1)
        if len(data) > most_bytes:
            raise ModelError(
                f"The {what} unpacks to more than {most_bytes >> 20} MB. Ask for the model's file."
            )
        if not inflater.eof:
            raise damaged
        return parse_json(data.decode(), f"The {what}")
    except (ValueError, zlib.error):
        raise damaged from None


def link_code(model: Model, assumed: Sequence[AssumedFigure] = ()) -> str:
    """What follows ?m= in a share link. Raises ModelError if the model is too large for one."""
    document = document_of(model, assumed)
    code = pack(document)
    if len(code) > limits.LINK_CHARACTERS or len(json.dumps(document)) > limits.LINK_BYTES:
        raise ModelError(
            f"This model is too large for a link, which can hold {limits.LINK_CHARACTERS:,} characters. Send its file."
        )
    return code


def open_link(code: str) -> Opened:
    document = unpack(code, "link", limits.LINK_BYTES)
    entries = document.get(KEY) if isinstance(document, dict) else None
    return Opened(Model.from_dict(document), figures_listed(entries, "The link"))


def model_in_link(code: str) -> Model:
    return open_link(code).model
