"""The series that a report shows, in order of notability, and their rows in the views."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gridgrowth.series import select
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.terms import TERMS
from reports.csv_files import csv_name
from reports.options import ReportOptions
from reports.rows import records
from reports.summary import SUMMARY_SQL
from reports.wording import Row, Words
from warehouse.queries import Database

AT_RISK = ["missed", "unlikely", "at_risk"]

_SIZES = [name for name, indicator in INDICATORS.items() if indicator.better is None]
# Each reason to look at a series takes its turn, so that no one kind fills the report.
_BY_NOTABILITY = f"""
SELECT * EXCLUDE (reason) FROM (
    SELECT *, CASE
        WHEN target_status IN {AT_RISK} THEN 1
        WHEN trend = 'worsening' THEN 2
        WHEN trend = 'improving' THEN 3
        WHEN target_status <> '' THEN 4
        WHEN trend = 'none' AND series_id IN (SELECT series_id FROM surprises) THEN 5
    END AS reason FROM ({SUMMARY_SQL})
)
ORDER BY reason IS NULL, row_number() OVER (
    PARTITION BY reason
    ORDER BY indicator IN {_SIZES}, trend IS NULL, last_year DESC, p_value, n DESC, series_id
), reason
"""


def notable_first(db: Database, options: ReportOptions) -> pd.DataFrame:
    """The summary of every series. `wanted` marks those to chart, which come first."""
    series = db.frame(_BY_NOTABILITY)
    choices = [select(series, selector) for selector in options.charts or [{}]]
    series["wanted"] = np.any(choices, axis=0)
    return series.sort_values("wanted", ascending=False, kind="stable", ignore_index=True)


@dataclass(frozen=True)
class Scope:
    """Long tables stop at the first `limit` series, or at that many rows."""

    db: Database
    say: Words
    summary: pd.DataFrame
    limit: int

    @cached_property
    def series(self) -> list[Row]:
        """In the order in which a yearbook would list them, each with its `label`."""
        shown = sorted(records(self.summary.head(self.limit)), key=reading_order)
        return [row | {"label": self.say.series(row)} for row in shown]

    def frame(self, source: str, order: str) -> pd.DataFrame:
        ids = [series["series_id"] for series in self.series]
        wanted = "series_id IN (SELECT unnest(?::VARCHAR[]))"
        return self.db.frame(f"SELECT * FROM {source} WHERE {wanted} ORDER BY {order}", [ids])

    def by_series(self, frame: pd.DataFrame) -> dict[str, list[Row]]:
        rows: dict[str, list[Row]] = defaultdict(list)
        for row in records(frame):
            rows[row["series_id"]].append(row)
        return rows

    def labelled(self, frame: pd.DataFrame) -> list[Row]:
        """The frame's rows in reading order, each with its series' `label`."""
        rows = self.by_series(frame)
        return [
            {**row, "label": series["label"]}
            for series in self.series
            for row in rows[series["series_id"]]
        ]

    @cached_property
    def values(self) -> dict[str, list[Row]]:
        """The observations of each series, with their rates and coefficients."""
        rates = "(SELECT series_id, year, rate, coefficient FROM coefficients)"
        joined = f"observations LEFT JOIN {rates} USING (series_id, year)"
        return self.by_series(self.frame(joined, "year"))

    def leading(self, source: str, order: str) -> tuple[list[Row], int]:
        """The first rows of any series, each with its `label`, and the number of all rows."""
        frame = self.db.frame(f"SELECT * FROM {source} ORDER BY {order} LIMIT {self.limit}")
        known = self.summary[self.summary["series_id"].isin(frame["series_id"].dropna())]
        names = {row["series_id"]: row["entity_name"] for row in records(known)}
        rows = [row | {"entity_name": names.get(row["series_id"])} for row in records(frame)]
        for row in rows:
            row["label"] = self.say.series(row) if row["entity"] else ""
        return list(rows), self.db.rows(f"SELECT count(*) FROM {source}")[0][0]

    def series_left_out(self, table: str) -> list[str]:
        """The note under a table that stops at `limit` series."""
        shown, total, file = self.limit, len(self.summary), csv_name(table)
        note = self.say(
            f"Covers the {shown:,} most notable of {total:,} series. All are in {file}.",
            f"仅涵盖 {total:,} 个序列中最值得关注的 {shown:,} 个，完整数据见 {file}。",
        )
        return [note] * (total > shown)

    def rows_left_out(self, shown: int, total: int, table: str) -> list[str]:
        file = csv_name(table)
        note = self.say(
            f"Shows {shown:,} of {total:,} rows. All are in {file}.",
            f"仅列出 {total:,} 行中的 {shown:,} 行，完整数据见 {file}。",
        )
        return [note] * (total > shown)


_POSITIONS = {
    column: {term.name: position for position, term in enumerate(terms)}
    for column, terms in (TERMS | {"indicator": tuple(INDICATORS.values())}).items()
}


def reading_order(series: Row) -> tuple[object, ...]:
    """Supply before equipment, and our own terms as they are declared before any other text."""
    place = {
        column: (positions.get(series[column], len(positions)), _naturally(series[column]))
        for column, positions in _POSITIONS.items()
    }
    if series["entity_name"]:
        place["entity"] = (len(_POSITIONS["entity"]), _naturally(series["entity_name"]))
    kv = series["voltage_kv"]
    rest = (place[column] for column in ("indicator", "entity", "asset", "scope", "basis"))
    return (series["asset"] != "supply", kv is None, kv or 0, *rest, series["entity"])


def _naturally(text: str) -> str:
    """Feeder 2 before feeder 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text)
