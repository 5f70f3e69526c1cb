"""Reads CSV, TSV, xlsx, xlsb, xls and ods files into plain grids of cells."""

import io
import warnings
import zipfile

from lsd.files.disk import File
from lsd.files.sheets.delimited import decimal_mark, read_delimited
from lsd.files.sheets.excel import read_xls, read_xlsx
from lsd.files.sheets.grid import Cell, Sheet, Unusable, address, column_letters
from lsd.files.sheets.ods import read_ods
from lsd.files.sheets.xlsb import read_xlsb
from lsd.support import limits, progress
from lsd.support.errors import ModelError

__all__ = [
    "SUFFIXES",
    "Cell",
    "Sheet",
    "Unusable",
    "address",
    "column_letters",
    "decimal_mark",
    "read_sheets",
]

SUFFIXES = ("xlsx", "xlsm", "xlsb", "xls", "ods", "csv", "tsv", "txt")
# How a file starts: xlsx, xlsb and ods files are ZIP archives, and an xls file is an OLE compound file.
# An archive with files, an empty one, and one in several parts. A text may start with the letters PK too.
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_OLE_START = b"\xd0\xcf\x11\xe0"


def read_sheets(file: File, notes: list[str]) -> list[Sheet]:
    """The file's sheets. Its content, not its name, says what kind it is."""
    if not _is_workbook(file.data):
        return [read_delimited(file, notes)]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            return _read_archive(file) if file.data.startswith(_ZIP_STARTS) else read_xls(file)
    except (ModelError, progress.TooSlow):
        raise
    except Exception:  # The readers raise every kind of error for a damaged file.
        raise ModelError(
            f"{file.name} is damaged, has a password, or is not a workbook. Save it again as .xlsx or CSV."
        ) from None


def _is_workbook(data: bytes) -> bool:
    return data.startswith((*_ZIP_STARTS, _OLE_START))


def _read_archive(file: File) -> list[Sheet]:
    """The sheets of an ods, xlsb or xlsx file, which the names of its parts tell apart."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        unpacked_bytes = sum(entry.file_size for entry in archive.infolist())
        if unpacked_bytes > limits.UNPACKED_BYTES:
            raise ModelError(
                f"{file.name} unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MB. Copy the sheets "
                "that you need into a new workbook."
            )
        if "content.xml" in archive.namelist():
            return read_ods(file, archive)
        if "xl/workbook.bin" in archive.namelist():
            return read_xlsb(file, archive)
        return read_xlsx(file, archive)
