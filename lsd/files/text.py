"""Turns a file's bytes into text, whatever program saved it."""

import codecs
import re

from lsd.files.disk import File
from lsd.support.errors import ModelError

# UTF-32's byte-order mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# The Windows code pages that are tried when the Western European one, cp1252, does not fit.
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gbk", "cp950"]
# What other scripts, and Central European letters, look like when they are read as Western European.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\s]{3}|[^\W\d_][³¹¿£¥¾¼][^\W\d_]|\ufffd")
# How much of a file is looked at to recognise UTF-16, and to guess a code page.
_UTF_16_SAMPLE_BYTES = 400
_CODE_PAGE_SAMPLE_BYTES = 200_000
# What decoding puts in the place of bytes that make no character.
_UNDECODABLE = "\ufffd"


def decode(file: File, notes: list[str]) -> str:
    """The text, with plain line ends. A code page that had to be guessed is added to `notes`."""
    encoding = _evident_encoding(file.data)
    try:
        text = file.data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ModelError(
                f"{file.name} is damaged: it is not valid {encoding.upper()}. Save it again as UTF-8."
            ) from None
        _refuse_if_mostly_utf_8(file)
        encoding = _guess_code_page(file.data)
        text = file.data.decode(encoding, errors="replace")
        notes.append(
            f"{file.name} does not name its encoding, and was read as Windows code page {encoding}. If names look "
            "wrong, save it as UTF-8."
        )
    # Byte-order marks may lead the text. Padding, or the end-of-file mark of DOS, may follow it.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    is_garbled = encoding not in (None, "utf-8") and _UNDECODABLE in text
    if is_garbled or "\x00" in text:
        raise ModelError(
            f"{file.name} is not text in a known encoding. Save it as UTF-8, or as an .xlsx workbook."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 if the zero bytes give it away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16, a Latin letter or a digit has a zero byte. It comes second in the little-endian order.
    sample = data[:_UTF_16_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) / 4:
        return None
    zeros_first = sample[0::2].count(0)
    zeros_second = sample[1::2].count(0)
    return "utf-16-le" if zeros_second > zeros_first else "utf-16-be"


def _refuse_if_mostly_utf_8(file: File) -> None:
    """Raise ModelError for a file that is UTF-8 but for a few bytes. A code page would garble all its accents."""
    text = file.data.decode(errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    invalid = text.count(_UNDECODABLE)
    valid = beyond_ascii - invalid
    if valid > invalid:
        line = text.count("\n", 0, text.index(_UNDECODABLE)) + 1
        raise ModelError(
            f"{file.name}, line {line}: a character is not UTF-8, though most of the file is. Retype it, and save "
            "the file as UTF-8."
        )


def _guess_code_page(data: bytes) -> str:
    if not _NOT_WESTERN.search(data.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    # A table is mostly digits and plain letters, which would drown the few words that tell code pages apart.
    words = re.split(rb"[,;\t\r\n\" ]+", data[:_CODE_PAGE_SAMPLE_BYTES])
    telling_words = b" ".join(word for word in words if not word.isascii())
    best = from_bytes(telling_words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
