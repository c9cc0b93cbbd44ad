"""The example's views against every result cell of the three papers."""

import csv
from decimal import Decimal

import duckdb
import pytest

from tests.support import DATA

with (DATA / "papers" / "results.csv").open(encoding="utf-8") as file:
    CELLS = list(csv.DictReader(file))

IN_PERCENT = {
    "predicted_2011_percent": "predicted",
    "observed_2011_percent": "observed",
    "relative_error_percent": "relative_error",
}


def query_for(cell):
    series = "entity = '{entity}' AND asset = '{asset}' AND voltage_kv = {voltage_kv}"
    fit = (
        f"{series} AND model = '{{model}}' AND quantity = '{{quantity}}' "
        "AND first_year = {first_year} AND last_year = {last_year}"
    )
    if cell["statistic"] == "coefficient":
        sql = f"SELECT coefficient FROM coefficients WHERE {series} AND year = {{first_year}}"
    elif column := IN_PERCENT.get(cell["statistic"]):
        sql = f"SELECT 100 * {column} FROM predictions WHERE {fit} AND year = 2011 AND held_out"
    else:
        sql = f"SELECT {{statistic}} FROM fits WHERE {fit}"
    return sql.format(**cell)


@pytest.fixture(scope="module")
def ours(example):
    with duckdb.connect(str(example.warehouse), read_only=True) as client:
        answers = [client.execute(query_for(cell)).fetchall() for cell in CELLS]
    assert {len(rows) for rows in answers} == {1}
    return [rows[0][0] for rows in answers]


def test_all_560_cells_match_the_exact_values(ours):
    assert len(CELLS) == 560
    assert ours == pytest.approx([float(cell["exact"]) for cell in CELLS], rel=1e-7, abs=0)


def test_only_the_26_known_cells_differ_from_the_print(ours):
    differing = []
    for cell, value in zip(CELLS, ours, strict=True):
        last_digit = 10.0 ** Decimal(cell["printed"]).as_tuple().exponent
        if abs(value - float(cell["printed"])) > 0.50001 * last_digit:
            differing.append(cell)
    assert differing == [cell for cell in CELLS if cell["agrees"] == "no"]
    assert len(differing) == 26


def test_the_national_power_model_is_said_to_pass_100_percent_in_2012(example):
    [(note,)] = example.query(
        "SELECT note FROM fits WHERE entity = 'china' AND scope = 'urban' AND model = 'power' "
        "AND quantity = 'rate' AND last_year = 2011"
    )
    assert "passes 100% in 2012" in note


def test_the_predictions_for_2011_overstate_the_outage_hours(example):
    [(count, least, most)] = example.query(
        "SELECT count(*), min(predicted_hours / observed_hours), "
        "max(predicted_hours / observed_hours) FROM predictions WHERE year = 2011 AND held_out "
        "AND model = 'power' AND quantity = 'coefficient' AND indicator = 'availability'"
    )
    assert (count, round(least, 1), round(most, 1)) == (8, 1.4, 3.8)


def test_every_load_of_the_example_is_credited(example):
    credits = [credit for (credit,) in example.query("SELECT credit FROM loads")]
    assert len(credits) == 4
    assert all("可靠性" in credit for credit in credits)
