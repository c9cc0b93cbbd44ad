"""Logs to observations, for Python, the commands and the scheduled flow."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pandera.pandas import DataFrameSchema

from gridgrowth.errors import GridgrowthError, InputError, Problem, UsageError, refusal
from gridgrowth.reading.result import READ_COLUMNS, Reading
from gridgrowth.records.contracts import OUTAGES, STATES
from gridgrowth.records.coverage import PARTIAL_YEAR
from gridgrowth.records.equipment import read_states
from gridgrowth.records.headers import match_headers
from gridgrowth.records.interruptions import read_outages
from gridgrowth.records.sheets import Source, open_sheets
from gridgrowth.records.spells import listed
from gridgrowth.records.stated import Stated, for_set
from gridgrowth.records.tables import Table
from gridgrowth.validity import impossible

Kind = Literal["outages", "states"]
_LOGS: dict[Kind, tuple[DataFrameSchema, Callable[[Table, Stated], Reading]]] = {
    "outages": (OUTAGES, read_outages),
    "states": (STATES, read_states),
}
_TELLING_COLUMNS = {"outages": [{"customers", "customer_id"}], "states": [{"unit"}, {"state"}]}


def outages(
    log: Source, customers: float | Source, entity: str | None = None, **stated: Any
) -> pd.DataFrame:
    """Yearly SAIFI, SAIDI, CAIDI, CAIFI and service reliability, as observations.

    `customers` is the number served, or a table of `entity, year, customers`. `stated` takes the
    command's other options. Doubts are issued as warnings, and `attrs["notes"]` says how the log
    was read and which were the major event days.
    """
    return _frame("outages", log, {"customers": customers, "entity": entity, **stated})


def states(log: Source, entity: str | None = None, **stated: Any) -> pd.DataFrame:
    """Yearly availability, forced outage rate, failure rate, MTTF and MTTR, as observations.

    `stated`, warnings and notes are as for `outages`.
    """
    return _frame("states", log, {"entity": entity, **stated})


def compute(
    kind: Kind, log: Source, stated: Mapping[str, Any], quarantine: bool = False
) -> Reading:
    """Every year of a log. Bad rows refuse it, or with `quarantine` turn into warnings."""
    table, reading = _read(kind, log, stated)
    if not quarantine:
        table.accepted("Nothing was computed. Correct this, or pass --quarantine to skip the rows.")
    if faults := impossible(reading.observations, table.file):
        raise InputError(faults, "Check the durations and the customers served.")
    if "entity" not in table and not stated.get("entity"):
        reading.explanation.append(
            f"The entity is called {table.default_entity}. --entity names it."
        )
    skipped = [f"Skipped: {problem}" for problem in reading.problems]
    return replace(reading, problems=[], warnings=skipped + reading.warnings)


def read_records(kind: Kind, path: Path, stated: Mapping[str, str]) -> Reading:
    """The whole years of a log, for the warehouse. Partial ones are named and left out."""
    try:
        reading = _whole_years(kind, path, stated)
    except InputError as error:
        raise InputError(_problems_for_set(error.problems), for_set(error.remedy)) from None
    except UsageError as error:
        raise UsageError(for_set(str(error))) from None
    return Reading(
        reading.observations,
        _problems_for_set(reading.problems),
        list(map(for_set, reading.explanation)),
        list(map(for_set, reading.warnings)),
    )


def _problems_for_set(problems: list[Problem]) -> list[Problem]:
    return [replace(problem, cause=for_set(problem.cause)) for problem in problems]


def _whole_years(kind: Kind, path: Path, stated: Mapping[str, str]) -> Reading:
    table, reading = _read(kind, path, stated)
    if "entity" not in table and not stated.get("entity"):
        raise refusal(table.file, "it does not name its entity.", "Pass --set entity=NAME.")
    partial = reading.observations["scope"].str.endswith(PARTIAL_YEAR)
    if partial.all():
        raise InputError(
            [*reading.problems, *(Problem(table.file, "", line) for line in reading.warnings)],
            "Nothing was loaded, as no year is whole. If one is, state the period covered, such "
            "as --set since=2024 --set until=2024.",
        )
    if partial.any():
        years = listed(sorted(reading.observations["year"][partial].unique()))
        reading.warnings.append(f"Partial years are not loaded: {years}.")
    return replace(reading, observations=reading.observations[~partial].reset_index(drop=True))


def kind_of(path: Path) -> Kind | None:
    """Which log a file is, by its headers. Of delimited text, only the start is read."""
    try:
        sheets = open_sheets(path, long_from=1)
    except GridgrowthError:
        return None
    rows = [row for sheet in sheets for row in sheet.top]
    for kind, (contract, _) in _LOGS.items():
        needed = ({"start"}, {"end", "duration"}, *_TELLING_COLUMNS[kind])
        for found in match_headers(rows, contract, {}):
            if all(names & found.keys() for names in needed):
                return kind
    return None


def _read(kind: Kind, log: Source, stated: Mapping[str, Any]) -> tuple[Table, Reading]:
    contract, read = _LOGS[kind]
    settled = Stated.of(kind, stated)
    table = Table(log, contract, settled.hints)
    return table, read(table, settled)


def _frame(kind: Kind, log: Source, stated: dict[str, Any]) -> pd.DataFrame:
    quarantine = stated.pop("quarantine", False)
    reading = compute(kind, log, stated, quarantine)
    for line in reading.warnings:
        warnings.warn(line, stacklevel=3)
    frame = reading.observations[[name for name in READ_COLUMNS if name != "entity_name"]]
    frame.attrs["notes"] = reading.explanation
    return frame
