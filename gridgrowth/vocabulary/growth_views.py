"""The views of the growth models."""

from gridgrowth.vocabulary.columns import (
    NOTE,
    SERIES,
    YEAR,
    Column,
    View,
    flag,
    number,
    text,
    whole,
)

MAX_DEGREE = 5

FIT_KEY = (
    text("study", "Study", "研究", "The study in the settings; empty for the default"),
    text("model", "Model", "模型", "power or polynomial"),
    text("quantity", "Quantity", "拟合对象", "What was fitted: rate or coefficient"),
    whole("first_year", "From", "起始年", "Opens the window: t = year - first_year + 1"),
    whole("last_year", "To", "终止年", "Closes the window"),
)

PARAMETERS = (
    number("scale", "Scale", "尺度参数", "Power model: scale in scale * t^(-growth)"),
    number("growth", "Growth", "增长系数", "Power model: growth in scale * t^(-growth)"),
    *(
        number(f"c{power}", f"c{power}", f"c{power}", f"Polynomial: coefficient of t^{power}")
        for power in range(MAX_DEGREE + 1)
    ),
)


def _limits(of: Column) -> list[Column]:
    return [
        number(
            f"{of.name}_{side}",
            f"{of.en}, {side}",
            f"{of.zh}{zh}",
            f"The {side} confidence limit of {of.name}, at level 1 - alpha",
        )
        for side, zh in (("lower", "下限"), ("upper", "上限"))
    ]


FITS = View(
    "fits",
    "One row for each series, window and growth model, even where no fit was possible",
    (
        *SERIES,
        *FIT_KEY,
        whole("n", "n", "n", "Years used"),
        whole("degree", "Degree", "次数", "Degree of the polynomial; NULL for a power model"),
        *PARAMETERS,
        number("r_squared", "R²", "R²", "R², of the logarithms for a power model"),
        number("adjusted_r_squared", "Adjusted R²", "调整 R²", "R² adjusted for the parameters"),
        number("f_statistic", "F", "F", "F statistic of the regression"),
        number("f_critical", "Critical F", "F 临界值", "Upper alpha point of the F distribution"),
        number("p_value", "p", "p 值", "Chance of so large an F with no trend"),
        number("alpha", "α", "α", "Significance level"),
        flag(
            "accepted",
            "Accepted",
            "通过检验",
            "Power: F > f_critical. Polynomial: R² > 0.9. NULL where no test is possible",
        ),
        text("trend", "Trend", "趋势", "improving, worsening, or none (not significant)"),
        text("outcome", "Outcome", "结果", "fitted, interpolated, constant or too_short"),
        whole("years_missing", "Missing", "缺失年数", "Years of the window with no observation"),
        whole("years_left_out", "Left out", "剔除年数", "Years at 100% or 0% that it cannot use"),
        whole(
            "passes_100_in",
            "Passes 100% in",
            "超过 100% 的年份",
            "First year, up to 30 after the window, in which the curve exceeds 100%",
        ),
        NOTE,
        *(limit for parameter in PARAMETERS for limit in _limits(parameter)),
    ),
)

PREDICTIONS = View(
    "predictions",
    "Each fit against each observed year from its first year on, as rates",
    (
        *SERIES,
        *FIT_KEY,
        YEAR,
        number("predicted", "Predicted", "预测值", "The model's rate, as a fraction; not clipped"),
        number("observed", "Observed", "实际值", "The observed rate, as a fraction"),
        number("relative_error", "Relative error", "相对误差", "(predicted - observed) / observed"),
        flag("held_out", "Held out", "留出检验", "True after the window: the fit did not see it"),
        number("predicted_hours", "Predicted hours", "预测停运小时", "Predicted outage hours"),
        number("observed_hours", "Observed hours", "实际停运小时", "Observed outage hours"),
    ),
)
