"""The flow on real Prefect servers."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request

import pytest

from tests.pipeline.test_publishing import client
from tests.support import COMMAND, Home, cli_process

VALUES = {2019: 130, 2020: 120, 2021: 110}


@pytest.fixture
def environment(tmp_path):
    return os.environ | {"PREFECT_HOME": str(tmp_path / "prefect")}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def ask(port, what):
    request = urllib.request.Request(
        f"http://127.0.0.1:{port}/api/{what}/filter", b"{}", {"Content-Type": "application/json"}
    )
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
        return json.load(response)


def eventually(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.5)
    return result


def test_the_example_runs_quietly_with_no_set_up(tmp_path, environment):
    result = cli_process("run", "--example", cwd=tmp_path, env=environment)
    assert result.returncode == 0, result.stderr
    assert "Report v0001 written" in result.stdout
    for noise in ("Traceback", "Warning", "| INFO", "Flow run"):
        assert noise not in result.stdout + result.stderr
    assert (tmp_path / "workspace" / "reports" / "latest" / "index.html").is_file()
    assert (tmp_path / "prefect" / "prefect.db").is_file()


def test_a_configured_server_that_is_down_gives_exit_3(home, environment):
    environment["PREFECT_API_URL"] = f"http://127.0.0.1:{free_port()}/api"
    result = cli_process("run", "--workspace", home.root, env=environment)
    assert result.returncode == 3
    assert "--no-prefect" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it stops the server with a POSIX signal")
def test_serve_catches_up_follows_its_cron_retries_locks_and_stops(tmp_path, environment):
    port = free_port()
    home = Home(
        tmp_path, f'[schedule]\ncron = "* * * * *"\nport = {port}\nretries = 30\nretry_seconds = 1'
    )
    home.book("workspace/inbox/a.csv", VALUES)
    with (tmp_path / "serve.log").open("w+", encoding="utf-8") as log:
        command = [*COMMAND, *home.arguments("serve")]
        serve = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        try:
            eventually(lambda: home.versions() == ["v0001"] and ask(port, "artifacts"))

            with client(home, read_only=False):
                home.book("workspace/inbox/bad.csv", {2022: -1})
                home.book("workspace/inbox/b.csv", {2022: 100})
                other = Home(tmp_path / "other")
                by_hand = cli_process(
                    *("run", other.book("c.csv", VALUES), "--workspace", other.root),
                    env=environment | {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api"},
                )
                eventually(lambda: any(task["run_count"] > 1 for task in ask(port, "task_runs")))
            failed = eventually(
                lambda: [run for run in ask(port, "flow_runs") if run["state_type"] == "FAILED"]
            )
            runs, artifacts = ask(port, "flow_runs"), ask(port, "artifacts")
            reads = [task for task in ask(port, "task_runs") if task["name"].startswith("read")]
        finally:
            serve.send_signal(signal.SIGTERM)
            serve.wait(timeout=60)
        log.seek(0)
        output = log.read()

    assert home.versions() == ["v0001", "v0002"]
    assert home.values() == VALUES | {2022: 100}
    assert failed[0]["auto_scheduled"]
    assert "bad.csv, cell D2" in failed[0]["state"]["message"]
    assert {task["run_count"] for task in reads} == {1}
    assert any("FAILED" in each["data"] and "v0002" in each["data"] for each in artifacts)
    assert by_hand.returncode == 0, by_hand.stderr
    assert any(run["deployment_id"] is None for run in runs)
    assert serve.returncode == 0, output
    assert "Traceback" not in output
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))
