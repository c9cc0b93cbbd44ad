"""The Prefect flow: the steps of a run as tasks, with retries for locks and a summary artifact."""

import logging
from datetime import datetime
from typing import Any

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.states import State
from prefect.utilities.annotations import quote

from flows.cli.output import print_lines
from flows.job import FilesRefused, Job
from flows.runlog import logging_to
from flows.steps import Step, perform, starting_settings
from gridgrowth.errors import BusyError


class _ToPrefect(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        get_run_logger().log(record.levelno, "%s", record.getMessage())


def _is_lock(task: Any, task_run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, BusyError)


@flow(name="gridgrowth", flow_run_name="{job.command}", persist_result=False)
def pipeline(job: Job) -> list[str]:
    """Load new yearbooks, fit and forecast, and write a report version."""
    summary: list[str] = []
    try:
        schedule = starting_settings(job).schedule

        def as_task(step: Step, name: str) -> Step:
            watched = task(
                name=name,
                cache_policy=NO_CACHE,
                persist_result=False,
                retries=0 if job.attended else schedule.retries,
                retry_delay_seconds=schedule.retry_seconds,
                retry_condition_fn=_is_lock,
            )(step)
            # Unquoted, Prefect would take each argument apart in search of other tasks' results.
            return lambda *arguments: watched(*map(quote, arguments))

        with logging_to(_ToPrefect()):
            summary = perform(job, as_task)
        return summary
    except Exception as error:
        summary = ["FAILED", *str(error).splitlines()]
        summary += ["", *error.summary] if isinstance(error, FilesRefused) else []
        raise
    finally:
        if not job.attended:
            print_lines([f"Run of {datetime.now():%Y-%m-%d %H:%M}:", *summary])
        # Indented as code, so that a name in the data is never taken for Markdown or HTML.
        text = "".join(f"    {line}\n" for line in "\n".join(summary).splitlines())
        create_markdown_artifact(text, key="gridgrowth-summary", description="Summary of the run")
