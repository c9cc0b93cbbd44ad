"""The tables of what was published: values, their sources, what looks wrong, what changed."""

from collections.abc import Callable, Sequence
from itertools import groupby

from gridgrowth.series import series_label
from gridgrowth.validity import minutes_in_year
from gridgrowth.vocabulary.data_views import FINDINGS, LOADS, OBSERVATIONS
from gridgrowth.vocabulary.indicators import INDICATORS
from reports.content.scope import Scope
from reports.diff import Diff
from reports.diff_text import change_cells
from reports.document import Cell, Table
from reports.numbers import Number, amounts, decimals_for, fixed, year
from reports.rows import records
from reports.wording import Row, Words

FINDINGS_ORDER = "severity, year DESC, load_id, series_id, source_cell, kind, message"


def observations_table(scope: Scope) -> Table:
    say = scope.say
    headings, rows = _by_year(scope, scope.series, _published, say.unit)
    corrections = [
        say.listing([series["label"], correction_note(row, say)])
        for series in scope.series
        for row in scope.values[series["series_id"]]
        if row["correction_reason"]
    ]
    return Table(
        say("Observations", "统计值"),
        say("Observed values by year", "历年统计值"),
        [say("Series", "序列"), *say.headings(OBSERVATIONS, "unit"), *headings],
        rows,
        [*corrections, *scope.series_left_out("observations")],
        fold_after=2,
    )


def coefficients_table(scope: Scope) -> Table:
    say = scope.say
    rated = [series for series in scope.series if INDICATORS[series["indicator"]].coefficient]
    headings, rows = _by_year(scope, rated, _coefficients, lambda name: _kind(name, say))
    note = say(
        "The coefficient is ρ = (1 - R) / R, down time over up time. Smaller is better.",
        "系数 ρ = (1 - R) / R，即停运时间与可用时间之比，越小越好。",
    )
    return Table(
        say("Coefficients", "停电系数与检修系数"),
        say("Interruption and maintenance coefficients by year", "历年用户停电系数与检修系数"),
        [say("Series", "序列"), say("Kind", "类别"), *headings],
        rows,
        [note, *scope.series_left_out("coefficients")],
        fold_after=2,
    )


def _kind(indicator: str, say: Words) -> str:
    return say.quantity(indicator, "coefficient").removesuffix(" coefficient")


def _published(values: list[Row]) -> list[Number | None]:
    return amounts(values[0]["indicator"], [row["value"] for row in values])


def _coefficients(values: list[Row]) -> list[Number | None]:
    decimals = decimals_for((row["coefficient"] for row in values), 5)
    return [fixed(row["coefficient"], decimals) for row in values]


def _by_year(
    scope: Scope,
    shown: Sequence[Row],
    numbers: Callable[[list[Row]], list[Number | None]],
    describe: Callable[[str], str],
) -> tuple[list[str], list[list[Cell]]]:
    years = sorted({row["year"] for series in shown for row in scope.values[series["series_id"]]})
    rows: list[list[Cell]] = []
    for series in shown:
        values = scope.values[series["series_id"]]
        cells = dict(zip((row["year"] for row in values), numbers(values), strict=True))
        rows.append([series["label"], describe(series["indicator"]), *map(cells.get, years)])
    return list(map(str, years)), rows


def values_table(series: Row, values: list[Row], say: Words) -> Table:
    """One series year by year, as the papers list it, with the cell that each value came from."""
    indicator = series["indicator"]
    columns: dict[str, Sequence[Cell]] = {
        say("Year", "年份"): [year(row["year"]) for row in values],
        say.indicator(indicator): _published(values),
    }
    if INDICATORS[indicator].coefficient:
        columns[say.quantity(indicator, "coefficient")] = _coefficients(values)
        columns[say("Outage hours", "停电小时" if series["asset"] == "supply" else "停运小时")] = [
            fixed((1 - row["rate"]) * minutes_in_year(row["year"]).item() / 60, 2) for row in values
        ]
    file, cell = say.headings(OBSERVATIONS, "source_file source_cell")
    if len({row["source_file"] for row in values}) == 1:
        columns[cell] = [row["source_cell"] for row in values]
        notes = [say.pair(file, values[0]["source_file"])]
    else:
        places = [say.listing([row["source_file"], row["source_cell"]]) for row in values]
        columns[say("Source", "来源")], notes = places, []
    return Table(
        "",
        say("Values and their sources", "历年数值及来源"),
        list(columns),
        [list(row) for row in zip(*columns.values(), strict=True)],
        notes,
    )


def correction_note(row: Row, say: Words) -> str:
    printed = row["original_value"]
    was = "" if printed is None else say.value(row["indicator"], printed)
    corrected = say(f"{row['year']} is corrected", f"{row['year']} 年数值已更正")
    remark = was and say(f"printed as {was}", f"原刊为 {was}")
    return say.pair(say.aside(corrected, remark), row["correction_reason"])


def cells_table(scope: Scope) -> Table:
    say = scope.say
    rows: list[list[Cell]] = [
        [series["label"], file, say.clauses(map(_year_and_cell, same_file))]
        for series in scope.series
        for file, same_file in groupby(
            scope.values[series["series_id"]], lambda row: row["source_file"]
        )
    ]
    return Table(
        say("Source cells", "来源单元格"),
        say("The file and cell of each observed value", "各统计值的来源文件与单元格"),
        [
            say("Series", "序列"),
            *say.headings(OBSERVATIONS, "source_file"),
            say("Year and cell", "年份与单元格"),
        ],
        rows,
        scope.series_left_out("observations"),
        grouped=True,
    )


def _year_and_cell(row: Row) -> str:
    return f"{row['year']}\N{NO-BREAK SPACE}{row['source_cell']}"


def findings_table(scope: Scope) -> Table:
    say = scope.say
    findings, total = scope.leading("findings", FINDINGS_ORDER)
    rows: list[list[Cell]] = [
        [
            say.code(row["severity"]),
            row["label"],
            year(row["year"]),
            finding_message(row, say),
            row["source_file"],
            row["source_cell"],
        ]
        for row in findings
    ]
    headings = [
        *say.headings(FINDINGS, "severity"),
        say("Series", "序列"),
        *say.headings(FINDINGS, f"year {say('message', 'message_zh')} source_file source_cell"),
    ]
    note = say(
        "A quarantined cell is not in use. A suspicious value is, as it was published.",
        "已隔离的单元格未被采用；可疑数值仍按原刊采用。",
    )
    notes = [note, *scope.rows_left_out(len(rows), total, "findings")]
    title = say("Data that looks wrong", "存疑数据")
    return Table(say("Data checks", "数据核查"), title, headings, rows, notes)


def finding_message(row: Row, say: Words) -> str:
    """Without the series' name, which always stands beside it."""
    message = say(row["message"], row["message_zh"] or row["message"])
    label = series_label(row, say.lang) if row["series_id"] else ""
    return message.removeprefix(label + say(", ", "，"))


def changes_table(diff: Diff, limit: int, say: Words) -> Table:
    old, new = diff.old.name, diff.new.name
    shown = diff.changes
    if len(shown) > limit:
        shown = shown.groupby("change", sort=False).head(limit // len(diff.counts))
    total, command = sum(diff.counts.values()), f"gridgrowth diff {old} {new} --format csv"
    note = say(
        f"Shows {len(shown):,} of {total:,} changes. To list them all, run: {command}",
        f"仅列出 {total:,} 项变化中的 {len(shown):,} 项。查看全部请运行：{command}",
    )
    return Table(
        say("Changes", "变化"),
        say(f"Changes from {old} to {new}", f"从 {old} 到 {new} 的变化"),
        say("Change|Series|Item|Before|After|Cause", "变化|序列|项目|原值|新值|原因").split("|"),
        [change_cells(change, say) for change in records(shown)],
        [note] * (total > len(shown)),
        grouped=True,
    )


def inputs_table(inputs: list[Row], say: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            say.aside(load["source_file"], say("retracted", "已撤回") if load["retracted"] else ""),
            load["credit"],
            year(load["edition"]),
            fixed(load["n_values"]),
            load["loaded_at"][:10],
            load["sha256"][:12],
        ]
        for load in inputs
    ]
    headings = say.headings(LOADS, "source_file credit edition n_values loaded_at sha256")
    note = say(
        "Checksums are cut to 12 digits; manifest.json has them whole.",
        "校验和仅列前 12 位，完整值见 manifest.json。",
    )
    title = say("Files that this report rests on", "本报告所依据的文件")
    return Table(say("Inputs", "来源文件"), title, headings, rows, [note])
