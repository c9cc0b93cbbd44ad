import json
import math
import statistics
from functools import cache

import pytest

import gridgrowth
from gridgrowth.errors import InputError
from reports.diff import diff_versions
from tests.reports.support import latest, load, markdown, saidi

NORTH = [120, 100, 95, 80]
MINUTES = {2018: 525600, 2019: 525600, 2020: 527040, 2021: 525600, 2022: 525600}


@cache
def all_changes(home):
    return json.loads(home.do("diff", "v0001", "v0002", "--format", "json").stdout)


def changes(home, kind=None):
    return [row for row in all_changes(home) if kind in (None, row["change"])]


def pick(rows, names):
    return [tuple(row[name] for name in names.split()) for row in rows]


def growth(values):
    logs = [math.log(v / (m - v)) for v, m in zip(values, MINUTES.values(), strict=False)]
    return -statistics.linear_regression([math.log(t + 1) for t in range(len(logs))], logs).slope


def test_a_new_edition(home):
    load(home, [*saidi("North", NORTH), *saidi("Still", [50, 40, 45])])
    load(home, [*saidi("North", [80.004, 400], 2021), *saidi("South", [7, 8])], "next.csv")

    values = "entity year old_value new_value"
    assert pick(changes(home, "new_year"), values) == [("North", 2022, None, 400)]
    assert pick(changes(home, "restated"), values) == [("North", 2021, 80, 80.004)]
    assert pick(changes(home, "new_series"), "entity first_year last_year") == [
        ("South", 2018, 2019)
    ]
    verdicts = pick(changes(home, "verdict"), "model old_text new_text")
    assert verdicts == [("power", "accepted, improving", "rejected")] * 2
    moved = pick(changes(home, "parameter"), "quantity field old_value new_value")
    after = growth([120, 100, 95, 80.004, 400])
    assert ("coefficient", "growth", pytest.approx(growth(NORTH)), pytest.approx(after)) in moved
    assert set(pick(changes(home), "entity cause")) == {("North", "data"), ("South", "data")}

    text = home.do("diff", "v0001", "v0002").stdout
    assert "North, SAIDI: 2021 (minutes): 80.000 -> 80.004" in text
    assert "1 restated value, 1 value for a new year (2022), 1 new series" in text
    assert text.splitlines()[0] in markdown(latest(home)).text_content()
    assert "1 个修订值" in home.do("diff", "v0001", "v0002", "--lang", "zh").stdout
    backwards = diff_versions(home.root / "reports", "v0002", "v0001")
    assert backwards.counts["removed"] == 3


def test_data_and_settings_are_each_blamed_for_their_own(home):
    load(home, [*saidi("North", NORTH), *saidi("South", NORTH)])
    home.configure("[[study]]\nalpha = 0.001")
    load(home, saidi("South", [81], 2021), "next.csv")
    assert diff_versions(home.root / "reports", "1", "2").causes == ["data", "settings"]
    assert any(
        (field, old) == ("study[1]", None) and "alpha = 0.001" in new
        for field, old, new in pick(changes(home), "field old_text new_text")
    )
    assert ("North", "settings") in pick(changes(home, "verdict"), "entity cause")
    assert set(pick(changes(home, "parameter"), "entity cause")) == {("South", "data")}


def test_a_correction_is_a_change_of_settings(home):
    load(home, saidi("North", NORTH))
    home.configure("""
        [[correction]]
        entity = "North"
        indicator = "saidi"
        year = 2021
        printed = 80
        value = 85
        unit = "minutes"
        reason = "See the erratum"
    """)
    home.do("report")
    assert pick(changes(home, "restated"), "new_value cause") == [(85, "settings")]
    note = "2021 is corrected (printed as 80.0 minutes): See the erratum"
    assert note in markdown(latest(home)).text_content()


def test_a_target_that_slips(home):
    home.configure('[[target]]\nname = "Ninety"\nyear = 2022\nvalue = 200\nunit = "minutes"')
    load(home, saidi("North", NORTH))
    load(home, saidi("North", [201], 2022), "next.csv")
    slipped = pick(changes(home, "target"), "field old_text new_text")
    assert slipped == [("Ninety", "on_track", "missed")]
    assert "200.0 minutes in 2022 was missed" in markdown(latest(home)).text_content()


def test_new_software_no_change_and_a_damaged_table(home, monkeypatch):
    load(home, saidi("North", NORTH))
    monkeypatch.setattr(gridgrowth, "__version__", "99.0")
    home.do("report")
    assert pick(changes(home), "cause field new_text") == [("software", "gridgrowth", "99.0")]
    assert home.do("diff", "v0001", "v0001").stdout == "Nothing changed from v0001 to v0001.\n"
    (home.root / "reports/v0001/csv/observations.csv").unlink()
    with pytest.raises(InputError, match=r"observations\.csv: is missing"):
        diff_versions(home.root / "reports", "v0001", "v0002")
