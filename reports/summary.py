"""One row for each series: where it stands, its trend, its rank and its next forecast."""

from gridgrowth.series import SERIES_COLUMNS
from gridgrowth.vocabulary.columns import SERIES, UNIT, Column, View, number, text, whole
from gridgrowth.vocabulary.data_views import OBSERVATIONS
from gridgrowth.vocabulary.forecast_views import TARGETS
from gridgrowth.vocabulary.growth_views import FITS
from gridgrowth.vocabulary.indicators import INDICATORS

COMPARABLE = [name for name in SERIES_COLUMNS if name != "entity"]
"""Series that agree in these are ranked together. The basis is among them."""

_STANDING: tuple[Column, ...] = (
    whole("first_year", "From", "起始年", "First year with a value"),
    whole("last_year", "To", "终止年", "Last year with a value"),
    whole("n", "Years", "年数", "Years with a value"),
    number("first_value", "First", "首年值", "The value of first_year"),
    TARGETS["last_value"],
    UNIT,
)

SUMMARY = View(
    "series",
    "One row for each series",
    (
        *SERIES,
        OBSERVATIONS["entity_name"],
        *_STANDING,
        FITS["trend"],
        whole("trend_from", "Trend from", "趋势起始年", "Opens the window of the trend's fit"),
        whole("trend_to", "Trend to", "趋势终止年", "Closes that window"),
        FITS["p_value"],
        whole("forecast_year", "Forecast for", "预测年份", "The first year that is forecast"),
        number("forecast", "Forecast", "预测值", "Its median forecast, by auto if auto was run"),
        whole("rank", "Rank", "名次", "Among comparable series in rank_year; 1 is best"),
        whole("rank_of", "Of", "参评数", "Comparable series with a value in rank_year"),
        whole("rank_year", "Ranked in", "排名年份", "Last year that half of them or more report"),
        number("rank_value", "Value", "数值", "The value of rank_year"),
        text("target_status", "Target", "目标状态", "The status of its weakest target"),
    ),
)

TARGET_STATUSES = ["missed", "unlikely", "at_risk", "on_track", "met"]
"""Weakest first."""

LEADING_FIT_FIRST = """
    outcome = 'too_short', model <> 'power', quantity <> 'coefficient',
    last_year DESC, first_year, study, degree, alpha
"""
"""The trend of a series is that of its latest and longest power model of the coefficient."""


def _indicators(better: str) -> list[str]:
    return [name for name, indicator in INDICATORS.items() if indicator.better == better]


_GROUP = ", ".join(COMPARABLE)
_SAME_GROUP = " AND ".join(f"o.{name} IS NOT DISTINCT FROM y.{name}" for name in COMPARABLE)

SUMMARY_SQL = f"""
WITH standing AS (
    SELECT series_id, {", ".join(SERIES_COLUMNS)}, unit, arg_max(entity_name, year) AS entity_name,
        min(year) AS first_year, max(year) AS last_year, count(*) AS n,
        arg_min(value, year) AS first_value, arg_max(value, year) AS last_value
    FROM observations GROUP BY ALL
), trends AS (
    SELECT DISTINCT ON (series_id) series_id, p_value,
        if(outcome IN ('too_short', 'interpolated'), 'too_short', trend) AS trend,
        first_year AS trend_from, last_year AS trend_to
    FROM fits ORDER BY series_id, {LEADING_FIT_FIRST}
), next_year AS (
    SELECT DISTINCT ON (series_id) series_id, year AS forecast_year, value AS forecast
    FROM forecasts ORDER BY series_id, model <> 'auto', model, year
), reporting AS (
    SELECT {_GROUP}, year, count(*) AS rank_of FROM observations
    WHERE indicator IN {_indicators("higher") + _indicators("lower")} GROUP BY {_GROUP}, year
    QUALIFY rank_of >= greatest(2, max(rank_of) OVER (PARTITION BY {_GROUP}) / 2)
), rank_years AS (
    SELECT DISTINCT ON ({_GROUP}) *, row_number() OVER () AS league
    FROM reporting ORDER BY year DESC
), ranks AS (
    SELECT series_id, rank_of, o.year AS rank_year, value AS rank_value, rank() OVER (
        PARTITION BY league ORDER BY if(o.indicator IN {_indicators("higher")}, -value, value)
    ) AS rank
    FROM observations o JOIN rank_years y ON o.year = y.year AND {_SAME_GROUP}
), weakest AS (
    SELECT series_id, arg_min(status, list_position({TARGET_STATUSES}, status)) AS target_status
    FROM targets GROUP BY ALL
)
SELECT {", ".join(SUMMARY.names)} FROM standing
    LEFT JOIN trends USING (series_id) LEFT JOIN next_year USING (series_id)
    LEFT JOIN ranks USING (series_id) LEFT JOIN weakest USING (series_id)
"""
