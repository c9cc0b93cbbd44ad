"""The tables of targets, forecasts, surprises and backtests."""

from gridgrowth.forecasting.notes import note_in
from gridgrowth.forecasting.options import MODELS
from gridgrowth.vocabulary.forecast_views import BACKTESTS, FORECASTS, SURPRISES, TARGETS
from reports.content.scope import Scope
from reports.csv_files import csv_name
from reports.document import Cell, Table
from reports.numbers import amount, amounts, fixed, odds, percent, year
from reports.rows import records
from reports.summary import TARGET_STATUSES
from reports.wording import Row, Words

TARGETS_ORDER = f"list_position({TARGET_STATUSES}, status), probability, series_id, target, year"
SURPRISES_ORDER = (
    "direction = 'better', year DESC, abs(observed - value) / (upper - lower) DESC, series_id"
)
FORECASTS_ORDER = "model <> 'auto', model, year"

_BACKTESTS_BY_MODEL = """
SELECT model, count(*) AS series, sum(n)::BIGINT AS n, weighted_avg(log_error, n) AS log_error,
    weighted_avg(hours_error, n) AS hours_error, median(skill) AS skill,
    weighted_avg(coverage, n) AS coverage, sum(n_out_of_range)::BIGINT AS n_out_of_range
FROM backtests WHERE n > 0 GROUP BY model ORDER BY log_error, model
"""


def targets_table(scope: Scope) -> Table:
    say = scope.say
    targets, total = scope.leading("targets", TARGETS_ORDER)
    rows: list[list[Cell]] = [
        [
            row["label"],
            row["target"],
            year(row["year"]),
            *amounts(row["indicator"], [row["goal"], row["last_value"]]),
            amount(row["indicator"], row["attainable"], observed=False),
            say.unit(row["indicator"]),
            odds(row["probability"]),
            say.code(row["status"]),
            year(row["likely_year"]),
            percent(row["needed_improvement"], 1),
            percent(row["achieved_improvement"], 1),
            note_in(row["note"], say.lang),
        ]
        for row in targets
    ]
    headings = [
        say("Series", "序列"),
        *say.headings(TARGETS, "target year goal last_value attainable unit"),
        *_in_percent(say.headings(TARGETS, "probability"), say),
        *say.headings(TARGETS, "status likely_year"),
        *_in_percent(say.headings(TARGETS, "needed_improvement achieved_improvement"), say),
        *say.headings(TARGETS, "note"),
    ]
    confidence = _levels(targets, "confidence")
    note = say(
        f"Attainable is the goal that is met with {confidence} confidence. Needed and achieved are "
        "yearly improvements: for a rate, the share by which its coefficient falls.",
        f"可达目标指有 {confidence} 把握达到的目标值。对可靠率和可用系数，"
        "年改善率指用户停电系数或检修系数每年下降的比例。",
    )
    notes = [note, *scope.rows_left_out(len(rows), total, "targets")]
    title = say("Targets and their odds", "目标及达标概率")
    return Table(say("Targets", "目标"), title, headings, rows, notes, footnoted=True)


def forecasts_table(scope: Scope) -> Table:
    say = scope.say
    forecasts = scope.labelled(scope.frame("forecasts", FORECASTS_ORDER))
    rows: list[list[Cell]] = [
        [
            row["label"],
            model_name(row["model"], say),
            year(row["year"]),
            *_amounts(row, "value lower upper"),
            say.unit(row["indicator"]),
            note_in(row["note"], say.lang),
        ]
        for row in forecasts
    ]
    headings = [
        say("Series", "序列"),
        *say.headings(FORECASTS, "model year value lower upper unit note"),
    ]
    level = _levels(forecasts, "level")
    return Table(
        say("Forecasts", "预测"),
        say(f"Forecasts with their {level} intervals", f"预测值及 {level} 预测区间"),
        headings,
        rows,
        scope.series_left_out("forecasts"),
        grouped=True,
        footnoted=True,
    )


def surprises_table(scope: Scope) -> Table:
    say = scope.say
    surprises, total = scope.leading("surprises", SURPRISES_ORDER)
    rows: list[list[Cell]] = [
        [
            row["label"],
            year(row["year"]),
            *_amounts(row, "observed value lower upper"),
            say.unit(row["indicator"]),
            say.code(row["direction"]),
        ]
        for row in surprises
    ]
    names = "year observed value lower upper unit direction"
    level = _levels(surprises, "level")
    return Table(
        say("Surprises", "偏离预测"),
        say(
            f"Latest values outside the {level} interval that was forecast for them",
            f"落在 {level} 预测区间之外的最新值",
        ),
        [say("Series", "序列"), *say.headings(SURPRISES, names)],
        rows,
        scope.rows_left_out(len(rows), total, "surprises"),
    )


def backtests_table(scope: Scope) -> Table:
    say = scope.say
    rows: list[list[Cell]] = [
        [
            model_name(row["model"], say),
            fixed(row["series"]),
            fixed(row["n"]),
            fixed(row["log_error"], 3),
            fixed(row["hours_error"], 2),
            fixed(row["skill"], 2),
            percent(row["coverage"]),
            fixed(row["n_out_of_range"]),
        ]
        for row in records(scope.db.frame(_BACKTESTS_BY_MODEL))
    ]
    headings = [
        *say.headings(BACKTESTS, "model"),
        say("Series", "序列数"),
        *say.headings(BACKTESTS, "n log_error hours_error skill"),
        *_in_percent(say.headings(BACKTESTS, "coverage"), say),
        *say.headings(BACKTESTS, "n_out_of_range"),
    ]
    file = csv_name("backtests")
    note = say(
        "Each past year was forecast from earlier years alone. Skill is the median over series, "
        "and above 0 beats repeating the last value. Models that scored different series are not "
        f"strictly comparable: each series is in {file}.",
        "各历史年份仅用此前的数据预测。技巧评分取各序列的中位数，大于 0 表示优于沿用上年值。"
        f"参评序列不同的模型不宜直接比较，各序列的结果见 {file}。",
    )
    title = say("How each forecaster would have done in the past", "各预测方法的历史回测")
    return Table(say("Backtests", "回测"), title, headings, rows, [note])


def model_name(model: str, say: Words) -> str:
    return MODELS[model].label(say.lang)


def _amounts(row: Row, names: str) -> list[Cell]:
    return list(amounts(row["indicator"], [row[name] for name in names.split()], observed=False))


def _in_percent(headings: list[str], say: Words) -> list[str]:
    return [say.aside(heading, "%") for heading in headings]


def _levels(rows: list[Row], name: str) -> str:
    return " / ".join(f"{level * 100:g}%" for level in sorted({row[name] for row in rows}))
