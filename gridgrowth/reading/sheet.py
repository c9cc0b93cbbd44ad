"""A grid with each cell sorted into a kind. Each distinct cell is looked at once."""

import math
from dataclasses import dataclass
from datetime import date, time, timedelta
from enum import IntEnum
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridgrowth.reading import numbers
from gridgrowth.reading.grid import Cell, Grid, cell_text
from gridgrowth.reading.phrases import unit_in
from gridgrowth.validity import FIRST_YEAR, LAST_YEAR
from gridgrowth.vocabulary.terms import fold

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

# Most cells are settled in bulk: a point that cannot part thousands nor end a year, or a first
# letter that begins no year (FY2020) and no mark for a missing value (n/a).
_DECIMAL = r"0\.[0-9]+|[0-9]{1,3}\.(?:[0-9]{4,}|[0-9][0-9]?)|[0-9]{4,15}\.[0-9]*[1-9][0-9]*"
_WORD = r"(?i)[abd-eg-mo-qs-xz]|[cfr][^y]|n[^aoudr./]|y[^e]|[一-龥]{3}"
_unit_after_number = lru_cache(maxsize=256)(unit_in)


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1
    TEXT = 2
    YEAR = 3
    """Could be a year. Under an indicator, 2020 is a number all the same."""
    NUMBER = 4


@dataclass
class Sheet:
    grid: Grid
    distinct: NDArray[np.object_]
    codes: NDArray[np.int32]
    """Each cell's place in `distinct`."""
    kinds: NDArray[np.int8]
    by_point: Floats
    by_comma: Floats
    """The number in each distinct cell for either decimal mark, or NaN."""
    units: NDArray[np.object_]
    """The unit that each distinct cell carries, as in `99.9%`."""

    def text(self, row: int, column: int) -> str:
        return cell_text(self.grid.cells[row, column])

    def texts(self, row: int) -> list[str]:
        return [self.text(row, column) for column in np.flatnonzero(self.kinds[row]).tolist()]


def classify(grid: Grid, missing_marks: list[str]) -> Sheet:
    codes, distinct = pd.factorize(grid.cells.ravel(), use_na_sentinel=False)
    codes = codes.astype(np.int32).reshape(grid.cells.shape)
    kinds = np.full(len(distinct), Kind.NUMBER, dtype=np.int8)
    by_point, by_comma = np.full((2, len(distinct)), np.nan)
    units = np.full(len(distinct), "", dtype=object)
    texts = pd.Series([cell if type(cell) is str else "" for cell in distinct], dtype="str")
    decimals, wordy = texts.str.fullmatch(_DECIMAL).to_numpy(), texts.str.match(_WORD).to_numpy()
    by_point[decimals] = texts[decimals].astype("float64[pyarrow]").to_numpy()
    kinds[wordy] = Kind.TEXT
    for index in np.flatnonzero(~decimals & ~wordy).tolist():
        cell = distinct[index]
        if type(cell) is float and not FIRST_YEAR <= cell <= LAST_YEAR:
            by_point[index] = by_comma[index] = cell
        else:
            kinds[index], by_point[index], by_comma[index], units[index] = _classify(cell)
    if marks := set(map(fold, missing_marks)):
        kinds[[fold(cell_text(cell)) in marks for cell in distinct]] = Kind.MISSING
    return Sheet(grid, distinct, codes, kinds[codes], by_point, by_comma, units)


def _classify(cell: Cell) -> tuple[Kind, float, float, str]:
    if isinstance(cell, int | float):
        return Kind.YEAR if numbers.parse_year(cell) else Kind.NUMBER, cell, cell, ""
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        return Kind.NUMBER, cell.total_seconds() / 60, cell.total_seconds() / 60, "minutes"
    if isinstance(cell, date):
        return Kind.YEAR if numbers.parse_year(cell) else Kind.TEXT, math.nan, math.nan, ""
    digits, suffix = numbers.split_number(cell) or ("", "")
    unit = _unit_after_number(suffix) if suffix else ""
    point, comma = numbers.readings(digits if unit or not suffix else "")
    if numbers.parse_year(cell) or numbers.fiscal_start(cell):
        return Kind.YEAR, point, comma, ""
    if not (math.isnan(point) and math.isnan(comma)):
        return Kind.NUMBER, point, comma, unit
    if not cell.strip().strip("\0\ufeff\u200b"):
        return Kind.EMPTY, point, comma, ""
    return Kind.MISSING if numbers.is_missing(cell) else Kind.TEXT, point, comma, ""
