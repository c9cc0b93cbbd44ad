"""Forecasts with intervals, their backtests, and the odds of targets."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gridgrowth.forecasting.options import DEFAULT_POOL_BY, ForecastOptions

if TYPE_CHECKING:
    import pandas as pd


def forecast(
    observations: "pd.DataFrame",
    horizon: int = 3,
    level: float = 0.9,
    model: str = "auto",
    *,
    pool_by: Sequence[str] | None = None,
) -> "pd.DataFrame":
    """Forecast the `horizon` years after each series' last; returns the columns of `forecasts`.

    `observations` needs `entity, indicator, year, value`, with rates as fractions and times in
    minutes. `auto` learns from the series that share an indicator and the columns `pool_by`
    (by default, the basis). A series that cannot be forecast keeps its rows, with the reason in
    `note`. Sizes, such as customers, are not forecast.
    """
    # Imported here, so that reading the options does not wait for pandas.
    from gridgrowth.forecasting.forecasts import forecasts
    from gridgrowth.forecasting.history import history_of
    from gridgrowth.panel import to_panel

    options = ForecastOptions(
        models=(model,),
        horizon=horizon,
        level=level,
        pool_by=DEFAULT_POOL_BY if pool_by is None else pool_by,
    )
    return forecasts(history_of(to_panel(observations), options.pool_by), options)
