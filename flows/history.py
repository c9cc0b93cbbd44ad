"""All that happened in a workspace, in order. It needs no warehouse, so no client can block it."""

from flows.runlog import past_runs
from flows.workspace import Workspace
from reports.versions import list_versions
from warehouse.archive import Entry

HEADINGS = ("time_utc", "event", "id", "detail")


def events(workspace: Workspace) -> list[tuple[str, str, str, str]]:
    if not workspace.logs.exists():
        workspace.require_data()
    live = {load["load_id"] for load in workspace.archive.live_loads()}
    runs = [
        (
            run.started_at,
            "run",
            run.command,
            "; ".join(filter(None, [run.result, run.reason.partition("\n")[0], run.log_file])),
        )
        for run in past_runs(workspace)
    ]
    entries = [
        (entry["at"], entry["kind"], str(entry.get("load_id", "")), _detail(entry, live))
        for entry in workspace.archive.entries()
    ]
    versions = [
        (
            version.manifest["created_at"][:19].replace("T", " "),
            "report",
            version.name,
            str(version.path),
        )
        for version in list_versions(workspace.reports)
    ]
    return sorted([*runs, *entries, *versions], key=lambda event: event[0])


def _detail(entry: Entry, live: set[int]) -> str:
    if entry["kind"] == "retraction":
        return entry["reason"]
    if entry["kind"] == "corrections":
        return f"{len(entry['corrections'])} in force"
    parts = [
        f"{entry['source_file']}, {entry['n_values']:,} values",
        entry["quarantined"] and f"{len(entry['quarantined']):,} quarantined",
        entry["edition"] and f"edition {entry['edition']}",
        entry["load_id"] not in live and "retracted",
    ]
    return ", ".join(part for part in parts if part)
