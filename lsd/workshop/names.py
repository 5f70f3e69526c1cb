"""Room codes, tokens and team names."""

import hashlib
import secrets
import threading
import unicodedata

from cachetools import TTLCache

from lsd.support import limits
from lsd.workshop.records import Refused

# Without vowels a code spells no word, and none of these letters is mistaken for a digit.
_CODE_LETTERS, _CODE_LENGTH = "BCDFGHJKMNPQRTVWXZ", 5
# Persian, Indic scripts and emoji need these two. Other invisible marks could reverse or hide a line of text.
_JOINERS = "\u200c\u200d"


def new_code() -> str:
    return "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH))


def read_code(typed: str) -> str:
    """The code that someone meant.

    >>> read_code(" bcd-fg ")
    'BCDFG'
    """
    return "".join(filter(str.isalnum, typed[:40])).upper()


def new_token() -> str:
    return secrets.token_urlsafe(24)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def team_name(typed: str) -> str:
    """The name on one line, without control characters. Raises Refused if nothing is left, or too much."""
    spaced = " ".join(unicodedata.normalize("NFC", typed).split())
    kept = (c for c in spaced if c in _JOINERS or unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    name = " ".join("".join(kept).replace("\ufffe", "").replace("\uffff", "").split())
    if not name_key(name):
        raise Refused("Type a name for the team.")
    if len(name) > limits.TEAM_NAME_LENGTH:
        raise Refused(f"That name has {len(name)} characters. Use at most {limits.TEAM_NAME_LENGTH}.")
    return name


def name_key(name: str) -> str:
    """What two names have in common if a room would take them for one."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(c for c in folded if not c.isspace() and c not in _JOINERS)


class WrongCodes:
    """Stops a device from trying code after code. One code counts once, however often a phone asks for it."""

    def __init__(self) -> None:
        self._tried: TTLCache[str, frozenset[str]] = TTLCache(10_000, limits.WRONG_CODE_SECONDS)
        self._lock = threading.Lock()

    def check(self, device: str) -> None:
        with self._lock:
            if len(self._tried.get(device, ())) >= limits.WRONG_CODES:
                raise Refused("Too many wrong codes. Wait a minute, then type the code on the projector.")

    def note(self, device: str, code: str) -> None:
        with self._lock:
            if code not in (tried := self._tried.get(device, frozenset())):
                self._tried[device] = tried | {code}
