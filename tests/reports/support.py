"""Ways to write a report, and to read each format back with a library that did not write it."""

import csv
import json

import docx
import lxml.html
import openpyxl
from markdown_it import MarkdownIt

from reports.options import ReportOptions
from reports.versions import write_version
from warehouse.queries import open_warehouse

HOSTILE = [
    "</script><script>window.broken = 1</script>",
    '<img src="x" onerror="window.broken = 1">',
    "=1+1",
    "'=1+1",
    "@SUM(A1)",
    "-2+3",
    "../x",
    "..\\..\\CON",
    "a | b *c* [d](e) _f_ `g` &amp; $h$",
    "<r><t>x</t></r>",
    "{{ 7 * 7 }}",
    "mailto:x",
    "Robert'); DROP TABLE fits;--",
    '华东 "一号", 馈线',
]


def load(home, rows, name="book.csv", *options):
    """Run on rows of entity, indicator, year, value, unit and, if given, basis."""
    path = home.root.parent / name
    headings = ["entity", "indicator", "year", "value", "unit", "basis"][: len(rows[0])]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([headings, *rows])
    return home.do("run", path, *options)


def saidi(entity, values, first_year=2018):
    return [(entity, "saidi", year, v, "minutes") for year, v in enumerate(values, first_year)]


def write(home, folder=None, settings=None, **options):
    with open_warehouse(home.warehouse) as db:
        folder = folder or home.root / "reports"
        return write_version(db, folder, ReportOptions(**options), settings or {}, wait=0)


def latest(home):
    return home.root / "reports" / "latest"


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text(encoding="utf-8"))


def csv_rows(folder, table):
    with (folder / "csv" / f"{table}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def page(folder):
    return lxml.html.fromstring((folder / "index.html").read_text(encoding="utf-8"))


def markdown(folder):
    source = (folder / "report.md").read_text(encoding="utf-8")
    return lxml.html.fromstring(MarkdownIt("commonmark").enable("table").render(source))


def html_tables(root):
    return [
        [[cell.text_content() for cell in row] for row in table.iter("tr")]
        for table in root.xpath("//table[.//tr]")
    ]


def word_tables(folder):
    body = docx.Document(folder / "report.docx").element.body
    return [
        [["".join(p.text for p in cell.p_lst) for cell in row.tc_lst] for row in table.tr_lst]
        for table in body.tbl_lst
    ]


def sheets(folder):
    """Each sheet's rows of values, from its headings down."""
    workbook = openpyxl.load_workbook(folder / "report.xlsx")
    return {sheet.title: list(sheet.iter_rows(min_row=2, values_only=True)) for sheet in workbook}


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
