"""Kill a run at random moments, and check what is left: python -m tests.kills 100"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from gridgrowth.vocabulary.views import VIEWS
from tests.support import COMMAND, Home
from warehouse.disk import sha256_of

SETTINGS = "[report]\nmax_charts = 1"


def state(home):
    """Every view, without the clock's readings."""
    untimed = "COLUMNS(lambda name: NOT ends_with(name, '_at'))"
    return {view: home.query(f"SELECT {untimed} FROM {view} ORDER BY ALL") for view in VIEWS}


def whole_versions(home):
    """The checksums of each version's tables, after checking every file against its manifest."""
    tables = {}
    for folder in (home.root / "reports").glob("[!.]*"):
        files = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))["files"]
        assert {name: sha256_of(folder / name) for name in files} == files, folder
        tables[folder.name] = {name: files[name] for name in files if name.endswith(".csv")}
    return tables


def start(base, folder):
    """A run on a copy of the base workspace, once its imports are over and its work begins."""
    shutil.copytree(base.root, folder / "workspace")
    home = Home(folder, SETTINGS)
    process = subprocess.Popen([*COMMAND, *home.arguments("run")], stdout=-1, stderr=-1)
    while process.poll() is None and len(list(home.root.glob("logs/*.json"))) < 2:
        time.sleep(0.002)
    return home, process


def run(count, folder):
    base = Home(folder / "base", SETTINGS)
    years = range(2010, 2020)
    base.do(
        "run", base.book("old.csv", {year: 300 - 7 * (year % 100) + year % 3 for year in years})
    )
    base.book("workspace/inbox/a.csv", {2019: 170, 2020: 150})
    base.book("workspace/inbox/b.csv", {year: 90 + year % 4 for year in years}, "Southgrid")
    old = state(base)

    undisturbed, process = start(base, folder / "undisturbed")
    began = time.monotonic()
    while not process.stdout.readline().startswith(b"Report"):
        assert process.poll() in (None, 0), process.stderr.read()
    duration = time.monotonic() - began
    process.communicate()
    new, new_versions = state(undisturbed), whole_versions(undisturbed)
    assert new != old

    moments, found = random.Random(0), Counter()
    for number in range(count):
        home, process = start(base, folder / str(number))
        time.sleep(moments.uniform(0, duration))
        process.kill()
        process.communicate()
        left = state(home)
        assert left in (old, new), f"kill {number} left a mixed warehouse"
        written = "v0002" in whole_versions(home)
        entries = len(list(home.root.glob("archive/journal/*.json")))
        data = "old" if left == old else "new"
        found[f"{entries} journal entries, {data} data, {'new' if written else 'old'} report"] += 1
        home.do("run")
        assert (state(home), whole_versions(home)) == (new, new_versions), f"rerun {number} differs"
        shutil.rmtree(home.root)
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for outcome, kills in sorted(run(int(sys.argv[1]), Path(scratch)).items()):
            print(f"{kills:4} kills left {outcome}; each rerun ended as the undisturbed run")
