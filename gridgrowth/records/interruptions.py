"""The yearly customer indices of IEEE 1366, with and without major event days."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridgrowth.errors import InputError, Problem, refusal
from gridgrowth.reading.result import Reading
from gridgrowth.records import coverage
from gridgrowth.records.coverage import new_year, show_day, years_of
from gridgrowth.records.outage_days import FAULT, PLANNED, OutageDays
from gridgrowth.records.served import Served
from gridgrowth.records.spells import listed, observations, ratio
from gridgrowth.records.stated import Stated
from gridgrowth.records.tables import Table

HISTORY_YEARS = 5
LEAST_HISTORY_DAYS = 10
BETAS = 2.5


@dataclass
class _Year:
    entity: str
    code: int
    year: int
    customers: float
    days: NDArray[np.void]
    partial: bool
    source_cell: str
    threshold: float | None = None
    major_days: list[int] = field(default_factory=list)


def read_outages(table: Table, stated: Stated) -> Reading:
    log = OutageDays(table, stated, Served(stated.customers))
    days = log.add_up()
    days["year"] = years_of(days["day"])
    _check_served(log, days)
    notes, warnings = _describe_rows(log)
    years: list[_Year] = []
    extent = days.groupby("year").agg(first=("first", "min"), last=("last", "max"))
    for _, own in days.groupby("entity"):
        own_years = list(_entity_years(log, own.to_records(index=False), extent, warnings))
        _mark_major_days(own_years)
        notes += _describe_major_days(own_years)
        years += own_years
    figures: list[dict[str, Any]] = []
    for year in sorted(years, key=lambda year: (year.entity, year.year)):
        interrupted = log.customer_ids.count(year.code, year.year, year.major_days)
        if np.isnan(interrupted[0]):
            warnings.append(f"{year.entity}: no CAIFI for {year.year}: a customer id is blank.")
        figures += _figures(year, interrupted, log)
    return Reading(observations(figures, stated), table.problems, table.notes + notes, warnings)


def _check_served(log: OutageDays, days: pd.DataFrame) -> None:
    names, file = list(log.entities), log.table.file
    present = [names[code] for code in days["entity"].unique()]
    if len(present) > 1 and not log.served.by_entity:
        raise refusal(
            file,
            f"it has {len(present)} entities ({listed(present)}), but one count of customers.",
            "Give --customers a table of entity, year and customers, or choose one with --entity.",
        )
    unknown = [
        Problem(
            file, log.table.cell(row), f"the customers of {names[code]} in {year} are not given."
        )
        for (code, year), row in days.groupby(["entity", "year"])["first"].min().items()
        if np.isnan(log.served.of(names[code], year))
    ]
    if unknown:
        remedy = "Add them to the table of customers, or narrow --entity, --since or --until."
        raise InputError([*log.table.problems, *unknown], remedy)


def _entity_years(
    log: OutageDays, own: NDArray[np.void], extent: pd.DataFrame, warnings: list[str]
) -> Iterator[_Year]:
    """`extent` has the first and last row of each year in the whole log."""
    code, period = own["entity"][0], log.stated.period
    entity = list(log.entities)[code]
    partial, doubts = coverage.judge_edges(own["day"], period, len(log.entities))
    warnings += coverage.coverage_warnings(entity, partial, doubts)
    warnings += coverage.gap_warnings(entity, own["day"], len(log.entities))
    quiet, unknown = [], []
    for year in period.years(new_year(extent.index[0]), new_year(extent.index[-1])):
        days, customers = own[own["year"] == year], log.served.of(entity, year)
        if np.isnan(customers):
            continue
        if not len(days):
            on_record = period.is_stated or year in extent.index
            if not (on_record and coverage.could_be_quiet(own["day"])):
                unknown.append(year)
                continue
            quiet.append(year)
        behind = days if len(days) else extent
        cells = log.table.cell_range(behind["first"].min(), behind["last"].max())
        yield _Year(entity, code, year, customers, days, year in partial, cells)
    warnings += coverage.empty_year_warnings(entity, quiet, unknown)


def _mark_major_days(years: list[_Year]) -> None:
    """The 2.5 beta method, on the logarithms of daily SAIDI."""
    logs = {}
    for year in years:
        minutes = np.bincount(year.days["day"] - new_year(year.year), year.days["minutes"])
        logs[year.year] = np.log(minutes[minutes > 0] / year.customers)
        history = np.concatenate(
            [logs.get(year.year - ago, []) for ago in range(1, HISTORY_YEARS + 1)]
        )
        if len(history) >= LEAST_HISTORY_DAYS:
            limit = history.mean() + BETAS * history.std(ddof=1)
            year.threshold = np.exp(limit)
            # The margin keeps rounding from lifting a day that equals the threshold above it.
            major = np.flatnonzero(minutes)[logs[year.year] > limit + 1e-12]
            year.major_days = (major + new_year(year.year)).tolist()


def _figures(
    year: _Year, distinct: tuple[float, float], log: OutageDays
) -> Iterator[dict[str, Any]]:
    covered = log.stated.period.within(year.year)
    interrupted, minutes, kind = (year.days[name] for name in ("interrupted", "minutes", "kind"))
    bases = {"with_major_events": np.ones(len(kind), dtype=bool)}
    if year.threshold is not None:
        bases["without_major_events"] = ~np.isin(year.days["day"], year.major_days)
    for (basis, counted), customers in zip(bases.items(), distinct, strict=False):
        saifi = interrupted[counted].sum() / year.customers
        saidi = minutes[counted].sum() / year.customers
        values = {
            "saifi": saifi,
            "saidi": saidi,
            "caidi": ratio(minutes[counted].sum(), interrupted[counted].sum()),
            "caifi": ratio(interrupted[counted].sum(), float(customers)),
            "service_reliability": 1 - saidi / ((covered.stop - covered.first) * 24 * 60),
        }
        for name, wanted in (("planned", PLANNED), ("fault", FAULT)) if log.causes else ():
            part = counted & (kind == wanted)
            values[f"{name}_saifi"] = interrupted[part].sum() / year.customers
            values[f"{name}_saidi"] = minutes[part].sum() / year.customers
        yield {**vars(year), "asset": "supply", "basis": basis, "values": values}


def _describe_major_days(years: list[_Year]) -> Iterator[str]:
    if short := [year.year for year in years if year.threshold is None]:
        yield (
            f"{years[0].entity}: too little history for a major event threshold in "
            f"{listed(short)}, so only with_major_events is given. It takes "
            f"{LEAST_HISTORY_DAYS} days with outages in the {HISTORY_YEARS} years before."
        )
    for year in years:
        if year.threshold is not None:
            yield (
                f"{year.entity}, {year.year}: major event days, with a SAIDI above "
                f"{year.threshold:.4g} minutes: {listed(map(show_day, year.major_days)) or 'none'}."
            )


def _describe_rows(log: OutageDays) -> tuple[list[str], list[str]]:
    """The notes, and the warnings."""
    notes, warnings, counts = [], [], log.counts
    if counts["outside"]:
        notes.append(f"Rows left out as outside the period: {counts['outside']:,}.")
    if counts["momentary"]:
        limit = log.stated.sustained_minutes
        notes.append(f"Outages left out as {limit:g} minutes or less: {counts['momentary']:,}.")
    if log.causes:
        planned, fault = (
            listed(sorted(cause for cause, kind in log.causes.items() if kind == wanted)) or "none"
            for wanted in (PLANNED, FAULT)
        )
        notes.append(f"Planned causes: {planned}. Fault causes: {fault}. --planned sets them.")
        if counts["no_cause"]:
            warnings.append(
                f"Outages with no cause, so neither planned nor fault: {counts['no_cause']:,}."
            )
    if counts["repeated"]:
        warnings.append(
            f"Rows that seem to repeat another, and are counted all the same: "
            f"{counts['repeated']:,}, the first in {log.first_repeat}."
        )
    return notes, warnings
