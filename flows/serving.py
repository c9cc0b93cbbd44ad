"""The schedule: serve the flow on the settings' cron until asked to stop."""

import asyncio
import contextlib
import hashlib
import logging
import re
import signal

from flows.server import prefect_server
from flows.settings import ScheduleTable
from flows.settings_file import load_settings
from flows.workspace import Workspace

log = logging.getLogger("gridgrowth")


def serve(workspace: Workspace) -> None:
    schedule = load_settings(workspace).schedule
    workspace.inbox.mkdir(parents=True, exist_ok=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt), prefect_server(schedule.port) as url:
        asyncio.run(_serve(Workspace(workspace.root.resolve()), schedule, url))
    log.info("Stopped")


def deployment_name(workspace: Workspace) -> str:
    """Two workspaces on one server must not take each other's runs."""
    digest = hashlib.sha256(bytes(workspace.root)).hexdigest()[:6]
    return re.sub(r"[^\w-]", "-", f"{workspace.root.name}-{digest}")


async def _serve(workspace: Workspace, schedule: ScheduleTable, url: str) -> None:
    from prefect import get_client
    from prefect.runner import Runner
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    from flows.pipeline import pipeline

    name = deployment_name(workspace)
    runner = Runner(name=name, limit=1, query_seconds=5)
    deployment = await runner.aadd_flow(
        pipeline,
        name=name,
        schedule=Cron(schedule.cron, timezone=schedule.timezone),
        paused=False,
        parameters={"job": {"workspace": str(workspace.root)}},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    async with get_client() as client:
        # Catch up on whatever arrived, or was left unfinished, while nothing was serving.
        await client.create_flow_run_from_deployment(deployment)
    log.info("Serving gridgrowth/%s on Prefect at %s", name, url.removesuffix("/api"))
    log.info("%s is read now, then at '%s' (%s)", workspace.inbox, schedule.cron, schedule.timezone)
    log.info("Ctrl+C stops")
    await runner.start()
