"""Room codes, tokens and team names."""

import hashlib
import secrets
import threading
import unicodedata
from collections.abc import Collection

from cachetools import TTLCache

from lsd.support import limits
from lsd.workshop.records import Refused

# Without vowels a code spells no word, and none of these letters is mistaken for a digit.
_CODE_LETTERS = "BCDFGHJKMNPQRTVWXZ"
_CODE_LENGTH = 5
_LONGEST_TYPED_CODE = 40
# Persian, Indic scripts and emoji need these two. Other invisible marks could reverse or hide a line of text.
_JOINERS = "\u200c\u200d"
# Unicode's categories for control characters, formatting marks and halves of a surrogate pair.
_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Cs")
# A workbook cannot hold these.
_NONCHARACTERS = "\ufffe\uffff"
_MOST_DEVICES_REMEMBERED = 10_000


def new_code(taken: Collection[str]) -> str:
    """A random room code that is not yet taken."""
    while True:
        code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH))
        if code not in taken:
            return code


def read_code(typed: str) -> str:
    """The code that someone meant.

    >>> read_code(" bcd-fg ")
    'BCDFG'
    """
    return "".join(filter(str.isalnum, typed[:_LONGEST_TYPED_CODE])).upper()


def new_token() -> str:
    return secrets.token_urlsafe(24)


def digest(token: str) -> str:
    """What is stored in place of a token."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def team_name(typed: str) -> str:
    """The name on one line, without control characters. Raises Refused if nothing is left, or too much."""
    # Tabs and line breaks are control characters too, so they become spaces before those are taken out.
    one_line = _single_spaced(unicodedata.normalize("NFC", typed))
    name = _single_spaced("".join(filter(_is_allowed, one_line)))
    if not name_key(name):
        raise Refused("Type a name for the team.")
    if len(name) > limits.TEAM_NAME_LENGTH:
        raise Refused(f"That name has {len(name)} characters. Use at most {limits.TEAM_NAME_LENGTH}.")
    return name


def name_key(name: str) -> str:
    """What two names have in common if a room would take them for one."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(character for character in folded if not character.isspace() and character not in _JOINERS)


def _single_spaced(text: str) -> str:
    return " ".join(text.split())


def _is_allowed(character: str) -> bool:
    if character in _JOINERS:
        return True
    return character not in _NONCHARACTERS and unicodedata.category(character) not in _INVISIBLE_CATEGORIES


class WrongCodes:
    """Stops a device from trying code after code. One code counts once, however often a phone asks for it."""

    def __init__(self) -> None:
        self._tried: TTLCache[str, frozenset[str]] = TTLCache(
            _MOST_DEVICES_REMEMBERED, limits.WRONG_CODE_SECONDS
        )
        self._lock = threading.Lock()

    def check(self, device: str) -> None:
        """Raise Refused if the device has lately tried too many."""
        with self._lock:
            if len(self._tried.get(device, ())) >= limits.WRONG_CODES:
                raise Refused("Too many wrong codes. Wait a minute, then type the code on the projector.")

    def note(self, device: str, code: str) -> None:
        """Count a wrong code against the device."""
        with self._lock:
            tried = self._tried.get(device, frozenset())
            if code not in tried:
                self._tried[device] = tried | {code}
