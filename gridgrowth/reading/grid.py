"""A sheet of addressed cells, and the limits on what is read into one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridgrowth.errors import InputError, refusal

MEGABYTE = 1_000_000
MOST_FILE_BYTES = 300 * MEGABYTE
MOST_UNPACKED_BYTES = 500 * MEGABYTE
MOST_PASTED_BYTES = 5 * MEGABYTE
MOST_CELLS = 30_000_000

Cell = str | float | int | date | time | timedelta
"""An empty cell is "". A formula's error is its text, such as "#DIV/0!"."""


class Span(NamedTuple):
    """Merged cells, counted from 0, both ends included. The first one holds the content."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    cells: NDArray[np.object_]
    """Rows by columns. `cells[0, 0]` is A1."""
    name: str = ""
    """The sheet; empty for a file that has none."""
    merges: list[Span] = field(default_factory=list)
    percent: set[tuple[int, int]] = field(default_factory=set)
    """Cells formatted as percent: they hold 0.999 and show 99.9%."""
    hidden: bool = False
    around: tuple[Sequence[str], Sequence[str]] = ((), ())
    """The paragraphs above and below a table in a document."""
    continues: bool = False
    """A document's table that follows another with no new caption."""
    delimiter: str = ""
    lengths: NDArray[np.intp] | None = None
    """In a text file, how many fields each line had."""
    ends_mid_line: bool = False
    origin: str = ""
    """The format, in words."""

    def address(self, row: int, column: int) -> str:
        return f"{self.column_address(column)}{row + 1}"

    def column_address(self, column: int) -> str:
        return f"{self.name}!{column_letters(column)}" if self.name else column_letters(column)


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def rectangle(rows: Sequence[Sequence[Cell]], file: str) -> NDArray[np.object_]:
    lengths = np.fromiter(map(len, rows), dtype=np.intp, count=len(rows))
    return padded(list(chain.from_iterable(rows)), lengths, file)


def padded(flat: Sequence[Cell], lengths: NDArray[np.intp], file: str) -> NDArray[np.object_]:
    """Rows laid end to end, as a rectangle."""
    width = int(lengths.max(initial=0))
    check_cell_count(len(lengths) * width, file)
    cells = np.full((len(lengths), width), "", dtype=object)
    cells[np.arange(width) < lengths[:, None]] = np.fromiter(flat, dtype=object, count=len(flat))
    return cells


def check_cell_count(count: int, file: str) -> None:
    if count > MOST_CELLS:
        raise refusal(
            file,
            f"the file spans {count:,} cells or more, and the limit is {MOST_CELLS:,}.",
            "Delete stray cells far below or beside the table, or split the file.",
        )


def check_size(size: int, limit: int, verb: str, file: str) -> None:
    if size > limit:
        cause = (
            f"the file {verb} {size / MEGABYTE:,.0f} MB, and the limit is {limit // MEGABYTE} MB."
        )
        raise refusal(file, cause, "Split it into smaller files.")


def encrypted(file: str) -> InputError:
    return refusal(
        file, "the file is encrypted with a password.", "Open it and save a copy with no password."
    )


def cell_text(cell: Cell) -> str:
    """A cell as text, with whole numbers written whole."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).strip()
