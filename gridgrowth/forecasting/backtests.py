"""The rows of `backtests`: each model's record on each series, by rolling origin."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from gridgrowth.forecasting.classical import PUBLISHED, gives_rate
from gridgrowth.forecasting.forecasts import predict
from gridgrowth.forecasting.history import Floats, History, Integers, Prediction
from gridgrowth.forecasting.notes import notes
from gridgrowth.forecasting.options import ForecastOptions
from gridgrowth.validity import minutes_in_year
from gridgrowth.vocabulary.forecast_views import BACKTESTS

FEWEST_YEARS = 6

Totals = dict[str, Floats]


def backtests(history: History, options: ForecastOptions) -> pd.DataFrame:
    """An origin is any year in which a series is observed for the sixth time or later."""
    size = len(history.series)
    totals: dict[str, Totals] = {
        model: defaultdict(lambda: np.zeros(size)) for model in options.backtest_models
    }
    observed = ~np.isnan(history.values)
    ready = observed & (observed.cumsum(axis=1) >= FEWEST_YEARS)
    for column, origin in enumerate(history.years):
        followed = observed[:, column + 1 : column + 1 + options.horizon].any(axis=1)
        if len(rows := np.flatnonzero(ready[:, column] & followed)):
            within = replace(options, horizon=min(options.horizon, history.years[-1] - origin))
            _test_origin(history, rows, np.full(len(rows), origin), within, totals)
    parts = [_summary(model, history, sums, options.level) for model, sums in totals.items()]
    if not parts:
        return _summary("", history, defaultdict(lambda: np.zeros(size)), options.level).iloc[:0]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def _test_origin(
    history: History,
    rows: Integers,
    origins: Integers,
    options: ForecastOptions,
    totals: dict[str, Totals],
) -> None:
    years, naive = predict("last_value", history, rows, origins, options)
    naive_error = _errors(history, rows, years, naive)["log"]
    for model, sums in totals.items():
        errors = _errors(history, rows, years, predict(model, history, rows, origins, options)[1])
        # Skill compares the two on the same forecasts.
        both = ~np.isnan(errors["log"] + naive_error)
        errors["paired"] = np.where(both, errors["log"], np.nan)
        errors["naive"] = np.where(both, naive_error, np.nan)
        for name, values in errors.items():
            sums[name][rows] += np.nansum(values, axis=1)
            sums[f"n_{name}"][rows] += (~np.isnan(values)).sum(axis=1)


def _errors(history: History, rows: Integers, years: Integers, found: Prediction) -> Totals:
    """Each is NaN where it cannot be measured."""
    scale, outcome = history.scale[rows], history.values_in(rows, years)
    with np.errstate(invalid="ignore"):
        log = np.abs(scale.to_logs(found.value, years) - scale.to_logs(outcome, years))
    miss = np.abs(found.value - outcome)
    inside = (found.lower <= outcome) & (outcome <= found.upper)
    return {
        "log": np.where(np.isfinite(log), log, np.nan),
        "hours": miss * _hours_per_unit(history, rows, years),
        "covered": np.where(np.isnan(found.lower) | np.isnan(outcome), np.nan, inside),
        "impossible": np.where(np.isnan(miss), np.nan, scale.impossible(found.value, years)),
    }


def _hours_per_unit(history: History, rows: Integers, years: Integers) -> Floats:
    """NaN for an indicator that is neither a rate nor a time without supply."""
    unit = history.series["unit"]
    lower_is_better = history.scale.sign[:, 0] > 0
    kinds = [unit == "minutes", (unit == "hours") & lower_is_better, gives_rate(history)]
    conditions = [np.asarray(kind)[rows, None] for kind in kinds]
    return np.select(conditions, [1 / 60, 1, minutes_in_year(years) / 60], np.nan)


def _summary(model: str, history: History, sums: Totals, level: float) -> pd.DataFrame:
    def ratio(top: str, bottom: str) -> Floats:
        return sums[top] / np.where(sums[bottom] > 0, sums[bottom], np.nan)

    n = sums["n_impossible"]
    no_rate = ~gives_rate(history) & (model in PUBLISHED)
    conditions = {
        "no_rate": no_rate,
        "untested": (n == 0) & ~no_rate,
        "partly_scored": sums["n_log"] < n,
    }
    columns = {
        "model": model,
        "n": n,
        "log_error": ratio("log", "n_log"),
        "hours_error": ratio("hours", "n_hours"),
        "skill": 1 - ratio("paired", "naive"),
        "coverage": ratio("covered", "n_covered"),
        "level": level,
        "n_out_of_range": sums["impossible"],
        "note": notes(conditions, n.shape),
    }
    return history.frame(BACKTESTS, np.arange(len(n)), columns)
