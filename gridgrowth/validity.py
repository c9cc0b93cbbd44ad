"""Values that cannot be true. The library's functions and the pandera schema share these rules."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from gridgrowth.errors import Problem
from gridgrowth.series import SERIES_COLUMNS
from gridgrowth.vocabulary.indicators import INDICATORS, MINUTES_IN_LEAP_YEAR
from gridgrowth.vocabulary.terms import Language
from gridgrowth.vocabulary.units import UNITS

FIRST_YEAR, LAST_YEAR = 1900, 2100
OBSERVATION_KEY = [*SERIES_COLUMNS, "year"]


def minutes_in_year(years: ArrayLike) -> NDArray[np.float64]:
    year = np.asarray(years)
    leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    return (365.0 + leap) * 24 * 60


def is_possible(observations: pd.DataFrame) -> pd.Series:
    maxima = {name: indicator.maximum for name, indicator in INDICATORS.items()}
    maximum = observations["indicator"].map(maxima).to_numpy(dtype=float)
    whole_year = maximum == MINUTES_IN_LEAP_YEAR
    maximum = np.where(whole_year, minutes_in_year(observations["year"]), maximum)
    value = observations["value"]
    return np.isfinite(value) & (value >= 0) & (value <= maximum)


def unanimous(observations: pd.DataFrame) -> pd.Series:
    """False for every row of a series and year that is given two different values."""
    repeated = observations.duplicated(OBSERVATION_KEY, keep=False)
    agreed = ~repeated
    if repeated.any():
        values = observations[repeated].groupby(OBSERVATION_KEY, dropna=False)["value"]
        agreed[repeated] = values.transform("nunique") == 1
    return agreed


def show_value(indicator: str, value: float, lang: Language = "en") -> str:
    """A stored value as a publisher would print it: `99.95%`, `131.6 minutes`, `1.065`."""
    unit = INDICATORS[indicator].unit
    if unit == "fraction":
        return f"{value * 100:.10g}%"
    return f"{value:.10g}" + ("" if unit == "count" else f" {UNITS[unit].label(lang)}")


def range_problems(rows: pd.DataFrame, file: str) -> Iterator[Problem]:
    """One problem for each row that `is_possible` rejected."""
    for row in rows.itertuples():
        indicator = INDICATORS[row.indicator]
        if not np.isfinite(row.value):
            fault = "is not a finite number", "不是有限的数值"
        elif row.value < 0:
            fault = "is negative", "为负数"
        elif indicator.maximum == MINUTES_IN_LEAP_YEAR:
            fault = "is longer than the year", "超过全年时长"
        else:
            most = show_value(row.indicator, indicator.maximum)
            fault = f"is above {most}", f"超过 {most}"
        value = show_value(row.indicator, row.value)
        value_zh = show_value(row.indicator, row.value, "zh")
        yield Problem(
            file,
            _cell(row),
            f"{indicator.en} {value} {fault[0]} ({row.entity}, {row.year}).",
            f"{row.year} 年的{indicator.zh} {value_zh} {fault[1]}。",
        )


def conflict_problems(rows: pd.DataFrame, file: str) -> Iterator[Problem]:
    """One problem for each row that `unanimous` rejected, naming a row that contradicts it."""
    for _, group in rows.groupby(OBSERVATION_KEY, dropna=False, sort=False):
        rivals = list(group.itertuples())
        for row in rivals:
            other = next(rival for rival in rivals if rival.value != row.value)
            where = f"in {_cell(other)}" if _cell(other) else "in another row"
            yield Problem(
                file,
                _cell(row),
                f"{INDICATORS[row.indicator].en} of {row.entity} has two different values for "
                f"{row.year}: {show_value(row.indicator, row.value)} here and "
                f"{show_value(row.indicator, other.value)} {where}.",
                f"{row.year} 年的{INDICATORS[row.indicator].zh}有两个不同的数值：此处为 "
                f"{show_value(row.indicator, row.value, 'zh')}，{_cell(other)} 为 "
                f"{show_value(row.indicator, other.value, 'zh')}。",
            )


def impossible(observations: pd.DataFrame, file: str) -> list[Problem]:
    possible = is_possible(observations)
    rest = observations[possible]
    return [
        *range_problems(observations[~possible], file),
        *conflict_problems(rest[~unanimous(rest)], file),
    ]


def _cell(row: tuple[object, ...]) -> str:
    return str(getattr(row, "source_cell", ""))
