"""Reads and writes paths. Everything else in this package works on bytes, so the app never names a path."""

import os
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

from lsd.support import limits
from lsd.support.errors import ModelError

AnyPath = str | os.PathLike[str]


@dataclass(frozen=True)
class File:
    """A file's content, with the name to use for it in messages. It is neither empty nor too large."""

    name: str
    data: bytes

    def __post_init__(self) -> None:
        if len(self.data) > limits.FILE_BYTES:
            raise ModelError(
                f"{self.name} is larger than the limit of {limits.FILE_BYTES >> 20} MB. Remove unused parts."
            )
        if not self.data.strip():
            raise ModelError(f"{self.name} is empty. Choose another file, or start from an example.")

    @property
    def suffix(self) -> str:
        return suffix_of(self.name)


def suffix_of(name: str) -> str:
    """What follows the last point, in lower case. It is empty if there is no point."""
    return name.rpartition(".")[2].casefold() if "." in name else ""


def as_path(path: AnyPath) -> Path:
    """Raises ModelError if a caller passed something that is no path, such as an open file."""
    if not isinstance(path, str | os.PathLike):
        raise ModelError(f"A file's path is needed, not a {type(path).__name__}.")
    return Path(path)


def read_file(path: AnyPath) -> File:
    try:
        with as_path(path).open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)  # One byte too many is enough for File to refuse it.
        return File(Path(path).name, data)
    except (OSError, ValueError) as error:
        raise ModelError(f"{path} cannot be read: {_reason(error)}. Check the path.") from None


def write_file(path: AnyPath, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    try:
        target = as_path(path).resolve()
        if target.exists() and not target.is_file():  # A device or a pipe must not be replaced.
            target.write_bytes(data)
        else:
            _replace(target, data)
    except (OSError, ValueError) as error:
        raise ModelError(
            f"{path} cannot be written: {_reason(error)}. Check that the folder exists and "
            "that no other program has the file open."
        ) from None


def _replace(target: Path, data: bytes) -> None:
    """Write a hidden file beside the target, and rename it once all of it is on the disk."""
    partial = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _reason(error: OSError | ValueError) -> str:
    """The system's words for the error, without the path, which the message has already."""
    return str(error.strerror if isinstance(error, OSError) else error)
