"""The views of forecasts, their tests, and targets."""

from gridgrowth.vocabulary.columns import NOTE, SERIES, UNIT, YEAR, View, flag, number, text, whole

MODEL = text("model", "Model", "模型", "The forecaster, such as auto")
ORIGIN_YEAR = whole("origin_year", "Origin", "预测起点", "Last year whose data the forecast used")
LEVEL = number("level", "Level", "置信水平", "Share of outcomes that the interval should hold")
INTERVAL = (
    number("value", "Forecast", "预测值", "Median forecast, in the indicator's unit"),
    number("lower", "Lower", "下限", "Lower end of the prediction interval"),
    number("upper", "Upper", "上限", "Upper end of the prediction interval"),
    LEVEL,
    UNIT,
)

FORECASTS = View(
    "forecasts",
    "The years after each series' last, with prediction intervals",
    (
        *SERIES,
        MODEL,
        ORIGIN_YEAR,
        YEAR,
        *INTERVAL,
        flag("out_of_range", "Impossible", "超出范围", "The forecast leaves the possible range"),
        text("pool", "Pool", "借力分组", "Group of comparable series that auto learned from"),
        whole("pool_size", "Pool size", "分组序列数", "Series in that group"),
        NOTE,
    ),
)

BACKTESTS = View(
    "backtests",
    "How each model would have forecast each series, by rolling origin",
    (
        *SERIES,
        MODEL,
        whole("n", "Forecasts", "预测次数", "Forecasts that were scored"),
        number("log_error", "Log error", "对数误差", "Mean of |ln(forecast / observed)|"),
        number(
            "hours_error", "Error (hours)", "误差（小时）", "Mean absolute error in outage hours"
        ),
        number(
            "skill", "Skill", "技巧评分", "1 - log_error / that of last value; above 0 beats it"
        ),
        number("coverage", "Coverage", "覆盖率", "Share of outcomes inside the interval"),
        LEVEL,
        whole(
            "n_out_of_range", "Impossible", "超出范围次数", "Forecasts outside the possible range"
        ),
        NOTE,
    ),
)

TARGETS = View(
    "targets",
    "The odds of each target in the settings, for each series that it selects",
    (
        *SERIES,
        text("target", "Target", "目标", "Name of the target"),
        whole("year", "By", "目标年", "The year in which it is to be met"),
        number(
            "goal", "Goal", "目标值", "In the indicator's unit; NULL if only attainable is asked"
        ),
        UNIT,
        ORIGIN_YEAR,
        number("last_value", "Latest", "最新值", "The value observed in origin_year"),
        number("probability", "Probability", "达标概率", "Chance that the year's value meets it"),
        text("status", "Status", "状态", "met, missed, on_track, at_risk, unlikely or empty"),
        whole(
            "likely_year", "Likely in", "预计达标年", "First year with odds of 50%; NULL if none"
        ),
        number("needed_improvement", "Needed a year", "所需年改善率", "Yearly share to be cut"),
        number(
            "achieved_improvement", "Achieved a year", "已实现年改善率", "Yearly share cut so far"
        ),
        number("confidence", "Confidence", "把握", "The confidence asked of attainable"),
        number("attainable", "Attainable", "可达目标", "The goal that is met with that confidence"),
        NOTE,
    ),
)

SURPRISES = View(
    "surprises",
    "Series whose latest year fell outside the interval forecast from the years before it",
    (
        *SERIES,
        ORIGIN_YEAR,
        YEAR,
        number("observed", "Observed", "实际值", "The value that arrived"),
        *INTERVAL,
        text("direction", "Direction", "方向", "better or worse than the interval"),
    ),
)
