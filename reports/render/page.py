"""The report as one page that needs nothing else: styles, script, data and charts are inside."""

import base64
import hashlib
from collections.abc import Hashable, Iterable
from itertools import count, groupby
from pathlib import Path
from typing import Any

import jinja2

from reports.charts.canvas import FOOTER, HEIGHT, WIDTH
from reports.content.profiles import anchor
from reports.content.scope import Scope
from reports.content.series_tables import summary_table
from reports.document import Report, cell_text, one_line
from reports.numbers import amounts
from reports.render.paper import on_paper
from reports.wording import Words

VALUES_ON_DEMAND = 50_000
"""A click on a series shows its values and their cells, for the most notable series that fit."""

_FOLDER = Path(__file__).parent


def write_page(report: Report, scope: Scope, path: Path) -> None:
    style, script = ((_FOLDER / name).read_text("utf-8") for name in ("page.css", "page.js"))
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: one_line(value) if type(value) is str else value,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    environment.filters |= {"base64": _base64, "on_paper": on_paper, "anchor": anchor}
    environment.globals |= {"zip": zip, "next": next}
    charted = {profile.anchor for profile in report.profiles}
    page = environment.get_template("page.html").render(
        report=report,
        say=scope.say,
        style=style,
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode("utf-8")).digest()),
        explorer=_explorer(scope, charted),
        charted=charted,
        anchors={section.anchor for section in report.sections},
        chart_size=(WIDTH, HEIGHT - FOOTER),
        tables=count(1),
        figures=count(1),
    )
    path.write_text(page, encoding="utf-8", newline="\n")


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode("ascii")


def _explorer(scope: Scope, charted: set[str]) -> dict[str, Any]:
    """The table of series as data for page.js, which draws a screenful of it at a time."""
    table, say = summary_table(scope), scope.say
    texts = ([cell_text(cell) for cell in column] for column in zip(*table.rows, strict=True))
    files: dict[str, int] = {}
    values = _values(scope, files)
    anchors = (anchor(series["series_id"]) for series in scope.series)
    return {
        "headings": table.headings,
        "numeric": table.numeric,
        "columns": [_packed(column) for column in texts],
        "notes": table.notes,
        "anchors": {row: name for row, name in enumerate(anchors) if name in charted},
        "values": [values.get(series["series_id"], 0) for series in scope.series],
        "files": list(files),
        "tones": {say.code("improving"): "good", say.code("worsening"): "bad"},
        "words": _explorer_words(say),
    }


def _packed(column: Iterable[Hashable]) -> dict[str, list[Any]]:
    """Each distinct text once, which keeps thousands of series small."""
    codes: dict[Hashable, int] = {}
    rows = [codes.setdefault(text, len(codes)) for text in column]
    return {"texts": list(codes), "rows": rows}


def _values(scope: Scope, files: dict[str, int]) -> dict[str, list[Any]]:
    """For each series a flat list: year, value, place in `files`, cell; year, value, ..."""
    fitting = int((scope.summary["n"].cumsum() <= VALUES_ON_DEMAND).sum())
    ids = scope.summary["series_id"].head(min(fitting, scope.limit)).tolist()
    rows = scope.db.rows(
        "SELECT series_id, indicator, year, value, source_file, source_cell FROM observations "
        "WHERE series_id IN (SELECT unnest(?::VARCHAR[])) ORDER BY series_id, year",
        [ids],
    )
    packed: dict[str, list[Any]] = {}
    for (key, indicator), group in groupby(rows, lambda row: row[:2]):
        _, _, years, values, names, cells = zip(*group, strict=True)
        packed[key] = []
        for year, number, file, cell in zip(
            years, amounts(indicator, values), names, cells, strict=True
        ):
            sheet, mark, address = cell.rpartition("!")
            place = files.setdefault(f"{file} · {sheet}{mark}", len(files))
            packed[key] += [year, cell_text(number), place, address]
    return packed


def _explorer_words(say: Words) -> dict[str, str]:
    return {
        "count": say("Showing {shown} of {found} series", "共 {found} 个序列，显示 {shown} 个"),
        "none": say("No series matches.", "没有匹配的序列。"),
        "charts": say("Go to its charts", "查看图表"),
        "elsewhere": say(
            "Its values and their cells are in csv/observations.csv.",
            "其历年数值及来源单元格见 csv/observations.csv。",
        ),
    }
