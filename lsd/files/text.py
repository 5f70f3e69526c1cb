"""Turns a file's bytes into text, whatever program saved it."""

import codecs
import re

from lsd.files.disk import File
from lsd.support.errors import ModelError

# UTF-32's mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gbk", "cp950"]
# What other scripts, and Central European letters, look like when they are read as Western European.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\s]{3}|[^\W\d_][³¹¿£¥¾¼][^\W\d_]|\ufffd")


def decode(file: File, notes: list[str]) -> str:
    """The text, with plain line ends. A code page that had to be guessed is added to `notes`."""
    data = file.data
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > len(data[:400]) / 4:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ModelError(
                f"{file.name} is damaged: it is not valid {encoding.upper()}. Save it again as UTF-8."
            ) from None
        _refuse_mixed(file)
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        notes.append(
            f"{file.name} does not name its encoding, and was read as Windows code page {encoding}. If names look "
            "wrong, save it as UTF-8."
        )
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text or (encoding and encoding != "utf-8" and "\ufffd" in text):
        raise ModelError(
            f"{file.name} is not text in a known encoding. Save it as UTF-8, or as an .xlsx workbook."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _refuse_mixed(file: File) -> None:
    """A code page would garble every accent of a file that is UTF-8 but for a few bytes."""
    text = file.data.decode(errors="replace")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * text.count("\ufffd"):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise ModelError(
            f"{file.name}, line {line}: a character is not UTF-8, though most of the file is. Retype it, and save "
            "the file as UTF-8."
        )


def _code_page(data: bytes) -> str:
    if not _NOT_WESTERN.search(data.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.split(rb"[,;\t\r\n\" ]+", data[:200_000]) if not word.isascii())
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
