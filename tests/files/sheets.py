"""Makes small spreadsheet files from rows."""

import csv
import io
import re
import struct
import zipfile

import openpyxl
import xlwt

from lsd.files.disk import File


def as_csv(rows, delimiter=",", encoding="utf-8", name="t.csv"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return File(name, stream.getvalue().encode(encoding))


def as_xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append([None if cell == "" else cell for cell in row])
    book.save(stream := io.BytesIO())
    return File("t.xlsx", stream.getvalue())


def as_xls(rows):
    book = xlwt.Workbook()
    page = book.add_sheet("Table")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            page.write(r, c, cell)
    book.save(stream := io.BytesIO())
    return File("t.xls", stream.getvalue())


def archive(name, parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as packed:
        for path, content in parts.items():
            packed.writestr(path, content)
    return File(name, stream.getvalue())


def rewritten(file, old, new):
    """The workbook with some of its XML replaced."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as packed:
        parts = {path: packed.read(path) for path in packed.namelist()}
    assert any(re.search(old, content) for content in parts.values())
    return archive(file.name, {path: re.sub(old, new, content) for path, content in parts.items()})


def as_ods(rows):
    """A cell that starts with < is XML. Empty cells and rows pad the sheet, as LibreOffice's do."""

    def cell(value):
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return value if value[:1] == "<" else f"<table:table-cell><text:p>{value}</text:p></table:table-cell>"

    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}{padding}</table:table-row>" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="Table">{body}</table:table>'
    return archive(
        "t.ods", {"content.xml": f"<office:document-content {spaces}>{table}</office:document-content>"}
    )


def as_xlsb(rows, merged=()):
    """`rows` is a list, or a dict by row number. Each of `merged` is (top, bottom, left, right)."""

    def record(kind, body=b""):
        def short(n):
            return bytes([n]) if n < 128 else bytes([n & 127 | 128, n >> 7])

        return short(kind) + short(len(body)) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(column, value):
        start = struct.pack("<II", column, 0)
        if value == "#N/A":
            return record(3, start + b"\x2a")
        if isinstance(value, str):
            return record(6, start + text(value)) if value else b""
        return record(5, start + struct.pack("<d", value))

    cells = b"".join(
        record(0, struct.pack("<I", at) + bytes(13)) + b"".join(cell(*each) for each in enumerate(row))
        for at, row in (rows.items() if isinstance(rows, dict) else enumerate(rows))
    )
    ranges = b"".join(record(176, struct.pack("<4I", *area)) for area in merged)
    sheet = record(129) + record(148, bytes(16)) + record(145) + cells + record(146) + ranges + record(130)
    book = record(131) + record(143) + record(156, bytes(8) + text("r1") + text("Table")) + record(144)
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    parts = {
        "_rels/.rels": link.format("r0", f"{kinds}/officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": book + record(157, bytes(26)) + record(132),
        "xl/_rels/workbook.bin.rels": link.format("r1", f"{kinds}/worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet,
    }
    return archive("t.xlsb", parts)
