"""The charts of one series: yearly columns, the power and polynomial fits, and the forecast."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gridgrowth.growth.models import fitted_curve
from gridgrowth.growth.study import MODELS, QUANTITIES
from gridgrowth.vocabulary.indicators import INDICATORS
from reports.charts.axes import (
    Axis,
    Floats,
    log_axis,
    log_time_axis,
    plain_axis,
    value_axis,
    year_axis,
)
from reports.charts.canvas import BLUE, GREEN, INK, MUTED, ORANGE, PALE_BLUE, RED, Canvas
from reports.document import cell_text
from reports.numbers import amounts, decimals_for, display_factor, fixed, is_known
from reports.wording import Row, Words, window

Panel = tuple[str, str, Canvas]
"""A name for the file, a title, and the drawing."""

_WINDOW_COLOURS = (BLUE, ORANGE, GREEN)


@dataclass(frozen=True)
class SeriesData:
    """The rows of one series in each view. `values` has observations with their coefficients."""

    series: Row
    values: list[Row]
    fits: list[Row]
    forecasts: list[Row]
    targets: list[Row]

    @property
    def indicator(self) -> str:
        return self.series["indicator"]

    @property
    def is_rate(self) -> bool:
        declared = INDICATORS[self.indicator]
        return declared.unit == "fraction" and declared.better == "higher"


def panels(data: SeriesData, say: Words) -> Iterator[Panel]:
    yield _value_columns(data, say)
    if any(is_known(row["coefficient"]) for row in data.values):
        yield _coefficient_columns(data, say)
    for model in MODELS:
        for quantity in QUANTITIES:
            fits = [
                fit
                for fit in data.fits
                if (fit["model"], fit["quantity"]) == (model, quantity)
                and fit["outcome"] != "too_short"
            ]
            if fits:
                yield _fitted(data, fits[: len(_WINDOW_COLOURS)], say)
    if data.forecasts:
        yield _forecast(data, say)


def _column(rows: list[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], dtype=float)


def _years_of(*years: Floats) -> Axis:
    every = np.concatenate(years)
    return year_axis(int(every.min()), int(every.max()))


def _value_columns(data: SeriesData, say: Words) -> Panel:
    years, stored = _column(data.values, "year"), _column(data.values, "value")
    values = stored * display_factor(data.indicator)
    y = value_axis(values, data.is_rate, from_zero=True)
    title = say.indicator(data.indicator)
    canvas = Canvas(title, say.series(data.series), _years_of(years), y)
    canvas.columns(years, values, [cell_text(n) for n in amounts(data.indicator, stored)])
    cut = say("The axis does not start at zero", "纵轴不从零开始") if y.low > 0 else ""
    canvas.legend(_scale_remark(y, say) or cut, MUTED, "none")
    return "columns", title, canvas


def _coefficient_columns(data: SeriesData, say: Words) -> Panel:
    rows = [row for row in data.values if is_known(row["coefficient"])]
    years, values = _column(rows, "year"), _column(rows, "coefficient")
    title = say.quantity(data.indicator, "coefficient")
    y = plain_axis(values, is_rate=False)
    canvas = Canvas(title, say.series(data.series), _years_of(years), y)
    decimals = decimals_for(values, 5)
    canvas.columns(years, values, [cell_text(fixed(value, decimals)) for value in values])
    remark = say("Down time over up time: smaller is better", "停运时间与可用时间之比，越小越好")
    canvas.legend(remark, MUTED, "none")
    return "coefficient-columns", title, canvas


def _fitted(data: SeriesData, fits: list[Row], say: Words) -> Panel:
    model, quantity = fits[0]["model"], fits[0]["quantity"]
    is_power, factor = model == "power", 100 if quantity == "rate" else 1
    years, values = _column(data.values, "year"), _column(data.values, quantity) * factor
    first = int(min(fit["first_year"] for fit in fits))
    shown = (years >= first) & (values > 0 if is_power else np.isfinite(values))
    years, values, last = years[shown], values[shown], int(years.max())

    # A power model goes on, dashed, to meet the years that it did not see. A polynomial may not.
    strokes = []
    for fit, colour in zip(fits, _WINDOW_COLOURS, strict=False):
        seen = years[(years >= fit["first_year"]) & (years <= fit["last_year"])]
        stretches = [(seen[0], seen[-1], False), (seen[-1], last, True)]
        for start, end, dashed in stretches[: 1 + (is_power and last > seen[-1])]:
            along = np.linspace(start, end, 60)
            strokes.append((along, fitted_curve(fit, along) * factor, colour, dashed))
    everything = np.concatenate([values, *(stroke[1] for stroke in strokes)])
    # An axis spans a tenth of the outage at least, or a leap year would look like a leap.
    middle = values.mean()
    least = 0.05 * (100 - middle if quantity == "rate" else middle)
    everything = np.r_[everything, middle - least, middle + least]
    if is_power:
        x, y = log_time_axis(first, int(years[0]), last), log_axis(everything[everything > 0])
    else:
        x, y = _years_of(years), plain_axis(everything, quantity == "rate")

    name = say.aside(say.quantity(data.indicator, quantity), "%" if quantity == "rate" else "")
    how = say("power model, log-log", "幂函数模型，双对数坐标") if is_power else ""
    title = say.pair(name, how or say("polynomial", "多项式拟合"))
    canvas = Canvas(title, say.series(data.series), x, y)
    for stroke in strokes:
        canvas.line(*stroke)
    canvas.dots(years, values, INK)
    for fit, colour in zip(fits, _WINDOW_COLOURS, strict=False):
        canvas.legend(say.listing([window(fit), _quality(fit, say)]), colour)
    canvas.legend(say("Observed", "实际值"), INK, "dot")
    return f"{model}-{quantity}", title, canvas


def _quality(fit: Row, say: Words) -> str:
    if fit["outcome"] == "interpolated":
        return say("interpolation", "插值")
    return f"R² {fit['r_squared']:.3f}" if is_known(fit["r_squared"]) else ""


def _forecast(data: SeriesData, say: Words) -> Panel:
    factor = display_factor(data.indicator)
    years, values = _column(data.values, "year"), _column(data.values, "value") * factor
    ahead = np.r_[years[-1], _column(data.forecasts, "year")]
    median, lower, upper = (
        np.r_[values[-1], _column(data.forecasts, name) * factor]
        for name in ("value", "lower", "upper")
    )
    targets = [target for target in data.targets if is_known(target["goal"])]
    goal_years, goals = _column(targets, "year"), _column(targets, "goal") * factor
    y = value_axis(np.r_[values, median, lower, upper, goals], data.is_rate)
    title = say.pair(say.indicator(data.indicator), say("forecast", "预测"))
    canvas = Canvas(title, say.series(data.series), _years_of(years, ahead, goal_years), y)

    canvas.band(ahead, lower, upper)
    for year, goal in zip(goal_years, goals, strict=True):
        canvas.line([min(years[-1], year - 1), year], [goal, goal], RED, dashed=True)
    canvas.dots(goal_years, goals, RED)
    canvas.line(ahead, median, BLUE)
    canvas.dots(ahead[1:], median[1:], BLUE, hollow=True)
    for run in np.split(np.arange(len(years)), np.flatnonzero(np.diff(years) > 1) + 1):
        canvas.line(years[run], values[run], INK)
    canvas.dots(years, values, INK)

    canvas.legend(say("Observed", "实际值"), INK, "dot")
    canvas.legend(say("Forecast", "预测值"), BLUE, "ring")
    if np.isfinite(lower[1:]).any():
        level = f"{data.forecasts[0]['level'] * 100:g}%"
        canvas.legend(say(f"{level} interval", f"{level} 区间"), PALE_BLUE, "band")
    if targets:
        canvas.legend(say("Target", "目标"), RED, "dashes")
    canvas.legend(_scale_remark(y, say), MUTED, "none")
    return "forecast", title, canvas


def _scale_remark(axis: Axis, say: Words) -> str:
    remarks = {
        "nines": say("Log scale of the gap to 100%", "纵轴按与 100% 之差取对数"),
        "log": say("Log scale", "对数纵轴"),
    }
    return remarks.get(axis.scale, "")
