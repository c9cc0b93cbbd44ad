"""The report's sections and their order. A new table is added here, and every format prints it."""

from dataclasses import replace

from reports.content import data_tables, forecast_tables, model_tables, series_tables
from reports.content.findings import findings
from reports.content.method import method_paragraphs
from reports.content.profiles import profiles
from reports.content.scope import Scope
from reports.diff import Diff
from reports.document import Report, Section, Table, one_line
from reports.manifest import Manifest, Version
from reports.options import ReportOptions
from reports.wording import Words, plural, span


def build_report(
    scope: Scope,
    options: ReportOptions,
    manifest: Manifest,
    previous: Version | None,
    diff: Diff | None,
) -> Report:
    say = scope.say
    summary, *others = table_sections(scope, scope, manifest, diff)
    opening = Section(
        "findings", say("Findings", "主要结论"), findings=findings(scope, previous, diff)
    )
    sections = [opening, _charted(scope, options), summary, *others]
    credits = dict.fromkeys(load["credit"] for load in manifest["inputs"] if not load["retracted"])
    credited = say.clauses(credits)
    version, date = manifest["version"], manifest["created_at"][:10]
    return Report(
        lang=say.lang,
        title=one_line(options.title or say("Power reliability report", "电力可靠性分析报告")),
        subtitle=_coverage(scope),
        imprint=" · ".join([version, date, f"gridgrowth {manifest['software']['version']}"]),
        credits=credited and one_line(say.pair(say("Data", "数据来源"), credited)),
        sections=[section for section in sections if _has_content(section)],
    )


def table_sections(
    scope: Scope, listed: Scope, manifest: Manifest, diff: Diff | None
) -> list[Section]:
    """`listed` is the scope of the table of series, which a format that can filter runs longer."""
    say = scope.say
    changes = [data_tables.changes_table(diff, scope.limit, say)] if diff else []
    outlook = [
        forecast_tables.targets_table(scope),
        forecast_tables.surprises_table(scope),
        forecast_tables.forecasts_table(scope),
        forecast_tables.backtests_table(scope),
    ]
    models = [*model_tables.fit_tables(scope), *model_tables.holdout_tables(scope)]
    data = [data_tables.observations_table(scope), data_tables.coefficients_table(scope)]
    sources = [data_tables.inputs_table(manifest["inputs"], say), data_tables.cells_table(scope)]
    standing = [series_tables.ranking_table(scope)]
    return [
        _section("summary", say("All series", "序列一览"), [series_tables.summary_table(listed)]),
        _section("rankings", say("Rankings", "排名"), standing),
        _section("targets", say("Targets and forecasts", "目标与预测"), outlook),
        _section("checks", say("Data checks", "数据核查"), [data_tables.findings_table(scope)]),
        _section("changes", say("What changed", "本版变化"), changes),
        _section("data", say("Values by year", "历年数据"), data),
        _section("models", say("Growth models", "增长模型"), models),
        _section("sources", say("Sources", "数据来源"), sources),
        Section("method", say("Method", "方法说明"), method_paragraphs(say)),
    ]


def _section(anchor: str, title: str, tables: list[Table]) -> Section:
    return Section(anchor, title, tables=[table for table in tables if table.rows], wide=True)


def _has_content(section: Section) -> bool:
    return bool(section.paragraphs or section.findings or section.profiles or section.tables)


def _charted(scope: Scope, options: ReportOptions) -> Section:
    say, wanted = scope.say, int(scope.summary["wanted"].sum())
    shown = min(wanted, options.max_charts)
    pictured = bool({"html", "docx", "charts"} & set(options.formats))
    return Section(
        "charts",
        say("Series in detail", "序列详情"),
        _choice_of_charts(shown, wanted, len(scope.summary), options, say),
        profiles=profiles(replace(scope, limit=shown), pictured),
    )


def _choice_of_charts(
    shown: int, wanted: int, total: int, options: ReportOptions, say: Words
) -> list[str]:
    if shown == total or not options.max_charts:
        return []
    if not wanted:
        text = say("The settings select no series to chart.", "设置未选中任何要绘图的序列。")
    elif options.charts and shown == wanted:
        text = say(
            f"The settings select {shown:,} of the {total:,} series.",
            f"以下是设置从 {total:,} 个序列中选定的 {shown:,} 个。",
        )
    else:
        pool = say("selected series", "选定序列") if options.charts else say("series", "序列")
        text = say(
            f"These are the {shown:,} most notable of the {wanted:,} {pool}: targets at risk, "
            "the clearest trends and surprises come first.",
            f"以下是 {wanted:,} 个{pool}中最值得关注的 {shown:,} 个，"
            "优先选取目标存在风险、趋势最明显和偏离预测的序列。",
        )
    return [text]


def _coverage(scope: Scope) -> str:
    say, summary = scope.say, scope.summary
    if summary.empty:
        return say("No observation is in use.", "目前没有可用的数据。")
    years = span(summary["first_year"].min(), summary["last_year"].max())
    count, values = len(summary), int(summary["n"].sum())
    return say(
        f"{count:,} series and {plural(values, 'observation')}, {years}",
        f"{years} 年，共 {count:,} 个序列、{values:,} 个统计值",
    )
