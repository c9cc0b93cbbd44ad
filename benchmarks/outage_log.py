"""`gridgrowth outages` on a long log, beside DuckDB merely reading and summing the same CSV.

Run alone: python benchmarks/outage_log.py [ROWS]

Each side is a process of its own, timed from start to exit, and the best of three runs counts.
"""

import csv
import io
import math
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import duckdb

ROWS = 10_000_000
CUSTOMERS = 2_000_000
MOST_RATIO, MOST_BYTES = 5, 2e9

# Six years in no order. One outage in twenty is momentary.
_LOG = """
    SELECT start, start + to_seconds((hash(i, 2) % 6000)::INT) AS "end",
        {customers},
        ['planned', 'weather', 'equipment', 'tree'][1 + (hash(i, 4) % 4)::INT] AS cause
    FROM (
        SELECT i, TIMESTAMP '2018-01-01' + to_seconds((hash(i) % (2191 * 86400))::INT) AS start
        FROM range({rows}) AS numbers(i)
    )
"""
_BY_OUTAGE = "1 + hash(i, 3) % 40 AS customers"
_BY_CUSTOMER = f"1 AS customers, 'C' || hash(hash(i, 5)) % {CUSTOMERS} AS customer_id"
_DUCKDB = """
import duckdb, sys
print(duckdb.execute("SELECT sum(customers) FROM read_csv(?)", [sys.argv[1]]).fetchone()[0])
"""
# The process reads its own peak: what `wait4` reports would include that of its parent.
_GRIDGROWTH = """
import atexit, pathlib, sys
status = pathlib.Path("/proc/self/status")
atexit.register(lambda: status.exists() and print(status.read_text(), file=sys.stderr))
from flows.cli import main
main()
"""
_SUSTAINED = """SELECT sum(customers) FROM read_csv(?) WHERE epoch("end" - start) > 300"""


@dataclass(frozen=True)
class Measure:
    ratio: float
    peak_bytes: float
    """NaN on a system other than Linux."""
    seconds: float
    duckdb_seconds: float


def measure(rows: int = ROWS, customer_ids: bool = False, runs: int = 3) -> Measure:
    with tempfile.TemporaryDirectory() as folder:
        log = str(Path(folder) / "log.csv")
        with duckdb.connect() as database:
            database.execute("SET enable_progress_bar = false")
            customers = _BY_CUSTOMER if customer_ids else _BY_OUTAGE
            database.sql(_LOG.format(rows=rows, customers=customers)).write_csv(log)
            interrupted = database.execute(_SUSTAINED, [log]).fetchall()[0][0]
        options = ["--customers", str(CUSTOMERS), "--entity", "bench", "--format", "csv"]
        theirs, ours = [], []
        for _ in range(runs):
            theirs.append(_timed(_DUCKDB, log)[0])
            seconds, done = _timed(_GRIDGROWTH, "outages", log, *options)
            ours.append(seconds)
    _check(done, interrupted)
    peaks = [line.split()[1] for line in done.stderr.splitlines() if line.startswith("VmHWM")]
    peak = float(peaks[0]) * 1024 if peaks else math.nan
    return Measure(min(ours) / min(theirs), peak, min(ours), min(theirs))


def _timed(code: str, *arguments: str) -> tuple[float, subprocess.CompletedProcess[str]]:
    start = time.perf_counter()
    command = [sys.executable, "-c", code, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    return time.perf_counter() - start, done


def _check(done: subprocess.CompletedProcess[str], interrupted: int) -> None:
    saifi = sum(
        float(row["value"])
        for row in csv.DictReader(io.StringIO(done.stdout))
        if (row["indicator"], row["basis"]) == ("saifi", "with_major_events")
    )
    if not math.isclose(saifi * CUSTOMERS, interrupted):
        raise SystemExit(f"SAIFI gives {saifi * CUSTOMERS} interruptions, DuckDB {interrupted}.")
    if done.stderr.count("Reading log.csv") < 2:
        raise SystemExit("No progress was shown.")


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else ROWS
    for label, ids in (("no customer ids", False), ("customer ids, for CAIFI", True)):
        found = measure(size, ids)
        print(
            f"{size:,} rows, {label}: {found.seconds:.1f} s against {found.duckdb_seconds:.1f} s, "
            f"ratio {found.ratio:.1f} (at most {MOST_RATIO}); "
            f"peak {found.peak_bytes / 1e9:.2f} GB (under {MOST_BYTES / 1e9:g})"
        )
