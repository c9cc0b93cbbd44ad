"""Workspaces written by released versions open whole, and can be carried on."""

import json
import shutil

import pytest

from tests.released import SETTINGS
from tests.support import DATA, Home

CURRENT = {2015: 180, 2016: 171, 2017: 166, 2018: 150, 2019: 149, 2020: 131, 2021: 126, 2022: 117}


@pytest.mark.parametrize("name", ["format-1"])
def test_a_released_workspace_opens_and_grows(name, tmp_path):
    shutil.unpack_archive(DATA / "workspaces" / f"{name}.zip", tmp_path)
    home = Home(tmp_path, SETTINGS)
    rows = json.loads(home.do("sql", "FROM observations", "--format", "json").stdout)
    assert {row["year"]: row["value"] for row in rows} == CURRENT
    assert "a draft" in home.do("history").stdout

    home.do("run", home.book("third.csv", {2023: 110}, "城北"))
    for _ in ("as migrated", "as rebuilt"):
        assert home.values() == CURRENT | {2023: 110}
        assert home.values("observations_as_of(3)")[2022] == 1
        assert home.query("SELECT year, old_value, new_value FROM revisions") == [(2021, 128, 126)]
        assert home.query("SELECT source_cell FROM findings") == [("D2",)]
        assert home.query("SELECT DISTINCT series_id FROM fits") == [(rows[0]["series_id"],)]
        assert home.query("FROM mine") == [(42,)]
        home.do("rebuild")
    assert home.versions() == ["v0001", "v0002", "v0003"]
    assert "2023" in home.do("diff", "v0001", "v0003").stdout
