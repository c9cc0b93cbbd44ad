"""The warehouse as an analyst meets it."""

import json
import subprocess
import sys
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from gridgrowth.vocabulary.views import VIEWS
from tests.support import cli

OLD_CLIENT = """
import duckdb, json, sys
client = duckdb.connect(sys.argv[1], read_only=True)
counts = [len(client.sql(f"FROM {view}").fetchall()) for view in sys.argv[2:]]
print(json.dumps([duckdb.__version__, counts]))
"""


def test_a_duckdb_1_client_reads_every_view(example):
    found = list((Path(__file__).parents[2] / ".venv-duckdb1").glob("*/python"))
    if not found:
        pytest.skip("no DuckDB 1.x client: `make test` installs one")
    sources = [*VIEWS, "observations_as_of(1)"]
    output = subprocess.check_output([found[0], "-c", OLD_CLIENT, example.warehouse, *sources])
    version, counts = json.loads(output)
    assert version.startswith("1.")
    assert counts == [len(example.query(f"FROM {source}")) for source in sources]
    assert counts[-1] == 148


def test_views_are_as_declared_and_commented_under_any_name(example):
    with duckdb.connect() as client:
        client.execute(f"ATTACH '{example.warehouse}' AS other (READ_ONLY)")
        views = client.execute("SELECT view_name, comment FROM duckdb_views() WHERE NOT internal")
        assert dict(views.fetchall()) == {name: view.meaning for name, view in VIEWS.items()}
        for name, view in VIEWS.items():
            columns = client.execute(
                "SELECT column_name, data_type, comment FROM duckdb_columns() "
                f"WHERE schema_name = 'main' AND table_name = '{name}' ORDER BY column_index"
            ).fetchall()
            assert columns == [(each.name, each.type, each.meaning) for each in view.columns]
            assert len(client.sql(f"FROM other.{name}")) == len(example.query(f"FROM {name}"))


def test_export_writes_every_view(example, tmp_path):
    example.do("export", tmp_path / "it's here")
    for view in VIEWS:
        frame = pd.read_parquet(tmp_path / "it's here" / f"{view}.parquet")
        assert len(frame) == len(example.query(f"FROM {view}"))


@pytest.mark.parametrize(
    ("format", "printed"),
    [
        ("csv", 'a,b,c\n"[b]华北, x",0.1,\n'),
        ("table", "a             b  c\n----------  ---  -\n[b]华北, x  0.1\n"),
        ("json", '[\n  {\n    "a": "[b]华北, x",\n    "b": 0.1,\n    "c": null\n  }\n]\n'),
    ],
)
def test_sql_formats(example, format, printed):
    query = "SELECT '[b]华北, x' a, 0.1 b, NULL c"
    assert example.do("sql", query, "--format", format).stdout == printed


def test_sql_only_reads(example, tmp_path):
    target = tmp_path / "copy.csv"
    for query in ("DROP VIEW fits", f"COPY fits TO '{target}'", "SELECT 1; DELETE FROM store.fits"):
        assert example.attempt("sql", query).returncode == 2
    assert not target.exists()
    wrong = example.attempt("sql", "FROM fit")
    assert wrong.returncode == 1
    assert "fits" in wrong.stderr


@pytest.mark.parametrize("command", [["sql", "SELECT 1"], ["fit"], ["report"], ["history"]])
def test_a_mistyped_workspace_is_not_created(tmp_path, command):
    result = cli(*command, "--workspace", tmp_path / "typo")
    assert result.returncode == 1
    assert "--workspace" in result.stderr
    assert not (tmp_path / "typo").exists()


def test_looking_never_imports_prefect_and_sql_not_even_pandas(example):
    script = """
import sys
from tests.support import succeed
home = ["--workspace", sys.argv[1]]
succeed("sql", "FROM loads", *home)
assert "pandas" not in sys.modules
for command in (["history"], ["forecast"], ["diff", "v0001"], ["check", sys.argv[2]]):
    succeed(*command, *home)
assert "prefect" not in sys.modules
"""
    book = example.book("a.csv", {2020: 1})
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-c", script, example.root, book], check=True, cwd=root)
