"""A grid with each cell sorted into a kind. Each distinct cell is looked at once."""

import math
import re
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
from gridgrowth.vocabulary.terms import fold

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

# Nearly every value: a decimal point that cannot be a thousands separator.
_OBVIOUS = re.compile(r"0\.[0-9]+|[0-9]+\.(?:[0-9]{4,}|[0-9][0-9]?)")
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
        return [self.text(row, column) for column in np.flatnonzero(self.kinds[row])]


def classify(grid: Grid, missing_marks: list[str]) -> Sheet:
    codes, distinct = pd.factorize(grid.cells.ravel(), use_na_sentinel=False)
    codes = codes.astype(np.int32).reshape(grid.cells.shape)
    kinds = np.full(len(distinct), Kind.NUMBER, dtype=np.int8)
    by_point, by_comma = np.full((2, len(distinct)), np.nan)
    units = np.full(len(distinct), "", dtype=object)
    marks = set(map(fold, missing_marks))
    for index, cell in enumerate(distinct):
        if marks and fold(cell_text(cell)) in marks:
            kinds[index] = Kind.MISSING
        elif isinstance(cell, str) and _OBVIOUS.fullmatch(cell) and cell[4:6] != ".0":
            by_point[index] = float(cell)
        else:
            kinds[index], by_point[index], by_comma[index], units[index] = _classify(cell)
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
