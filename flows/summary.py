"""The few lines that end a run: what was loaded, what looks wrong, and where the report is."""

from flows.settings import Settings
from flows.workspace import Workspace
from gridgrowth.errors import describe_place
from gridgrowth.series import select
from reports.versions import Version
from warehouse.queries import Database, open_warehouse

_MOST_FINDINGS = 5
_NEW_LOADS = "load_id IN (SELECT unnest(?::INTEGER[]))"
_LOADS = f"""
SELECT load_id, source_file, n_values,
    count(*) FILTER (new_load_id > old_load_id), count(*) FILTER (new_load_id < old_load_id),
    n_quarantined
FROM loads LEFT JOIN revisions ON load_id = greatest(old_load_id, new_load_id)
WHERE {_NEW_LOADS} GROUP BY ALL ORDER BY load_id
"""


def of_run(
    workspace: Workspace, settings: Settings, previous_entry: int, version: Version | None
) -> list[str]:
    """`previous_entry` is the last journal entry that the warehouse held before this run."""
    live = workspace.archive.live_loads()
    new = [load["load_id"] for load in live if load["entry"] > previous_entry]
    with open_warehouse(workspace.warehouse, settings.wait.client_seconds) as db:
        lines = [*_loads(db, new), *_findings(db, new), _contents(db)]
        lines += _idle_settings(db, settings)
    examples = [str(load["load_id"]) for load in live if load["example"]]
    if 0 < len(examples) < len(live):
        lines.append(
            "This workspace holds the example beside other data. "
            f"To take it out: gridgrowth retract {' '.join(examples)}"
        )
    if version:
        state = "written" if version.is_new else "is up to date, nothing changed"
        lines += version.headlines if version.is_new else []
        lines.append(f"Report {version.name} {state}: {version.front_page}")
    return lines


def _loads(db: Database, new: list[int]) -> list[str]:
    lines = []
    for load_id, file, *counts in db.rows(_LOADS, [new]) if new else []:
        kinds = ("values", "restated", "overridden by a later edition", "quarantined")
        told = [f"{count:,} {kind}" for count, kind in zip(counts, kinds, strict=True) if count]
        lines.append(f"Load {load_id}: {file}, {', '.join(told)}.")
    return lines


def _findings(db: Database, new: list[int]) -> list[str]:
    found = db.rows(
        f"SELECT source_file, source_cell, message FROM findings WHERE {_NEW_LOADS} "
        "ORDER BY severity, load_id, length(source_cell), source_cell, message",
        [new],
    )
    shown = [
        f"  {describe_place(file or '', cell or '')}: {message}"
        for file, cell, message in found[:_MOST_FINDINGS]
    ]
    heading = f'Findings: {len(found):,}. List them with: gridgrowth sql "FROM findings"'
    return [heading, *shown] if found else []


def _contents(db: Database) -> str:
    values, series, first, last = db.rows(
        "SELECT count(*), count(DISTINCT series_id), min(year), max(year) FROM observations"
    )[0]
    if not values:
        return "The warehouse holds no current values."
    held = f"The warehouse holds {values:,} values in {series:,} series, {first}-{last}."
    if not db.value("SELECT fitted FROM status"):
        return f"{held} Fits and forecasts are empty until: gridgrowth fit"
    fitted, rest = db.rows(
        "SELECT count(*) FILTER (outcome <> 'too_short'), count(*) FILTER (outcome = 'too_short') "
        "FROM fits"
    )[0]
    return f"{held} Fits: {fitted:,}" + (f", and {rest:,} with too few years." if rest else ".")


def _idle_settings(db: Database, settings: Settings) -> list[str]:
    """Settings that match nothing: a slip of the pen, or a misprint that is no longer there."""
    lines = []
    if settings.study:
        rates = db.frame(
            "SELECT DISTINCT entity, asset, voltage_kv, scope, basis, indicator FROM coefficients"
        )
        idle = [each.name for each in settings.studies() if not select(rates, each.select).any()]
        lines += [f"Warning: the study {name!r} selects no series with a rate." for name in idle]
    if db.value("SELECT fitted FROM status"):
        judged = {name for (name,) in db.rows("SELECT DISTINCT target FROM targets")}
        idle = [each.name for each in settings.targets() if each.name not in judged]
        lines += [f"Warning: the target {name!r} selects no series." for name in idle]
    if settings.correction:
        misprints = db.frame(
            "SELECT * REPLACE (original_value AS value) FROM observations "
            "WHERE original_value IS NOT NULL"
        )
        for table in settings.correction:
            if not table.build().matches(misprints).any():
                lines.append(
                    f"Warning: the source no longer holds {table.printed:g} for "
                    f"{', '.join(table.entity or [])} in {table.year}, so the correction "
                    f"({table.reason}) does nothing. Check it, or remove it from the settings."
                )
    return lines
