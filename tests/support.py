"""Ways to call the command line from a test."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path
from unittest import mock

from flows.cli import main

DATA = Path(__file__).parent / "data"
COMMAND = [sys.executable, "-P", "-c", "from flows.cli import main; main()"]


def cli(*arguments):
    """Run a command in this process, which spares the imports."""
    out, err, code = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["gridgrowth", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    return subprocess.CompletedProcess(arguments, code, out.getvalue(), err.getvalue())


def cli_process(*arguments, **options):
    """Run a command as a process of its own."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)
