"""Keep a workspace of this release for later ones to open: python -m tests.released NAME"""

import shutil
import sys
import tempfile

import duckdb

from tests.support import DATA, Home

SETTINGS = """
[[study]]
name = "early"
last_year = 2019
degree = 2

[[target]]
year = 2028
value = 90
unit = "minutes"

[[correction]]
entity = "城北"
indicator = "saidi"
year = 2018
printed = -150
value = 150
unit = "minutes"
reason = "a stray sign"
"""
FIRST = {2014: -1, 2015: 180, 2016: 171, 2017: 166, 2018: -150, 2019: 149, 2020: 131, 2021: 128}
SECOND = {2021: 126, 2022: 117}


def write(name):
    """With a revision, an edition, a correction, a quarantine, a retraction and a user's table."""
    with tempfile.TemporaryDirectory() as folder:
        home = Home(folder, SETTINGS)
        home.do("run", home.book("first.csv", FIRST, "城北"), "--quarantine", "--edition", "2021")
        with duckdb.connect(str(home.warehouse)) as analyst:
            analyst.execute("CREATE TABLE mine AS SELECT 42 AS answer")
        home.do("ingest", home.book("second.csv", SECOND, "城北"), "--credit", "Made up for a test")
        home.do("ingest", home.book("draft.csv", {2022: 1}, "城北"))
        home.do("retract", "3", "--reason", "a draft")
        home.do("report")
        # Logs name the folder that they were written in.
        for log in home.root.glob("logs/*"):
            text = log.read_text(encoding="utf-8")
            log.write_text(text.replace(folder, "."), encoding="utf-8")
        shutil.make_archive(str(DATA / "workspaces" / name), "zip", folder, "workspace")


if __name__ == "__main__":
    write(sys.argv[1])
