import shutil

import pytest

from reports.options import FORMATS
from tests.reports.support import HOSTILE, latest, load, saidi
from tests.support import Home


@pytest.fixture(scope="session")
def example_reports(example, tmp_path_factory):
    """The example's report in every format, by language."""
    home = Home(tmp_path_factory.mktemp("reports"))
    shutil.copytree(example.root, home.root, dirs_exist_ok=True, ignore=lambda *_: ["reports"])
    for lang in ("en", "zh"):
        home.configure(f'[report]\nlang = "{lang}"')
        home.do("report")
    return {"en": home.root / "reports/v0001", "zh": home.root / "reports/v0002"}


@pytest.fixture(scope="session")
def hostile_report(tmp_path_factory):
    """The second version of a report whose every user's text looks like code."""
    settings = f"""
        [report]
        title = "<script>window.broken = 1</script>"
        formats = {list(FORMATS)}
        [[target]]
        name = "=2+2"
        year = 2030
        value = 50
        unit = "minutes"
    """
    home = Home(tmp_path_factory.mktemp("hostile") / "a [b] 中文 it's")
    load(home, saidi("=1+1", [99]))
    home.configure(settings)
    rows = [row for i, name in enumerate(HOSTILE) for row in saidi(name, [100 + i * 100])]
    load(home, rows, "=cmd.csv", "--credit", "<r>=credit</r>")
    return latest(home)
