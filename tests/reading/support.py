"""Short ways to write down what a reading holds, and to save rows in each format."""

import csv
import io

import docx
import openpyxl
import xlwt
from odf import opendocument, table, text


def values(reading):
    """{"china urban saidi 2020": 90.0}, leaving out blanks and the asset `supply`."""
    found = {}
    for row in reading.observations.itertuples():
        kv = f"{row.voltage_kv:g}kV" if row.voltage_kv > 0 else ""
        asset = "" if row.asset == "supply" else row.asset
        parts = (row.entity, asset, kv, row.scope, row.basis, row.indicator, str(row.year))
        key = " ".join(filter(None, parts))
        assert key not in found
        found[key] = row.value
    return found


def clean(reading):
    assert reading.problems == []
    return values(reading)


def as_text(rows, delimiter=",", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, **dialect).writerows(rows)
    return out.getvalue()


class Percent(float):
    """A number to be saved with a percent format."""


def _saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _cells(rows):
    return [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v != ""]


def as_xlsx(sheets, merges=(), hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for r, c, value in _cells(rows):
            cell = sheet.cell(r + 1, c + 1, value)
            if isinstance(value, Percent):
                cell.number_format = "0.000%"
        for top, left, bottom, right in merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return _saved(book)


def as_xls(sheets, merges=()):
    book, percent = xlwt.Workbook(), xlwt.easyxf(num_format_str="0.000%")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, value in _cells(rows):
            sheet.write(r, c, value, *([percent] if isinstance(value, Percent) else []))
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
    return _saved(book)


def as_ods(sheets, merges=()):
    book = opendocument.OpenDocumentSpreadsheet()
    spans = {
        (top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merges
    }
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for r, row in enumerate(rows):
            line = table.TableRow()
            for c, value in enumerate(row):
                high, wide = spans.get((r, c), (1, 1))
                kind = "percentage" if isinstance(value, Percent) else "float"
                typed = {} if isinstance(value, str) else {"valuetype": kind, "value": value}
                cell = table.TableCell(numberrowsspanned=high, numbercolumnsspanned=wide, **typed)
                cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    return _saved(book)


def as_docx(sheets, merges=()):
    """Each sheet's name is the paragraph above its table."""
    document = docx.Document()
    for title, rows in sheets.items():
        document.add_paragraph(title)
        grid = document.add_table(len(rows), max(map(len, rows)))
        for line, row in zip(grid.rows, rows, strict=True):
            for cell, value in zip(line.cells, row, strict=False):
                cell.text = f"{value * 100:.10g}%" if isinstance(value, Percent) else str(value)
        for top, left, bottom, right in merges:
            grid.cell(top, left).merge(grid.cell(bottom, right))
    return _saved(document)


WORKBOOKS = [as_xlsx, as_xls, as_ods]
