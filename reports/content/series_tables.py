"""The tables that set series side by side: the summary of all, and the rankings."""

from itertools import groupby

from gridgrowth.vocabulary.indicators import INDICATORS
from reports.content.scope import Scope, reading_order
from reports.document import Cell, Table
from reports.numbers import amount, amounts, fixed
from reports.rows import records
from reports.summary import COMPARABLE, SUMMARY
from reports.wording import Row, Words, window


def summary_table(scope: Scope) -> Table:
    say = scope.say
    headings = [
        *say.headings(SUMMARY, "entity indicator"),
        say("Years", "年份"),
        *say.headings(SUMMARY, "last_value forecast"),
        say("Unit", "计量单位"),
        *say.headings(SUMMARY, "trend rank rank_of target_status"),
    ]
    note = say(
        "The forecast is for the year after the latest. The rank is among comparable series.",
        "预测值对应最新年份的次年；名次为同类可比序列中的排名。",
    )
    rows = [_summary_row(series, say) for series in scope.series]
    notes = [note, *scope.series_left_out("series")]
    title = say("Each series at a glance", "各序列概况")
    return Table(say("Series", "序列一览"), title, headings, rows, notes)


def _summary_row(series: Row, say: Words) -> list[Cell]:
    indicator = series["indicator"]
    return [
        say.entity(series),
        say.measure(series),
        window(series),
        amount(indicator, series["last_value"]),
        amount(indicator, series["forecast"], observed=False),
        say.unit(indicator),
        say.code(series["trend"]),
        fixed(series["rank"]),
        fixed(series["rank_of"]),
        say.code(series["target_status"]),
    ]


def ranking_table(scope: Scope) -> Table:
    say = scope.say
    ranked = scope.summary.dropna(subset="rank").sort_values(["rank", "entity"])
    groups = ranked.groupby(COMPARABLE, dropna=False, sort=False)
    shown = ranked
    if len(ranked) > scope.limit:
        each_end = max(3, scope.limit // (2 * groups.ngroups))
        shown = ranked[
            (groups.cumcount() < each_end) | (groups.cumcount(ascending=False) < each_end)
        ]
    ordered = sorted(records(shown), key=_league)
    rows: list[list[Cell]] = []
    for _, members in groupby(ordered, _league):
        if len(rows) < scope.limit:
            rows += _league_rows(list(members), say)
    headings = [
        say("Compared", "比较项目"),
        *say.headings(SUMMARY, "rank entity rank_value"),
        *say.headings(SUMMARY, "trend"),
    ]
    notes = [
        say(
            "Series are ranked together only if they share indicator, asset, voltage, scope, "
            "basis and year: the last year that at least half of them report.",
            "仅指标、设施、电压、口径、统计基础和年份均相同的序列才一同排名；"
            "年份取至少半数序列有数据的最近一年。",
        ),
        *[say("Long rankings show their two ends.", "较长的排名只列首尾。")]
        * (shown is not ranked),
        *scope.rows_left_out(len(rows), len(ranked), "series"),
    ]
    title = say("Comparable series, best first", "同类序列排名（由优到劣）")
    return Table(say("Rankings", "排名"), title, headings, rows, notes, grouped=True)


def _league(series: Row) -> tuple[object, ...]:
    return (
        not INDICATORS[series["indicator"]].coefficient,
        reading_order({**series, "entity": "", "entity_name": None}),
    )


def _league_rows(members: list[Row], say: Words) -> list[list[Cell]]:
    first = members[0]
    name = say.aside(say.measure(first), say.unit(first["indicator"]))
    league = say.listing([name, say(f"{first['rank_year']:.0f}", f"{first['rank_year']:.0f} 年")])
    values = amounts(first["indicator"], [series["rank_value"] for series in members])
    return [
        [league, fixed(series["rank"]), say.entity(series), value, say.code(series["trend"])]
        for series, value in zip(members, values, strict=True)
    ]
