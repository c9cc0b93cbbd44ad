"""What outage logs and state logs share: each row is a spell, from a start to an end."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridgrowth.errors import InputError, choices_hint, refusal
from gridgrowth.reading.result import READ_COLUMNS
from gridgrowth.records.coverage import PARTIAL_YEAR
from gridgrowth.records.stated import Stated
from gridgrowth.records.tables import Table
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.terms import canonical


def time_spells(table: Table, zone: ZoneInfo | None) -> None:
    """Add the `seconds` that each spell lasted, NaN while it is open, and reject the impossible."""
    frame = table.frame
    if "end" not in frame and "duration" not in frame:
        raise refusal(
            table.file,
            "no column gives the end or the duration.",
            "Head one `end` or `duration`, or pass --column end=HEADER.",
        )
    for name in ("start", "end"):
        if zone and name in frame:
            _move_to_zone(table, name, zone)
    seconds = frame["duration"].to_numpy() if "duration" in frame else np.nan
    if "end" in frame:
        elapsed = frame["end"].to_numpy() - frame["start"].to_numpy()
        before, after = frame["start_offset"].to_numpy(), frame["end_offset"].to_numpy()
        table.reject(
            (np.isnan(before) != np.isnan(after)) & ~np.isnan(elapsed),
            "end",
            "and its start need an offset from UTC on both or neither. Or pass --timezone",
        )
        shift = after - before
        elapsed = np.subtract(elapsed, shift, out=elapsed, where=~np.isnan(shift)).round(3)
        table.reject(elapsed < 0, "end", "is before its start")
        seconds = np.where(np.isnan(elapsed), seconds, elapsed)
    frame["seconds"] = seconds


def reject_open(table: Table, still_open: pd.Series, cause: str) -> None:
    table.reject(still_open, "end" if "end" in table.frame else "duration", cause)


def _move_to_zone(table: Table, name: str, zone: ZoneInfo) -> None:
    """Times with an offset are converted to the zone; those without are taken to be in it."""
    frame, epoch = table.frame, pd.Timestamp(0, unit="s")
    written = pd.to_datetime(frame[name].round(), unit="s")
    local = written.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    local_offset = (written - local.dt.tz_convert(None)).dt.total_seconds()
    instant = frame[name] - frame[f"{name}_offset"].fillna(local_offset)
    table.reject(
        instant.isna() & written.notna(),
        name,
        f"is skipped or repeated when the clocks of {zone.key} change. Write its offset",
    )
    moved = pd.to_datetime(instant.round(), unit="s", utc=True).dt.tz_convert(zone)
    offset = (moved.dt.tz_localize(None) - epoch).dt.total_seconds() - instant.round()
    frame[name], frame[f"{name}_offset"] = instant + offset, offset


def _entity_codes(table: Table, stated: str | None, known: dict[str, int]) -> NDArray[np.int32]:
    """Each row's entity as its number in `known`, which grows. The `stated` one fills blanks."""
    frame = table.frame
    if "entity" not in frame:
        name = canonical("entity", stated or table.default_entity)
        return np.full(len(frame), known.setdefault(name, len(known)), dtype=np.int32)
    if not stated:
        table.reject(frame["entity"].isna(), "entity", "is blank. Fill it, or pass --entity")
    names = [canonical("entity", name) for name in (*frame["entity"].cat.categories, stated or "")]
    codes = np.array([known.setdefault(name, len(known)) for name in names], dtype=np.int32)
    return codes[frame["entity"].cat.codes.to_numpy()]


def rows_to_count(table: Table, stated: Stated, known: dict[str, int]) -> pd.DataFrame:
    """The good rows of the stated entity, or of all, with `entity` as a number in `known`."""
    table.frame["entity"] = _entity_codes(table, stated.entity, known)
    frame = table.drop_rejected()
    if stated.entity:
        wanted = frame["entity"] == known[canonical("entity", stated.entity)]
        return frame if wanted.all() else frame[wanted]
    return frame


def nothing_to_count(table: Table, stated: Stated, known: dict[str, int]) -> InputError:
    table.accepted()
    if stated.entity and len(known) > 1:
        others = [name for name in known if name != canonical("entity", stated.entity)]
        cause = f"no row is of the entity {stated.entity} and in the period."
        return refusal(table.file, cause, choices_hint(stated.entity, others))
    return refusal(
        table.file,
        "no spell of any length is in the period.",
        "Check the dates, --since and --until.",
    )


def observations(figures: Sequence[Mapping[str, Any]], stated: Stated) -> pd.DataFrame:
    """READ_COLUMNS from a mapping for each series and year, its indicators under `values`."""
    scope = canonical("scope", stated.scope)
    rows = [
        {
            "voltage_kv": np.nan,
            "basis": "",
            **figure,
            "scope": f"{scope} {PARTIAL_YEAR}".strip() if figure["partial"] else scope,
            "indicator": indicator,
            "value": value,
            "unit": INDICATORS[indicator].unit,
            "entity_name": "",
        }
        for figure in figures
        for indicator, value in figure["values"].items()
        if not np.isnan(value)
    ]
    frame = pd.DataFrame(rows, columns=READ_COLUMNS)
    return frame.astype({"voltage_kv": float, "year": int, "value": float})


def ratio(above: float, below: float) -> float:
    """NaN, which `observations` leaves out, where there is nothing to divide by."""
    return above / below if below else np.nan


def listed(items: Iterable[object], most: int = 15) -> str:
    names = list(map(str, items))
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if names[most:] else "")
