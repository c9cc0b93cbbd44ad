"""An outage log of any length, added up by entity, day and kind of outage."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from gridgrowth.errors import refusal
from gridgrowth.records.coverage import years_of
from gridgrowth.records.served import Served
from gridgrowth.records.spells import nothing_to_count, reject_open, rows_to_count, time_spells
from gridgrowth.records.stated import Stated
from gridgrowth.records.tables import Table
from gridgrowth.records.times import SECONDS_IN_DAY
from gridgrowth.vocabulary.terms import fold

NO_CAUSE, PLANNED, FAULT = range(3)
_FAULT_WORDS = re.compile(
    "(?:un|non|not)(?:planned|scheduled)|forced|fault|fail|emergency|damage|error"
    "|非计划|计划外|非预安排|故障|事故|抢修|破坏|外力|紧急"
)
_PLANNED_WORDS = re.compile(
    r"planned|scheduled|prearranged|maintenance|计划|预安排|检修|施工|限电|^(?:yes|y|true|是)$"
)

_CUSTOMERS_INTERRUPTED = """
    SELECT entity, sum(customers), coalesce(sum(on_normal_days), 0), bool_or(id IS NULL)
    FROM (
        SELECT entity, id, max(customers) AS customers,
            max(customers) FILTER (major.day IS NULL) AS on_normal_days
        FROM interrupted LEFT JOIN major USING (entity, day)
        WHERE year = $year
        GROUP BY entity, id
    )
    GROUP BY entity
"""


@dataclass
class OutageDays:
    table: Table
    stated: Stated
    served: Served
    entities: dict[str, int] = field(default_factory=dict)
    causes: dict[str, int] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    """Rows that were `outside` the period, `momentary`, `repeated` or of `no_cause`."""
    first_repeat: str = ""
    _interrupted: list[pa.Table] = field(default_factory=list)

    def add_up(self) -> pd.DataFrame:
        """`entity, day, kind`: `interrupted`, `minutes`, and the `first` and `last` row of them."""
        if "customers" not in self.table and "customer_id" not in self.table:
            raise refusal(
                self.table.file,
                "an outage log needs a column customers, or a customer_id on each row.",
                "Rename the right one, or pass --column customers=HEADER.",
            )
        days = pd.concat([self._add_batch() for _ in self.table])
        if days.empty:
            raise nothing_to_count(self.table, self.stated, self.entities)
        return days.reset_index()

    def distinct_customers(self, major: pd.DataFrame, year: int) -> dict[int, tuple[float, float]]:
        """By entity, the customers interrupted in a year, on any day and on days not `major`.

        An id with several customers stands for the same group each time. A blank id gives NaN.
        """
        if not self._interrupted:
            return {}
        import duckdb

        settings = {"autoinstall_known_extensions": False, "temp_directory": ""}
        with duckdb.connect(config=settings) as database:
            database.execute("SET enable_progress_bar = false")
            database.register("interrupted", pa.concat_tables(self._interrupted))
            database.register("major", major)
            found = database.execute(_CUSTOMERS_INTERRUPTED, {"year": year}).fetchall()
        return {
            entity: (np.nan, np.nan) if blank else (ever, normal)
            for entity, ever, normal, blank in found
        }

    def _add_batch(self) -> pd.DataFrame:
        rows = self._checked_rows()
        self._count_repeats(rows)
        sustained = (rows["seconds"] > self.stated.sustained_minutes * 60).to_numpy()
        interrupted = rows["customers"].to_numpy() * sustained
        kind = self._kinds(rows)
        self.counts["momentary"] += np.count_nonzero(~sustained)
        self.counts["no_cause"] += np.count_nonzero(sustained & (kind == NO_CAUSE))
        if "customer_id" in self.table:
            self._keep_ids(rows, interrupted > 0)
        figures = pd.DataFrame(
            {
                "entity": rows["entity"].to_numpy(),
                "day": rows["day"].to_numpy(),
                "kind": kind,
                "interrupted": interrupted,
                "minutes": interrupted * rows["seconds"].to_numpy() / 60,
                "row": rows.index,
            },
            copy=False,
        )
        return figures.groupby(["entity", "day", "kind"], sort=False).agg(
            interrupted=("interrupted", "sum"),
            minutes=("minutes", "sum"),
            first=("row", "min"),
            last=("row", "max"),
        )

    def _checked_rows(self) -> pd.DataFrame:
        table, period = self.table, self.stated.period
        table.reject(table.frame["start"].isna(), "start", "is blank")
        time_spells(table, self.stated.zone)
        rows = rows_to_count(table, self.stated, self.entities)
        day = np.floor(rows["start"] / SECONDS_IN_DAY).astype(np.int32)
        inside = (day >= period.first) & (day < period.stop)
        self.counts["outside"] += np.count_nonzero(~inside)
        rows = rows.assign(day=day, customers=rows.get("customers", 1.0))
        table.frame = rows = rows if inside.all() else rows[inside]
        rows["year"] = years_of(rows["day"]).astype(np.int16)
        reject_open(table, rows["seconds"].isna(), "is missing: the outage is still open")
        too_many = rows["customers"] > self._served_of(rows)
        table.reject(too_many, "customers", "is more than the customers served")
        return table.drop_rejected()

    def _served_of(self, rows: pd.DataFrame) -> NDArray[np.float64]:
        names = list(self.entities)
        codes, pairs = pd.factorize(rows["entity"].to_numpy(np.int64) * 10_000 + rows["year"])
        return np.array([self.served.of(names[p // 10_000], p % 10_000) for p in pairs])[codes]

    def _kinds(self, rows: pd.DataFrame) -> NDArray[np.int8]:
        name = "outage_type" if "outage_type" in rows else "cause"
        if name not in rows:
            return np.full(len(rows), NO_CAUSE, dtype=np.int8)
        planned = set(map(fold, self.stated.planned))
        causes = rows[name].cat.categories
        for cause in set(causes) - self.causes.keys():
            word = fold(cause)
            if planned:
                is_planned = word in planned
            elif self.table.header(name).lower() == "planned" and word.isdigit():
                is_planned = int(word) > 0
            else:
                is_planned = bool(_PLANNED_WORDS.search(word)) and not _FAULT_WORDS.search(word)
            self.causes[cause] = PLANNED if is_planned else FAULT
        kinds = np.array([*map(self.causes.get, causes), NO_CAUSE], dtype=np.int8)
        return kinds[rows[name].cat.codes.to_numpy()]

    def _count_repeats(self, rows: pd.DataFrame) -> None:
        """Only rows of one batch are compared, and in full only those whose times are alike."""
        mark = rows["start"].to_numpy() + rows["seconds"].to_numpy() * np.pi
        ordered = np.sort(mark)
        alike = rows[pd.Index(mark).isin(ordered[1:][ordered[1:] == ordered[:-1]])]
        repeats = alike.index[alike.duplicated()]
        if len(repeats):
            self.counts["repeated"] += len(repeats)
            self.first_repeat = self.first_repeat or self.table.cell(repeats[0])

    def _keep_ids(self, rows: pd.DataFrame, counted: NDArray[np.bool_]) -> None:
        ids = rows.get("customer_id", pd.Series(None, rows.index, "str"))
        kept = rows[["entity", "day", "year"]].assign(customers=rows["customers"], id=ids)
        self._interrupted.append(pa.Table.from_pandas(kept, preserve_index=False).filter(counted))
