import numpy as np
import pandas as pd

from gridgrowth.forecasting.options import ForecastOptions
from gridgrowth.forecasting.outlook import outlook
from gridgrowth.panel import to_panel

FIRST_YEAR = 2010
ENDS = ["value", "lower", "upper"]


def panel(values, indicator="saifi", first_year=FIRST_YEAR, prefix="s", **columns):
    """Observations from a row of yearly values for each series. NaN is a gap."""
    values = np.atleast_2d(np.asarray(values, dtype=float))
    rows, years = np.nonzero(~np.isnan(values))
    names = [f"{prefix}{row:04}" for row in rows]
    frame = pd.DataFrame(
        {"entity": names, "year": years + first_year, "value": values[rows, years]}
    )
    return frame.assign(indicator=indicator, **columns)


def simulate(seed, series, years, drift=0.0, wander=0.0, noise=0.0, storms=0.0, common=0.0):
    """Positive values whose logs have these known parameters."""
    random, shape = np.random.default_rng(seed), (series, years)
    logs = (
        random.normal(0, 0.5, (series, 1))
        + drift * np.arange(years)
        + random.normal(0, wander, shape).cumsum(axis=1)
        + random.normal(0, noise, shape)
        + (random.random(shape) < storms) * random.exponential(0.8, shape)
        + random.normal(0, common, years)
    )
    return np.exp(logs)


def untidy(seed, series=12, years=12):
    """Noisy values with zeros, gaps, late starts and early ends."""
    random = np.random.default_rng(seed)
    values = simulate(seed, series, years, -0.03, 0.1, 0.3, storms=0.1)
    values[random.random(values.shape) < 0.08] = 0
    values[random.random(values.shape) < 0.15] = np.nan
    values[0, :7] = values[1, -4:] = np.nan
    return values


def view(name, observations, targets=(), **options):
    options.setdefault("backtest_models", ())
    return outlook(to_panel(observations), ForecastOptions(**options), targets)[name]
