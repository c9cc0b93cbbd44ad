"""The steps of a run and their order, the same with Prefect as without."""

import contextlib
import logging
from collections.abc import Callable
from typing import Any

from flows import analysis, summary
from flows.inputs import Source, describe, example_sources, inbox_files, named_files
from flows.intake import admit, declare_corrections
from flows.job import FilesRefused, Job
from flows.runlog import recorded
from flows.settings import Settings
from flows.settings_file import load_settings
from flows.workspace import Workspace
from gridgrowth.errors import BusyError, EnvironmentFault, InputError, UsageError, refusal
from reports.versions import Version, write_version
from warehouse import derived
from warehouse.publishing import publish, recover
from warehouse.queries import Database, format_version, migrations, open_warehouse
from warehouse.replay import check_in_step, last_entry, replay

log = logging.getLogger("gridgrowth")

Step = Callable[..., Any]


def perform(job: Job, as_task: Callable[[Step, str], Step] = lambda step, name: step) -> list[str]:
    """Do the job and return its summary. `as_task` lets Prefect watch each step."""
    workspace = Workspace(job.workspace)
    if not job.ingests:
        workspace.require_data()
    waits = starting_settings(job).wait
    with workspace.turn(waits.turn_seconds), recorded(workspace, job.command) as run:
        settings = load_settings(workspace)
        check_warehouse(workspace)
        declare_corrections(workspace.archive, settings.corrections())
        refusals = []
        for source in _sources(job, workspace, settings):
            try:
                as_task(read_file, f"read {source.name}")(job, source, settings)
            except InputError as error:
                refusals.append(error)

        if workspace.archive.entries("load"):
            settings = load_settings(workspace, job.lang)
            seen = as_task(update_warehouse, "update warehouse")(workspace, settings, job.fits)
            version = as_task(report, "write report")(workspace, settings) if job.reports else None
            run.summary = summary.of_run(workspace, settings, seen, version)
            run.report = version.name if version else None
        elif not refusals:
            run.summary = [f"Nothing is loaded yet. Put a yearbook in {workspace.inbox}."]
        if refusals:
            raise FilesRefused(refusals, run.summary)
        return run.summary


def starting_settings(job: Job) -> Settings:
    """Wrong settings stop a run before it starts, and still leave a record of why."""
    workspace = Workspace(job.workspace)
    try:
        return load_settings(workspace)
    except InputError:
        with recorded(workspace, job.command):
            raise


def _sources(job: Job, workspace: Workspace, settings: Settings) -> list[Source]:
    if not job.ingests:
        return []
    from_inbox = not job.paths and not job.example
    if from_inbox:
        files = inbox_files(workspace, settings.wait.settle_seconds)
    else:
        files = named_files(job.paths)
    sources = [
        describe(file, workspace, settings, from_inbox=from_inbox, **job.reading_options())
        for file in files
    ]
    companions = {file.resolve() for source in sources for file in source.companions().values()}
    sources = [source for source in sources if source.path.resolve() not in companions]
    return (example_sources() if job.example else []) + sources


def read_file(job: Job, source: Source, settings: Settings) -> None:
    """Whatever is wrong with one file must not hold back the others."""
    try:
        admit(Workspace(job.workspace).archive, source, settings.corrections())
    except (InputError, EnvironmentFault, OSError):
        raise
    except UsageError as error:
        if job.layout or job.stated:
            raise
        remedy = "Nothing was loaded. Correct its [[source]] rule in the settings."
        raise refusal(source.name, str(error), remedy) from None
    except Exception as error:
        log.debug("Reading %s failed", source.name, exc_info=True)
        remedy = "Nothing was loaded. This is a fault in gridgrowth; the run's log has the details."
        raise refusal(source.name, f"reading failed: {error!r}.", remedy) from error


def check_warehouse(workspace: Workspace) -> None:
    """Refuse a warehouse that we must not change, before the journal grows.

    One that is merely held passes: the journal then keeps the work for the next run.
    """
    with contextlib.suppress(BusyError):
        _state(workspace, wait=0)


def update_warehouse(workspace: Workspace, settings: Settings, with_models: bool) -> int:
    """Publish the journal's new entries and, if asked, fresh models, in one step.

    Returns the last entry that the warehouse held before.
    """
    entry, fitted_with = _state(workspace, settings.wait.client_seconds)
    models_will_do = not with_models or fitted_with == analysis.digest(settings)
    if entry == len(workspace.archive.entries()) and models_will_do:
        return entry

    def change(db: Database) -> None:
        replay(db, workspace.archive)
        panel = analysis.derive(db)
        if with_models:
            analysis.fit_models(db, panel, settings)

    log.info("Updating the warehouse")
    publish(workspace.warehouse, change, settings.wait.client_seconds)
    return entry


def report(workspace: Workspace, settings: Settings) -> Version:
    log.info("Writing the report")
    wait = settings.wait.client_seconds
    with open_warehouse(workspace.warehouse, wait) as db:
        options = settings.report.build()
        return write_version(db, workspace.reports, options, settings.of_report(), wait)


def _state(workspace: Workspace, wait: float) -> tuple[int, str | None]:
    """The warehouse's last journal entry, and what its models were fitted with.

    Models in an older format count as stale, so that the next run migrates it.
    """
    recover(workspace.warehouse)
    if workspace.warehouse.exists():
        with open_warehouse(workspace.warehouse, wait) as db:
            if format_version(db):
                check_in_step(db, workspace.archive)
                current = format_version(db) == len(migrations())
                return last_entry(db), derived.fitted_with(db) if current else None
    return 0, None
