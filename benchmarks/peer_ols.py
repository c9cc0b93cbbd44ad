"""What a user would write instead of `gridgrowth.fit`: one statsmodels OLS after another."""

import calendar

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

KEY = ["entity", "basis", "model", "quantity"]


def fit_one_by_one(saidi: pd.DataFrame) -> pd.DataFrame:
    """The four models of each SAIDI series, with the parameter of the highest power."""
    rows = []
    for (entity, basis), series in saidi.groupby(["entity", "basis"]):
        year = series["year"].to_numpy()
        down = series["value"].to_numpy() / [(365 + calendar.isleap(y)) * 1440 for y in year]
        t = year - year.min() + 1.0
        for quantity, y in (("rate", 1 - down), ("coefficient", down / (1 - down))):
            designs = {
                "power": (np.log(y[y > 0]), np.vander(np.log(t[y > 0]), 2, increasing=True)),
                "polynomial": (y, np.vander(t, 6, increasing=True)),
            }
            for model, (response, design) in designs.items():
                if len(response) < max(3, design.shape[1]):
                    continue
                result = OLS(response, design).fit()
                tests = (result.rsquared, result.fvalue, result.f_pvalue, result.conf_int(0.1))
                rows.append((entity, basis, model, quantity, result.params[-1], *tests))
    return pd.DataFrame(rows, columns=[*KEY, "last", "r_squared", "f_statistic", "p", "limits"])


def check_same_numbers(fits: pd.DataFrame, peer: pd.DataFrame) -> None:
    both = fits[fits["outcome"] == "fitted"].merge(peer, on=KEY, how="left", suffixes=("", "_peer"))
    ours = np.where(both["model"] == "power", -both["growth"], both["c5"])
    np.testing.assert_allclose(ours, both["last"], rtol=1e-5, atol=1e-12)
    np.testing.assert_allclose(both["r_squared"], both["r_squared_peer"], atol=1e-6)
