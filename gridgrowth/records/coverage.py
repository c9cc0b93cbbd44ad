"""Which years a log covers, and which of them only in part."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from gridgrowth.errors import UsageError
from gridgrowth.records.cells import Unreadable
from gridgrowth.records.times import SECONDS_IN_DAY, read_time
from gridgrowth.validity import FIRST_YEAR, LAST_YEAR

Bound = date | int | str | None
PARTIAL_YEAR = "partial year"
"""The scope of a partial year's figures, which keeps them out of the series of whole years."""

RARE = 0.001
"""A silence less likely than this, at the log's own rate of events, is taken for missing data."""
QUIET_DAYS = 31


def years_of(days: ArrayLike) -> NDArray[np.int64]:
    """Days are counted from 1970 throughout."""
    codes, distinct = pd.factorize(np.asarray(days))
    return (distinct.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970)[codes]


def new_year(year: int) -> int:
    return (date(year, 1, 1) - date(1970, 1, 1)).days


def show_day(day: float) -> str:
    return str(np.datetime64(int(np.floor(day)), "D"))


@dataclass(frozen=True)
class Period:
    """The days from `first` up to but not including `stop`. Infinite where not stated."""

    first: float
    stop: float

    @classmethod
    def stated(cls, since: Bound, until: Bound) -> "Period":
        first = -np.inf if since is None else _days_named("--since", since)[0]
        stop = np.inf if until is None else _days_named("--until", until)[1]
        if first >= stop:
            raise UsageError(f"--until {until} is before --since {since}.")
        return cls(first, stop)

    @property
    def is_stated(self) -> bool:
        return bool(np.isfinite(self.stop - self.first))

    def within(self, year: int) -> "Period":
        return Period(max(self.first, new_year(year)), min(self.stop, new_year(year + 1)))

    def years(self, first_day: float, last_day: float) -> range:
        """The years from the first day on record to the last, or between the stated bounds."""
        first = self.first if np.isfinite(self.first) else first_day
        last = np.ceil(self.stop) - 1 if np.isfinite(self.stop) else last_day
        low, high = years_of([int(np.floor(first)), int(np.floor(last))])
        return range(low, high + 1)

    def __str__(self) -> str:
        return f"{show_day(self.first)} to {show_day(np.ceil(self.stop) - 1)}"


def _days_named(option: str, bound: Bound) -> tuple[int, int]:
    text = str(bound).strip()
    if found := re.fullmatch(r"([12]\d{3})年?", text):
        first, stop = new_year(int(found[1])), new_year(int(found[1]) + 1)
    else:
        try:
            first = int(read_time(text, None)[0] // SECONDS_IN_DAY)
        except Unreadable:
            raise UsageError(
                f"{option} takes a year or a date as 2024-03-05, not {text!r}."
            ) from None
        stop = first + 1
    if not new_year(FIRST_YEAR) <= first < new_year(LAST_YEAR + 1):
        raise UsageError(f"{option} {text} is not between {FIRST_YEAR} and {LAST_YEAR}.")
    return first, stop


def cut_short(period: Period, years: range, slack: float = 0) -> dict[int, str]:
    """The years that a known period covers in part, each with the reason."""
    return {
        year: f"the records cover {part}"
        for year in years
        if (part := period.within(year)).stop - part.first
        < new_year(year + 1) - new_year(year) - slack
    }


def judge_edges(days: ArrayLike, period: Period, logs: int) -> tuple[dict[int, str], list[str]]:
    """The partial years of a log of events on `days`, and doubts about the ones taken as whole.

    A quiet January proves nothing in a small log. It does where the silence is far longer than
    any other and improbable at the log's rate, allowing for the number of `logs` judged together.
    """
    days = np.unique(days)
    years = period.years(days[0], days[-1])
    partial = cut_short(period, years)
    span = days[-1] - days[0] + 1
    longest = np.diff(days).max(initial=0)
    doubts = []
    edges = (
        (period.first, years[0], days[0] - new_year(years[0]), f"start on {show_day(days[0])}"),
        (
            period.stop,
            years[-1],
            new_year(years[-1] + 1) - days[-1],
            f"stop on {show_day(days[-1])}",
        ),
    )
    for bound, year, silence, edge in edges:
        if np.isfinite(bound) or silence <= QUIET_DAYS:
            continue
        if silence > 1.5 * longest and (span / (span + silence)) ** (len(days) - 1) < RARE / logs:
            partial.setdefault(year, f"the records {edge}")
        else:
            doubts.append((year, edge))
    partial |= {year: "it has not ended" for year in years if year >= date.today().year}
    return partial, [edge for year, edge in doubts if year not in partial]


def gap_warnings(name: str, days: ArrayLike, logs: int) -> list[str]:
    """A silence in the middle of a busy log, as when one month's export is missing."""
    days = np.unique(days)
    gaps = np.diff(days)
    if len(gaps) < 2 or gaps.max() <= max(QUIET_DAYS, 1.5 * np.sort(gaps)[-2]):
        return []
    if len(gaps) * (1 - gaps.max() / gaps.sum()) ** (len(gaps) - 1) >= RARE / logs:
        return []
    silence = Period(days[gaps.argmax()] + 1, days[gaps.argmax() + 1])
    return [f"{name}: nothing is on record from {silence}. If rows are missing, a year is partial."]


def could_be_quiet(days: ArrayLike) -> bool:
    """Whether a log with events on `days` could pass a whole year without one."""
    days = np.unique(days)
    return bool(np.exp(-len(days) / len(np.unique(years_of(days)))) > RARE)


def coverage_warnings(name: str, partial: dict[int, str], doubts: list[str]) -> list[str]:
    remedy = "--since and --until state the period covered."
    lines = [f"{name}: {year} is a partial year: {why}. {remedy}" for year, why in partial.items()]
    if doubts:
        lines.append(
            f"{name}: the records {' and '.join(doubts)}. They are too few to show a partial "
            f"year, so the years count as whole. {remedy}"
        )
    return lines


def empty_year_warnings(name: str, quiet: list[int], unknown: list[int]) -> list[str]:
    outcomes = (
        (quiet, "which counts as having no outage"),
        (unknown, "which is left out. In a small log, --since with --until has it counted"),
    )
    return [
        f"{name}: nothing is on record for {', '.join(map(str, years))}, {outcome}."
        for years, outcome in outcomes
        if years
    ]
