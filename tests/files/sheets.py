"""Makes small spreadsheet files from rows."""

import csv
import io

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
