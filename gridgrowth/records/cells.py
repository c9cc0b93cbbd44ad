"""Columns of text to numbers. Each distinct text is read once, however long the log."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from gridgrowth.errors import UsageError
from gridgrowth.reading.numbers import (
    DecimalMark,
    is_missing,
    parse_number,
    readings,
    split_number,
    tidy,
)
from gridgrowth.vocabulary.terms import fold

Vector = NDArray[np.float64]
Faults = dict[str, NDArray[np.bool_]]
"""What is wrong -> the rows where it is."""


def _sizes(*units: tuple[float, str]) -> dict[str, float]:
    return {name: size for size, names in units for name in names.split()}


SCALES = {
    "duration": _sizes(
        (1, "seconds second secs sec s 秒"),
        (60, "minutes minute mins min m 分钟 分"),
        (3600, "hours hour hrs hr h 小时 时"),
        (86_400, "days day d 天"),
    ),
    "power": _sizes((1, "mw 兆瓦"), (1e-3, "kw 千瓦"), (10, "万千瓦 万kw"), (1e3, "gw")),
    "share": _sizes((0.01, "% percent pct")),
    "number": _sizes(
        (1, "kv 千伏 户 台 年 元"),
        (1e3, "thousands thousand 000 000s '000 k 千户 千元"),
        (1e4, "万 万户 万元"),
        (1e6, "millions million mn m 百万 百万元"),
        (1e8, "亿 亿元"),
        (1e9, "billions billion bn"),
    ),
}
"""By kind of column, the size of each unit that a header or a cell may name."""

_NO_UNIT = {
    "duration": "has no unit. Add one to the header, or pass --duration-unit minutes or hours",
    "power": "has no unit. Add one to the header, as in load_mw",
}
_CLOCK_DURATION = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_PART = r"(\d+) ?([^\d\s.,:]+) ?"


class Unreadable(ValueError):
    """A cell that cannot be read. The message completes "start '31/31/2024' ..."."""


def by_distinct(
    texts: pa.Array, read: Callable[[str], Any], width: int | None = None
) -> tuple[Vector, Faults]:
    """`read` of each text, which is a number or `width` of them; NaN where blank or unreadable."""
    coded = texts.dictionary_encode()
    size = len(coded.dictionary) + 1
    values = np.full((size, width) if width else size, np.nan)
    unreadable = defaultdict(list)
    for code, text in enumerate(coded.dictionary.to_pylist()):
        try:
            values[code] = read(text)
        except Unreadable as cause:
            if not is_missing(text):
                unreadable[str(cause)].append(code)
    codes = coded.indices.fill_null(-1).to_numpy()
    return values[codes], {cause: np.isin(codes, bad) for cause, bad in unreadable.items()}


def read_numbers(
    texts: pa.Array, kind: str, unit: str, decimal: DecimalMark | None
) -> tuple[Vector, Faults]:
    """Numbers in the kind's base unit. A cell's own unit comes before the column's `unit`."""
    scale = SCALES[kind].get(unit, None if kind in _NO_UNIT else 1)
    plain = pa.float64() if decimal == "." else pa.int64()
    with suppress(pa.ArrowInvalid):
        # A cast is slow to fail, so it is tried on a few cells first.
        texts[:20].cast(plain)
        values = texts.cast(plain).to_numpy(zero_copy_only=False).astype(float, copy=False)
        if scale and np.isfinite(values).sum() == len(texts) - texts.null_count:
            return values * scale, {}
    return by_distinct(texts, lambda text: _number(text, kind, scale, decimal))


def _number(text: str, kind: str, scale: float | None, decimal: DecimalMark | None) -> float:
    if kind == "duration" and (seconds := _written_duration(fold_spaces(text), scale)) is not None:
        return seconds
    digits, unit = split_number(text) or ("", "")
    by_point, by_comma = readings(digits)
    if decimal is None and abs(by_point - by_comma) > 0:
        raise Unreadable("may hold a decimal mark or a thousands separator. Write it plainly")
    number = by_comma if decimal == "," or math.isnan(by_point) else by_point
    if not math.isfinite(number) or (unit and fold(unit) not in SCALES[kind]):
        raise Unreadable("is not a number")
    scale = SCALES[kind][fold(unit)] if unit else scale
    if scale is None:
        raise Unreadable(_NO_UNIT[kind])
    return number * scale


def _written_duration(text: str, scale: float | None) -> float | None:
    """Seconds from `1:30:00`, `1h 30min` or `1小时30分`; None for anything else."""
    sizes = SCALES["duration"]
    if found := _CLOCK_DURATION.fullmatch(text):
        if found[4] is None and scale != sizes["hours"]:
            raise Unreadable("may be h:mm or m:ss. Write h:mm:ss, or pass --duration-unit hours")
        days, hours, minutes, seconds = map(float, found.groups("0"))
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    parts = re.findall(_PART, text) if re.fullmatch(f"(?:{_PART})+", text) else []
    if parts and all(unit in sizes for _, unit in parts):
        return sum(int(number) * sizes[unit] for number, unit in parts)
    return None


def fold_spaces(text: str) -> str:
    """Half-width, lower-case text with single spaces."""
    return " ".join(tidy(text).lower().split())


def stated_number(option: str, given: float | str, *, share: bool = False) -> float:
    """The value of an option, which is never negative. A `share` may be written `1%`."""
    number = None if "%" in str(given) and not share else parse_number(str(given))
    if number is None or not 0 <= number < math.inf:
        raise UsageError(f"{option} takes a number that is not negative, not {given!r}.")
    return number
