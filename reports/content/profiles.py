"""Each charted series: its story in a few sentences, its charts, its warnings and its values."""

import re
from collections import defaultdict

from gridgrowth.forecasting.notes import note_in
from gridgrowth.growth.notes import fit_notes
from gridgrowth.series import series_label
from reports.charts.panels import SeriesData, panels
from reports.content.data_tables import (
    FINDINGS_ORDER,
    correction_note,
    finding_message,
    values_table,
)
from reports.content.findings import course, target_outlook
from reports.content.forecast_tables import FORECASTS_ORDER, TARGETS_ORDER, model_name
from reports.content.model_tables import HELD_OUT, hours_ratio
from reports.content.scope import Scope
from reports.document import Chart, Profile
from reports.numbers import amounts, is_known
from reports.summary import LEADING_FIT_FIRST
from reports.wording import Row, Words, span, window

_LONGEST_SLUG = 48


def profiles(scope: Scope, with_charts: bool) -> list[Profile]:
    fit_frame = scope.frame("fits", LEADING_FIT_FIRST)
    fits = scope.by_series(fit_frame.assign(note=fit_notes(fit_frame, scope.say.lang)))
    forecasts = scope.by_series(scope.frame("forecasts", FORECASTS_ORDER))
    targets = scope.by_series(scope.frame("targets", TARGETS_ORDER))
    doubts = scope.by_series(scope.frame("findings", FINDINGS_ORDER))
    tests = scope.by_series(scope.frame(HELD_OUT, "model DESC, quantity, year DESC, last_year"))
    made = []
    for series in scope.series:
        key = series["series_id"]
        leading = [row for row in forecasts[key] if row["model"] == forecasts[key][0]["model"]]
        known = [row for row in leading if is_known(row["value"])]
        data = SeriesData(series, scope.values[key], fits[key], known, targets[key])
        corrected = (row for row in data.values if row["correction_reason"])
        warnings = [
            *(correction_note(row, scope.say) for row in corrected),
            *(finding_message(row, scope.say) for row in doubts[key]),
            *(_holdout_warning(row, scope.say) for row in tests[key][:1]),
            *_fit_warnings(fits[key], scope.say),
            *_forecast_warnings(leading, scope.say),
        ]
        made.append(_profile(data, warnings, scope.say, with_charts))
    return made


def anchor(series_id: str) -> str:
    return f"series-{series_id}"


def _profile(data: SeriesData, warnings: list[str], say: Words, with_charts: bool) -> Profile:
    series = data.series
    charts = [
        Chart(f"charts/{_file_stem(series)}-{name}.png", title, canvas.png())
        for name, title, canvas in (panels(data, say) if with_charts else ())
    ]
    remark = say("Values and models.", "历年数值及模型结果。")
    if any(fit["last_year"] < series["last_year"] for fit in data.fits if fit["model"] == "power"):
        dashes = say("Dashed curves extrapolate.", "曲线的虚线部分为外推。")
        remark = say.sentences([remark, dashes])
    return Profile(
        anchor(series["series_id"]),
        series["label"],
        _story(data, say),
        charts,
        say(f"{series['label']}. {remark}", f"{series['label']}：{remark}"),
        list(filter(None, warnings)),
        values_table(series, data.values, say),
    )


def _file_stem(series: Row) -> str:
    """Letters and digits only. The id keeps apart what that, or a blind file system, would not."""
    words = re.findall(r"[^\W_]+", series_label(series).lower())
    slug = "-".join(words)[:_LONGEST_SLUG].strip("-")
    return f"{slug}-{series['series_id'][:8]}"


def _story(data: SeriesData, say: Words) -> str:
    series = data.series
    parts = [course(series, say), _trend(series, say), _rank(series, say), _outlook(data, say)]
    parts += [target_outlook(target, say) for target in data.targets if target["status"]]
    return say.sentences(part[0].upper() + part[1:] + say(".", "。") for part in parts if part)


def _trend(series: Row, say: Words) -> str:
    if series["trend"] in (None, "too_short"):
        return ""
    years, p = span(series["trend_from"], series["trend_to"]), series["p_value"]
    name = say.code(series["trend"])
    told = say(
        f"{name} over {years}",
        f"{years} 年{name if series['trend'] == 'none' else f'呈{name}趋势'}",
    )
    return say.aside(told, "" if p is None else "p < 0.001" if p < 0.001 else f"p = {p:.3f}")


def _rank(series: Row, say: Words) -> str:
    if series["rank"] is None:
        return ""
    rank, count, year = (int(series[name]) for name in ("rank", "rank_of", "rank_year"))
    return say(
        f"ranked {rank:,} of {count:,} comparable series in {year}",
        f"{year} 年在 {count:,} 个同类序列中列第 {rank:,} 位",
    )


def _outlook(data: SeriesData, say: Words) -> str:
    if not data.forecasts:
        return ""
    row, indicator = data.forecasts[0], data.indicator
    value, lower, upper = amounts(indicator, [row["value"], row["lower"], row["upper"]], False)
    told, level = say.with_unit(indicator, value), f"{row['level'] * 100:g}%"
    ends = say.interval(indicator, lower, upper)
    interval = say(f"{level} interval {ends}", f"{level} 区间 {ends}")
    model = "" if row["model"] == "auto" else model_name(row["model"], say)
    return say.aside(
        say(f"the forecast for {row['year']} is {told}", f"{row['year']} 年预测值为 {told}"),
        say.listing([model, interval if lower and upper else ""]),
    )


def _holdout_warning(row: Row, say: Words) -> str:
    ratio, error = hours_ratio(row), row["relative_error"]
    if ratio is None or error is None:
        return ""
    predicted, observed = row["predicted_hours"], row["observed_hours"]
    detail = say(
        f"It misses the rate of {row['year']} by {abs(error):.3%}. In outage time that is "
        f"{predicted:,.1f} hours against {observed:,.1f} observed, or {ratio:,.1f} times as much.",
        f"对 {row['year']} 年的预测相对误差为 {abs(error):.3%}；折算成停运时间，"
        f"预测 {predicted:,.1f} 小时，实际 {observed:,.1f} 小时，为实际的 {ratio:,.1f} 倍。",
    )
    return say.pair(say.fit(row), detail)


def _fit_warnings(fits: list[Row], say: Words) -> list[str]:
    """Each sentence once, with the fits that it is about."""
    about: dict[str, list[Row]] = defaultdict(list)
    for fit in fits:
        for sentence in re.findall(r"\S.*?(?:。|\.(?= |$))", fit["note"]):
            about[sentence].append(fit)
    told: dict[str, list[str]] = defaultdict(list)
    for sentence, some in about.items():
        told[_which(some, fits, say)].append(sentence)
    return [say.pair(which, say.sentences(sentences)) for which, sentences in told.items()]


def _which(some: list[Row], fits: list[Row], say: Words) -> str:
    """The shortest name for some of a series' fits."""
    if len(some) == len(fits) > 1:
        return say("All fits", "全部拟合")
    model = some[0]["model"]
    siblings = [fit for fit in fits if fit["model"] == model]
    if some == siblings:
        return say.code(model)
    if some == [fit for fit in siblings if window(fit) == window(some[0])]:
        return say.listing([say.code(model), window(some[0])])
    return say.clauses(map(say.fit, some))


def _forecast_warnings(forecasts: list[Row], say: Words) -> list[str]:
    notes = dict.fromkeys(row["note"] for row in forecasts if row["note"])
    return [say.pair(say("Forecast", "预测"), note_in(note, say.lang)) for note in notes]
