"""A sheet's batches of text to typed columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pandera.pandas import DataFrameSchema

from gridgrowth.errors import UsageError, choices_hint
from gridgrowth.reading.formats.decoding import check_encoding
from gridgrowth.reading.numbers import DecimalMark, decimal_mark
from gridgrowth.records.cells import SCALES, Faults, read_numbers
from gridgrowth.records.headers import Header, kind_of_column
from gridgrowth.records.sheets import Batch, Sheet
from gridgrowth.records.times import DATE_ORDERS, evident_order, read_times, with_days


@dataclass(frozen=True)
class Hints:
    """What a user may state about how a file is written."""

    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    duration_unit: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if (order := self.date_order) and order not in DATE_ORDERS:
            raise UsageError(f"{order!r} is not a date order. {choices_hint(order, DATE_ORDERS)}")
        if (unit := self.duration_unit) and unit not in SCALES["duration"]:
            hint = choices_hint(unit, ("seconds", "minutes", "hours", "days"))
            raise UsageError(f"{unit!r} is not a unit of duration. {hint}")
        if self.encoding:
            check_encoding(self.encoding)


@dataclass
class Typed:
    batch: Batch
    texts: dict[str, pa.Array]
    columns: dict[str, object] = field(default_factory=dict)
    """Durations are seconds. A time is two columns of seconds: `start` and `start_offset`."""
    faults: dict[str, Faults] = field(default_factory=dict)


@dataclass
class HeadedSheet:
    sheet: Sheet
    header_row: int
    headers: dict[str, Header]
    contract: DataFrameSchema
    date_order: str | None
    decimal: DecimalMark | None = None

    def typed_batches(self) -> Iterator[Typed]:
        wanted = [header.column for header in self.headers.values()]
        for count, batch in enumerate(self.sheet.batches(self.header_row, wanted)):
            typed = Typed(batch, self._texts(batch))
            if count == 0:
                self._settle_writing(typed.texts)
            for name in typed.texts:
                self._convert(typed, name)
            yield typed

    def _texts(self, batch: Batch) -> dict[str, pa.Array]:
        texts = {name: batch.columns[header.column] for name, header in self.headers.items()}
        days = None
        for name in ("start", "end"):
            days = texts.pop(f"{name}_date", days)
            if days is not None and name in texts:
                texts[name] = with_days(texts[name], days)
        return texts

    def _settle_writing(self, texts: dict[str, pa.Array]) -> None:
        """The first batch shows the order of day and month, and the decimal mark."""
        kinds = {name: kind_of_column(self.contract, name) for name in texts}
        times = (texts[name] for name in texts if kinds[name] == "time")
        self.date_order = self.date_order or evident_order(times)
        numbers = (texts[name].unique()[:2000] for name in texts if kinds[name] in SCALES)
        mark = decimal_mark(text for column in numbers for text in column.to_pylist())
        self.decimal = mark or (None if self.sheet.delimiter == ";" else ".")

    def _convert(self, typed: Typed, name: str) -> None:
        kind, unit = kind_of_column(self.contract, name), self.headers[name].unit
        texts = typed.texts[name]
        if kind == "time":
            typed.columns[name], offset, typed.faults[name] = read_times(texts, self.date_order)
            typed.columns[f"{name}_offset"] = np.nan_to_num(offset) if unit == "utc" else offset
        elif kind in SCALES:
            typed.columns[name], typed.faults[name] = read_numbers(texts, kind, unit, self.decimal)
        elif kind == "label":
            coded = texts.dictionary_encode()
            labels = _trimmed(coded.dictionary).dictionary_encode()
            typed.columns[name] = labels.take(coded.indices).to_pandas().array
        else:
            typed.columns[name] = _trimmed(texts).to_pandas().array


def _trimmed(texts: pa.Array) -> pa.Array:
    trimmed = pc.utf8_trim_whitespace(texts)
    if pc.min(pc.binary_length(trimmed)).as_py() == 0:
        return pc.if_else(pc.equal(trimmed, ""), None, trimmed)
    return trimmed
