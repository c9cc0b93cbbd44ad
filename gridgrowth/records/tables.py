"""Records as typed frames that have passed their contract, with each fault named by its cell."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike
from pandera.errors import SchemaErrors
from pandera.pandas import DataFrameSchema

from gridgrowth.errors import InputError, Problem, refusal
from gridgrowth.reading.grid import column_letters
from gridgrowth.records.cells import SCALES
from gridgrowth.records.columns import HeadedSheet, Hints, Typed
from gridgrowth.records.headers import Header, match_headers, missing_columns
from gridgrowth.records.sheets import Sheet, Source, ahead, open_sheets

log = logging.getLogger("gridgrowth")

ROWS_IN_SHEET = 1 << 40
"""A frame's index is its sheet's number times this, plus its row."""
MOST_ALIKE = 20
"""Faults of one kind beyond this are counted, not listed."""


class Table:
    """Iterating sets `frame` to each batch of good rows in turn. Faults gather on the way."""

    def __init__(self, source: Source, contract: DataFrameSchema, hints: Hints) -> None:
        path = Path("frame" if isinstance(source, pd.DataFrame) else source)
        self.file, self.default_entity = path.name, path.stem
        self.contract, self.hints = contract, hints
        self.frame = pd.DataFrame()
        self.notes: list[str] = []
        self._listed: list[tuple[int, Problem]] = []
        self._alike: Counter[str] = Counter()
        self._rejected: list[pd.Index] = []
        self._texts: tuple[pd.Index, dict[str, pa.Array]] = (pd.Index([]), {})
        self._sheets = self._find_headers(open_sheets(source, hints.encoding))
        self.sheet_names = [placed.sheet.name for placed in self._sheets]

    def __iter__(self) -> Iterator[Self]:
        empty = True
        for number, sheet in enumerate(self._sheets):
            tenths = -1
            for count, typed in enumerate(ahead(sheet.typed_batches())):
                self._take(typed, number)
                if len(typed.batch.rows):
                    self._check_contract()
                    empty = False
                    yield self
                share = typed.batch.share_read
                if (count or share < 1) and int(share * 10) > tenths:
                    tenths = int(share * 10)
                    log.info("Reading %s: %.0f%%", self.file, share * 100)
            if sheet.date_order != self.hints.date_order:
                self.notes.append(f"Dates are read as {sheet.date_order}, as days above 12 show.")
        if empty:
            self.accepted()
            raise refusal(self.file, "there is no row under the header.")

    def __contains__(self, name: str) -> bool:
        return any(name in placed.headers for placed in self._sheets)

    def header(self, name: str) -> str:
        return next(p.headers[name].text for p in self._sheets if name in p.headers)

    def cell(self, key: int, name: str | None = None) -> str:
        """The address of column `name`, or of the first column, in the row with this index."""
        placed, row = self._sheets[key // ROWS_IN_SHEET], key % ROWS_IN_SHEET
        header = placed.headers.get(name or "") or next(iter(placed.headers.values()))
        sheet = placed.sheet.name and f"{placed.sheet.name}!"
        return f"{sheet}{column_letters(header.column)}{row + 1}"

    def cell_range(self, first: int, last: int) -> str:
        headers = self._sheets[last // ROWS_IN_SHEET].headers
        end = self.cell(last, max(headers, key=lambda name: headers[name].column))
        same_sheet = first // ROWS_IN_SHEET == last // ROWS_IN_SHEET
        return f"{self.cell(first)}:{end.rpartition('!')[2] if same_sheet else end}"

    def reject(self, rows: ArrayLike | pd.Series, name: str, cause: str) -> None:
        """Name the cells of column `name` where `rows` is true. `drop_rejected` removes them."""
        marked = rows.index[rows] if isinstance(rows, pd.Series) else self.frame.index[rows]
        self._record(marked, name, cause)

    def drop_rejected(self) -> pd.DataFrame:
        if self._rejected:
            self.frame = self.frame[~self.frame.index.isin(np.concatenate(self._rejected))]
            self._rejected = []
        return self.frame

    @property
    def problems(self) -> list[Problem]:
        return [problem for _, problem in sorted(self._listed, key=lambda pair: pair[0])] + [
            Problem(self.file, "", f"in {count - MOST_ALIKE:,} more rows, {fault}.")
            for fault, count in self._alike.items()
            if count > MOST_ALIKE
        ]

    def accepted(self, remedy: str = "Nothing was computed. Correct the cells.") -> Self:
        if self._listed:
            raise InputError(self.problems, remedy)
        return self

    def _record(self, keys: pd.Index, name: str, cause: str) -> None:
        if keys.empty:
            return
        fault = f"{name} {cause}"
        index, texts = self._texts
        for key in keys[: max(MOST_ALIKE - self._alike[fault], 0)]:
            text = name in texts and key in index and texts[name][index.get_loc(key)].as_py()
            said = f"{name} {text[:60]!r} {cause}" if text else fault
            self._listed.append((key, Problem(self.file, self.cell(key, name), f"{said}.")))
        self._alike[fault] += len(keys)
        self._rejected.append(keys)

    def _find_headers(self, sheets: list[Sheet]) -> list[HeadedSheet]:
        placed, nearest = [], []
        for sheet in sheets:
            found = match_headers(sheet.top, self.contract, self.hints.columns)
            ranks = [(len(missing_columns(row, self.contract)), -len(row)) for row in found]
            if not ranks:
                continue
            best = ranks.index(min(ranks))
            if ranks[best][0]:
                nearest.append((ranks[best], sheet.top[best], found[best]))
                self.notes.append(f"Left out sheet {sheet.name}: it is not {self.contract.name}.")
            else:
                placed.append(self._place(sheet, best, found[best]))
        if not placed:
            _, row, headers = min(nearest, key=lambda near: near[0], default=(0, [], {}))
            raise self._unmatched(missing_columns(headers, self.contract), row)
        return placed

    def _place(self, sheet: Sheet, row: int, found: dict[str, list[Header]]) -> HeadedSheet:
        if absent := [name for name in self.hints.columns if name not in found]:
            raise self._unmatched(absent, sheet.top[row])
        if "end" in found and "duration" in found and not self.hints.duration_unit:
            # Beside an end, a duration only fills blanks, so a doubtful one is not asked about.
            first, *others = found["duration"]
            if others or first.unit not in SCALES["duration"]:
                del found["duration"]
        for name, headers in found.items():
            if len(headers) > 1:
                rivals = " and ".join(repr(header.text) for header in headers)
                remedy = f"Rename one{self._column_option(name)}."
                raise refusal(self.file, f"the columns {rivals} could both be {name}.", remedy)
        used = {headers[0].column for headers in found.values()}
        if unused := [text for at, text in enumerate(sheet.top[row]) if text and at not in used]:
            self.notes.append(f"Columns not used: {', '.join(unused)}.")
        matched = {name: headers[0] for name, headers in found.items()}
        if "duration" in matched:
            matched["duration"] = self._with_stated_unit(matched["duration"])
        return HeadedSheet(sheet, row, matched, self.contract, self.hints.date_order)

    def _with_stated_unit(self, header: Header) -> Header:
        sizes, stated = SCALES["duration"], self.hints.duration_unit
        if stated and sizes.get(header.unit, sizes[stated]) != sizes[stated]:
            raise refusal(self.file, f"the durations are headed {header.text}, not {stated}.")
        return replace(header, unit=stated or header.unit)

    def _unmatched(self, names: list[str], row: list[str]) -> InputError:
        seen = ", ".join(filter(None, row))[:300] or "none"
        return InputError(
            [Problem(self.file, "", f"{self.contract.name} needs a column {n}.") for n in names],
            f"Its headers are: {seen}. Rename the right one{self._column_option(names[0])}.",
        )

    def _column_option(self, name: str) -> str:
        is_log = "duration" in self.contract.columns
        return f", or pass --column {name}=HEADER" if is_log else ""

    def _take(self, typed: Typed, sheet: int) -> None:
        batch, top = typed.batch, sheet * ROWS_IN_SHEET
        index = pd.Index(batch.rows + top)
        self.frame = pd.DataFrame(typed.columns, index=index, copy=False)
        self._texts = index, typed.texts
        for name, faults in typed.faults.items():
            for cause, rows in faults.items():
                self.reject(rows, name, cause)
        ragged = pd.Index(batch.ragged, dtype=int) + top
        self._record(ragged, "the row", "has not as many cells as the header")
        for row in batch.footers:
            self.notes.append(f"Left out a total or footnote: {self.cell(row + top)}.")

    def _check_contract(self) -> None:
        try:
            self.contract.validate(self.drop_rejected(), lazy=True, inplace=True)
        except SchemaErrors as errors:
            for (name, check), cases in errors.failure_cases.groupby(["column", "check"]):
                cause = "is blank" if check == "not_nullable" else check
                self._record(pd.Index(cases["index"], dtype=int), name, cause)
            self.drop_rejected()


def read_table(source: Source, contract: DataFrameSchema) -> Table:
    """A table that is short enough to hold whole, in `frame`. Any fault refuses it."""
    table = Table(source, contract, Hints())
    if len(table.sheet_names) > 1:
        cause = f"the sheets {', '.join(table.sheet_names)} could each be {contract.name}."
        raise refusal(table.file, cause, "Keep one, or hide the others.")
    table.frame = pd.concat([batch.frame for batch in table])
    for note in table.notes:
        log.info("%s: %s", table.file, note)
    return table.accepted()
