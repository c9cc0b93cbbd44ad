"""Where records come from: a frame, any file that yearbooks come in, or a long CSV in pieces."""

import csv
import io
import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import islice
from pathlib import Path
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from gridgrowth.errors import refusal
from gridgrowth.reading.formats.decoding import detect_encoding
from gridgrowth.reading.formats.delimited import detect_delimiter
from gridgrowth.reading.formats.files import is_text, read_grids
from gridgrowth.reading.grid import Cell, Grid, cell_text

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Item = TypeVar("Item")

TOP_ROWS = 50
"""The header is looked for in this many rows."""
LONG_FILE_BYTES = 8_000_000
BLOCK_BYTES = 2_000_000
BATCH_ROWS = 250_000

_FOOTER = re.compile(
    r"(?:(?:grand |sub)?total|[合总小]\s*计)[:：]?(?m:$)|(?:notes?|source|注|备注|说明)\d*\s*[:：]",
    re.I,
)


@dataclass
class Batch:
    rows: NDArray[np.int64]
    """Counted from 0, as in the sheet."""
    columns: dict[int, pa.Array]
    """Text by column number, null where blank."""
    share_read: float = 1
    ragged: list[int] = field(default_factory=list)
    """Rows left out because their cells do not line up with the header."""
    footers: list[int] = field(default_factory=list)
    """Rows left out because they are totals or footnotes."""


class GridSheet:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.name, self.delimiter = grid, grid.name, grid.delimiter
        self.top = [list(map(_text, row)) for row in grid.cells[:TOP_ROWS]]

    def batches(self, header: int, wanted: Sequence[int]) -> Iterator[Batch]:
        texts = self._texts()
        filled = texts != ""
        first = texts[np.arange(len(texts)), filled.argmax(axis=1)]
        body = filled.any(axis=1) & (texts != texts[header]).any(axis=1)
        body[: header + 1] = False
        footers = body & np.array([_FOOTER.match(text) is not None for text in first])
        width = texts.shape[1] if self.grid.lengths is None else self.grid.lengths[header]
        ragged = body & ~footers & filled[:, width:].any(axis=1)
        rows = np.flatnonzero(body & ~footers & ~ragged)
        yield Batch(
            rows,
            {at: pa.array(texts[rows, at], pa.string(), mask=~filled[rows, at]) for at in wanted},
            ragged=np.flatnonzero(ragged).tolist(),
            footers=np.flatnonzero(footers).tolist(),
        )

    def _texts(self) -> NDArray[np.object_]:
        cells = self.grid.cells
        texts = np.asarray(np.frompyfunc(_text, 1, 1)(cells))
        for row, column in self.grid.percent:
            if row < len(cells) and column < cells.shape[1] and type(cells[row, column]) is float:
                texts[row, column] = f"{cells[row, column] * 100:.15g}%"
        for top, left, bottom, _ in self.grid.merges:
            # A name or a date merged downwards holds for each row. A count would be multiplied.
            if top < len(cells) and left < cells.shape[1] and type(cells[top, left]) is not float:
                texts[top : bottom + 1, left] = texts[top, left]
        return texts


class FrameSheet:
    name = delimiter = ""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame.reset_index() if any(frame.index.names) else frame
        self.top = [[str(name).strip() for name in self.frame.columns]]

    def batches(self, header: int, wanted: Sequence[int]) -> Iterator[Batch]:
        for start in range(0, len(self.frame), BATCH_ROWS):
            part = self.frame.iloc[start : start + BATCH_ROWS]
            columns = {at: _column_text(part.iloc[:, at]) for at in wanted}
            yield Batch(np.arange(len(part)) + start + 1, columns)


class TextSheet:
    """Delimited text that is never in memory whole."""

    name = ""

    def __init__(self, path: Path, head: str, delimiter: str, encoding: str) -> None:
        self.path, self.delimiter, self.encoding = path, delimiter, encoding
        lines = csv.reader(io.StringIO(head, newline=None), delimiter=delimiter)
        top = [(list(map(str.strip, row)), lines.line_num) for row in islice(lines, TOP_ROWS)]
        self.top, self.lines_through = map(list, zip(*top, strict=True))

    def batches(self, header: int, wanted: Sequence[int]) -> Iterator[Batch]:
        try:
            yield from ahead(self._batches(header, wanted))
        except (pa.ArrowInvalid, UnicodeError) as error:
            raise refusal(
                self.path.name,
                f"it is not {self.encoding} text throughout, or a quote never closes: {error}",
                "Correct the file, or name its encoding with --encoding.",
            ) from None

    def _batches(self, header: int, wanted: Sequence[int]) -> Iterator[Batch]:
        odd: dict[int, str] = {}
        shift = self.lines_through[header] - header
        next_row, blocks, size = header + 1, 0, self.path.stat().st_size

        def set_aside(row: arrow_csv.InvalidRow) -> str:
            odd[row.number - shift] = row.text.replace(self.delimiter, "\n").strip('" \n')
            return "skip"

        with pa.OSFile(str(self.path)) as stream:
            reader = arrow_csv.open_csv(stream, *self._options(header, wanted, set_aside))
            while pieces := _some_blocks(reader):
                table = pa.Table.from_batches(pieces)
                rows = np.arange(next_row, next_row + len(table) + len(odd))
                rows = rows[~np.isin(rows, list(odd))][: len(table)]
                next_row, blocks = rows.max(initial=next_row - 1) + 1, blocks + len(pieces)
                columns = {at: table[str(at)].combine_chunks() for at in wanted}
                yield self._without_padding(
                    Batch(rows, columns, min(blocks * BLOCK_BYTES / size, 1)), header
                )
        footers = [row for row, text in odd.items() if _FOOTER.match(text)]
        ragged = [row for row, text in odd.items() if text and not _FOOTER.match(text)]
        nothing = dict.fromkeys(wanted, pa.array([], pa.string()))
        yield Batch(np.arange(0), nothing, ragged=ragged, footers=footers)

    def _options(self, header: int, wanted: Sequence[int], set_aside: object) -> tuple[object, ...]:
        names = [str(at) for at in range(len(self.top[header]))]
        return (
            # On one thread, Arrow knows the number of each row that it sets aside.
            arrow_csv.ReadOptions(
                use_threads=False,
                block_size=BLOCK_BYTES,
                skip_rows=self.lines_through[header],
                column_names=names,
                encoding=self.encoding.removesuffix("-sig"),
            ),
            arrow_csv.ParseOptions(
                delimiter=self.delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[at] for at in wanted],
                null_values=[""],
                strings_can_be_null=True,
            ),
        )

    def _without_padding(self, batch: Batch, header: int) -> Batch:
        """Blank lines go, and so do the headers that joined exports repeat."""
        at, first = next(iter(batch.columns.items()))
        if not first.null_count and first.index(self.top[header][at]).as_py() < 0:
            return batch
        filled = [texts.is_valid().to_numpy(False) for texts in batch.columns.values()]
        keep = np.any(filled, axis=0) & (pd.Series(first, dtype="str") != self.top[header][at])
        batch.rows = batch.rows[keep]
        batch.columns = {at: texts.filter(pa.array(keep)) for at, texts in batch.columns.items()}
        return batch


Sheet = GridSheet | FrameSheet | TextSheet


def open_sheets(
    source: Source, encoding: str | None = None, long_from: int | None = None
) -> list[Sheet]:
    """The visible sheets. Text longer than `long_from` bytes is left on disk until it is read."""
    if isinstance(source, pd.DataFrame):
        return [FrameSheet(source)]
    path = Path(source)
    if path.is_file() and path.stat().st_size > (long_from or LONG_FILE_BYTES):
        with path.open("rb") as stream:
            head = stream.read(1 << 20)
        if is_text(head):
            codec = encoding or detect_encoding(head, path.name)
            text = head.decode(codec, errors="replace").removeprefix("\ufeff")[:100_000]
            delimiter = detect_delimiter(text)
            if delimiter and delimiter.isascii():
                return [TextSheet(path, text, delimiter, codec)]
    return [GridSheet(grid) for grid in read_grids(path, encoding) if not grid.hidden]


def ahead(items: Iterator[Item]) -> Iterator[Item]:
    """The same items, each made on another thread while the caller works on the one before."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = thread.submit(next, items, None)
            yield item


def _some_blocks(reader: Iterator[pa.RecordBatch]) -> list[pa.RecordBatch]:
    pieces = []
    for piece in reader:
        pieces.append(piece)
        if sum(map(len, pieces)) >= BATCH_ROWS:
            break
    return pieces


def _text(cell: Cell) -> str:
    if isinstance(cell, datetime) and cell.tzinfo is None and cell.time() == time():
        return str(cell.date())
    return cell_text(cell)


def _column_text(column: pd.Series) -> pa.Array:
    texts = column.astype("str")
    return pa.table({"": texts.mask(texts == "")})[0].combine_chunks().cast(pa.string())
