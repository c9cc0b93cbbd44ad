"""Words in headers and cells that change what a number means."""

import json

import pytest

from tests.support import succeed


@pytest.mark.parametrize(
    ("unit", "cost"),
    [("thousand $", 150e3), ("USD million/year", 150e6), ("万元/年", 150e4), ("EUR", 150)],
)
def test_the_scale_of_a_cost_is_read_from_its_header(tmp_path, unit, cost):
    options = tmp_path / "options.csv"
    options.write_text(f"option,reliability,yearly cost ({unit})\nring,1,150\n", encoding="utf-8")
    printed = succeed("cost", options, "--hour-price", 1, "--format", "json").stdout
    assert json.loads(printed)["options"][0]["total_cost"] == cost


def test_lack_of_maintenance_is_a_fault(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(
        "start,end,customers,cause\n"
        "2023-01-05 10:00,2023-01-05 11:00,10,Lack of maintenance\n"
        "2023-12-05 10:00,2023-12-05 12:00,10,Maintenance\n",
        encoding="utf-8",
    )
    rows = json.loads(succeed("outages", log, "--customers", 10, "--format", "json").stdout)
    values = {row["indicator"]: row["value"] for row in rows}
    assert (values["fault_saidi"], values["planned_saidi"]) == (60, 120)
