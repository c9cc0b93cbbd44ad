"""Reaching Prefect: the server that the user configured, or else one of our own on loopback."""

import contextlib
import logging
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from gridgrowth.errors import EnvironmentFault

log = logging.getLogger("gridgrowth")

_HOST = "127.0.0.1"
_START_SECONDS = 180


@contextlib.contextmanager
def prefect_server(
    port: int | None = None, meanwhile: Callable[[], object] = list
) -> Iterator[str]:
    """Yields the API's address. With a port, a server of ours also schedules and shows the UI.

    `meanwhile` is called while the server starts, which takes some seconds.
    """
    # We tell of progress and errors ourselves; Prefect's own lines still reach its server.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    for name in ("NO_PROXY", "no_proxy"):
        bypassed = os.environ.get(name) or os.environ.get(name.swapcase())
        os.environ[name] = ",".join(filter(None, [bypassed, _HOST]))
    from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

    settings = get_current_settings()
    if settings.api.url:
        _check_reachable(settings.api.url)
        yield settings.api.url
        return
    log.info("Starting a local Prefect server")
    with (
        _own_server(settings.home, port, meanwhile) as url,
        temporary_settings({PREFECT_API_URL: url}),
    ):
        try:
            yield url
        finally:
            _flush()


def _check_reachable(url: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise EnvironmentFault(
                f"The Prefect server at {url} does not answer: {error}\n"
                "Nothing was changed. Start it, unset PREFECT_API_URL, or pass --no-prefect."
            )


@contextlib.contextmanager
def _own_server(home: Path, port: int | None, meanwhile: Callable[[], object]) -> Iterator[str]:
    from filelock import FileLock

    home.mkdir(parents=True, exist_ok=True)
    log_file = home / f"gridgrowth-server-{port or 'temporary'}.log"
    with contextlib.ExitStack() as stack:
        # Two servers that start at once would both migrate Prefect's database.
        with FileLock(home / "gridgrowth-server.lock"), log_file.open("wb") as output:
            chosen = _free_port(port)
            origin = f"http://{_HOST}:{chosen}"
            mode = "scheduling" if port else "temporary"
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "flows.server_process", str(chosen), mode],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                env=_server_environment(origin, with_ui=bool(port)),
                # Ctrl+C is ours: the server must outlast the runs that report to it.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            stack.callback(process.communicate)
            meanwhile()
            _await(process, chosen, log_file)
        yield f"{origin}/api"


def _server_environment(origin: str, with_ui: bool) -> dict[str, str]:
    return os.environ | {
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
        "PREFECT_SERVER_UI_ENABLED": str(with_ui),
        "PREFECT_SERVER_UI_API_URL": "/api",
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        # Prefect's default lets any web page that the user visits start runs.
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": origin,
    }


def _free_port(wanted: int | None) -> int:
    try:
        with socket.create_server((_HOST, wanted or 0)) as probe:
            return probe.getsockname()[1]
    except OSError:
        raise EnvironmentFault(
            f"Port {wanted} is in use.\nSet another as port under [schedule] or, if that is a "
            f"Prefect server, set PREFECT_API_URL=http://{_HOST}:{wanted}/api to use it."
        ) from None


def _await(process: subprocess.Popen[bytes], port: int, log_file: Path) -> None:
    """The port opens only once the server is ready."""
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), socket.create_connection((_HOST, port), timeout=1):
            return
        time.sleep(0.05)
    process.kill()
    raise EnvironmentFault(
        f"The local Prefect server did not start; {log_file} says why.\n"
        "Nothing was changed. Pass --no-prefect to do the same work without it."
    )


def _flush() -> None:
    """Prefect sends logs and task states in the background, and would do so after the stop."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(timeout=30)
