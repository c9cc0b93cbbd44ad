"""Dates and times as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache, partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gridgrowth.records.cells import Faults, Unreadable, Vector, by_distinct, fold_spaces
from gridgrowth.validity import FIRST_YEAR, LAST_YEAR

DATE_ORDERS = ("dmy", "mdy", "ymd")
SECONDS_IN_DAY = 86_400

_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = (date(1899, 12, 30) - _EPOCH).days
_EARLIEST, _LATEST = (
    (date(year, 1, 1) - _EPOCH).days * SECONDS_IN_DAY for year in (FIRST_YEAR, LAST_YEAR + 1)
)
_MONTHS = "january february march april may june july august september october november december"
_NOT_A_DATE = "is not a date and time. Write it as 2024-03-05 14:30"
_ABOVE_12 = r"(1[3-9]|2\d|3[01])"

_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?[日号]?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?(z|[-+]\d{4})?)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d?)")
_MONTH_NAMED = (
    re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th)?[- ]?(?P<m>[a-z]{3,})[-., ]*(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<m>[a-z]{3,})[-. ]+(?P<d>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<y>\d{4})"),
)
_CLOCK = re.compile(
    r"(?P<before>上午|下午)? ?(?P<h>\d\d?)(?:[:时点](?P<m>\d\d?)分?|[时点]|(?= ?[ap]m))"
    r"(?:(?:(?<=分)|:)(?P<s>\d\d?(?:[.,]\d+)?)秒?)? ?(?P<after>am|pm)? ?"
    r"(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<oh>\d\d?)(?::?(?P<om>\d\d))?)?"
)
_CLOCK_START = re.compile(r"(?:,? |t|(?<=[日号]))(?=(?:[上下]午 ?)?\d\d?(?:[:时点]| ?[ap]m))")


def evident_order(columns: Iterable[pa.Array]) -> str | None:
    """The order of day and month, where days above 12 prove one and none proves the other."""
    proofs = {
        "dmy": rf"^{_ABOVE_12}[-/.]\d\d?[-/.]\d{{4}}",
        "mdy": rf"^\d\d?[-/.]{_ABOVE_12}[-/.]\d{{4}}",
    }
    proven = {
        order
        for days in (pc.utf8_slice_codeunits(texts, 0, 10).unique() for texts in columns)
        for order, proof in proofs.items()
        if pc.any(pc.match_substring_regex(days, proof)).as_py()
    }
    return proven.pop() if len(proven) == 1 else None


def with_days(texts: pa.Array, days: pa.Array) -> pa.Array:
    """Bare clock times, each after its date from another column."""
    bare = pc.match_substring_regex(texts, r"(?i)^\s*([上下]午)?\s*\d\d?([:：时点]| ?[ap]m)")
    return pc.if_else(bare, pc.binary_join_element_wise(days.fill_null(""), texts, " "), texts)


def read_times(texts: pa.Array, order: str | None) -> tuple[Vector, Vector, Faults]:
    """Seconds from 1970 on the clock as written, and the offset from UTC; NaN where absent."""
    clock, offset = _cast_iso(texts) or _read_halves(texts, order)
    faults: Faults = {}
    rest = np.isnan(clock) & texts.is_valid().to_numpy(zero_copy_only=False)
    if rest.any():
        left_over = pc.if_else(rest, texts, None)
        whole, faults = by_distinct(left_over, partial(read_time, order=order), width=2)
        clock[rest], offset[rest] = whole[rest].T
    outside = (clock < _EARLIEST) | (clock >= _LATEST)
    faults[f"is not between {FIRST_YEAR} and {LAST_YEAR}"] = outside
    clock[outside] = np.nan
    return clock, offset, faults


def read_time(text: str, order: str | None) -> tuple[float, float]:
    """One cell of `read_times`. The two shortcuts below must agree with it."""
    text = fold_spaces(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return round((float(text.replace(",", ".")) + _EXCEL_EPOCH) * SECONDS_IN_DAY), np.nan
    if found := _COMPACT.fullmatch(text):
        year, month, day, hour, minute, second, zone = found.groups("")
        text = f"{year}-{month}-{day} {hour or 0}:{minute or 0}:{second or 0}{zone}"
    day_text, *clock_text = _CLOCK_START.split(text, maxsplit=1)
    seconds, offset = _clock(clock_text[0]) if clock_text else (0, np.nan)
    return _day(day_text, order) + seconds, offset


def _cast_iso(texts: pa.Array) -> tuple[Vector, Vector] | None:
    """A column that is ISO throughout, as machines write it, is converted in one step."""

    def seconds(column: pa.Array, zone: str | None = None) -> Vector:
        micro = column.cast(pa.timestamp("us", zone)).cast(pa.int64())
        return micro.to_numpy(zero_copy_only=False) / 1e6

    # A cast is slow to fail, so it is tried on a few cells first.
    with suppress(pa.ArrowInvalid):
        seconds(texts[:20])
        return seconds(texts), np.full(len(texts), np.nan)
    with suppress(pa.ArrowInvalid):
        seconds(texts[:20], "UTC")
        instant = seconds(texts, "UTC")
        offset = np.floor(seconds(pc.utf8_slice_codeunits(texts, 0, 19))) - np.floor(instant)
        return instant + offset, offset
    return None


def _read_halves(texts: pa.Array, order: str | None) -> tuple[Vector, Vector]:
    """Millions of times have only thousands of distinct days and distinct clock readings."""
    halves = pc.split_pattern(pc.ascii_trim_whitespace(texts), " ", max_splits=1)
    halves = pc.list_slice(halves, 0, 2, return_fixed_size_list=True)
    days, _ = by_distinct(pc.list_element(halves, 0), partial(_day, order=order))
    clocks, _ = by_distinct(pc.list_element(halves, 1), _clock, width=2)
    return days + clocks[:, 0], clocks[:, 1]


@lru_cache(maxsize=2**14)
def _day(text: str, order: str | None) -> float:
    year, month, day = _year_month_day(fold_spaces(text), order)
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return (date(year, month, day) - _EPOCH).days * SECONDS_IN_DAY
    except ValueError:
        raise Unreadable(f"is not in the calendar: it has month {month} and day {day}") from None


def _year_month_day(text: str, order: str | None) -> tuple[int, ...]:
    if found := _YEAR_FIRST.fullmatch(text):
        return tuple(map(int, found.groups()))
    if found := _YEAR_LAST.fullmatch(text):
        first, second, last = map(int, found.groups())
        if len(found[3]) < 4 and order is None:
            raise Unreadable("has no four-digit year. Pass --date-order dmy, mdy or ymd")
        if len(found[3]) < 4 and order == "ymd":
            return first, second, last
        if order not in ("dmy", "mdy"):
            if first != second and max(first, second) <= 12:
                raise Unreadable(
                    "is ambiguous: the day or the month may be first. Pass --date-order dmy or mdy"
                )
            order = "dmy" if first > 12 else "mdy"
        return (last, second, first) if order == "dmy" else (last, first, second)
    for found in filter(None, (pattern.fullmatch(text) for pattern in _MONTH_NAMED)):
        for number, name in enumerate(_MONTHS.split(), start=1):
            if name.startswith(found["m"]):
                return int(found["y"]), number, int(found["d"])
    raise Unreadable(_NOT_A_DATE)


@lru_cache(maxsize=2**18)
def _clock(text: str) -> tuple[float, float]:
    found = _CLOCK.fullmatch(fold_spaces(text))
    if not found:
        raise Unreadable(_NOT_A_DATE)
    hour, minute = int(found["h"]), int(found["m"] or 0)
    second = float((found["s"] or "0").replace(",", "."))
    half = found["before"] or found["after"]
    if half and hour <= 12:
        hour = hour % 12 + (12 if half in ("pm", "下午") else 0)
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second >= 60 or seconds > SECONDS_IN_DAY or int(found["oh"] or 0) > 14:
        raise Unreadable("has an impossible time of day")
    if not found["sign"]:
        return seconds, 0 if found["utc"] else np.nan
    offset = int(found["oh"]) * 3600 + int(found["om"] or 0) * 60
    return seconds, offset if found["sign"] == "+" else -offset
