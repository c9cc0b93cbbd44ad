import pytest

from gridgrowth.reading.yearbook import read_yearbook


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file. `layout` is the text of a layout file."""

    def read(content, layout=None, name="table.csv", **stated):
        path = tmp_path / name
        path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        if layout:
            (tmp_path / "layout.toml").write_text(layout, encoding="utf-8")
        return read_yearbook(path, layout and tmp_path / "layout.toml", stated)

    return read
