"""The distinct customers who were interrupted, which CAIFI divides by."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from gridgrowth.records.coverage import years_of


class CustomerIds:
    """Ids are kept as 64-bit hashes, which sort many times faster than text.

    Among ten million ids, the odds that any two are taken for one are 3 in a million.
    """

    def __init__(self) -> None:
        self._parts: dict[tuple[int, int], list[NDArray[np.int64]]] = defaultdict(list)

    def add(self, rows: pd.DataFrame, counted: NDArray[np.bool_]) -> None:
        ids = rows["customer_id"] if "customer_id" in rows else pd.Series(None, rows.index, "str")
        columns = np.array([_hashes(ids), rows["day"], rows["customers"].to_numpy(np.int64)])
        groups, keys = pd.factorize(rows["entity"].to_numpy() * 10_000 + years_of(rows["day"]))
        order = np.flatnonzero(counted)
        order = order[
            np.argsort(groups[order].astype(np.min_scalar_type(len(keys))), kind="stable")
        ]
        ends = np.cumsum(np.bincount(groups[order], minlength=len(keys)))
        for key, part in zip(keys, np.split(columns[:, order], ends[:-1], axis=1), strict=True):
            self._parts[divmod(key, 10_000)].append(part)

    def count(self, entity: int, year: int, major_days: Sequence[int]) -> tuple[float, float]:
        """The customers interrupted on any day, and on a normal day. NaN if an id is blank.

        An id with several customers stands for the same group each time.
        """
        parts = self._parts.get((entity, year), [])
        if not sum(part.size for part in parts):
            return 0, 0
        ids, days, customers = np.concatenate(parts, axis=1)
        if not ids.all():
            return np.nan, np.nan
        order = np.argsort(ids)
        firsts = np.flatnonzero(np.diff(ids[order], prepend=0))
        ever, normal = (
            float(np.maximum.reduceat(size[order], firsts).sum())
            for size in (customers, customers * ~np.isin(days, major_days))
        )
        return ever, normal


def _hashes(ids: pd.Series) -> NDArray[np.int64]:
    """0 for a blank id."""
    import duckdb

    with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
        table = database.from_arrow(pa.table({"id": ids}))
        hashes = table.select("if(id IS NULL, 0, hash(id))::UBIGINT AS id").fetchnumpy()["id"]
    return np.asarray(hashes).view(np.int64)
