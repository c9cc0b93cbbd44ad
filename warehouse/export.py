"""The views as Parquet files."""

from functools import partial
from pathlib import Path

from gridgrowth.vocabulary.views import VIEWS
from warehouse.disk import write_atomically
from warehouse.queries import open_warehouse


def export_parquet(warehouse: Path, folder: Path) -> list[Path]:
    files = [folder / f"{view}.parquet" for view in VIEWS]
    with open_warehouse(warehouse) as db:
        for file in files:
            write_atomically(file, partial(db.write_parquet, f"FROM {file.stem} ORDER BY ALL"))
    return files
