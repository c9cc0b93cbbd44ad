"""A state log as spells of units in four states, with the units that have no spell."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gridgrowth.errors import UsageError, choices_hint, refusal
from gridgrowth.records.contracts import UNIT_LIST
from gridgrowth.records.sheets import Source
from gridgrowth.records.spells import nothing_to_count, reject_open, rows_to_count, time_spells
from gridgrowth.records.stated import Stated
from gridgrowth.records.tables import Table, read_table
from gridgrowth.records.times import SECONDS_IN_DAY
from gridgrowth.vocabulary.terms import canonical, fold

FLEET = ["entity", "asset", "voltage_kv"]
_SPELLINGS = {
    "forced": "(forced|unplanned|unscheduled)(outage)?|fault|fail(ed|ure)|trip(ped)?|fo|uo"
    "|(强迫|非计划|故障)(停运)?",
    "planned": "(planned|scheduled|maintenance)(outage|maintenance)?|overhaul|po|mo"
    "|计划(停运|检修)?|检修|[大小]修",
    "reserve": "reserve(shutdown)?|standby|rs|[冷热]?备用(停运)?",
    "service": "(in)?service|running|operating|up|available|运行|可用",
}
STATES = list(_SPELLINGS)
"""Where spells overlap, the earliest of these holds."""


@dataclass
class StateLog:
    table: Table
    rows: pd.DataFrame
    """FLEET, `unit`, `state`, and `start` and `end` in seconds. With no state, a row only names a
    unit. The index is the row in the log, or negative for one from the list of units."""
    unnamed_units: float
    lists_units: bool


def read_state_log(table: Table, stated: Stated) -> StateLog:
    meanings = {fold(word): state for word, state in stated.states.items()}
    for state in set(meanings.values()) - set(STATES):
        raise UsageError(f"{state!r} is not a state. {choices_hint(state, STATES)}")
    entities: dict[str, int] = {}
    rows = pd.concat([_checked_rows(table, stated, meanings, entities) for _ in table])
    rows["entity"] = rows["entity"].map(dict(enumerate(entities)))
    table.frame = _on_one_clock(rows, table)
    rows = table.drop_rejected()
    first, stop = stated.period.first * SECONDS_IN_DAY, stated.period.stop * SECONDS_IN_DAY
    if not (rows["end"].clip(first, stop) > rows["start"].clip(first, stop)).any():
        raise nothing_to_count(table, stated, entities)
    if stated.units is not None and not isinstance(stated.units, float):
        rows = _with_listed_units(rows, stated.units, table)
    lists_units = stated.units is not None or rows["state"].isna().any()
    rows = _in_fleets(rows, stated)
    return StateLog(table, rows, _unnamed_units(rows, stated, table), lists_units)


def _checked_rows(
    table: Table, stated: Stated, meanings: dict[str, str], entities: dict[str, int]
) -> pd.DataFrame:
    time_spells(table, stated.zone)
    table.frame = rows = rows_to_count(table, stated, entities)
    words = rows["state"].astype(object)
    state = words.map({word: _state(fold(word), meanings) for word in words.dropna().unique()})
    table.reject(
        state.isna() & words.notna(),
        "state",
        f"is not known. Pass --state WORD=STATE, with one of {', '.join(STATES)}",
    )
    timeless = rows.filter(["start", "end", "duration"]).isna().all(axis="columns")
    is_spell = ~(timeless & (words.isna() | (state == "service")))
    table.reject(is_spell & words.isna(), "state", "is blank")
    table.reject(is_spell & rows["start"].isna(), "start", "is blank")
    still_open = rows["start"].notna() & rows["seconds"].isna()
    if not np.isfinite(stated.period.stop):
        reject_open(table, still_open, "is missing: the spell is open. --until closes it")
    to_the_end = (stated.period.stop * SECONDS_IN_DAY - rows["start"]).clip(lower=0)
    table.frame = rows.assign(
        state=state.where(is_spell), seconds=rows["seconds"].fillna(to_the_end), open=still_open
    )
    return table.drop_rejected()


def _state(word: str, meanings: dict[str, str]) -> str | None:
    usual = (state for state, spellings in _SPELLINGS.items() if re.fullmatch(spellings, word))
    return meanings.get(word) or next(usual, None)


def _on_one_clock(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Overlaps need one clock. It is the one in use nearest a New Year, where spells are split."""
    start, offset = rows["start"], rows["start_offset"]
    if offset.notna().any():
        bare = offset.isna() & start.notna()
        table.reject(bare, "start", "has no offset from UTC, unlike other rows. Pass --timezone")
        winter = np.cos(2 * np.pi * start[offset.notna()] / SECONDS_IN_DAY / 365.2425).idxmax()
        start = start - offset + offset[winter]
    end = (start.where(~rows["open"], rows["start"]) + rows["seconds"]).round(3)
    return rows.assign(start=start.round(3), end=end).reindex(
        columns=[*FLEET, "unit", "state", "start", "end"]
    )


def _with_listed_units(rows: pd.DataFrame, source: Source, table: Table) -> pd.DataFrame:
    listing = read_table(source, UNIT_LIST)
    units = listing.frame.set_axis(-1 - np.arange(len(listing.frame)))
    for name in (name for name in FLEET if name not in units):
        if rows[name].nunique() > 1:
            raise refusal(listing.file, f"it needs a column {name}, as the log has several.")
        units[name] = next(iter(rows[name].dropna()), np.nan)
    units["entity"] = units["entity"].astype("str").fillna("").map(lambda e: canonical("entity", e))
    known = pd.MultiIndex.from_frame(units[["entity", "unit"]].astype("str"))
    stray = ~pd.MultiIndex.from_frame(rows[["entity", "unit"]].astype("str")).isin(known)
    table.reject(stray, "unit", f"is not in {listing.file}, or is there under another entity")
    return pd.concat([table.drop_rejected(), units[units["entity"].isin(rows["entity"])]])


def _in_fleets(rows: pd.DataFrame, stated: Stated) -> pd.DataFrame:
    """A unit's asset and voltage need be written on only one of its rows."""
    rows = rows.astype({"unit": "str", "asset": "str", "voltage_kv": float})
    by_unit = rows.groupby(["entity", "unit"])[["asset", "voltage_kv"]]
    rows = rows.fillna(by_unit.transform("first"))
    assets = rows["asset"].fillna(stated.asset)
    return rows.assign(
        asset=assets.map({name: canonical("asset", name) for name in assets.unique()}),
        voltage_kv=rows["voltage_kv"].fillna(stated.voltage_kv or np.nan),
    )


def _unnamed_units(rows: pd.DataFrame, stated: Stated, table: Table) -> float:
    if not isinstance(stated.units, float):
        return 0
    if len(rows[FLEET].drop_duplicates()) > 1:
        cause = "it has several entities, assets or voltages, but one count of units."
        raise refusal(table.file, cause, "Give --units a list of the units instead.")
    named = rows["unit"].nunique()
    if stated.units < named:
        raise refusal(table.file, f"it names {named} units, more than --units {stated.units:g}.")
    return stated.units - named
