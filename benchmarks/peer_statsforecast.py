"""statsforecast, the peer of the benchmarks. It needs pandas 2, so it has its own interpreter.

    .venv-peer/bin/python benchmarks/peer_statsforecast.py SERIES.csv FORECASTS.csv MODEL...

SERIES.csv has the columns unique_id, ds (the year) and y. Three years are forecast with 90%
intervals, on one core. The version and the time that the forecasting took are printed as JSON.
"""

import json
import sys
import time
import warnings

import pandas as pd
import statsforecast
from statsforecast import StatsForecast, models


def forecast(series: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    chosen = [getattr(models, name)() for name in names]
    # AutoETS fails on six points. The last value stands in.
    peer = StatsForecast(chosen, freq=1, n_jobs=1, fallback_model=models.Naive())
    return peer.forecast(df=series, h=3, level=[90])


def main(source: str, destination: str, *names: str) -> None:
    warnings.simplefilter("ignore")
    series = pd.read_csv(source)
    # Warmed up, so that nothing done only once is timed.
    forecast(series[series["unique_id"] == series["unique_id"].iloc[0]], list(names))
    start, start_cpu = time.perf_counter(), time.process_time()
    found = forecast(series, list(names))
    times = {"seconds": time.perf_counter() - start, "cpu_seconds": time.process_time() - start_cpu}
    found.to_csv(destination, index=False)
    print(json.dumps({"version": statsforecast.__version__, **times}))


if __name__ == "__main__":
    main(*sys.argv[1:])
